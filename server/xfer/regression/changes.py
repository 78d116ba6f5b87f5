"""Says how a translation differs from the expected one, and in which stage that began."""

from __future__ import annotations

import difflib
import os
import re
import unicodedata
from collections.abc import Mapping, Sequence

from xfer.text.lookalikes import as_seen

_PIECE = re.compile(r"\^(?:\\.|[^$^\\])*\$|\w+|.", re.S)
_MOST_PLACES = 3
_MOST_LINES = 12
_LONG_LINE = 300
_MOST_EXACT = 1000


def texts(source: str, expected: Sequence[str], found: str) -> list[str]:
    if len(expected) == 1 and found.count("\n") > _MOST_LINES:
        return lines(expected[0], found, around=0)
    if any(each != found and _look(each) == _look(found) for each in expected):
        expected, found = list(map(ascii, expected)), ascii(found)
    rows = [("source:", source), *(("expected:", each) for each in expected), ("found:", found)]
    return [f"{label:10}" + text.replace("\n", "\n" + " " * 10) for label, text in rows]


def lines(expected: str, found: str, around: int = 1) -> list[str]:
    """A short diff of two texts. Of a long line it has only the places that differ."""
    one, other = expected.splitlines(), found.splitlines()
    if first := next(
        (each for each in enumerate(zip(one, other, strict=False), 1) if len(set(each[1])) > 1), None
    ):
        number, (old, new) = first
        if len(one) == len(other) and min(len(old), len(new)) > _LONG_LINE:
            more = sum(map(str.__ne__, one, other)) - 1
            return [
                f"in line {number}:",
                *_places(old, new),
                *[f"... and in {more} more line(s)"] * bool(more),
            ]
    diff = list(difflib.unified_diff(one, other, lineterm="", n=around))[2:]
    return short(told_apart(diff)) or ["the line ends differ"]


def short(diff: list[str]) -> list[str]:
    more = [f"... and {len(diff) - _MOST_LINES} more lines"] if len(diff) > _MOST_LINES else []
    return diff[:_MOST_LINES] + more


def told_apart(diff: list[str]) -> list[str]:
    """A removed and an added line that differ but look the same are spelt with escapes."""
    removed, added = ({line[1:] for line in diff if line[:1] == sign} for sign in "-+")
    alike = set(map(_look, removed - added)) & set(map(_look, added - removed))

    def spelt(line: str) -> str:
        return f"{line[0]} {line[1 + gap :]!a}" if line[:1] in "-+" and _look(line[1:]) in alike else line

    gap = all(line[1:2] == " " for line in diff)
    return list(map(spelt, diff)) if alike else diff


def _look(text: str) -> str:
    seen = "".join(char for char in text if unicodedata.category(char) != "Cf")
    return " ".join(as_seen(unicodedata.normalize("NFC", seen)).split())


def first_change(before: Mapping[str, str], now: Mapping[str, str]) -> list[str]:
    """The first stage whose output is not the recorded one, and the words that differ.

    A new stage has changed something if it did not write what it read.
    """
    changed: list[str] = []
    read, lasting = "", None
    for stage, output in now.items():
        if output != (old := before.get(stage, read)):
            which = "first changed stage" if stage in before else "first changed stage, a new one"
            changed = changed or [f"{which}: {stage}", *_places(old, output)]
            lasting = lasting or (stage, _places(old, output))
        elif stage in before:
            lasting = None
        read = output
    if lasting and not changed[0].endswith(f": {lasting[0]}"):
        changed += [f"that change is undone later; the one that lasts begins in: {lasting[0]}", *lasting[1]]
    gone = ", ".join(name for name in before if name not in now)
    return changed + [f"these stages are no longer there: {gone}"] * bool(gone)


def _places(old: str, new: str) -> list[str]:
    one, other = _PIECE.findall(old), _PIECE.findall(new)
    for _ in range(2):  # The common start and end go first, since difflib is either slow or rough.
        same = len(os.path.commonprefix([one, other]))
        one, other = one[same:][::-1], other[same:][::-1]
    matcher = difflib.SequenceMatcher(None, one, other, autojunk=len(other) > _MOST_EXACT)
    places = [each for each in matcher.get_opcodes() if each[0] != "equal"]
    shown = []
    for _, start, end, new_start, new_end in places[:_MOST_PLACES]:
        for sign, text in (("-", "".join(one[start:end])), ("+", "".join(other[new_start:new_end]))):
            if text:
                shown.append(f"{sign} {text if text.strip() and text.isprintable() else repr(text)}")
    more = len(places) - _MOST_PLACES
    return told_apart(shown) + ([f"... and {more} more place(s)"] if more > 0 else [])
