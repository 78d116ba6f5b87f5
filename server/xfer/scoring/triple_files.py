"""Reads the sentences of a file as triples, and writes one reading of a sentence back."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from xfer import formats
from xfer.engine.corpus import batch
from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, XferError
from xfer.formats import triples
from xfer.formats.triples import Triple
from xfer.jobs import Job, Result, Ruleset
from xfer.scoring.scores import Match, match
from xfer.text.decoding import carrying_guess, guess, read

_READING = re.compile(r"^reading\(([0-9]+)\)$", re.M)
_FIRST_CHOICE = re.compile(r"^\s*choice\(\[(\w+(?:,\w+)+)\]", re.M)
_MARK = re.compile(r"^\tselect\(.*\n", re.M)
_EQUIVALENCES = re.compile(r"^(\s*% Equivalences:\s*\[)(\s*\])?", re.M)


@dataclass(frozen=True)
class Sentence:
    """One structure, or the records that are the readings of one."""

    format: str
    parts: list[batch.Input]

    @property
    def place(self) -> tuple[str, int]:
        return self.parts[0].file, self.parts[0].line


def sentences(file: str, data: bytes, format: str | None) -> Iterator[Sentence]:
    text = read(data, file)
    name = formats.canonical(format or formats.recognise(text))
    parts: list[batch.Input] = []
    for part, line in carrying_guess(formats.get(name).documents(text), guess(data, file)):
        number = _READING.search(part) if name == "triples" else None
        if parts and not (number and number[1] != "1"):
            yield Sentence(name, parts)
            parts = []
        parts.append(batch.Input(part, file, line))
    if parts:
        yield Sentence(name, parts)


@dataclass
class Converter:
    engine: LocalEngine
    chain: Sequence[Ruleset]
    reconfigure: bool = False
    """Whether triples go through the rules too."""
    warnings: list[Diagnostic] = field(default_factory=list)

    def readings(self, sentence: Sentence, selected: bool) -> tuple[int, Iterator[list[Triple]]]:
        """How many readings a sentence has, and the triples of each."""
        if sentence.format == "triples" and not self.reconfigure:
            return len(sentence.parts), ([each for each, _ in _record(p).written] for p in sentence.parts)
        # Choices are not pruned, so readings that the rules make identical each count in an average.
        options = {"no_select": not selected, "prune_final_choice_space": False}
        job = Job(from_format=sentence.format, to_format="json", options=options)
        results = [self._run(self.chain, job, part) for part in sentence.parts]
        unpacked = [triples.readings(result) for result in results]
        file, line = sentence.place
        for result in results:
            self.warnings += [w if w.file else replace(w, file=file, line=line) for w in result.warnings]
        return sum(result.solutions for result in results), itertools.chain(*unpacked)

    def rebanked(
        self, sentence: Sentence, selected: bool, found: Match, gold: list[Triple], limit: int
    ) -> str:
        """The source, in its own format, with only a reading that scores as `found` does.

        The rules rebuild the choices, so a reading of their output does not identify one of the source. It is
        found by binary search: an alternative is kept if the rules still reach the score under it.
        """
        first = sentence.parts[0]
        if sentence.format == "triples":
            return _READING.sub("", _record(first).text(found.triples)).replace(
                "\n\nstructure(", "\nstructure("
            )
        packed = "fs" if sentence.format == "fs" else "xfr"
        job = Job(from_format=sentence.format, to_format=packed, options={"no_select": not selected})
        text, again = self._run(self._unchanged, job, first).text(), Job(from_format=packed)
        quiet = replace(self, warnings=[])
        while choice := _FIRST_CHOICE.search(text):
            scores = {}
            for name in choice[1].split(","):
                marked = first._replace(text=_with_selection(text, name))
                part = self._run(self._unchanged, again, marked).text()
                _, readings = quiet.readings(Sentence(packed, [first._replace(text=part)]), False)
                scores[part] = match(itertools.islice(readings, limit), gold, floor=found.f_score).f_score
                if selected or scores[part] >= found.f_score:
                    break
            text = max(scores, key=scores.__getitem__)
        final = replace(again, to_format=sentence.format)
        return self._run(self._unchanged, final, first._replace(text=text)).text()

    @cached_property
    def _unchanged(self) -> list[Ruleset]:
        return [self.engine.no_rules()]

    def _run(self, chain: Sequence[Ruleset], job: Job, part: batch.Input) -> Result:
        (outcome,) = batch.transfer_all(self.engine, chain, job, [part])
        if isinstance(outcome, XferError):
            raise outcome
        return outcome


def _record(part: batch.Input) -> triples.Record:
    return triples.parse(str(part.text), part.file, part.line)


def _with_selection(text: str, name: str) -> str:
    """`text` is an `fs` or `xfr` structure as xfer writes it. The new mark replaces those that it has."""
    text = _MARK.sub("", text).replace(",\n\t]", "\n\t]")
    return _EQUIVALENCES.sub(lambda found: f"{found[1]}select({name},1){found[2] or ','}", text, 1)
