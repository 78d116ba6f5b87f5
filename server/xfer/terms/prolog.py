"""The one place where terms become Prolog text or are read back from it."""

from __future__ import annotations

import re
from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from xfer.terms import List, Term, Var, is_number
from xfer.text.regexes import lazy

_BARE = lazy(r"[a-z][a-zA-Z0-9_]*")
_UNSAFE = lazy(r"[\\'\x00-\x1f\x7f-\xa0\u2028\u2029\ufeff]")
# A bare operator is not always an argument: `f(dynamic, a)` reads, but `[a|dynamic]` or `is-x` may not.
_OPERATORS = lazy(
    "as|discontiguous|div|divmod|dynamic|initialization|is|meta_predicate|mod|module_transparent|multifile|"
    "public|rdiv|rem|table|tnot|thread_initialization|thread_local|volatile|xor|tdiv"
)
_ESCAPED = r"\\(?:x[0-9a-fA-F]+\\|[0-7]+\\|.)"
_TOKEN = lazy(rf"'(?:[^'\\]|{_ESCAPED})*'" rf'|"(?:[^"\\]|{_ESCAPED})*"' r"|\{\}|[][(){},|]|[^][(){},| ]+")
_ESCAPE = lazy(r"\\(?:x([0-9a-fA-F]+)\\|([0-7]+)\\|u([0-9a-fA-F]{4})|U([0-9a-fA-F]{8})|(.))")
_CONTROLS = {"a": "\a", "b": "\b", "f": "\f", "n": "\n", "r": "\r", "t": "\t", "v": "\v", "e": "\x1b"}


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
