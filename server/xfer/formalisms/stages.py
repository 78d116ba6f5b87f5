"""What a formalism is given to run: the rule sets of a chain, each with its checked share of the job."""

from __future__ import annotations

import time
from collections.abc import Mapping, Sequence, Set
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple

from xfer.errors import TimeLimitError
from xfer.jobs import Result, Ruleset

if TYPE_CHECKING:
    from xfer.events import Event, Where


class Sentence(NamedTuple):
    """What rules of facts have read as one structure."""

    place: Where
    given: Set[str]
    """Those of `Trace.asked` that it had before the rules ran."""
    left: Set[str]
    """Those that it had afterwards."""
    carried: Any
    """That of its `Document`."""


class Trace:
    """The events of one job. It keeps those of the wanted rules, up to a limit."""

    def __init__(self, limit: int, is_filtered: bool = False) -> None:
        self.room = limit
        """How many more events it takes."""
        self.is_filtered = is_filtered
        """Whether some events will be passed over, so that `room` does not bound those to offer."""
        self.is_cut = False
        """Whether a wanted event was left out. A formalism that stops offering events early sets it."""
        self.events: list[tuple[int, Event]] = []
        """Each event, after the position of its stage."""
        self.asked: Sequence[str] = ()
        """The facts to explain, in rule notation."""
        self.sentences: list[Sentence] = []
        """A formalism that serves `explain` for facts lists them here."""


@dataclass(slots=True)
class Stage:
    """A rule set in a chain. Its rule numbers exist, and its options are declared and have their types."""

    ruleset: Ruleset
    position: int
    """Its place in the whole chain, from 0."""
    defaults: Mapping[str, Any]
    given: Mapping[str, Any] = field(default_factory=dict)
    """The options that the job sets."""
    disabled: Sequence[int] = ()
    why: Sequence[int] = ()
    trace: Trace | None = None
    shown: int = -1
    """The rules whose events the trace keeps, as bits: rule N is bit N."""
    is_followed: bool = False
    """Whether this run is one that `Formalism.follow` makes for itself."""

    def option(self, name: str) -> Any:
        return self.given.get(name, self.defaults[name])

    @property
    def traces(self) -> bool:
        """Whether it is worth making events."""
        return self.trace is not None and not self.trace.is_cut and self.shown != 0

    def record(self, event: Event) -> bool:
        """Offer an event to the trace. Returns whether it was kept."""
        if self.trace is None or not self.shown >> event["rule"] & 1:
            return False
        if self.trace.room <= 0:
            self.trace.is_cut = True
            return False
        self.trace.room -= 1
        self.trace.events.append((self.position, event))
        return True


def input_names(stages: Sequence[Stage], first: str) -> list[str]:
    """What diagnostics call the input of each stage."""
    return [first, *(f"<output of {stage.ruleset.name}>" for stage in stages[:-1])]


def joined(parts: Sequence[Result]) -> Result:
    """The last part of a stream, with the output and the warnings of all of them."""
    whole = parts[-1]
    whole.output = "".join(part.output or "" for part in parts)
    whole.warnings = [warning for part in parts for warning in part.warnings]
    return whole


class Deadline:
    """One time limit over a job's many calls to Prolog."""

    def __init__(self, timeout: float | None) -> None:
        self._end = None if timeout is None else time.monotonic() + timeout

    def left(self) -> str:
        """The seconds for the next call, as `bridge:within/2` takes them. Raises if there are none."""
        if self._end is None:
            return "none"
        if (seconds := self._end - time.monotonic()) <= 0:
            raise TimeLimitError("the time limit has passed")
        return f"{seconds:.6f}"
