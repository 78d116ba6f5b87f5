"""Says how a translation differs from the expected one, and in which stage that began."""

from __future__ import annotations

import difflib
import re
from collections.abc import Mapping, Sequence

_PIECE = re.compile(r"\^(?:\\.|[^$^\\])*\$|\w+|.", re.S)
_MOST_PLACES = 3
_MOST_LINES = 12


def texts(source: str, expected: Sequence[str], found: str) -> list[str]:
    if len(expected) == 1 and found.count("\n") > _MOST_LINES:
        diff = list(difflib.unified_diff(expected[0].split("\n"), found.split("\n"), lineterm="", n=0))[2:]
        more = [f"... and {len(diff) - _MOST_LINES} more lines"] if len(diff) > _MOST_LINES else []
        return diff[:_MOST_LINES] + more
    rows = [("source:", source), *(("expected:", each) for each in expected), ("found:", found)]
    return [f"{label:10}" + text.replace("\n", "\n" + " " * 10) for label, text in rows]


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
    places = [each for each in difflib.SequenceMatcher(None, one, other).get_opcodes() if each[0] != "equal"]
    lines = []
    for _, start, end, new_start, new_end in places[:_MOST_PLACES]:
        for sign, text in (("-", "".join(one[start:end])), ("+", "".join(other[new_start:new_end]))):
            if text:
                lines.append(f"{sign} {text if text.strip() and text.isprintable() else repr(text)}")
    more = len(places) - _MOST_PLACES
    return lines + ([f"... and {more} more place(s)"] if more > 0 else [])
