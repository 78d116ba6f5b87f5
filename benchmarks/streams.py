"""PRS rules on Apertium's stream of real text, against `lrx-proc` and against the first release."""

import re
import shlex
import shutil
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import measure
from measure import HEADER, SCRATCH, XFER, children_cpu, megabytes, peak_memory, row, run, side_by_side, write

from data_sets import DATA

MODE = Path("/usr/share/apertium/modes/eng-spa.mode")
TIMES = 3
"""The text has about 20,000 words."""

LEXICAL = "+source_lemma(%A, of), +next(%A, %W), +source_lemma(%W, power), +lemma(%W, %L), {%L \\== poder} ==> stop."
LRX = """<rules><rule>
<match lemma="of" tags="pr"/><match lemma="power" tags="n.*"><select lemma="poder" tags="n.*"/></match>
</rule></rules>"""
UNIT = re.compile(r"\^([^$]*)\$")


@cache
def stream():
    """English text after bilingual lookup."""
    if not MODE.exists():
        sys.exit("this benchmark needs the package apertium-eng-spa")
    data = measure.need(DATA / "translation" / "pud.eng").read_bytes()
    for command in ["apertium-destxt", *re.sub(r"\$[12]", "", MODE.read_text()).split("|")]:
        if "lrx-proc" in command:
            break
        data = run(*shlex.split(command), input=data)
    return write("stream", data.decode() * TIMES)


def rules(name, text):
    return ["run", "-r", write(f"{name}.prs", HEADER + text)]


@cache
def on_every_ambiguous_word():
    """One template, called for each word of the stream that has a choice, removes its last translation."""
    calls = set()
    for unit in set(UNIT.findall(stream().read_text("utf-8"))):
        source, *targets = (side.partition("<")[0] for side in unit.split("/"))
        if len(set(targets)) > 1:
            calls.add((source, targets[-1]))
    spelt = partial(re.sub, r"\W", r"`\g<0>")
    template = "shun(%S, %T) :: +source_lemma(%W, %S), lemma(%W, %T) ==> lemma(%W, shunned).\n"
    return rules("every", template + "".join(f"shun({spelt(s)}, {spelt(t)}).\n" for s, t in sorted(calls)))


def agree(ours, theirs, name):
    if ours != theirs or ours == stream().read_bytes():
        sys.exit(f"the output is not that of {name}, or no rule has fired")


def streams_lexical():
    if not shutil.which("lrx-comp"):
        sys.exit("this benchmark needs the package apertium-lex-tools-dev")
    run("lrx-comp", write("rule.lrx", LRX), SCRATCH / "rule.bin", stderr=subprocess.DEVNULL)
    ours = partial(run, XFER, *rules("lexical", LEXICAL), stream())
    theirs = partial(run, "lrx-proc", "-m", SCRATCH / "rule.bin", stream())
    agree(ours(), theirs(), "lrx-proc")
    row("1 lexical rule, against `lrx-proc`", *side_by_side(ours, theirs, rounds=5, clock=children_cpu))


def streams_ambiguous():
    """The release is slow, so each side is timed once, after a sentence to warm up."""
    outputs, times = [], []
    for command in ([XFER], measure.released()):
        run(*command, *on_every_ambiguous_word(), input=b"^a<n>$")
        start = children_cpu()
        outputs.append(run(*command, *on_every_ambiguous_word(), stream()))
        times.append(children_cpu() - start)
    agree(*outputs, "acab834")
    row("A rule that fires on every ambiguous word, against `acab834`", *times, faster=True)


def streams_growth():
    long = write("long", stream().read_text("utf-8") * 10)
    for name, command in (
        ("1 lexical rule", rules("lexical", LEXICAL)),
        ("Every ambiguous word", on_every_ambiguous_word()),
    ):
        large, small = (partial(run, XFER, *command, source) for source in (long, stream()))
        if large() != small() * 10:
            sys.exit("ten times the input does not give ten times the output")
        row(f"{name}, ten times the input: time", *side_by_side(large, small, rounds=1, clock=children_cpu))
        peaks = (peak_memory(XFER, *command, source) for source in (long, stream()))
        row(f"{name}, ten times the input: peak memory", *peaks, unit=megabytes)


if __name__ == "__main__":
    measure.heading("PRS rules on a stream of 60,000 words: processor time, start-up included")
    measure.main(streams_lexical, streams_ambiguous, streams_growth)
