"""What a format does, and the packed structure that readers build."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from xfer.errors import Diagnostic
from xfer.formats.wording import Wording
from xfer.jobs import Result
from xfer.limits import Limits
from xfer.terms import Term
from xfer.terms.notation import show
from xfer.terms.prolog import quote, to_prolog
from xfer.text import decoding as texts


@dataclass(frozen=True)
class Document:
    """An input, ready for `prolog/prs/reader.pl`."""

    term: str
    """An `fstructure/6` or `xfr/5` term. If the input was such a term, its characters keep their offsets."""
    warnings: Sequence[Diagnostic] = ()
    carried: Any = None
    """Data that the reader passes to the writer of the same format. Rules never see it."""
    nodes: int = 0
    """New nodes get numbers above this, even once a rule set has deleted the input's nodes."""


class Batch(NamedTuple):
    """The next sentences of a stream, each with its first line's number, and then text without a word."""

    sentences: Sequence[tuple[str, int]]
    rest: str = ""
    is_last: bool = False


class Format(ABC):
    written_as = "records"
    """What `prolog/prs/writer.pl` writes for this format. `records` become `Result.facts` and `choices`."""
    comment = ""
    """What starts a comment line, if the format has any."""
    keeps_encoding = False
    """Whether a file is one input, and reaches its job as bytes. The output is written in `encoding`."""
    option_names: Sequence[str] = ()
    """The options of a job that are for `with_options`, and not for the rules."""

    def with_options(self, options: Mapping[str, Any]) -> Format:
        """The format that decodes a job's input."""
        return self

    @abstractmethod
    def read(self, text: str, file: str, limits: Limits) -> Document:
        """Read one structure. Raises a located `InputError`."""

    @abstractmethod
    def write(self, result: Result, document: Document) -> None:
        """Finish a result in this format. `document` is the input, in whatever format that came."""

    def documents(self, text: str) -> Iterator[tuple[str, int]]:
        """The structures of a file, each with the number of its first line."""
        yield text, 1

    def sentences(self, text: str) -> Iterator[tuple[str, int]]:
        """The parts of one job's input that `read` gets one at a time, each with its first line's number.

        Their outputs are joined.
        """
        yield text, 1

    def sentence_id(self, text: str) -> str | None:
        """What one structure calls itself, if it has a name."""
        return None

    def batches(self, blocks: Iterable[bytes], file: str) -> Iterator[Batch]:
        """The sentences of an input that arrives in blocks cut anywhere. Only `formats.STREAMED` have it."""
        raise NotImplementedError

    def decode(self, data: bytes | str, file: str) -> str:
        """An input as the text that the other methods get."""
        return texts.read(data, file)

    def wording(self, text: str) -> Wording:
        """The sentence of a text that `read` accepts. An f-structure has its own, which Prolog reads."""
        return Wording()

    def difference(self, expected: str, actual: str, file: str) -> list[str] | None:
        """A line for each difference in meaning, if this format has its own way to tell."""
        return None

    def encoding(self, data: bytes | str) -> str:
        """How to write the output for an input of this same format."""
        return "utf-8"


class Packed:
    """Collects choices and facts as an `xfr/5` term. A mistake is a ValueError for the reader to locate."""

    def __init__(self) -> None:
        self._names: set[str] = set()
        self._choices: list[str] = []
        self._removals: list[str] = []
        self._facts: list[str] = []

    def choice(self, alternatives: Sequence[Term], context: Term) -> None:
        parent = self.context(context)
        if not alternatives:
            raise ValueError("a choice needs at least one alternative")
        for name in alternatives:
            if not isinstance(name, str) or name in ("0", "1"):
                raise ValueError(f"{show(name)} cannot name an alternative")
            if name in self._names:
                raise ValueError(f"the alternative {show(name)} is declared twice")
            self._names.add(name)
        self._choices.append(f"choice([{','.join(map(quote, alternatives))}],{parent})")

    def context(self, expression: Term) -> str:
        """A context as Prolog text."""
        match expression:
            case "0" | "1":
                return to_prolog(expression)
            case str(name) if name in self._names:
                return quote(name)
            case str(name):
                raise ValueError(f"{show(name)} is not an alternative of an earlier choice")
            case ("and" | "or" as operator, *parts) | ("not" as operator, *parts) if (
                operator != "not" or len(parts) == 1
            ):
                return f"{operator}({','.join(map(self.context, parts))})"
        shown = show(expression)[:60]
        raise ValueError(f"{shown} is not 1, 0, an alternative, or and(...), or(...) or not(...) of contexts")

    def fact(self, fact: str, context: str = "1") -> None:
        """Add a fact. Both arguments are Prolog text."""
        self._facts.append(f"cf({context},{fact})")

    def nogood(self, context: Term) -> None:
        self._removals.append(f"nogood({self.context(context)})")

    def term(self) -> str:
        return (
            f"xfr([{','.join(self._choices)}],[{','.join(self._removals)}],[],[{','.join(self._facts)}],[])."
        )
