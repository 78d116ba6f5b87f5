"""SenTrans rules on a Quechua text, against the same text with no rules and against the release."""

import itertools
import re
from functools import partial

from measure import (
    RELEASE,
    SCRATCH,
    XFER,
    children_cpu,
    heading,
    main,
    megabytes,
    need,
    peak_memory,
    released,
    row,
    run,
    side_by_side,
    write,
)

from data_sets import DATA

FOLDER = DATA / "sentrans" / "real" / "quechua_cz_rules"
WORDS = 200_000


def text(words, kind="repeated"):
    """The text repeated, and how many words that makes.

    With "distinct words" a numbered `\\w` field sets the records apart. With "distinct roots" a number is added to
    each first root that the rules do not name, so that the analyses differ too.
    """
    data = need(FOLDER / "input.ana").read_bytes()
    data *= -(-words // len(re.findall(rb"^\\a ", data, re.M)))
    numbers = itertools.count()
    if kind == "distinct words":
        data = re.sub(rb"(?m)^\\a .*\n(?=\\)", lambda line: line[0] + b"\\w %d\n" % next(numbers), data)
    elif kind == "distinct roots":
        named = set((FOLDER / "rules.txt").read_bytes().split())
        data = re.sub(
            rb"(?m)^\\a [^<\n]*< \S+ (\S+)",
            lambda start: start[0] if start[1] in named else start[0] + b"x%d" % next(numbers),
            data,
        )
    (path := SCRATCH / f"{words} {kind}.ana").write_bytes(data)
    return path, len(re.findall(rb"^\\a ", data, re.M))


def command(path, rules=FOLDER / "rules.txt", program=(XFER,), output="out.ana"):
    return *program, "compat", "sentrans", "-r", rules, "-i", path, "-o", SCRATCH / output


def timed(*commands):
    return side_by_side(*(partial(run, *each) for each in commands), rounds=1, clock=children_cpu)


def speed():
    heading("SenTrans: 20 rules against none, whole commands")
    for kind in ("repeated", "distinct words"):
        path, words = text(WORDS, kind)
        times = timed(command(path), command(path, write("none.sentrans", "\\ca N0\n")))
        row(f"{words:,} words, {kind}: {words / times[0]:,.0f} a second", *times)


def against_release():
    heading(f"SenTrans: 20 rules against {RELEASE}, whole commands")
    for kind in ("distinct words", "distinct roots"):
        path, words = text(WORDS, kind)
        times = timed(command(path), command(path, program=released(), output="released.ana"))
        assert (SCRATCH / "out.ana").read_bytes() == (SCRATCH / "released.ana").read_bytes()
        row(f"{words:,} words, {kind}", *times, faster=True)


def growth():
    heading("SenTrans: distinct words, against a tenth of them")
    commands = [command(text(words, "distinct words")[0]) for words in (WORDS, WORDS // 10)]
    row("time", *timed(*commands))
    row("peak memory", *(peak_memory(*each) for each in commands), unit=megabytes)


if __name__ == "__main__":
    main(speed, against_release, growth)
