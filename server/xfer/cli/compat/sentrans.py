"""`xfer compat sentrans`: SIL's Sentence Transfer program."""

from __future__ import annotations

import contextlib
import getopt
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace

from xfer.cli import common, traces
from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, XferError
from xfer.formalisms.sentrans.details import details_of
from xfer.formalisms.sentrans.segmentation import Reader
from xfer.formalisms.sentrans.syntax import TolerantSources
from xfer.jobs import Job, Ruleset

USAGE = """\
usage: xfer compat sentrans -r RULES -i INPUT [-o OUTPUT] [-a] [-m] [-t] [-x] [-v] [-c CHARACTER]

  -r  the rule file; a faulty rule is reported and skipped
  -i  the ANA file, or - for standard input
  -o  where to write the result, or - for standard output; without it there is only the log
  -a  show each word's number of readings, on standard error
  -m  show each sentence's number of changes, on standard error
  -t  trace the rules in the log, which is standard output
  -x  take a word's category from its first root, not from \\cat
  -v  list the classes in the log; -z lists the patterns and rules too
  -c  the character that starts a comment (default |)"""

_ANALYSIS = re.compile(r"^\\a (?:%([0-9]+)%)?", re.M)


@dataclass
class _Monitor:
    """A row of symbols on standard error, in tens."""

    count: int = 0

    def show(self, symbols: Iterable[str]) -> None:
        for symbol in symbols:
            self.count += 1
            gap = "  " * (self.count % 10 == 0) + f" {self.count}" * (self.count % 100 == 0)
            sys.stderr.write(symbol + gap + "\n" * (self.count % 50 == 0))

    def close(self) -> None:
        if self.count:
            sys.stderr.write("\n")


def main(arguments: list[str]) -> int:
    """As in the original, whatever stops the run gives the status 1."""
    try:
        options, others = getopt.gnu_getopt(arguments, "r:i:o:c:amtxvzh", ["help"])
        flags = {option.lstrip("-")[0]: value for option, value in options}
        if "h" in flags:
            print(USAGE)
            return 0
        if others or not {"r", "i"} <= flags.keys():
            raise getopt.GetoptError(f"unexpected argument {others[0]}" if others else "-r and -i are needed")
        _run(flags)
    except getopt.GetoptError as fault:
        print(f"error: {fault}\n{USAGE}", file=sys.stderr)
        return 1
    except XferError as error:
        print(error, file=sys.stderr)
        return 1
    return 0


def _run(flags: dict[str, str]) -> None:
    log = sys.stderr if flags.get("o") == "-" else sys.stdout
    engine = LocalEngine(replace(common.limits(), max_trace=sys.maxsize))
    sources = TolerantSources(flags["r"], flags.get("c", "")[:1] or "|")
    ruleset = engine.compile(sources, "sentrans")
    _report(ruleset.warnings, is_logged=log is sys.stdout and not log.isatty())
    if flags.keys() & {"v", "z"}:
        for line in engine.expansion(sources, "sentrans").split("\n"):
            if "z" in flags or line.startswith("\\cl "):
                print(re.sub(r"^\\cl", "Class:", line), file=log)
    job = Job(
        file=common.input_name(flags["i"]),
        options={"root_categories": "x" in flags},
        trace="t" in flags or "m" in flags,
    )
    blocks = common.read_blocks(flags["i"])
    ended = [0]
    if "m" in flags:
        blocks = _counting(blocks, ruleset, job.file, ended)
    words, sentences = _Monitor(), _Monitor()
    changes: Counter[int] = Counter()
    readings: Counter[str] = Counter()
    with common.output(flags["o"]) if "o" in flags else contextlib.nullcontext() as output:
        for result in engine.stream([ruleset], job, blocks):
            if output:
                output.write(result.text().encode(result.encoding))
            for warning in result.warnings:
                print(warning, file=log)
            if "t" in flags:
                log.write(traces.show(result))
            counts = _ANALYSIS.findall(result.text())
            readings.update(counts)
            if "a" in flags:
                words.show({"": ".", "0": "*"}.get(count) or str(min(int(count), 9)) for count in counts)
            if "m" in flags:
                changes.update(event["sentence"] for event in result.trace or ())
                numbers = range(sentences.count + 1, ended[0] + 1)
                sentences.show(str(min(changes.pop(number, 0), 9) or ".") for number in numbers)
    words.close()
    sentences.close()
    ambiguous = readings.total() - readings[""] - readings["0"]
    print(f"Rules: {ruleset.rules}. Words written: {readings.total()}, ambiguous: {ambiguous}.", file=log)


def _report(diagnostics: Iterable[Diagnostic], is_logged: bool) -> None:
    """Errors reach the terminal even when the log is a file."""
    for diagnostic in diagnostics:
        if is_logged:
            print(diagnostic)
        if diagnostic.severity == "error" or not is_logged:
            print(diagnostic, file=sys.stderr)


def _counting(blocks: Iterable[bytes], ruleset: Ruleset, file: str, ended: list[int]) -> Iterator[bytes]:
    """The blocks, in parts that each give one result. `ended` counts the sentences in those handed on."""
    reader = Reader(details_of(ruleset), file, False)
    for block in blocks:
        for start in range(0, len(block), 4096):
            ended[0] += len(reader.feed((part := block[start : start + 4096]).decode("latin-1"), False))
            yield part
    ended[0] += len(reader.feed("", True))
