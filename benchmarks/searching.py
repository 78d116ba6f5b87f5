"""`xfer grep` against a rule with the same left side, in processor time with start-up."""

import sys
from functools import partial

import measure
from measure import HEADER, XFER, children_cpu, heading, megabytes, row, run, side_by_side, write
from treebanks import rows, treebank

# Each rule changes one cell for each match, which is the least that a rule can do.
QUERIES = {
    "a rare word": ("lemma(%W, president)", "lemma(%W, PRESIDENT)"),
    "verbs with an object and no subject": (
        "dep(%V, obj, %O), +upos(%V, VERB), -dep(%V, nsubj, %%)",
        "dep(%V, OBJ, %O)",
    ),
    "every noun": ("upos(%W, NOUN)", "upos(%W, N)"),
}


def grep():
    heading("xfer grep on 5,000 sentences, against a rule with that left side")
    for name, (left, right) in QUERIES.items():
        rule = partial(
            run, XFER, "run", "-r", write("query.prs", f"{HEADER}{left} ==> {right}.\n"), treebank(5)
        )
        listing, counting = (
            partial(run, XFER, "grep", left, treebank(5), *more) for more in ([], ["--count"])
        )
        changed = sum(a != b for a, b in zip(rows(rule()), rows(treebank(5).read_bytes()), strict=True))
        if not changed == int(counting()) == len(listing().splitlines()):
            sys.exit(f"the rule and the search disagree on {name}")
        listed, counted, ruled = side_by_side(listing, counting, rule, rounds=5, clock=children_cpu)
        row(f"{name}: {changed:,} matches", listed, ruled)
        row("the same, with `--count`", counted, ruled)


def grep_growth():
    heading("xfer grep on 50,000 sentences, against 5,000")
    commands = [(XFER, "grep", "upos(%W, NOUN)", treebank(copies)) for copies in (50, 5)]
    row("memory", *(measure.peak_memory(*each) for each in commands), unit=megabytes)


if __name__ == "__main__":
    measure.main(grep, grep_growth)
