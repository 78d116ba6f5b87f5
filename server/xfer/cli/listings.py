"""What `xfer grep` prints: a line for each match or each group, as text or as JSON."""

from __future__ import annotations

import json
import re
import sys
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from xfer.engine.corpus.search import Group
from xfer.formalisms.queries import Match
from xfer.jobs import counted

# These would break a line or a column, or steer a terminal.
_CONTROLS = re.compile(r"[\0-\x1f\x7f-\x9f\u2028\u2029]")
_encode = json.JSONEncoder(ensure_ascii=False).encode


class _Style(NamedTuple):
    """Each is a format for a part of a line."""

    place: str
    mark: str
    note: str


_PLAIN = _Style("{}:{}:{}: ", "[{}]", "\t{}")
_COLOURED = _Style("\33[35m{}\33[m:\33[32m{}\33[m:\33[36m{}\33[m: ", "\33[1;31m{}\33[m", "\t\33[2m{}\33[m")


def write_matches(sentences: Iterable[Sequence[Match]], is_coloured: bool) -> None:
    style = _COLOURED if is_coloured else _PLAIN
    for matches in sentences:
        sys.stdout.write("".join([_line(match, style) for match in matches]))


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


def _line(match: Match, style: _Style) -> str:
    text, at = _printable(match["text"]), 0
    parts = [
        style.place.format(
            _printable(match["file"]), match["line"], _printable(match["id"] or str(match["sentence"]))
        )
    ]
    for mark in match["marks"]:
        parts += [text[at : mark["start"]], style.mark.format(text[mark["start"] : mark["end"]] or "∅")]
        at = mark["end"]
    parts.append(text[at:])
    if not match["marks"] and match["facts"]:
        facts = _printable(", ".join(match["facts"]))
        parts.append(style.note.format(facts) if text else facts)
    if values := match["values"]:
        parts.append(style.note.format(_printable(" ".join(map("=".join, values.items())))))
    if match["solutions"] > 1:
        parts.append(style.note.format(_printable(_readings(match))))
    return "".join(parts) + "\n"


def _readings(match: Match) -> str:
    every = counted(match["solutions"], "reading")
    if match["context"] == "1":
        return f"in all {every}"
    return f"in {counted(match['readings'], 'reading').rpartition(' ')[0]} of {every}: {match['context']}"


def _printable(text: str) -> str:
    return text if text.isprintable() else _CONTROLS.sub(" ", text)
