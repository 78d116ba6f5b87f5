"""Turns a program into the clauses that `prolog/prs/rewrite.pl` runs."""

from __future__ import annotations

from collections.abc import Iterator

from xfer.formalisms.base import Compiled
from xfer.formalisms.clauses import clause
from xfer.formalisms.prs import (
    attachments,
    attribute_names,
    comments,
    filing,
    matcher,
    options,
    printer,
    visibility,
)
from xfer.formalisms.prs.details import Details
from xfer.formalisms.prs.program import Program, Shape
from xfer.formalisms.prs.syntax import Pattern, leaves, written_name
from xfer.prolog_host.calls import Prolog
from xfer.terms import List, Term, Var, arguments, functor, substitute, subterms
from xfer.terms.prolog import quote, to_prolog
from xfer.text.composition import respelt

_PREAMBLE = """\
:- use_module(xfer(prs/matching)).
:- style_check(-singleton).
:- style_check(-discontiguous).
:- style_check(-no_effect).
:- discontiguous rule/4, shape/3, match/9, item/7, wakes/3, filed/2, indexed/3, file/2.
:- discontiguous conditions/5, adds/3, origin/6.
"""


def emit(prolog: Prolog, program: Program) -> Compiled:
    settings = {name: options.checked(name, value) for name, value in program.options.items()}
    shared = matcher.Shared(program, settings.get("fixed_query_order") == "1")
    shapes = {shape: n for n, shape in enumerate(dict.fromkeys(rule.shape for rule in program.rules), 1)}
    parts, explaining = [_PREAMBLE], ["\n% For traces and explanations\n"]
    for shape, number in shapes.items():
        line, _ = shape.rule.place.line_and_column()
        written = f"{shape.rule.place.source.file}:{line}: {printer.show_rule(shape.rule)}"
        matching, conditions = matcher.clauses(number, shape, shared)
        parts += [f"\n% {_comment(written)}\n", matching]
        explaining += [_origin(number, shape, line), conditions]
    parts += ["\n% rule(Number, Shape, Atoms, Place)\n", *_rules(program, shapes)]
    parts += ["\n% Which facts wake which rules\n", *filing.clauses(program, shared.fixed)]
    parts += ["\n", *_indexes(shared), clause(("highest_node", str(_highest_node(program, shapes))))]
    parts += [*_tables(program), *explaining]
    parts.append(f"sees({quote(visibility.described(program, shared.fixed))}).\n")
    parts.append(attribute_names.clauses(program))
    parts.append(comments.clauses(shape.rule.place for shape in shapes))
    parts.append(attachments.clauses(prolog, program, shared.attachments))
    parts += (spelt := _spellings(program, shapes))
    details = Details(
        respells=bool(spelt),
        options=settings,
        databases=[database.details() for database in program.databases],
    )
    return Compiled(
        program.name, len(program.rules), "".join(parts), tuple(program.warnings), details, program.marks
    )


def _origin(number: int, shape: Shape, line: int) -> str:
    """Where a shape is written, its template call if it has one, and the atom of each parameter."""
    atoms = List(tuple(("=", written_name(each), each) for each in shape.parameters))
    calls = (
        ()
        if shape.call is None
        else (substitute(shape.call, lambda v: v if v in shape.parameters else "%%"),)
    )
    file = shape.rule.place.source.file
    return clause(("origin", str(number), List(shape.parameters), file, str(line), List(calls), atoms))


def _comment(text: str) -> str:
    return text if text.isprintable() else "".join(char if char.isprintable() else " " for char in text)


def _rules(program: Program, shapes: dict[Shape, int]) -> Iterator[str]:
    files: dict[str, int] = {}
    for number, (shape, row, place) in enumerate(program.rules, 1):
        file = files.setdefault(place.source.file, len(files) + 1)
        line, column = place.line_and_column()
        atoms = ",".join(map(to_prolog, row))
        yield f"rule({number},{shapes[shape]},[{atoms}],at({file},{line},{column})).\n"
    yield from (f"file({index},{quote(name)}).\n" for name, index in files.items())


def _indexes(shared: matcher.Shared) -> Iterator[str]:
    yield clause(("index_count", str(len(shared.indexes))))
    for (name, arity, position), number in shared.indexes.items():
        parts = [Var(f"Argument {n}") for n in range(arity)]
        yield clause(("indexed", (name, *parts), number, parts[position - 1]))


def _tables(program: Program) -> Iterator[str]:
    for entry in program.entries:
        key = functor(entry)
        assert key is not None
        yield clause((matcher.table_name(key), *arguments(entry)) if key[1] else matcher.table_name(key))


def _spellings(program: Program, shapes: dict[Shape, int]) -> list[str]:
    """How the files spell the atoms that rules may write, where that is not the composed form."""
    words = {form: word for file in program.sources.spellings.values() for form, word in file.items()}
    if not words:
        return []
    terms = [*words, *program.entries, *(atom for rule in program.rules for atom in rule.row)]
    terms += [leaf.term for shape in shapes for leaf in leaves(shape.rule.right) if isinstance(leaf, Pattern)]
    atoms = {key[0] for term in terms for part in subterms(term) if (key := functor(part))}
    return [clause(("spelt", atom, own)) for atom in sorted(atoms) if (own := respelt(atom, words)) != atom]


def _highest_node(program: Program, shapes: dict[Shape, int]) -> int:
    """The highest N of any `var(N)` that the rules could add, so that no new node clashes with it."""
    terms: list[Term] = list(program.entries)
    terms += [leaf.term for shape in shapes for leaf in leaves(shape.rule.right) if isinstance(leaf, Pattern)]
    nodes = [arguments(part)[0] for term in terms for part in subterms(term) if functor(part) == ("var", 1)]
    if any(isinstance(node, Var) for node in nodes):
        nodes += [atom for rule in program.rules for atom in rule.row]
    numbers = (node for node in nodes if isinstance(node, str) and node.isascii() and node.isdigit())
    return max((int(number) for number in numbers if len(number) < 100), default=-1)
