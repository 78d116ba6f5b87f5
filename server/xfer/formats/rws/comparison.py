"""Describes feature structures so that the order of features and the names of tags do not show."""

from __future__ import annotations

import sys

from xfer.formats.rws import brackets
from xfer.formats.rws.brackets import Node
from xfer.limits import Limits

_UNLIMITED = Limits(max_nesting=sys.maxsize, max_facts=sys.maxsize)


def difference(expected: str, actual: str, file: str) -> list[str]:
    """The paths in which two outputs first differ. Utterance numbers count only where `expected` has one."""
    wanted, found = brackets.read(expected, file, _UNLIMITED), brackets.read(actual, "<output>", _UNLIMITED)
    if len(wanted) != len(found):
        return [f"expected {len(wanted)} structure(s), but there are {len(found)}"]
    for place, (one, other) in enumerate(zip(wanted, found, strict=True), 1):
        old, new = paths(one.root), paths(other.root)
        diff = [f"- {line}" for line in sorted(old - new)] + [f"+ {line}" for line in sorted(new - old)]
        if one.number not in (None, other.number):
            diff.insert(0, f"expected No.{one.number}, but the number is {other.number or 'missing'}")
        if diff:
            return [f"in structure {place}:", *diff] if len(wanted) > 1 else diff
    return []


def paths(root: Node) -> set[str]:
    """An equation for each value. A shared structure is named by the first of its shortest paths."""
    homes = {root: ""}
    lines = set()
    waiting = [root]
    for node in waiting:
        if node.type:
            lines.add(f"<{homes[node]}> has the type {node.type}")
        if not node.features:
            lines.add(f"<{homes[node]}> = []")
        for name, value in sorted(node.features.items()):
            path = f"{homes[node]} {name}".lstrip()
            if value.atom is not None:
                lines.add(f"<{path}> = {brackets.write(value)}")
            elif value in homes:
                lines.add(f"<{path}> = <{homes[value]}>")
            else:
                homes[value] = path
                waiting.append(value)
    return lines
