"""What the runners of several formalisms share."""

from __future__ import annotations

import time

from xfer.errors import TimeLimitError

TRUTH = {"1": True, "yes": True, "true": True, "0": False, "no": False, "false": False}
"""The values of an option that is on or off, in lower case."""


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
