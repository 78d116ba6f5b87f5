"""Terms, and the one place where they become Prolog text or are read back from it.

An atom is a `str`. So is a number: text that is the usual spelling of a number is that number, in a rule
and in a fact (`prolog/prs/values.pl` makes the same decision). A compound is a tuple, name first.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache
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
_BARE = re.compile(r"[a-z][a-zA-Z0-9_]*")
_UNSAFE = re.compile(r"[\\'\x00-\x1f\x7f-\xa0\u2028\u2029\ufeff]")
# A bare operator is not always an argument: `f(dynamic, a)` reads, but `[a|dynamic]` or `is-x` may not.
_OPERATORS = re.compile(
    "as|discontiguous|div|divmod|dynamic|initialization|is|meta_predicate|mod|module_transparent|multifile|"
    "public|rdiv|rem|table|tnot|thread_initialization|thread_local|volatile|xor|tdiv"
)
_ESCAPED = r"\\(?:x[0-9a-fA-F]+\\|[0-7]+\\|.)"
_TOKEN = re.compile(
    rf"'(?:[^'\\]|{_ESCAPED})*'" rf'|"(?:[^"\\]|{_ESCAPED})*"' r"|\{\}|[][(){},|]|[^][(){},| ]+"
)
_ESCAPE = re.compile(r"\\(?:x([0-9a-fA-F]+)\\|([0-7]+)\\|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))")
_CONTROLS = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v", "e": "\x1b"}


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


@lru_cache(maxsize=4096)
def quote(text: str) -> str:
    """Any text as a Prolog atom."""
    if _BARE.fullmatch(text) and not _OPERATORS.fullmatch(text):
        return text
    return "'" + _UNSAFE.sub(lambda char: f"\\x{ord(char[0]):x}\\", text) + "'"


def to_prolog(term: Term, names: Mapping[Var, str] | None = None) -> str:
    """A term in Prolog's syntax, without operators. A variable that `names` lacks is `_`."""
    if isinstance(term, str):
        return term if term[:1] < ":" and is_number(term) else quote(term)
    if isinstance(term, tuple):
        return f"{quote(term[0])}({','.join([to_prolog(part, names) for part in term[1:]])})"
    if isinstance(term, Var):
        return names.get(term, "_") if names else "_"
    tail = "" if term.tail is None else "|" + to_prolog(term.tail, names)
    return f"[{','.join([to_prolog(item, names) for item in term.items])}{tail}]"


def from_prolog(text: str) -> Any:
    """Read a ground term as `write_canonical/1` writes it. A Prolog string is a `str` too."""
    tokens = [*_TOKEN.findall(text), ""]
    position = 0

    def sequence() -> tuple[tuple[Term, ...], str]:
        nonlocal position
        items = []
        while True:
            items.append(term())
            position += 1
            if tokens[position - 1] != ",":
                return tuple(items), tokens[position - 1]

    def term() -> Term:
        nonlocal position
        token = tokens[position]
        position += 1
        if token == "[":
            if tokens[position] == "]":
                position += 1
                return List()
            items, end = sequence()
            return List(items, sequence()[0][0] if end == "|" else None)
        if token == "{":
            return ("{}", *sequence()[0])
        name = _ESCAPE.sub(_unescape, token[1:-1]) if token[0] in "'\"" else token
        if tokens[position] != "(":
            return name
        position += 1
        return (name, *sequence()[0])

    return term()


def _unescape(escape: re.Match[str]) -> str:
    if escape[5]:
        return _CONTROLS.get(escape[5], escape[5])
    code = int(escape[2], 8) if escape[2] else int(escape[1] or escape[3] or escape[4], 16)
    return "\ufffd" if 0xD800 <= code < 0xE000 else chr(code)
