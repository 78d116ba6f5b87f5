"""How workers are shared, on a clock that the tests move."""

import asyncio

import pytest

from xfer.engine.workers import queue
from xfer.engine.workers.queue import FairQueue, QueueFull

SECONDS = {"slow": 10, "quick": 1}


@pytest.fixture
def clock(monkeypatch):
    now = [0]
    monkeypatch.setattr(queue, "monotonic", lambda: now[0])
    return now


def served(clock, *clients):
    """The order in which one worker serves the clients. Each makes its calls one after another."""
    order = []

    async def client(workers, keys):
        for key in keys:
            worker = await workers.take(key)
            await asyncio.sleep(0)
            order.append(key)
            clock[0] += SECONDS[key]
            workers.release(worker)
            await asyncio.sleep(0)

    async def main():
        workers = FairQueue(100)
        workers.release("worker")
        await asyncio.gather(*(client(workers, keys) for keys in clients))

    asyncio.run(main())
    return "".join(key[0] for key in order)


def test_time_is_shared_not_turns(clock):
    assert served(clock, *[["slow"]] * 3, *[["quick"]] * 15) == "s" + "q" * 10 + "s" + "q" * 5 + "s"


def test_a_client_with_one_call_at_a_time_gets_its_share_and_no_more(clock):
    assert served(clock, *[["slow"]] * 3, ["quick"] * 15) == "s" + "q" * 10 + "s" + "q" * 5 + "s"


def test_calls_that_still_run_count(clock):
    async def main():
        workers = FairQueue(100)
        workers.release("first")
        await workers.take("slow")
        slow, quick = (asyncio.create_task(workers.take(key)) for key in ("slow", "quick"))
        await asyncio.sleep(0)
        clock[0] += 5
        workers.release("second")
        assert await quick == "second" and not slow.done()

    asyncio.run(main())


@pytest.mark.parametrize("most", [1, 2, 5])
def test_the_key_that_fills_the_queue_is_the_one_refused(clock, most):
    async def main():
        workers = FairQueue(most)
        workers.release("worker")
        await workers.take("slow")
        clock[0] += 5
        calls = [asyncio.create_task(workers.take(key)) for key in ["slow"] * most + ["quick", "slow"]]
        await asyncio.sleep(0.01)
        assert [n for n, call in enumerate(calls) if call.done()] == [most - 1, most + 1]
        assert all(isinstance(call.exception(), QueueFull) for call in calls if call.done())
        assert len(workers) == most

    asyncio.run(main())
