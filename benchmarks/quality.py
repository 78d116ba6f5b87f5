"""How much better than Apertium the pipelines translate, and what that costs. It prints totals only."""

import argparse
import json
import shlex

import measure

import data_sets

SYSTEMS = ("eng-spa --rank", "eng-spa_plus", "eng-spa_plus --rank", "spa-eng --rank")
HALF = 500


def half(language, develops):
    lines = measure.need(data_sets.DATA / f"translation/pud.{language}").read_text("utf-8").split("\n")[:-1]
    return measure.write(language, "".join(f"{x}\n" for x in (lines[:HALF] if develops else lines[-HALF:])))


def row(system, develops, rounds):
    pair = system[:7]
    source, reference = (half(language, develops) for language in pair.split("-"))
    baseline, candidate = measure.SCRATCH / "baseline", measure.SCRATCH / "candidate"
    measure.run("apertium", "-u", pair, source, baseline)

    def translating(words, output):
        return lambda: measure.run(measure.XFER, "translate", "-u", *shlex.split(words), source, "-o", output)

    this, plain = measure.side_by_side(
        translating(system, candidate),
        translating(pair, measure.SCRATCH / "plain"),
        rounds=rounds,
        clock=measure.children_cpu,
    )
    report = measure.run(
        measure.XFER, "evaluate", baseline, candidate, "-r", reference, "--examples=0", "--json"
    )
    cell = "{baseline:.2f} to {candidate:.2f} | {gain:+.2f} ({interval[0]:+.2f} to {interval[1]:+.2f})"
    cells = " | ".join(cell.format(**each) for each in json.loads(report)["metrics"].values())
    print(f"| `{system}` | {cells} | {this / plain:.2f}x ({this:.2f} s, {plain:.2f} s) |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("systems", nargs="*", default=SYSTEMS, help="pipelines, each quoted with its flags")
    parser.add_argument("--develop", action="store_true", help="use the first 500 lines, not the last 500")
    parser.add_argument("--rounds", type=int, default=5, help="how often to time each (default: 5)")
    args = parser.parse_args()
    print("| Pipeline | chrF | Gain (95% interval) | BLEU | Gain (95% interval) | Time against plain |")
    print("|---|---|---|---|---|---|")
    for system in args.systems:
        row(system, args.develop, args.rounds)
