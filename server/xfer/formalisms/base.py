"""What the engine asks of a rule language, and what it offers one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from xfer.errors import Diagnostic
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import Sources


@dataclass(frozen=True)
class Compiled:
    """A rule set as Prolog clauses. The engine puts them in a module of their own."""

    name: str
    rules: int
    clauses: str
    warnings: tuple[Diagnostic, ...] = ()
    details: Mapping[str, Any] = field(default_factory=dict)


class Formalism(ABC):
    runtime: str
    """The file under `prolog/` that must be loaded before compiled rules are."""
    runs_alone: str | None = None
    """Why its rule sets cannot be part of a chain, if they cannot."""
    adds_facts = False
    """Whether its trace events say which facts a rule added, so that a fact can be explained."""

    @abstractmethod
    def recognises(self, data: bytes) -> bool:
        """Whether a file is clearly in this language. Every rule file is asked, so this imports little."""

    @abstractmethod
    def compile(self, prolog: Prolog, sources: Sources, limits: Limits) -> Compiled:
        """Raises `RuleError` with all the mistakes."""

    @abstractmethod
    def expand(self, prolog: Prolog, sources: Sources, limits: Limits) -> str:
        """The rules with their abbreviations written out."""

    @abstractmethod
    def run(self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
        """Run rule sets of this formalism in order. Each is loaded, as the module `Ruleset.key`."""

    def stream(
        self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits, blocks: Iterable[bytes]
    ) -> Iterator[Result] | None:
        """As `run`, for one input that arrives in blocks cut anywhere. Each result has the next part of the
        output and the trace, and comes before another block is asked for. No block is asked for until the
        first result is. None means that this language needs its input whole."""
        return None

    def takes_option(self, name: str) -> bool:
        """In a chain of several formalisms, an option goes only to those that take it."""
        return False

    def is_current(self, prolog: Prolog, ruleset: Ruleset) -> bool:
        """Whether cached clauses can be used, given that no rule file has changed."""
        return True

    def documents(self, data: bytes, file: str, format: str | None) -> Iterator[tuple[str | bytes, int]]:
        """The separate inputs in a file, each with the number of its first line."""
        yield data, 1

    def documents_in(
        self, blocks: Iterable[bytes], file: str, format: str | None
    ) -> Iterator[tuple[str | bytes, int]]:
        """As `documents`, for a file that arrives in blocks cut anywhere, and may not fit in memory."""
        return self.documents(b"".join(blocks), file, format)
