"""Hands sentences to `prolog/prs/search.pl`: only their visible facts if it can, and else whole."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from xfer import formats
from xfer.errors import Diagnostic, LimitError, XferError
from xfer.formalisms.prs import links, replies, views
from xfer.formalisms.prs.excerpts import spelt
from xfer.formalisms.prs.query import matches
from xfer.formalisms.prs.runner import needs_composing
from xfer.formalisms.queries import Found
from xfer.formalisms.stages import Deadline, Stage
from xfer.formats.visible import Excerpt
from xfer.formats.words import WordFormat
from xfer.jobs import Job
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import from_prolog
from xfer.text.composition import composed, is_composed

_NOTHING = Found()
_RULE = "rule 1: "
"""How Prolog's messages name the pattern."""


class Runner:
    def __init__(
        self, prolog: Prolog, stage: Stage, job: Job, limits: Limits, lists: bool, deadline: Deadline
    ) -> None:
        self._prolog, self._file, self._limits, self._deadline = prolog, job.file, limits, deadline
        self._format = formats.get(job.from_format or "")
        self._links, self._variables = links.of([stage]), stage.ruleset.details["variables"]
        self._request = f"lists:{_truth(lists)},max_facts:{limits.max_facts},max_choices:{limits.max_choices}"
        self._anchors = lists and not isinstance(self._format, WordFormat)

    def outcomes(self, texts: Sequence[str]) -> Iterator[Found | XferError]:
        excerpts = self._excerpts(texts)
        answers = self._answers([each for each in excerpts if each and each.facts is not None])
        for text, excerpt in zip(texts, excerpts, strict=True):
            try:
                if excerpt and excerpt.facts is None:
                    yield _NOTHING
                elif excerpt and (records := next(answers, None)):
                    yield self._found(records, text, excerpt.solutions, [])
                else:
                    yield self._whole(text)
            except RecursionError:
                yield LimitError(self._limits.describe("max_nesting", "a term is nested too deeply"))
            except XferError as error:
                yield type(error)(error.message.removeprefix(_RULE), map(_unnumbered, error.diagnostics))

    def _excerpts(self, texts: Sequence[str]) -> list[Excerpt | None]:
        """None is for a sentence that must be handed over whole."""
        if not isinstance(self._format, WordFormat) or self._links.needs_all:
            return [None] * len(texts)
        skim = views.sight(self._prolog, self._links.keys, self._format, self._limits, False).skim
        largest = min(self._limits.max_facts, self._limits.max_choices)
        found = (skim(text) if is_composed(text) else None for text in texts)
        return [each if each and each.size <= largest else None for each in found]

    def _answers(self, excerpts: Sequence[Excerpt]) -> Iterator[list[list[str]] | None]:
        """The records of each excerpt. Where there are none, the whole sentence gives the right error."""
        try:
            records = self._call("search_excerpts", "", spelt(excerpts))
        except XferError:
            return
        start = 0
        for end, record in enumerate(records, 1):
            if record[0] in ("done", "whole"):
                yield records[start:end] if record[0] == "done" else None
                start = end

    def _whole(self, text: str) -> Found:
        document = self._format.read(text, self._file, self._limits)
        if compose := self._links.respells or needs_composing(document.term):
            self._prolog.offer("compose", composed)
        more = f",compose:{_truth(compose)},anchors:{_truth(self._anchors)}"
        return self._found(self._call("search", more, document.term), text, 1, list(document.warnings))

    def _call(self, name: str, more: str, text: str) -> list[list[str]]:
        goal = f"prs_search:{name}({self._links.text},_{{{self._request}{more}}},{self._deadline.left()})"
        return self._prolog.call(goal, text, self._file).records

    def _found(self, records: list[list[str]], text: str, hidden: int, warnings: list[Diagnostic]) -> Found:
        """`hidden` is the number of readings of the choices that Prolog was not given."""
        for record in records:
            if record[0] == "warning":
                message, where = map(from_prolog, record[1:])
                warnings.append(_unnumbered(Diagnostic("warning", message, *replies.place(where))))
            elif record[0] == "match":
                wording = self._format.wording(text)
                listed = matches.read(records, self._variables, wording, hidden)
                return Found(len(listed), listed, warnings)
        return Found(int(records[-1][1]), (), warnings)


def _unnumbered(diagnostic: Diagnostic) -> Diagnostic:
    return replace(diagnostic, message=diagnostic.message.removeprefix(_RULE))


def _truth(value: bool) -> str:
    return "true" if value else "false"
