"""The stage that chooses among the bilingual dictionary's translations, by what they lead to.

Running every reading of a sentence through the later stages would take exponential time. Instead, words that
are near enough to bear on each other form a group. Each option of a group is tried with as much of its
sentence as the scorer needs, and a reading's cost is the sum of its groups' costs.
"""

from __future__ import annotations

import heapq
import itertools
import math
import os
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from xfer.formats import STREAM
from xfer.pipelines import entries, markup, scorers
from xfer.pipelines.definition import RANK, CannotRank, Pipeline, Program, Request, Rules
from xfer.pipelines.processes import Clock
from xfer.pipelines.scorers import Scorer

Run = Callable[[bytes, Clock], bytes]

_MOST_OPTIONS, _LONGEST_SENTENCE, _MOST_REMEMBERED = 32, 200, 20_000

_BRACKETS = rb"\[[^\\\]]*(?:\\.[^\\\]]*)*\]"
_UNIT = re.compile(
    rb"([^\\\[^\0]*(?:(?:\\.|%s)[^\\\[^\0]*)*)(\^[^\\$\0]*(?:\\.[^\\$\0]*)*\$|\0)" % _BRACKETS, re.S
)
"""A blank, and the word or NUL after it."""
_FORMATTING = re.compile(rb"(\\.)|(?:%s\]?)+" % _BRACKETS, re.S)
_FAILED = re.compile(r"(?<![\w\\])#")
_MARK = re.compile(r"(?<!\w)[*@#](?=\w)|(?<=\w)#(?= )")
_PERIOD, _BREAK = b"^.<sent>/.<sent>$[]", b"[\n]"
_TAKERS = ("apertium-transfer", "rtx-proc", "apertium-anaphora")


def next_stages(pipeline: Pipeline, request: Request) -> Pipeline | None:
    """The stages that follow the choice, or None if this run makes none."""
    is_asked = request.rank or request.best is not None or request.model is not None
    if not is_asked and not pipeline.ranking.always:
        return None
    whole = pipeline.whole or pipeline
    try:
        stages = whole.stages[place(whole) :]
    except CannotRank:
        if is_asked:
            raise
        return None  # It is only the start or the end of a pipeline that ranks.
    return replace(whole, stages=stages) if stages[0] in pipeline.stages else None


def place(pipeline: Pipeline) -> int:
    """The index of the first stage that would take a word's first translation and drop the rest."""
    is_looked_up = False
    for index, stage in enumerate(pipeline.stages):
        program, *arguments = _command(stage)
        is_taker = program in _TAKERS or program.endswith(".t1x") or stage.name in ("transfer", "generator")
        if is_looked_up and is_taker and stage.reads == STREAM:
            return index
        is_looked_up |= stage.name == "bilingual" or (program == "lt-proc" and "-b" in arguments)
    raise CannotRank(
        f"{pipeline.name} has nothing to rank: it has no bilingual lookup with a transfer stage after it"
    )


def _command(stage: Program | Rules) -> list[str]:
    if isinstance(stage, Rules):
        return _command(stage.original) if stage.original else [stage.path or ""]
    return [os.path.basename(stage.command[0]), *stage.command[1:]]


def scorer(pipeline: Pipeline, request: Request) -> Scorer:
    if request.model is not None:
        return scorers.load(request.model, os.getcwd())
    if pipeline.ranking.model:
        return scorers.load(pipeline.ranking.model, pipeline.ranking.folder)
    return scorers.frequencies(pipeline.language)


class _Option(NamedTuple):
    """One translation for each word of a group. Its costs are counted from those of the group's best."""

    failures: int
    """Forms that the generator cannot make. They outweigh any score, whatever its scale."""
    loss: float
    words: tuple[bytes, ...]


class _Group(NamedTuple):
    places: Sequence[int]
    """Where its words are among the pieces of the stream."""
    options: Sequence[_Option]
    """The best first."""


class Chooser:
    """It serves one request.

    `finish` takes a stream through the later stages, with marks. `reverse` is the opposite bilingual lookup.
    """

    name = RANK

    def __init__(self, scorer: Scorer, finish: Run, reverse: Run | None) -> None:
        self._scorer, self._finish, self._reverse = scorer, finish, reverse
        self._remembered: dict[tuple[bytes, ...], list[_Option]] = {}

    def stream(self, blocks: Iterable[bytes], clock: Clock) -> Iterator[bytes]:
        """The best reading. Where the blocks are cut makes no difference."""
        rest = b""
        for block in blocks:
            pieces, _, rest = self._settle(rest + block, False, clock)
            yield b"".join(pieces)
        pieces, _, rest = self._settle(rest, True, clock)
        yield b"".join(pieces) + rest

    def readings(self, data: bytes, most: int, clock: Clock) -> Iterator[bytes]:
        """The best readings of a whole stream, in order."""
        pieces, groups, rest = self._settle(data, True, clock)
        yield b"".join(pieces) + rest
        groups = [group for group in groups if len(group.options) > 1]
        best: list[tuple[int, float, tuple[tuple[int, bytes], ...]]] = [(0, 0, ())]
        for places, options in heapq.nsmallest(most, groups, key=lambda group: group.options[1][:2]):
            clock.left(self.name)
            changed = (
                (failures + each.failures, loss + each.loss, (*words, *zip(places, each.words, strict=True)))
                for failures, loss, words in best
                for each in options[1:]
            )
            best = heapq.nsmallest(most, itertools.chain(best, changed), key=lambda reading: reading[:2])
        for _, _, words in best[1:]:
            changes = dict(words)
            yield b"".join(changes.get(at, piece) for at, piece in enumerate(pieces)) + rest

    def _settle(self, data: bytes, is_last: bool, clock: Clock) -> tuple[list[bytes], list[_Group], bytes]:
        """The whole sentences, as blanks and chosen words in turn; their groups; and the bytes after them."""
        pieces: list[bytes] = []
        groups: list[_Group] = []
        start = position = 0
        while unit := _UNIT.match(data, position):
            pieces += unit.groups()
            position = unit.end()
            if b"<sent>" in unit[2] or unit[2] == b"\0" or len(pieces) - start >= 2 * _LONGEST_SENTENCE:
                groups += self._choose(pieces, start, clock)
                start = len(pieces)
        if is_last:
            return pieces, groups + self._choose(pieces, start, clock), data[position:]
        return pieces[:start], groups, b"".join(pieces[start:]) + data[position:]

    def _choose(self, pieces: list[bytes], start: int, clock: Clock) -> list[_Group]:
        """Settle the sentence that goes from `start` to the end of the pieces."""
        reach, groups = 2 * self._scorer.reach, []
        for places in _grouped(pieces, start, reach):
            first = max(places[0] - reach, start + 1)
            window = pieces[first : places[-1] + reach + 1]
            window[1::2] = [_FORMATTING.sub(lambda found: found[1] or b" ", each) for each in window[1::2]]
            key = tuple(piece for piece in window if piece != b"\0")
            if not (options := self._remembered.get(key) if not reach else None):
                options = self._options(key, [at - first for at in places], clock)
                if not reach and len(self._remembered) < _MOST_REMEMBERED:
                    self._remembered[key] = options
            for at, word in zip(places, options[0].words, strict=True):
                pieces[at] = word
            groups.append(_Group(places, options))
        return groups

    def _options(self, window: Sequence[bytes], places: Sequence[int], clock: Clock) -> list[_Option]:
        combinations = list(itertools.product(*(self._entries(window[at], clock) for at in places)))
        trials, trial = [], list(window)
        for combination in combinations:
            for at, (word, _) in zip(places, combination, strict=True):
                trial[at] = word
            trials.append(b"".join(trial) + _PERIOD)
        outputs = self._finish(_BREAK.join([*trials, b""]), clock).split(_BREAK)[:-1]
        if len(outputs) != len(trials):  # A stage has not kept the blanks.
            outputs = [self._finish(each, clock) for each in trials]
        options = []
        for combination, output in zip(combinations, outputs, strict=True):
            clock.left(self.name)
            stream, (words, priors) = output.decode(errors="replace"), zip(*combination, strict=True)
            text = " ".join(_MARK.sub("", markup.reformat(stream, "txt")).split())
            score = self._scorer.score(text) + sum(priors)
            options.append(_Option(len(_FAILED.findall(stream)), -score, words))
        options.sort(key=lambda option: option[:2])  # Among equals, the dictionary's order holds.
        best = options[0]
        return [_Option(each.failures - best.failures, each.loss - best.loss, each.words) for each in options]

    def _entries(self, word: bytes, clock: Clock) -> list[tuple[bytes, float]]:
        """The word with each of its translations alone, and that one's prior."""
        source, *targets = entries.fields(word)
        found = []
        for number, target in enumerate(dict.fromkeys(targets)):
            prior = 0.0
            if self._scorer.needs_priors:
                back = self._reverse(b"^%s$" % target, clock) if self._reverse else b""
                prior = entries.prior(source, target, not number, back)
            found.append((b"^%s/%s$" % (source, target), prior))
        return found


def _grouped(pieces: Sequence[bytes], start: int, reach: int) -> list[list[int]]:
    """The places of the words that have several translations."""
    groups: list[list[int]] = []
    size = math.inf
    for at in range(start + 1, len(pieces), 2):
        if pieces[at].count(b"/") > 1 and (count := len(entries.fields(pieces[at])) - 1) > 1:
            size *= count
            if size > _MOST_OPTIONS or at - groups[-1][-1] > reach:
                groups.append([])
                size = count
            groups[-1].append(at)
    return groups
