"""A transfer file as the predicates that `prolog/apertium` calls."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator
from itertools import accumulate

from xfer.errors import Diagnostic
from xfer.formalisms.apertium import actions
from xfer.formalisms.apertium.code import clause, if_else, listed
from xfer.formalisms.apertium.details import Details
from xfer.formalisms.apertium.program import Pattern, Program, refuse
from xfer.formalisms.apertium.values import Shared
from xfer.formalisms.apertium.words import lower_each
from xfer.formalisms.base import Compiled
from xfer.terms.prolog import quote

_START_TAG = re.compile(r"""<(?:[^>"']|"[^"]*"|'[^']*')*>""")
_MOST_NEEDS = 8
_PREAMBLE = """\
:- use_module(xfer(apertium/actions)).
:- set_prolog_flag(optimise, true).
:- style_check(-singleton).
:- style_check(-no_effect).
:- style_check(-discontiguous).
% No goal below has an expansion, and looking for them would take most of the time of loading.
term_expansion((Head :- Body), []) :- compile_aux_clauses([(Head :- Body)]).
"""


def emit(program: Program, file: str, warnings: Iterable[Diagnostic]) -> Compiled:
    shared = Shared(program)
    for name in program.variables:
        shared.variable(name)
    macros = [actions.macro_clause(shared, macro) for macro in reversed(program.macros.values())]
    rules = [(rule, *actions.rule_clause(shared, rule)) for rule in program.rules]
    refuse(shared.mistakes)
    stage = program.stage
    if stage == "transfer":
        stage = f"transfer({'chunk' if program.writes_chunks else 'lu'})"
    defaults = [quote(program.variables.get(name, "")) for name in shared.variables] or ["''"]
    bounds = ["''"] * len(defaults)
    sections = [
        _PREAMBLE,
        f"stage({stage}).\n",
        f"% Variables: {', '.join(f'{index} {quote(name)}' for name, index in shared.variables.items())}\n"
        f"variables(v({', '.join(defaults)}), v({', '.join(bounds)})).\n",
        *_categories(program),
        *_patterns(program),
        *_attributes(program),
        _table("list_item", 2, _list_items(program, False)),
        _table("lower_item", 2, _list_items(program, True)),
        *macros,
        _table("simple", 1, [(rule.number,) for rule, _, is_simple in rules if is_simple]),
        *(f"% Line {rule.element.line}\n{text}" for rule, text, _ in rules),
    ]
    names = [lemma for rule in program.rules for lemma, _ in program.categories[rule.pattern[0]]]
    details: Details = {
        "stage": program.stage,
        "file": file,
        "rules": [
            {
                "line": rule.element.line,
                "last_line": last_line,
                "comment": rule.element.get("comment"),
                "pattern": list(rule.pattern),
            }
            for rule, last_line in zip(program.rules, _last_lines(program), strict=True)
        ],
        "longest": max((len(rule.pattern) for rule in program.rules), default=0),
        # Only a chunk that some rule could match need be taken apart.
        "names": None if any(None in name for name in names) else sorted(set(map(_text, names))),
        "needs": _needs(program),
    }
    return Compiled("", len(rules), "\n".join(sections), tuple(warnings), details)


def _needs(program: Program) -> list[str] | None:
    """From each rule, the first tags of a category whose items all name theirs."""
    if program.stage != "transfer" or program.writes_chunks:
        return None
    needs: set[str] = set()
    for rule in program.rules:
        firsts = [
            {tags[0] if tags else None for _, tags in program.categories[name]} for name in rule.pattern
        ]
        if not (named := [each for each in firsts if None not in each]):
            return None
        fewest = min(named, key=len)
        needs.update(filter(None, fewest))
    return sorted(needs) if len(needs) <= _MOST_NEEDS else None


def _last_lines(program: Program) -> Iterator[int]:
    """The line on which each rule's start tag ends."""
    if not program.rules:
        return
    file = program.rules[0].element.file
    text = file.data.decode(file.encoding, "replace").replace("\r\n", "\n").replace("\r", "\n")
    starts = [0, *accumulate(len(line) + 1 for line in text.split("\n"))]
    for element in (rule.element for rule in program.rules):
        tag = _START_TAG.match(text, starts[element.line - 1] + element.column - 1)
        yield element.line + (tag[0].count("\n") if tag else 0)


def _table(name: str, arity: int, rows: Iterable[tuple[object, ...]]) -> str:
    facts = "".join(f"{name}({', '.join(map(str, row))}).\n" for row in dict.fromkeys(rows))
    return facts or f"{name}({', '.join('_' * arity)}) :- fail.\n"


def _text(lemma: Pattern) -> str:
    return "".join(filter(None, lemma))


def _pattern(pattern: Pattern) -> str:
    return listed("[]" if part is None else quote(part) for part in pattern)


def _categories(program: Program) -> Iterator[str]:
    """An item is filed under its lemma, or else under its first tag."""
    items: dict[tuple[Pattern, Pattern], int] = {}
    members = [
        (items.setdefault(item, len(items)), quote(name))
        for name, its_items in program.categories.items()
        for item in its_items
    ]
    by_lemma, by_tags, wildcards = [], [], []
    for (lemma, tags), index in items.items():
        key = quote(tags[0]) if tags and tags[0] is not None else "[]"
        if None not in lemma:
            by_lemma.append((quote(_text(lemma)), _pattern(tags), index))
        elif lemma == (None,):
            by_tags.append((key, _pattern(tags), index))
        else:
            wildcards.append((key, _pattern(lemma), _pattern(tags), index))
    yield _table("named", 1, [("_",)] if wildcards else [("''",), *(row[:1] for row in by_lemma)])
    yield _table("lemma_item", 3, by_lemma)
    yield _table("tags_item", 3, by_tags)
    yield _table("wildcard_item", 4, wildcards)
    yield _table("category", 2, members)


def _patterns(program: Program) -> Iterator[str]:
    edges: dict[tuple[int, str], int] = {}
    finals = []
    for rule in program.rules:
        node = 0
        for category in rule.pattern:
            node = edges.setdefault((node, quote(category)), len(edges) + 1)
        finals.append((node, rule.number))
    yield _table("pattern", 2, [(rule.number, listed(map(quote, rule.pattern))) for rule in program.rules])
    yield _table("edge", 3, [(*edge, target) for edge, target in edges.items()])
    yield _table("final", 2, finals)


def _attributes(program: Program) -> Iterator[str]:
    """Apertium ignores case when it looks for an attribute."""
    rows = [
        (quote(item[1:].replace("<", ">").partition(">")[0]), quote(name), quote(item))
        for name, items in program.attributes.items()
        for item in sorted(map(lower_each, items), key=len, reverse=True)
    ]
    yield _table("attribute_item", 3, rows)
    for name in program.attributes:
        let, clips, lets = (quote(f"{kind} {name}") for kind in ("let", "clips of", "lets of"))
        known_let = if_else(
            [f"{lets}(Tail, Value, Changed)"], [], [f"learn_let({lets}, {quote(name)}, Tail, Value, Changed)"]
        )
        change = ["Next is Side + 1", "arg(Next, Word, Tail)", known_let, "set_tail(Changed, Side, Word)"]
        yield (f":- dynamic {clips}/2, {lets}/3.\n" + clause(f"{let}(Side, Word, Value)", change))


def _list_items(program: Program, lower: bool) -> list[tuple[str, str]]:
    return [
        (quote(item.lower() if lower else item), quote(name))
        for name, items in program.lists.items()
        for item in items
    ]
