"""Who gets the next free worker, and who is refused when too many wait."""

from __future__ import annotations

import asyncio
import contextlib
from collections import deque
from collections.abc import Hashable
from contextvars import ContextVar
from dataclasses import dataclass, field
from time import monotonic
from typing import Generic, TypeVar

from xfer.errors import SetupError

T = TypeVar("T")

departure: ContextVar[asyncio.Future[None] | None] = ContextVar("departure", default=None)
"""Done when the client that the current task works for has left."""

# Before a slow call, a worker pauses for this part of that call's likely time, within these bounds.
_PAUSE_PART = 0.1
_SHORTEST_PAUSE, _LONGEST_PAUSE = 0.002, 0.25


class QueueFull(SetupError):
    """Too many calls are waiting."""

    code = "queue_full"


@dataclass
class _Lane(Generic[T]):
    used: float
    """Seconds of workers' time."""
    last: float = 0
    """The seconds that its latest call took."""
    waiting: deque[asyncio.Future[T]] = field(default_factory=deque)


class FairQueue(Generic[T]):
    """Lends workers. Calls with one key wait in order, and keys share the workers' time equally.

    Time is counted only while calls wait, so using a worker that nobody else wants costs nothing.

    A client that sends one request after another has none waiting when its worker comes free, and would
    wait out a slow call each time. So a worker pauses before a slow call, at the cost of the key it has left.
    """

    def __init__(self, most: int) -> None:
        self.idle: list[T] = []
        self._most = most
        self._lanes: dict[Hashable, _Lane[T]] = {}
        self._lent: dict[T, tuple[Hashable, float]] = {}
        self._paused: dict[T, asyncio.TimerHandle] = {}
        self._floor = 0.0  # What a key that begins to wait counts as having used: absence earns no credit.

    def __len__(self) -> int:
        return sum(len(lane.waiting) for lane in self._lanes.values())

    async def take(self, key: Hashable) -> T:
        if self.idle:
            worker = self.idle.pop()  # The one used last is the likeliest to have the rules loaded.
            self._lent[worker] = key, monotonic()
            return worker
        if (left := departure.get()) and left.done():
            raise asyncio.CancelledError
        lane = self._lane(key)
        turn: asyncio.Future[T] = asyncio.get_running_loop().create_future()
        lane.waiting.append(turn)
        if self._paused and self._next(self._usage()) == key:
            self._resume(next(iter(self._paused)))
        if len(self) > self._most:
            self._refuse_one(key)

        def drop(_: object) -> None:
            turn.cancel()

        if left:
            left.add_done_callback(drop)
        try:
            return await turn
        except asyncio.CancelledError:
            if turn.done() and not turn.cancelled() and not turn.exception():
                self.release(turn.result())
            with contextlib.suppress(ValueError):
                lane.waiting.remove(turn)
            raise
        finally:
            if left:
                left.remove_done_callback(drop)

    def release(self, worker: T) -> None:
        """Take in a worker that is new, or free again."""
        key = self._charge(worker, for_call=True)
        if key is not None and (seconds := self._pause_for(key)):
            self._lent[worker] = key, monotonic()
            self._paused[worker] = asyncio.get_running_loop().call_later(seconds, self._resume, worker)
        else:
            self._hand_on(worker)

    def forget(self, worker: T) -> None:
        """The worker has ended."""
        if pause := self._paused.pop(worker, None):
            pause.cancel()
        self._charge(worker, for_call=not pause)
        with contextlib.suppress(ValueError):
            self.idle.remove(worker)

    def refuse_all(self, reason: str) -> None:
        for lane in self._lanes.values():
            while lane.waiting:
                if not (turn := lane.waiting.popleft()).done():
                    turn.set_exception(SetupError(reason))

    def _lane(self, key: Hashable) -> _Lane[T]:
        lane = self._lanes.get(key) or self._lanes.setdefault(key, _Lane(self._floor))
        lane.used = max(lane.used, self._floor)
        return lane

    def _charge(self, worker: T, for_call: bool) -> Hashable | None:
        """End a loan. Gives its key, if time is being counted."""
        loan = self._lent.pop(worker, None)
        if not (loan and self._lanes):
            return None
        lane, seconds = self._lane(loan[0]), monotonic() - loan[1]
        lane.used += seconds
        if for_call:
            lane.last = seconds
        return loan[0]

    def _usage(self) -> dict[Hashable, float]:
        """The time that each key with calls waiting has had, with that of its calls that still run."""
        usage, now = {key: lane.used for key, lane in self._lanes.items() if lane.waiting}, monotonic()
        for key, since in self._lent.values():
            if key in usage:
                usage[key] += now - since
        return usage

    @staticmethod
    def _next(usage: dict[Hashable, float]) -> Hashable:
        return min(usage, key=usage.__getitem__)

    def _pause_for(self, key: Hashable) -> float:
        if self._lanes[key].waiting or not (usage := self._usage()):
            return 0
        rival = self._next(usage)
        lead = usage[rival] - self._lanes[key].used
        seconds = min(_PAUSE_PART * self._lanes[rival].last, _LONGEST_PAUSE, lead)
        return seconds if seconds >= _SHORTEST_PAUSE else 0

    def _resume(self, worker: T) -> None:
        self._paused.pop(worker).cancel()
        self._charge(worker, for_call=False)
        self._hand_on(worker)

    def _hand_on(self, worker: T) -> None:
        while self._lanes and (usage := self._usage()):
            key = self._next(usage)
            if not (turn := self._lanes[key].waiting.popleft()).done():
                self._floor = max(self._floor, min(self._lanes[each].used for each in usage))
                self._lanes = {
                    each: lane
                    for each, lane in self._lanes.items()
                    if lane.waiting or lane.used > self._floor
                }
                self._lent[worker] = key, monotonic()
                turn.set_result(worker)
                return
        self._lanes.clear()
        self.idle.append(worker)

    def _refuse_one(self, newcomer: Hashable) -> None:
        """The latest call of the key with most calls waiting; of several, the key that has had most time."""
        usage = self._usage()
        key = max(usage, key=lambda key: (len(self._lanes[key].waiting), usage[key], key == newcomer))
        if not (turn := self._lanes[key].waiting.pop()).done():
            turn.set_exception(
                QueueFull(f"too many requests are waiting: the limit max_queue is {self._most}")
            )
