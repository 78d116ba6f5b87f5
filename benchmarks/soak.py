"""A worker's memory over 100,000 requests with ever-new words. Exits with 1 if it grows. Linux only.

One server with one worker gets packed facts, f-structures, traces and bad input, and each reply is checked.
The requests go through /transfer/batch. Predicates and attributes keep their names, since SWI-Prolog never
frees the name of a compound term.
"""

from __future__ import annotations

import argparse
import json
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

sys.path.insert(0, str(Path(__file__).parents[1] / "tests"))

from servers import serve  # type: ignore[import-not-found]

STEPS = 20
MOST_MEGABYTES, MOST_GROWTH = 200, 5
RULES = "word(%X, %W), +sg(%X) ==> mot(%X, %W).\nword(%X, %W) ?=> mots(%X, %W).\nNUM(%X, sg) ==> NUM(%X, pl)."
STRUCTURE = """fstructure('{0}', [], [choice([A1,A2], 1)], [], [
cf(1, eq(attr(var(0), 'PRED'), semform('{0}', 1, [], []))), cf(1, eq(attr(var(0), 'FORM'), 'v{0}')),
cf(A1, eq(attr(var(0), 'NUM'), 'sg')), cf(A2, eq(attr(var(0), 'NUM'), 'du'))], [])."""


def request(number: int) -> dict[str, Any]:
    word = f"w{number}x"
    if number % 10 == 0:
        return {"input": f"word(1, {word}"}
    if number % 10 < 4:
        return {"input": STRUCTURE.format(word)}
    return {
        "choices": [{"alternatives": ["A1", "A2"], "context": "1"}],
        "facts": [f"word(1,{word})", f"form(é{word})", {"context": "A1", "fact": "sg(1)"}],
        "readings": 4 if number % 10 == 9 else None,
    }


def megabytes(pid: int, field: str) -> float:
    lines = Path(f"/proc/{pid}/status").read_text().splitlines()
    return next(int(line.split()[1]) for line in lines if line.startswith(field)) / 1024


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=100_000)
    step = max(1, parser.parse_args().requests // STEPS)
    sizes = []
    with tempfile.TemporaryDirectory() as folder, serve(Path(folder)) as server:
        server.load("soak", RULES)
        (worker,) = server.workers()
        began = time.monotonic()
        print("requests  seconds  worker MB  server MB")
        for first in range(0, STEPS * step, step):
            numbers = range(first, first + step)
            body = "".join(json.dumps({"ruleset": "soak"} | request(number)) + "\n" for number in numbers)
            replies = server.post("/transfer/batch", content=body).text.splitlines()
            for number, reply in zip(numbers, replies, strict=True):
                if f"w{number}x" not in reply or ("error" in json.loads(reply)) != (number % 10 == 0):
                    sys.exit(f"request {number} got a wrong reply: {reply}")
            server.post("/trace", json={"ruleset": "soak"} | request(first + 1)).raise_for_status()
            if server.workers() != [worker]:
                sys.exit("the worker was replaced")
            sizes.append(megabytes(worker, "VmRSS"))
            own = megabytes(server.process.pid, "VmRSS")
            print(
                f"{first + step:8} {time.monotonic() - began:8.0f} {sizes[-1]:10.1f} {own:10.1f}", flush=True
            )
        peak = megabytes(worker, "VmHWM")
    growth = max(sizes[STEPS // 2 :]) - max(sizes[: STEPS // 5])
    print(f"peak {peak:.1f} MB (at most {MOST_MEGABYTES})")
    print(f"growth after the first fifth {growth:.1f} MB (at most {MOST_GROWTH})")
    return int(peak > MOST_MEGABYTES or growth > MOST_GROWTH)


if __name__ == "__main__":
    sys.exit(main())
