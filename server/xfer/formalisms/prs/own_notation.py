"""Reads a file in a notation of the user's own, through `prolog/prs/notation.pl`.

Each term that the DCG yields is spelt as a statement of the old syntax and read as one, so that it is held
to the same grammar.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterator

from xfer import resources
from xfer.errors import RuleError
from xfer.formalisms.prs.old_syntax import OldParser
from xfer.formalisms.prs.prolog_terms import COMMENT
from xfer.formalisms.prs.syntax import Mistake, Place, Source, Statement
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources
from xfer.terms import List, Term, Var, rebuild, variables
from xfer.terms.notation import ARROW
from xfer.terms.prolog import from_prolog, quote, to_prolog

_COMMENTS = re.compile(rf'\s+|"[^"]*"|{COMMENT}')


def parse(
    prolog: Prolog, source: Source, header: re.Match[str], sources: Sources, max_nesting: int
) -> Iterator[Statement | Mistake]:
    place = Place(source, header.start(1))
    if not sources.trusted:
        message = "a notation of your own runs Prolog, so only the operator's rules may have one"
        yield Mistake(f'{message}; uploaded rules start with " PRS (1.0) "', place)
        return
    if sources.inert:
        message = f"this file is not checked here, since reading it would run {header[1]}; use xfer check"
        sources.unchecked.append(place.diagnostic("warning", message))
        return
    try:
        records = _records(prolog, source, header, sources)
    except RuleError as error:
        yield Mistake(str(error), place)
        return
    for tag, *fields in records:
        if tag == "fault":
            path, offset, message = map(from_prolog, fields)
            yield Mistake(message, Place(Source(path, sources.composed_text(path)), int(offset)))
            continue
        place = Place(source, header.end() + int(fields[0]))
        if tag == "term":
            yield from _statements(fields[1], place, max_nesting)
        elif tag == "thrown":
            yield Mistake(f"the grammar {header[1]} stopped here: {from_prolog(fields[1])}", place)
        elif _COMMENTS.sub("", source.text[place.offset :]):
            yield Mistake(f"transfer_term of {header[1]} cannot read a statement here", place)


def _records(prolog: Prolog, source: Source, header: re.Match[str], sources: Sources) -> list[list[str]]:
    """Prolog opens none of the grammar's files itself.

    It asks for each, so that each is part of the revision.
    """
    prolog.call("loader:load_runtime", os.path.join(resources.PROLOG, "prs", "notation.pl"))
    files, name, beside = [], header[1], source.file
    while True:
        path = sources.find(name, beside, ("", ".pl"))
        if path is None:
            raise RuleError(f"there is no file {name} (or {name}.pl) for the notation that {beside} names")
        files.append(f"file({','.join(map(quote, (beside, name, path, sources.composed_text(path))))})")
        goal = f"prs_notation:read_rules([{','.join(files)}])"
        records = prolog.call(goal, source.text[header.end() :]).records
        if not records or records[-1][0] != "need":
            return records
        beside, name = map(from_prolog, records[-1][1:])


class _Placed(OldParser):
    """Everything in a statement has the place where the statement starts."""

    def __init__(self, text: str, origin: Place, max_nesting: int) -> None:
        super().__init__(Source(origin.source.file, text), 0, max_nesting)
        self.origin = origin

    def place(self, offset: int) -> Place:
        return self.origin


def _statements(canonical: str, place: Place, max_nesting: int) -> Iterator[Statement | Mistake]:
    try:
        text = _statement(_with_variables(from_prolog(canonical)))
    except RecursionError:
        yield Mistake("the grammar made a term of this that is nested too deeply", place)
        return
    for each in _Placed(text + " .", place, max_nesting).statements():
        if isinstance(each, Mistake):
            yield Mistake(f"the grammar made {text[:200]} of this: {each.message}", place)
        else:
            yield each


def _with_variables(term: Term) -> Term:
    match term:
        case ("$VAR", str(name)):
            name = re.sub(r"\W", lambda char: f"_{ord(char[0]):x}", name)
            return Var(name if name[:1] == "_" or name[:1].isupper() else f"V_{name}")
    return rebuild(term, _with_variables)


def _statement(term: Term) -> str:
    match term:
        case (":-" | "|-" | "/-" as key, value):
            return f"{key} {_term(value)}"
        case ("=", "ruleset" | "grammar" | "procedural_attachments" as key, value):
            return f"{key} = {_term(value)}"
        case ("::", head, rules):
            return f"{_side(head)} :: {_statement(rules)}"
        case (":=", head, ("*", left, right)):
            return f"{_side(head)} := {_side(left)} * {_side(right)}"
        case (":=", head, body):
            return f"{_side(head)} := {_side(body)}"
        case (";" | "&&" as operator, first, second):
            return f"{_statement(first)} {operator} {_statement(second)}"
        case ("**", iterator, List((rule,), None)):
            return f"{_side(iterator)} ** [ {_statement(rule)} ]"
        case (arrow, left, right) if re.fullmatch(ARROW, arrow):
            return f"{_side(left)} {arrow} {_side(right)}"
    return _side(term)


def _side(term: Term) -> str:
    match term:
        case (",", first, second):
            return f"{_side(first)}, {_side(second)}"
        case (";" | "|", first, second):
            return f"({_side(first)} | {_side(second)})"
        case ("-" | "\\+", inner):
            return f"-({_side(inner)})"
        case ("+" | "@" | "<1>" as mark, inner):
            return f"{mark} {_side(inner)}"
        case ("!", List(items, None)):
            return f"![ {', '.join(map(_side, items))} ]!"
        case List(items, None):
            return ", ".join(map(_side, items)) or "0"
        case ("{}", goal):
            return f"{{ {_term(goal)} }}"
    return _term(term)


def _term(term: Term) -> str:
    return to_prolog(term, {variable: variable.name for variable in variables(term)})
