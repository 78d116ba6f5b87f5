"""SenTrans rules on a Quechua text, against the same text with no rules."""

import itertools
import re
from functools import partial

from measure import (
    SCRATCH,
    XFER,
    children_cpu,
    heading,
    main,
    megabytes,
    need,
    peak_memory,
    row,
    run,
    side_by_side,
    write,
)

from data_sets import DATA

FOLDER = DATA / "sentrans" / "real" / "quechua_cz_rules"
WORDS = 200_000


def text(words, distinct=False):
    """The text repeated. If `distinct`, no record occurs twice, so the reader can reuse none."""
    data = need(FOLDER / "input.ana").read_bytes()
    data *= -(-words // len(re.findall(rb"^\\a ", data, re.M)))
    if distinct:
        numbers = itertools.count()
        data = re.sub(rb"(?m)^\\a .*\n(?=\\)", lambda line: line[0] + b"\\w %d\n" % next(numbers), data)
    (path := SCRATCH / f"{words}-{distinct}.ana").write_bytes(data)
    return path, len(re.findall(rb"^\\a ", data, re.M))


def command(rules, path):
    return XFER, "compat", "sentrans", "-r", rules, "-i", path, "-o", SCRATCH / "out.ana"


def speed():
    heading("SenTrans: 20 rules against none, whole commands")
    for name, distinct in (("repeated", False), ("all distinct", True)):
        path, words = text(WORDS, distinct)
        files = (FOLDER / "rules.txt", write("none.sentrans", "\\ca N0\n"))
        times = side_by_side(
            *(partial(run, *command(each, path)) for each in files), rounds=1, clock=children_cpu
        )
        row(f"{words:,} words, {name}: {words / times[0]:,.0f} a second", *times)


def memory():
    heading("SenTrans: memory")
    peaks = [peak_memory(*command(FOLDER / "rules.txt", text(words)[0])) for words in (WORDS, WORDS // 10)]
    row("peak, against a tenth of the text", *peaks, unit=megabytes)


if __name__ == "__main__":
    main(speed, memory)
