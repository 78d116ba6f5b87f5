"""What a pipeline is, and what goes into it and comes out. All of it can be sent to another process."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypedDict

from xfer.errors import Diagnostic, InputError, XferError
from xfer.events import Answer, Derivation, Event, Word
from xfer.formats import STREAM
from xfer.jobs import Ruleset

TEXT = "text"
"""The format of a stage that reads or writes plain text."""
RANK = "rank"
"""The name of the stage that ranking adds."""

Score = Callable[[str], float]
"""A function that judges a translated sentence. Higher is better."""


class StageError(XferError):
    """A stage died, flooded its output, or wrote what cannot be read."""

    code = "stage_failed"

    def __init__(self, message: str, diagnostics: Iterable[Diagnostic] = (), stage: str = "") -> None:
        super().__init__(message, diagnostics)
        self.stage = stage

    @classmethod
    def of(cls, stage: str, what: str) -> StageError:
        return cls(f"the stage {stage} {what}", stage=stage)


class UnknownPipeline(InputError):
    """No pipeline has that name."""

    code = "unknown_pipeline"


class CannotRank(InputError):
    """The pipeline has no alternatives to rank, or nothing to judge them by."""


@dataclass(frozen=True)
class Program:
    """An outside program."""

    name: str
    command: tuple[str, ...]
    """As in a mode file, the word `$1` stands for the generator's flag, and `$2` for the tagger's."""
    flushes: bool | None = None
    """Whether it answers each text that a NUL ends, and then forgets it. None leaves that to `habits`."""
    folder: str | None = None
    reads: str = STREAM
    writes: str = STREAM


@dataclass(frozen=True)
class Rules:
    """A rule set that xfer runs: the file or folder `path`, or the stored rule set `stored`."""

    name: str
    path: str | None = None
    stored: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict, hash=False)
    original: Program | None = None
    """What a mode file runs here. It takes over if xfer cannot compile the rules."""
    reads: str = STREAM
    writes: str = STREAM
    best: bool = False
    """Whether it hands on only the best reading of each sentence."""


@dataclass(frozen=True)
class Ranking:
    """What a pipeline's file, or the server's operator, says about ranking."""

    always: bool = False
    model: str | None = None
    folder: str = ""
    """Where the model's file or module is looked for."""
    language: str | None = None


@dataclass(frozen=True)
class Pipeline:
    name: str
    file: str
    stages: tuple[Program | Rules, ...]
    ranking: Ranking = Ranking()
    whole: Pipeline | None = None
    """The pipeline that this one is a part of, if other processes run the rest."""

    @property
    def language(self) -> str | None:
        """The target language, if it is known."""
        return self.ranking.language or (self.pair[1] if self.pair else None)

    @property
    def reads(self) -> str:
        return self.stages[0].reads

    @property
    def writes(self) -> str:
        return self.stages[-1].writes

    @property
    def pair(self) -> tuple[str, str] | None:
        """The source and target languages, each with its variant, if the name gives them."""
        found = re.fullmatch(r"([a-z]{2,3}(?:_\w+)?)-([a-z]{2,3}(?:_\w+)?)", self.name)
        return (found[1], found[2]) if found else None

    @property
    def stored(self) -> tuple[str, ...]:
        """The stored rule sets that a request must bring."""
        return tuple({each.stored: None for each in self.stages if isinstance(each, Rules) and each.stored})


@dataclass(frozen=True)
class Request:
    """One text to translate. The fields that a `Job` also has address a stage as `STAGE:`."""

    text: str = ""
    format: str = "txt"
    """One of `markup.FORMATS`, or `none` if the text and the answer are Apertium streams."""
    mark_unknown: bool = True
    stages: bool = False
    """Whether to keep each stage's output."""
    trace: bool = False
    only: str | None = None
    why: Sequence[int | str] = ()
    disable: Sequence[int | str] = ()
    explain: Sequence[str] = ()
    options: Mapping[str, Any] = field(default_factory=dict)
    timeout: float | None = None
    rulesets: Mapping[str, Ruleset] = field(default_factory=dict)
    """A rule set for each of `Pipeline.stored`."""
    stand_ins: Mapping[str, Ruleset] = field(default_factory=dict)
    """Rule sets that run in place of some stages' own, for this request alone."""
    file: str = "<input>"
    rank: bool = False
    best: int | None = None
    """How many distinct translations to give. It implies `rank`."""
    model: str | Score | None = None
    """It stands in for the pipeline's, and implies `rank`. It may name code, so no client may set it."""
    words: bool = False
    """Whether to follow each word of the translation back to its rules."""


class StageOutput(TypedDict):
    name: str
    output: str


@dataclass
class Translation:
    """The answer to a request."""

    text: str
    pipeline: str
    stages: list[StageOutput] | None = None
    warnings: list[Diagnostic] = field(default_factory=list)
    rulesets: list[dict[str, str]] = field(default_factory=list)
    """The `stage`, `name` and `revision` of each rule set that ran."""
    trace: list[Event] | None = None
    why: list[Answer] | None = None
    explain: list[Derivation] | None = None
    best: list[str] | None = None
    """Distinct translations, if the request asked for them. The first is `text`."""
    words: list[Word] | None = None

    def __str__(self) -> str:
        return self.text

    def __repr__(self) -> str:
        return f"<Translation by {self.pipeline}: {self.text[:60]!r}{'...' * (len(self.text) > 60)}>"

    def to_json(self) -> dict[str, Any]:
        reply = {name: value for name, value in vars(self).items() if value is not None}
        return reply | {"warnings": [warning.to_json() for warning in self.warnings]}
