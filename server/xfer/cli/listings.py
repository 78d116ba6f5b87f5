"""What `xfer grep` prints: a line for each match or each group, as text or as JSON."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from xfer.engine.corpus.search import Group
from xfer.formalisms.queries import Match
from xfer.jobs import counted

# These would break a line or a column, or steer a terminal.
_CONTROLS = re.compile(r"[\0-\x1f\x7f-\x9f\u2028\u2029]")
_encode = json.JSONEncoder(ensure_ascii=False).encode


class _Style(NamedTuple):
    """What starts the parts of a line, and what ends a mark and any other part."""

    file: str = ""
    line: str = ""
    id: str = ""
    mark: str = "["
    note: str = ""
    mark_end: str = "]"
    end: str = ""


_COLOURED = _Style("\33[35m", "\33[32m", "\33[36m", "\33[1;31m", "\33[2m", "\33[m", "\33[m")


def write_matches(sentences: Iterable[Sequence[Match]], is_coloured: bool) -> None:
    style = _COLOURED if is_coloured else _Style()
    for matches in sentences:
        sys.stdout.write("".join(_lines(matches, style)))


def write_json(batches: Iterable[Sequence[object]]) -> None:
    """One array, with an item on each line."""
    before = "[\n"
    for items in filter(None, batches):
        sys.stdout.write(before + ",\n".join(map(_encode, items)))
        before = ",\n"
    print("[]" if before == "[\n" else "\n]")


def write_groups(variables: Sequence[str], groups: Sequence[tuple[Group, int]], as_json: bool) -> None:
    if as_json:
        write_json(
            [{"count": count, "values": dict(zip(variables, own, strict=True))}] for own, count in groups
        )
        return
    for values, count in groups:
        print(count, *(_printable(value or "") for value in values), sep="\t")


def _lines(matches: Sequence[Match], style: _Style) -> Iterator[str]:
    """Those of one sentence."""
    file, line, id, mark_start, note, mark_end, end = style
    first, source, text = matches[0], None, ""
    before = f"{file}{_printable(first['file'])}{end}:{line}"
    after = f"{end}:{id}{_printable(first['id'] or str(first['sentence']))}{end}: "
    for match in matches:
        if match["text"] is not source:
            text = _printable(source := match["text"])
        shown, at = f"{before}{match['line']}{after}", 0
        for mark in match["marks"]:
            start, stop = mark["start"], mark["end"]
            shown += f"{text[at:start]}{mark_start}{text[start:stop] or '∅'}{mark_end}"
            at = stop
        shown += text[at:]
        if not match["marks"] and match["facts"]:
            facts = _printable(", ".join(match["facts"]))
            shown += f"\t{note}{facts}{end}" if text else facts
        if values := match["values"]:
            shown += f"\t{note}{_printable(' '.join(map('='.join, values.items())))}{end}"
        if match["solutions"] > 1:
            shown += f"\t{note}{_printable(_readings(match))}{end}"
        yield shown + "\n"


def _readings(match: Match) -> str:
    every = counted(match["solutions"], "reading")
    if match["context"] == "1":
        return f"in all {every}"
    return f"in {counted(match['readings'], 'reading').rpartition(' ')[0]} of {every}: {match['context']}"


def _printable(text: str) -> str:
    return text if text.isprintable() else _CONTROLS.sub(" ", text)
