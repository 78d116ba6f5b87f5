"""The German to English Logos grammar: loading it, and sentences a second."""

import json
import lzma
import os
import tempfile
import time

from measure import SCRATCH, XFER, children_cpu, heading, main, need, row, run, side_by_side, write

from data_sets import DATA

GRAMMAR = DATA / "logos/german-english"


def inputs():
    with lzma.open(need(DATA / "logos/expected.jsonl.xz"), "rt", encoding="utf-8") as file:
        return [json.loads(line)["input"] for line in file]


def logos_loading():
    heading("Logos: the cached grammar against compiling it")
    command = (XFER, "run", "-r", need(GRAMMAR), write("one.txt", inputs()[0]))
    with open(os.devnull, "wb") as warnings:

        def cached():
            run(*command, stderr=warnings)

        def compiled():
            run(*command, stderr=warnings, env=os.environ | {"XFER_CACHE": tempfile.mkdtemp(dir=SCRATCH)})

        row(
            "`xfer run` on one sentence",
            *side_by_side(cached, compiled, rounds=3, clock=children_cpu),
            faster=True,
        )


def logos_sentences():
    texts = inputs()
    words = sum(text.count("\n") for text in texts)
    print(f"\n## Logos: {len(texts):,} sentences of {words / len(texts):.1f} words, start included\n")
    print("| `xfer run` with | Sentences a second |\n|---|---|")
    command = (XFER, "run", "-r", need(GRAMMAR), write("all.txt", "".join(texts)))
    with open(os.devnull, "wb") as warnings:
        run(XFER, "check", GRAMMAR, stderr=warnings)
        for flags in ("--to json", "--to json --jobs 2", "--to logos"):
            start = time.perf_counter()
            output = run(*command, *flags.split(), stderr=warnings)
            rate = len(texts) / (time.perf_counter() - start)
            assert output.count(b"*EOS*\n" if "logos" in flags else b"\n") == len(texts)
            print(f"| `{flags}` | {rate:.0f} |", flush=True)


if __name__ == "__main__":
    main(logos_loading, logos_sentences)
