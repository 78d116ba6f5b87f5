"""The contract between the engine and a rule language. docs/formalisms.md walks through it."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal, NamedTuple

from xfer.errors import Diagnostic, XferError
from xfer.events import Answer
from xfer.formalisms.editing import Index
from xfer.formalisms.options import Option
from xfer.formalisms.stages import Stage
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.folders import FolderLayout
from xfer.rulefiles.sources import Sources
from xfer.text.decoding import decode, guess
from xfer.text.pasted import Typography

if TYPE_CHECKING:
    from xfer.formalisms.layers import Layer

Field = Literal[
    "facts", "readings", "state", "history", "explain", "best", "probabilities", "select", "discriminants"
]
Slip = Literal["unknown option", "disable", "only"]


@dataclass(frozen=True)
class Compiled:
    """A rule set as Prolog clauses, which the engine puts in a module of their own.

    The other fields become those of its `Ruleset`.
    """

    name: str
    rules: int
    clauses: str
    warnings: tuple[Diagnostic, ...] = ()
    details: Mapping[str, object] = field(default_factory=dict)
    marks: Mapping[str, Sequence[Sequence[int]]] = field(default_factory=dict)
    gaps: Sequence[int] = ()


class Outputs(NamedTuple):
    """The two outputs that a regression case compares. `file` holds the expected one."""

    format: str
    expected: str
    actual: str
    file: str


class Formalism(ABC):
    """The attributes are declarations: the engine checks each job against them, and help is made of them.

    Every formalism is imported to recognise a file, so it imports its compiler and runner only when needed.
    """

    name: str
    """What a rule set's `formalism` holds."""
    family: str | None = None
    """The formalism that users know this language as a part of, if any."""
    summary: str
    """A few words for help texts."""
    runtime: str | None = None
    """A Prolog file to load before compiled rules: a path under `prolog/`, or an absolute one."""

    options: Sequence[Option] = ()
    reads: Sequence[str]
    """The formats of its input."""
    writes: Sequence[str]
    serves: tuple[Field, ...] = ()
    """The fields of a job that it acts on, beyond those that every formalism must."""
    tolerates: tuple[Slip, ...] = ()
    """Mistakes in a job that get a warning and not a refusal, because a release accepted them."""
    streams = False
    """Whether it has `stream`."""
    streams_formats: Sequence[str] = ()
    """The formats that `stream` takes, if it does not take all: untraced, and written as they were read."""
    compares_bytes = False
    """Whether `é` differs from `e` with an accent, as in the original. The engine then warns of a mixture."""
    explains_words = False
    """Whether `explain` asks about words of the output, and not about facts."""
    runs_alone: str | None = None
    """Why its rule sets cannot be part of a chain, if they cannot."""

    suffixes: Sequence[str] = ()
    """In a folder of rule sets, a file with such an extension is compiled even if nothing recognises it."""
    chain_suffixes: Sequence[str] = ()
    """Files with these extensions that stand side by side make one chain, in this order."""
    folder: FolderLayout | None = None
    """What its folders look like, if a rule set can be a folder."""
    includes_files = False
    """Whether a rule set can have several files. An editor then looks for those that include an open one."""
    no_rules = ""
    """The text of a rule set that changes nothing. Only the default formalism needs one."""

    @abstractmethod
    def recognises(self, data: bytes) -> bool:
        """Whether a file is clearly in this language."""

    def refuse_related(self, data: bytes, file: str) -> None:  # noqa: B027
        """Raises `RuleError` for a file that nothing recognises, if it is in a related language."""

    @abstractmethod
    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        """Raises `RuleError` with all the mistakes."""

    def rule_files(self, sources: Sources) -> list[str]:
        """The files that `compile` has read and that hold rules as text. The engine proofreads them."""
        return list(sources.digests)

    def rule_text(self, data: bytes, file: str) -> tuple[str, list[Diagnostic]]:
        """One of those files as text, and a warning if its encoding is a guess."""
        return decode(data, file), [] if self.compares_bytes else guess(data, file)

    def typography(self, text: str) -> Typography:
        """Where a rule file may have dashes, curly quotes and the like without a warning."""
        return Typography()

    def expand(self, prolog: Prolog, sources: Sources, limits: Limits) -> str:
        """The rules with their abbreviations written out. By default, the entry file as it is."""
        self.compile(prolog, sources, limits)
        return sources.text(sources.entry)

    def unmatched(
        self, prolog: Prolog, stages: Sequence[tuple[Stage, Sources]], format: str, limits: Limits
    ) -> list[Diagnostic]:
        """Warnings about what a chain's rules look for, and no input in this format can give them."""
        return []

    def index(self, sources: Sources, limits: Limits) -> Index:
        """The outline, names and completions for an editor. By default there are none."""
        return Index(sources, limits)

    @abstractmethod
    def run(self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
        """Run rule sets of this formalism in order. Each is loaded, as the module `Ruleset.key`.

        Options, rule numbers and the trace are in the stages, and not to be read from the job.
        """

    def stream(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, blocks: Iterable[bytes]
    ) -> Iterator[Result]:
        """As `run`, for one input that arrives in blocks cut anywhere.

        Each result has the next part of the output, and comes before another block is asked for.
        """
        raise NotImplementedError

    def shortcuts(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, texts: Sequence[str | bytes]
    ) -> Iterator[Result | XferError | None]:
        """What `run` would give for each of many inputs, where doing them together is quicker.

        None leaves an input to `run`, and so does ending early. No result may pass on state or history.
        """
        return iter(())

    def follow(
        self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits, given: Layer
    ) -> Layer | None:
        """What `run` writes for a stream of words, with where each word comes from; None if it cannot tell.

        A formalism that `streams` is given one stage at a time.
        """
        return None

    def may_be_hindered(self, answer: Answer) -> bool:
        """Whether the engine is to look for a rule that kept this one from applying, by disabling each."""
        return False

    def wanted(self, prolog: Prolog, ruleset: Ruleset, answer: Answer) -> Iterable[str]:
        """The names that a rule missed, as the input would spell them. The engine looks for similar ones."""
        return ()

    def is_current(self, prolog: Prolog, ruleset: Ruleset) -> bool:
        """Whether cached clauses can be used, given that no rule file has changed."""
        return True

    def data_files(self, ruleset: Ruleset) -> Sequence[str]:
        """The files on disk that an operator's rules read as they run, and that a copy of them would need."""
        return ()

    def stage_names(self, ruleset: Ruleset) -> Sequence[str]:
        """More names by which a job can address this rule set in a chain."""
        return ()

    def idle_options(self, ruleset: Ruleset) -> Collection[str]:
        """The declared options that have no effect on this rule set."""
        return ()

    def documents(
        self, blocks: Iterable[bytes], file: str, format: str | None
    ) -> Iterator[tuple[str | bytes, int]]:
        """The separate inputs in a file that arrives in blocks, each with the number of its first line."""
        yield b"".join(blocks), 1

    def decode(self, data: bytes | str, file: str, options: Mapping[str, Any]) -> str:
        """An input as text, for sending it to a server."""
        return decode(data, file)

    def difference(self, outputs: Outputs) -> list[str] | None:
        """A line for each difference in meaning. None leaves the comparison to the outputs' format."""
        return None
