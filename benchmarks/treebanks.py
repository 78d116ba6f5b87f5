"""Packed rules on CoNLL-U against DepEdit and Udapi, in processor time with start-up."""

import importlib.util
import sys
from functools import cache, partial

import measure
from measure import HEADER, ROOT, XFER, children_cpu, heading, megabytes, row, run, side_by_side, write

from data_sets import DATA

RELATIONS = [
    "obj",
    "nsubj",
    "obl",
    "amod",
    "advmod",
    "det",
    "case",
    "nmod",
    "compound",
    "conj",
    "cc",
    "mark",
    "aux",
    "cop",
    "xcomp",
    "ccomp",
    "advcl",
    "acl",
    "appos",
    "nummod",
]
UDAPI = "import sys, udapi; udapi.Document(sys.argv[1]).store_conllu(sys.argv[2])"


@cache
def treebank(copies):
    text = measure.need(DATA / "conllu/en_pud-ud-test.conllu").read_text("utf-8")
    return write(f"pud{copies}.conllu", text * copies)


def python(module, *arguments):
    if importlib.util.find_spec(module) is None:
        sys.exit(f"this benchmark needs {module}: pip install -e '.[bench]'")
    return partial(run, sys.executable, *arguments)


def relabelling(count):
    rules = "".join(f"dep(%H, {name}, %W) ==> dep(%H, {name}2, %W).\n" for name in RELATIONS[:count])
    return write(f"relabel{count}.prs", f"{HEADER}ruleset = relabel.\n{rules}")


def rows(output):
    return [line for line in output.decode().splitlines() if line[:1].isdigit()]


def depedit():
    heading("Relabelling 5,000 sentences, against DepEdit")
    for count in (1, 20):
        script = "".join(f"func=/^{name}$/\tnone\t#1:func={name}2\n" for name in RELATIONS[:count])
        ours = partial(run, XFER, "run", "-r", relabelling(count), treebank(5))
        theirs = python("depedit", "-m", "depedit", "-q", "-c", write("relabel.ini", script), treebank(5))
        if not rows(ours()) == rows(theirs()) != rows(treebank(5).read_bytes()):
            sys.exit(f"xfer and DepEdit disagree on {count} rule(s)")
        row(f"{count} rule(s)", *side_by_side(ours, theirs, rounds=3, clock=children_cpu), faster=True)


def udapi():
    heading("rules/passive on 5,000 sentences, against Udapi reading and writing them")
    ours = partial(run, XFER, "run", "-r", ROOT / "rules/passive/passive.prs", treebank(5))
    theirs = python("udapi", "-c", UDAPI, treebank(5), copy := measure.SCRATCH / "udapi.conllu")
    theirs()
    pairs = zip(ours().strip().split(b"\n\n"), copy.read_bytes().strip().split(b"\n\n"), strict=True)
    changed = [other for own, other in pairs if rows(own) != rows(other)]
    if not changed or not all(b"\tnsubj:pass\t" in sentence for sentence in changed):
        sys.exit("xfer and Udapi must differ on passive sentences, and on no others")
    row(f"{len(changed)} made active", *side_by_side(ours, theirs, rounds=3, clock=children_cpu))


def treebank_growth():
    heading("50,000 sentences against 5,000")
    commands = [(XFER, "run", "-r", relabelling(1), treebank(copies)) for copies in (50, 5)]
    row("time", *side_by_side(*(partial(run, *each) for each in commands), rounds=1, clock=children_cpu))
    row("memory", *(measure.peak_memory(*each) for each in commands), unit=megabytes)


if __name__ == "__main__":
    measure.main(depedit, udapi, treebank_growth)
