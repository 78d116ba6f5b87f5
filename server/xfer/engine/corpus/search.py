"""Searching files for a pattern, a sentence at a time."""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, Self, TypeAlias, cast

from xfer import formalisms, formats
from xfer.engine import prose
from xfer.engine.corpus import batch
from xfer.engine.corpus.inputs import Input
from xfer.engine.runtime import Runtime
from xfer.errors import Diagnostic, InputError, XferError
from xfer.formalisms.queries import PATTERN, Found, Match
from xfer.formalisms.stages import Deadline
from xfer.formats import splitting
from xfer.jobs import Job, Ruleset
from xfer.limits import Limits
from xfer.rulefiles.sources import UploadSources
from xfer.text.decoding import guess

_BLOCK = 1 << 16

Group: TypeAlias = tuple[str | None, ...]
"""The values of some variables. None is for one that a match's alternative does not have."""


def sources(pattern: str, trusted: bool) -> tuple[UploadSources, str]:
    """The arguments with which a pattern is compiled."""
    return UploadSources(PATTERN, {PATTERN: pattern}, trusted), formalisms.QUERY


def blocks(content: str | bytes) -> Iterator[bytes]:
    """A text that is in memory, as a file of it would be read."""
    data = content.encode(errors="surrogatepass") if isinstance(content, str) else content
    return (data[at : at + _BLOCK] for at in range(0, len(data), _BLOCK))


class Search(NamedTuple):
    """What is to be done with each sentence. It is a `batch.Work`."""

    chain: Sequence[Ruleset]
    """The compiled pattern, alone."""
    template: Job
    """It has the format, if that is stated, and the options."""
    lists: bool = True
    """Whether matches are listed, or only counted."""
    deadline: Deadline = Deadline(None)

    def sentences(self, file: str, blocks: Iterable[bytes]) -> Iterator[Input | XferError]:
        """An error stands in for what cannot be read of the file."""
        job = self.template
        try:
            format, sentences = splitting.sentences(blocks, file, job.from_format, job.options)
            for number, (text, line) in enumerate(sentences, 1):
                yield Input(text, file, line, number, format)
        except XferError as error:
            yield error

    def foreign(self, file: str, read: Callable[[], Iterable[bytes]], limits: Limits) -> Diagnostic | None:
        """A warning, if a file of a folder is no part of the corpus: it may be a licence or a picture."""
        try:
            head = b"".join(itertools.islice(read(), splitting.WINDOW // _BLOCK))
        except InputError:
            return None  # Searching it reports that.
        stated = self.template.from_format and formats.canonical(self.template.from_format)
        try:
            format = splitting.format_of(head, file)
            if format == "xml" or (stated and format not in (stated, "facts")):
                return Diagnostic("warning", f"skipped: its format is {format}", file)
            if format != "facts" or file.endswith(f".{stated or format}"):
                return None  # It is meant as input, so a mistake in it is an error.
            for item in itertools.islice(self.sentences(file, read()), 1):
                if isinstance(item, XferError):
                    raise item
                formats.get(stated or format).read(str(item.text), file, limits)
        except InputError as error:
            line = next((f"line {each.line}: " for each in error.diagnostics if each.line), "")
            reason = f"no format is recognised, and it is not {stated or 'facts'} ({line}{error.message})"
            return Diagnostic("warning", f"skipped: {reason}", file)
        return None

    def all(
        self, engine: Runtime, items: Iterable[Input | XferError], jobs: int = 1
    ) -> Iterator[Found | XferError]:
        """The outcomes in order. The warnings about the pattern come once, and once for each format."""
        [query], seen = self.chain, set[str | None]()
        warnings = [*query.warnings, *engine.check(self.chain, self.template)]

        def watched() -> Iterator[Input | XferError]:
            for item in items:
                if isinstance(item, Input) and item.format not in seen:
                    seen.add(item.format)
                    if origin := engine.origin(query):
                        job = replace(self.template, from_format=item.format)
                        warnings.extend(
                            each for each in engine.unmatched([query], origin[:1], job) if each.line
                        )
                yield item

        outcomes: Iterator[Found | XferError] = batch.work_through(engine, self, watched(), jobs)
        for outcome in itertools.chain(outcomes, [Found()]):
            if warnings:
                yield Found(warnings=warnings.copy())
                warnings.clear()
            yield outcome

    def outcomes(self, engine: Runtime, items: Sequence[Input | XferError]) -> Iterator[Found | XferError]:
        for key, run in itertools.groupby(
            items, lambda item: isinstance(item, Input) and (item.file, item.format)
        ):
            if key:
                yield from self._of_one_file(engine, cast(list[Input], list(run)))
            else:
                yield from cast(Iterator[XferError], run)

    def after(self, outcome: object) -> Self:
        return self

    def _of_one_file(self, engine: Runtime, items: list[Input]) -> Iterator[Found | XferError]:
        [query], first, texts = self.chain, items[0], [cast(str, item.text) for item in items]
        job = replace(self.template, file=first.file, from_format=first.format)
        try:
            outcomes = engine.search(query, job, texts, self.lists, self.deadline)
        except XferError as error:
            yield error
            return
        for item, outcome in zip(items, outcomes, strict=True):
            if isinstance(outcome, InputError):
                outcome = prose.advised(outcome, replace(job, input=item.text))
            if isinstance(outcome, XferError):
                yield item.blame(outcome)
                continue
            for match in outcome.matches:
                match["file"], match["sentence"] = item.file, item.number
                match["line"] += item.line
            if warnings := [*guess(item.text, item.file), *outcome.warnings]:
                outcome = outcome._replace(warnings=list(map(item.locate, warnings)))
            yield outcome


def group_of(match: Match, variables: Sequence[str]) -> Group:
    return tuple(map(match["values"].get, variables))


def most_frequent(counts: Counter[Group]) -> list[tuple[Group, int]]:
    """Equal counts are in the order of their values."""
    return sorted(
        counts.items(), key=lambda pair: (-pair[1], [(each is None, each or "") for each in pair[0]])
    )
