"""Follows the words of a stream through rule sets. A word is a node, which keeps its name in every event."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from xfer.events import Event
from xfer.formalisms.layers import Layer, Origin
from xfer.formalisms.prs import comments, runner
from xfer.formalisms.stages import Stage, Trace
from xfer.formats import STREAM
from xfer.formats.apertium import marks
from xfer.jobs import Job
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.terms import Term
from xfer.terms.notation import NotationError, parse

_ANALYSIS = {"lemma", "tags", "tail"}
_SHAPING = _ANALYSIS | {"source_lemma", "source_tags", "source_tail", "position", "in_chunk"}
"""The facts that say what a word is and where it goes."""


def through(prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, given: Layer) -> Layer | None:
    trace = Trace(limits.max_facts)
    stages = [replace(stage, trace=trace, is_followed=True) for stage in stages]
    job = replace(job, input=given.text, from_format=STREAM, to_format=None)
    made = marks.read(runner.run(prolog, stages, job, limits).text())
    events: dict[int, list[Event]] = defaultdict(list)
    for _, event in trace.events:
        if event["outcome"] == "applied":
            events[event["sentence"]].append(event)
    _add_comments(prolog, stages, trace)
    origins: list[Origin] = []
    count = 0
    for sentence in trace.sentences:
        read = {word: count + index for index, word in enumerate(sentence.carried.words)}
        ambiguous = {word for word, sides in sentence.carried.sides.items() if len(sides) > 2}
        story = _Story(read, ambiguous, events[sentence.place["sentence"]], limits)
        origins += map(story.origin, sentence.carried.written)
        count += len(read)
    is_whole = not trace.is_cut and (count, len(origins)) == (len(given.spans), len(made.spans))
    return Layer(made.text, made.spans, origins) if is_whole else None


def _add_comments(prolog: Prolog, stages: Sequence[Stage], trace: Trace) -> None:
    for stage in stages:
        known = comments.of(prolog, stage.ruleset)
        for position, event in trace.events:
            if position == stage.position and (text := known.get((event["file"], event["line"]))):
                event["comment"] = text


class _Facts(NamedTuple):
    consumed: list[Term]
    kept: list[Term]
    added: list[Term]


class _Story:
    """Goes through a sentence's events, and notes for each word which of them have shaped it."""

    def __init__(
        self, read: dict[Term, int], ambiguous: set[Term], events: Sequence[Event], limits: Limits
    ) -> None:
        self._events = events
        self._sources = {word: [index] for word, index in read.items()}
        self._shapers: dict[Term, set[int]] = defaultdict(set)
        makers: dict[Term, set[int]] = defaultdict(set)
        """For a fact of the rules' own, the events that led to it."""
        for index, event in enumerate(events):
            facts = _Facts(*(list(_terms(event.get(name), limits)) for name in _Facts._fields))
            causes = {index}.union(*(makers.get(fact, ()) for fact in facts.consumed + facts.kept))
            self._pass_lemmas(facts)
            for word in _shaped(facts, ambiguous):
                self._shapers[word] |= causes
            for fact in facts.added:
                if _word(fact, _SHAPING) is None:
                    makers[fact] |= causes

    def origin(self, word: Term) -> Origin:
        return Origin(self._sources.get(word, ()), [self._events[at] for at in sorted(self._shapers[word])])

    def _pass_lemmas(self, facts: _Facts) -> None:
        """Where words trade their analyses, each one's past goes with its lemma."""
        taken, put = _lemmas(facts.consumed), _lemmas(facts.added)
        spare = [word for word, lemma in taken.items() if lemma not in put.values()]
        moves = {}
        for word, lemma in put.items():
            donors = [each for each, own in taken.items() if own == lemma]
            if not donors and word in taken and word not in spare:  # Its own lemma has gone to another word.
                donors = spare
            elif not donors or word in donors:
                continue
            sources = sorted({index for each in donors for index in self._sources.get(each, ())})
            moves[word] = sources, set().union(*(self._shapers[each] for each in donors))
        for word, (sources, shapers) in moves.items():
            self._sources[word], self._shapers[word] = sources, shapers


def _terms(texts: object, limits: Limits) -> Iterator[Term]:
    for text in texts if isinstance(texts, list) else ():
        try:
            yield parse(text.removeprefix("<1>"), limits.max_nesting)
        except NotationError:  # It is nested too deeply to be a word's own fact.
            yield text


def _word(fact: Term, predicates: set[str]) -> Term | None:
    return fact[1] if isinstance(fact, tuple) and len(fact) == 3 and fact[0] in predicates else None


def _lemmas(facts: Sequence[Term]) -> dict[Term, Term]:
    return {fact[1]: fact[2] for fact in facts if isinstance(fact, tuple) and _word(fact, {"lemma"})}


def _shaped(facts: _Facts, ambiguous: set[Term]) -> Iterator[Term]:
    """The words whose facts an event changes, or among whose analyses it chooses."""
    changed = set(facts.consumed) ^ set(facts.added)
    yield from (word for fact in changed if (word := _word(fact, _SHAPING)) is not None)
    if any(fact == "stop" or _word(fact, {"weight"}) is not None for fact in facts.added):
        yield from ambiguous.intersection(_word(fact, _ANALYSIS) for fact in facts.consumed + facts.kept)
