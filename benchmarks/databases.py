"""Memory and lookup time with 1,000 and 1,000,000 records. Exits with 1 if a target is missed. Linux only.

Each size runs in a new process, which builds its database too, as a worker would. Times are processor time.
"""

from __future__ import annotations

import json
import random
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import xfer
from xfer.prolog_host.bridge import Bridge

SIZES = (1_000, 1_000_000)
ROUNDS, LOOKUPS = 40, 1_000
MOST_MEGABYTES, MOST_RATIO = 30, 2
HEAD = '" PRS (1.0) "\nruleset = benchmark.\n'
RULES = "external_db(lex.pdb, [lex.pl], [noun(+,-,-)]).\nword(%W), {noun(%W, %T, %%)} ==> mot(%T).\n"


def megabytes(field: str) -> float:
    line = next(line for line in Path("/proc/self/status").read_text().splitlines() if line.startswith(field))
    return int(line.split()[1]) / 1024


def measure(size: int, folder: Path) -> dict[str, float]:
    from xfer.formalisms.prs.databases import registry

    with open(folder / "lex.pl", "w") as file:
        file.writelines(f"noun(w{n}, 'Mot {n}', {n % 7}).\n" for n in range(size))
    (folder / "rules.prs").write_text(HEAD + RULES)
    xfer.transfer(xfer.loads(HEAD + "word(%W) ==> mot(%W)."), facts=["word(w0)"])
    before, start = megabytes("VmRSS"), time.process_time()
    rules = xfer.load(folder / "rules.prs")
    build = time.process_time() - start
    assert xfer.transfer(rules, facts=["word(w7)"]).facts == [{"context": "1", "fact": "mot(Mot` 7)"}]
    key, draw, times = registry.key_of(rules.details["databases"][0]), random.Random(0), []
    for _ in range(ROUNDS):
        # Without its version no answer is cached, so both sizes really look each word up.
        registry._open[key].version = None
        registry.prepare(Bridge.shared(), [rules])
        words = ",".join(f"w{n}" for n in draw.sample(range(size), LOOKUPS))
        goal = f"forall(member(W,[{words}]),prs_databases:lookup({key},noun(W,_,_)))"
        start = time.process_time()
        Bridge.shared().call(f'[_,""]>>({goal})')
        times.append((time.process_time() - start) / LOOKUPS)
    return {"build": build, "added": megabytes("VmHWM") - before, "lookup": statistics.median(times) * 1e6}


def main() -> int:
    if len(sys.argv) > 1:
        with tempfile.TemporaryDirectory() as folder:
            print(json.dumps(measure(int(sys.argv[1]), Path(folder))))
        return 0
    small, large = (json.loads(subprocess.check_output([sys.executable, __file__, str(n)])) for n in SIZES)
    print("  records  build (s)  peak added (MB)  uncached lookup (µs)")
    for size, row in zip(SIZES, (small, large), strict=True):
        print(f"{size:9,}  {row['build']:9.1f}  {row['added']:15.1f}  {row['lookup']:20.1f}")
    ratio = large["lookup"] / small["lookup"]
    print(f"lookup ratio {ratio:.2f} (at most {MOST_RATIO}); memory must stay under {MOST_MEGABYTES} MB")
    return int(ratio > MOST_RATIO or large["added"] >= MOST_MEGABYTES)


if __name__ == "__main__":
    sys.exit(main())
