"""A search of texts that came with a request, within the limits of one reply. It runs in a worker."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import NamedTuple

from xfer.engine.corpus import search
from xfer.engine.corpus.inputs import Input
from xfer.engine.runtime import Runtime
from xfer.errors import Diagnostic, TimeLimitError, XferError
from xfer.formalisms.queries import Match
from xfer.formalisms.stages import Deadline
from xfer.jobs import Job, Ruleset

MOST_MATCHES = 20_000
MOST_GROUPS = 500
_MOST_DIAGNOSTICS = 50


class Order(NamedTuple):
    query: Ruleset
    files: Mapping[str, str]
    is_folder: bool
    """Whether a file that is in no format is skipped."""
    by: Sequence[str]
    only: search.Group | None
    """The group whose matches are listed, if not all are."""
    most: int
    timeout: float


@dataclass
class Survey:
    total: int = 0
    selected: int = 0
    """How many matches are in the order's group."""
    sentences: int = 0
    sentences_with_matches: int = 0
    matches: list[Match] = field(default_factory=list)
    formats: dict[str, str | None] = field(default_factory=dict)
    spans: dict[str, dict[int, tuple[int, int]]] = field(default_factory=dict)
    """For each file, the first line and the number of lines of each listed sentence."""
    groups: list[tuple[search.Group, int]] = field(default_factory=list)
    group_count: int = 0
    diagnostics: list[Diagnostic] = field(default_factory=list)
    is_complete: bool = True
    """False if the time ran out."""

    def as_file(self) -> str:
        """What `xfer grep --json` writes."""
        lines = ",\n".join(json.dumps(match, ensure_ascii=False) for match in self.matches)
        return f"[\n{lines}\n]\n" if lines else "[]\n"


def survey(runtime: Runtime, order: Order) -> Survey:
    work = search.Search([order.query], Job(), deadline=Deadline(order.timeout))
    found, groups = Survey(), Counter[search.Group]()
    spans: dict[tuple[str, int], tuple[int, int]] = {}

    def sentences() -> Iterator[Input | XferError]:
        for name, text in order.files.items():
            read = partial(search.blocks, text)
            if order.is_folder and (warning := work.foreign(name, read, runtime.limits)):
                found.diagnostics.append(warning)
                continue
            for item in work.sentences(name, read()):
                if isinstance(item, Input):
                    found.formats[name] = item.format
                    spans[name, item.number] = item.line, str(item.text).rstrip("\n").count("\n") + 1
                yield item

    try:
        for outcome in work.all(runtime, sentences()):
            if isinstance(outcome, TimeLimitError):
                raise outcome
            if isinstance(outcome, XferError):
                found.diagnostics += outcome.diagnostics or [Diagnostic("error", outcome.message)]
                continue
            found.diagnostics += outcome.warnings
            found.total += outcome.total
            found.sentences_with_matches += bool(outcome.total)
            for match in outcome.matches:
                groups[group := search.group_of(match, order.by)] += 1
                if order.only in (None, group):
                    found.selected += 1
                    if found.selected <= order.most:
                        found.matches.append(match)
                        own = spans[match["file"], match["sentence"]]
                        found.spans.setdefault(match["file"], {})[match["sentence"]] = own
            work.deadline.left()
    except TimeLimitError:
        found.is_complete = False
    found.sentences = len(spans)
    if order.by:
        found.groups, found.group_count = search.most_frequent(groups)[:MOST_GROUPS], len(groups)
    if (left_out := len(found.diagnostics) - _MOST_DIAGNOSTICS) > 0:
        found.diagnostics.sort(key=lambda each: each.severity)
        notice = Diagnostic("warning", f"{left_out} more errors and warnings are not shown")
        found.diagnostics[_MOST_DIAGNOSTICS:] = [notice]
    return found
