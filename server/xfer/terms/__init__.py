"""Terms. They have two spellings: Prolog's, in `prolog`, and that of rules and replies, in `notation`.

An atom is a `str`. So is a number: text that is the usual spelling of a number is that number, in a rule
and in a fact (`prolog/prs/values.pl` makes the same decision). A compound is a tuple, name first.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias


@dataclass(frozen=True)
class Var:
    """A variable. `place` is where this occurrence was written."""

    name: str
    place: Any = field(default=None, compare=False)


@dataclass(frozen=True)
class List:
    """`[a, b | tail]`. Without a tail it is a proper list."""

    items: tuple[Term, ...] = ()
    tail: Term | None = None


Term: TypeAlias = "str | Var | List | tuple[Any, ...]"

_INTEGER = re.compile(r"0|-?[1-9][0-9]*")
_FLOAT = re.compile(r"-?(?:0|[1-9][0-9]*)\.[0-9]+")


def is_number(text: str) -> bool:
    if _INTEGER.fullmatch(text):
        return True
    return len(text) <= 15 and _FLOAT.fullmatch(text) is not None and repr(float(text)) == text


def list_of(*items: Term, tail: Term | None = None) -> Term:
    """A list, with a tail that is itself a list joined on."""
    if isinstance(tail, List):
        return List(items + tail.items, tail.tail)
    return List(items, tail) if items or tail is None else tail


def functor(term: Term) -> tuple[str, int] | None:
    """The name and arity of an atom or a compound."""
    if isinstance(term, str):
        return term, 0
    return (term[0], len(term) - 1) if isinstance(term, tuple) else None


def name_of(term: Term) -> str:
    """The name of an atom or a compound. A variable or a list has an empty one."""
    return (functor(term) or ("", 0))[0]


def arguments(term: Term) -> tuple[Term, ...]:
    """The terms directly inside a term."""
    if isinstance(term, tuple):
        return term[1:]
    if isinstance(term, List):
        return term.items if term.tail is None else (*term.items, term.tail)
    return ()


def subterms(term: Term) -> Iterator[Term]:
    """A term and everything in it, in written order."""
    stack = [term]
    while stack:
        yield (term := stack.pop())
        stack.extend(reversed(arguments(term)))


def variables(term: Term) -> list[Var]:
    """Every occurrence of a variable, in written order."""
    return [part for part in subterms(term) if isinstance(part, Var)]


def rebuild(term: Term, change: Callable[[Term], Term]) -> Term:
    """A term with each of its direct parts changed."""
    if isinstance(term, tuple):
        return (term[0], *map(change, term[1:]))
    if isinstance(term, List):
        return list_of(*map(change, term.items), tail=None if term.tail is None else change(term.tail))
    return term


def substitute(term: Term, value: Callable[[Var], Term]) -> Term:
    def change(part: Term) -> Term:
        if isinstance(part, str):
            return part
        return value(part) if isinstance(part, Var) else rebuild(part, change)

    return change(term)


def match(pattern: Term, term: Term, bindings: dict[Var, Term]) -> bool:
    """Extend `bindings` so that the pattern becomes the term. The term's variables stand for themselves."""
    if isinstance(pattern, Var):
        return bindings.setdefault(pattern, term) == term
    if isinstance(pattern, List) and isinstance(term, List):
        count = len(pattern.items)
        rest = list_of(*term.items[count:], tail=term.tail)
        return (
            count <= len(term.items)
            and all(match(*pair, bindings) for pair in zip(pattern.items, term.items, strict=False))
            and (rest == List() if pattern.tail is None else match(pattern.tail, rest, bindings))
        )
    if isinstance(pattern, tuple) and isinstance(term, tuple) and functor(pattern) == functor(term):
        return all(match(*pair, bindings) for pair in zip(pattern[1:], term[1:], strict=True))
    return pattern == term
