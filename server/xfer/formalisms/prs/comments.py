"""The comment of a rule: the one on the lines just above it, or just above its template."""

from __future__ import annotations

import json
import re
from collections.abc import Iterable

from xfer.formalisms.prs.syntax import Place
from xfer.jobs import Ruleset
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import quote

_LONGEST = 2000
_ABOVE = re.compile(r'^[ \t]*"([^"]*)"[ \t]*\n(?:[^\n".]*::\s*|[ \t]*)\Z', re.M)
_HEADER = re.compile(r"\s*PRS\s*\(")


def clauses(places: Iterable[Place]) -> str:
    """The predicate `comments/2`, which gives the reply that `of` asks for."""
    found = [
        (place.source.file, place.line_and_column()[0], text) for place in places if (text := _above(place))
    ]
    reply = "output\n" + json.dumps(found)
    return f"comments(_, Reply) :- atom_string({quote(reply)}, Reply).\n"


def of(prolog: Prolog, ruleset: Ruleset) -> dict[tuple[str, int], str]:
    """The comments by the file and the line of their rules."""
    found = json.loads(prolog.call(f"{ruleset.key}:comments").output or "")
    return {(file, line): text for file, line, text in found}


def _above(place: Place) -> str | None:
    text, end = place.source.text, place.offset
    closing = text.rfind('"', max(0, end - 200), end)
    opening = text.rfind('"', max(0, closing - _LONGEST), closing) if closing > 0 else -1
    found = opening >= 0 and _ABOVE.match(text, text.rfind("\n", 0, opening) + 1, end)
    return " ".join(found[1].split()) if found and not _HEADER.match(found[1]) else None
