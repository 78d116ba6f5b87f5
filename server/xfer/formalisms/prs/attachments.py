"""Procedural attachments. This finds their files; `prolog/prs/attachments` reads, checks and defines them."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

from xfer import resources
from xfer.errors import Diagnostic, RuleError
from xfer.formalisms.prs.syntax import Attachment, Mistake, Place, Source
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import DiskSources
from xfer.terms import Term, arguments, functor, variables
from xfer.terms.notation import escape
from xfer.terms.prolog import from_prolog, quote, to_prolog

if TYPE_CHECKING:
    from xfer.formalisms.prs.program import Program

_RUNTIME = "prs/attachments/code.pl"
_MOST_FILES = 100
_MOST_DIAGNOSTICS = 100


@dataclass
class Code:
    """A file of `procedural_attachments`, with the files that it loads."""

    path: str
    location: str
    """The file's path, as a rule file in another folder would write it."""
    files: dict[str, Source] = field(default_factory=dict)
    links: dict[tuple[str, str], str] = field(default_factory=dict)
    """For each file and a name that it loads, the path that the name resolves to."""

    def statement(self) -> str:
        return f"procedural_attachments = {escape(self.location)}."


def declare(prolog: Prolog, name: str, place: Place, program: Program) -> None:
    """Add a code file to the program. Raises `Mistake` if it cannot be read."""
    sources = program.sources
    source = _find(name, place, program)
    if any(code.path == source.file for code in program.code):
        return
    location = sources.locate(source.file) if isinstance(sources, DiskSources) else source.file
    code = Code(source.file, location, {source.file: source})
    files = _files([*program.code, code])
    # A file that is not read yet may declare operators, so mistakes count only once all files are read.
    while True:
        found = _ask(prolog, "outline", _bundle(program, [*program.code, code], []))
        needs = [(needed, _place(at, files)) for tag, needed, at in found if tag == "needs"]
        if not needs:
            break
        for needed, at in needs:
            other = _find(needed, at, program)
            files[other.file] = code.files[other.file] = other
            code.links[at.source.file, needed] = other.file
            if len(files) > _MOST_FILES:
                raise Mistake(f"attachments may have at most {_MOST_FILES} files", at)
    for tag, value, at in found:
        if tag == "error":
            raise Mistake(value, _place(at, files))
        if key := functor(value):
            program.instantiation[key] = arguments(value)
    program.code.append(code)


def clauses(prolog: Prolog, program: Program, attachments: Sequence[tuple[Attachment, Term, Term]]) -> str:
    """Prolog text that defines the head of each attachment when loaded. Adds warnings; raises `RuleError`."""
    if not attachments and not program.code:
        return ""
    files = _files(program.code)
    places: dict[Term, Place] = {}
    items: list[tuple[Term, str]] = []
    for attachment, head, goal in attachments:
        line, column = attachment.place.line_and_column()
        at = f"at({quote(attachment.place.source.file)},{line},{column})"
        places[from_prolog(at)] = attachment.place
        items.append((("attachment", head, goal), at))
    for database in program.databases:
        items += [(("database", database.runtime, *each), "nowhere") for each in database.clauses()]
    bundle = _bundle(program, program.code, list(_written(items)))
    diagnostics = [
        Diagnostic(severity, message)
        if at == "nowhere"
        else (places.get(at) or _place(at, files)).diagnostic(severity, message)
        for severity, message, at in dict.fromkeys(_ask(prolog, "review", bundle))
    ]
    if errors := [each for each in diagnostics if each.severity == "error"]:
        first = errors[0]
        where = f"{first.file}:{first.line}: " if first.file else ""
        more = f" (and {len(errors) - 1} more)" if len(errors) > 1 else ""
        raise RuleError(where + first.message + more, errors[:_MOST_DIAGNOSTICS])
    program.warnings += diagnostics[:_MOST_DIAGNOSTICS]
    if left_out := len(diagnostics[_MOST_DIAGNOSTICS:]):
        program.warnings.append(Diagnostic("warning", f"{left_out} more warnings are not shown"))
    # In a quoted atom, an escaped line break continues the line.
    text = "\\n\\\n".join(quote(" " + line)[2:-1] for line in bundle.split("\n"))
    return f"\n% Attachments\n:- use_module(xfer({quote(_RUNTIME)}), []).\ncode_bundle('{text}').\n"


def _find(name: str, place: Place, program: Program) -> Source:
    try:
        path = program.sources.find(name, place.source.file, ("", ".pl"))
        if path is None:
            raise Mistake(f"there is no file {name} (or {name}.pl) of attachments", place)
        return Source(path, program.sources.composed_text(path))
    except RuleError as error:
        raise Mistake(error.message, place) from None


def _files(codes: Sequence[Code]) -> dict[str, Source]:
    return {path: source for code in codes for path, source in code.files.items()}


def _place(at: Any, files: dict[str, Source]) -> Place:
    _, path, offset = at
    return Place(files[path], min(int(offset), len(files[path].text.rstrip())))


def _written(items: Sequence[tuple[Term, str]]) -> Iterator[str]:
    for number, (item, at) in enumerate(items):
        names = {variable: f"V{number}_{n}" for n, variable in enumerate(dict.fromkeys(variables(item)))}
        yield f"rules({to_prolog(item, names)},{at})"


def _bundle(program: Program, codes: Sequence[Code], items: list[str]) -> str:
    """What `prolog/prs/attachments/reader.pl` describes."""
    parts = ["trusted"] if program.sources.trusted else []
    parts += ["inert"] if program.sources.inert else []
    parts += [f"entry({quote(code.path)})" for code in codes]
    parts += [f"file({quote(path)},{quote(source.text)})" for path, source in _files(codes).items()]
    for code in codes:
        parts += [f"link({','.join(map(quote, (*key, path)))})" for key, path in code.links.items()]
    return "[" + ",\n".join(parts + items) + "]"


def _ask(prolog: Prolog, question: str, bundle: str) -> list[tuple[Any, ...]]:
    prolog.call("loader:load_runtime", os.path.join(resources.PROLOG, _RUNTIME))
    reply = prolog.call(f"prs_code:{question}", bundle)
    return [tuple(map(from_prolog, record[1:])) for record in reply.records]
