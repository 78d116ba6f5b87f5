"""Bounds on what one rule set or one request may use."""

from __future__ import annotations

from dataclasses import dataclass

from xfer.errors import LimitError

# Defaults of the limits that only a server has.
MAX_MEMORY = 4096
MAX_QUEUE = 1024


@dataclass(frozen=True)
class Limits:
    """Each field is also a server flag, such as `--max-facts`."""

    max_nesting: int = 200
    """Depth of brackets in a rule or a fact."""
    max_expansion: int = 1_000_000
    """Rules after template expansion, and patterns after macro expansion."""
    max_facts: int = 1_000_000
    """Facts in a structure, at any time during transfer, and matches of one rule."""
    max_choices: int = 50_000
    """Choices in a structure, at any time during transfer."""
    max_readings: int = 10_000
    """Unpacked readings that a request may ask for."""
    max_recursion: int = 10_000
    """Rounds of one recursive rule."""
    max_trace: int = 10_000
    """Events in a trace. Later ones are left out, with a notice."""

    def describe(self, name: str, what: str) -> str:
        """The message for passing the limit `name`."""
        return f"{what}: the limit {name} is {getattr(self, name)}"

    def check(self, name: str, amount: int, what: str) -> None:
        if amount > getattr(self, name):
            raise LimitError(self.describe(name, what))
