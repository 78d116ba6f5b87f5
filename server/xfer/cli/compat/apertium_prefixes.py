"""Where `apertium-transfer`'s own dictionary lookup departs from `lt-proc -b`.

A word whose tags stop short of an entry's, such as `casa<n>` for `casa<n><f>`, gets an empty translation
there, while `lt-proc` marks it with `@` like any missing word. Only the transducer tells the two apart.
"""

from __future__ import annotations

import re
import subprocess
from collections.abc import Iterable, Iterator
from functools import cached_property, lru_cache

from xfer.errors import SetupError

_MISSING = re.compile(rb"\^((?:[^\\/$^<]|\\.|<[^>]*>)*(?<=>))/@(?:[^\\$]|\\.)*\$")
_SYMBOL = re.compile(r"\\(.)|(<[^>]*>|.)")
_EMPTY = "ε"


class Prefixes:
    def __init__(self, dictionary: str, heeds_case: bool) -> None:
        self._dictionary, self._heeds_case = dictionary, heeds_case
        self._is_prefix = lru_cache(4096)(self._starts_an_entry)

    def emptied(self, blocks: Iterable[bytes]) -> Iterator[bytes]:
        """The output of `lt-proc -b`, without the translations that the original leaves empty."""
        held = b""
        for block in blocks:
            held += block
            # Only the last word can be unfinished, and a word is short.
            start = held.rfind(b"^", -4096)
            end = start if start > max(held.rfind(b"$"), held.rfind(b"\0")) else len(held)
            ready, held = held[:end], held[end:]
            yield _MISSING.sub(self._replacement, ready) if b"/@" in ready else ready
        yield held

    def _replacement(self, found: re.Match[bytes]) -> bytes:
        return b"^" + found[1] + b"/$" if self._is_prefix(found[1].decode(errors="replace")) else found[0]

    def _starts_an_entry(self, word: str) -> bool:
        symbols = [escaped or plain for escaped, plain in _SYMBOL.findall(word)]
        for arcs in self._sections:
            states = _closure(arcs, {"0"})
            for symbol in symbols:
                forms = {symbol} if self._heeds_case or len(symbol) > 1 else {symbol, symbol.lower()}
                reached = {to for state in states for form in forms for to in arcs.get((state, form), ())}
                states = _closure(arcs, reached)
            if states:
                return True
        return False

    @cached_property
    def _sections(self) -> list[dict[tuple[str, str], list[str]]]:
        """The arcs of each transducer in the file, read when the first word is missing."""
        try:
            listing = subprocess.run(["lt-print", self._dictionary], capture_output=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            raise SetupError(f"lt-print cannot list {self._dictionary}; install lttoolbox-dev") from None
        sections: list[dict[tuple[str, str], list[str]]] = [{}]
        for line in listing.decode(errors="replace").split("\n"):
            if line == "--":
                sections.append({})
            elif len(fields := line.split("\t")) >= 4:
                sections[-1].setdefault((fields[0], fields[2]), []).append(fields[1])
        return sections


def _closure(arcs: dict[tuple[str, str], list[str]], states: set[str]) -> set[str]:
    pending = list(states)
    while pending:
        new = set(arcs.get((pending.pop(), _EMPTY), ())) - states
        states |= new
        pending += new
    return states
