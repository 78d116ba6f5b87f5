"""What Apertium's three transfer programs have in common."""

from __future__ import annotations

import getopt
import sys
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import replace

from xfer.cli import common, traces
from xfer.engine.local import LocalEngine
from xfer.errors import RuleError, XferError
from xfer.formalisms.apertium.details import details_of
from xfer.jobs import Job
from xfer.rulefiles.sources import DiskSources, UploadSources

FLAGS = {"z": "null-flush", "t": "trace", "w": "dictionary-case", "h": "help"}
HELP = """\
  PREPROC  is accepted and not read: xfer compiles RULES itself
  -z       answer each segment that a NUL ends, whatever is wrong with another, and end with a NUL
  -t       print what each rule did on standard error, in the original's lines and in xfer's own
  -w       ignore the instructions that change letter case
  -h       print this help"""


def parse(arguments: list[str], flags: Mapping[str, str], usage: str) -> tuple[dict[str, str], list[str]]:
    """The letter of each flag given with its value, and the other arguments.

    In `flags`, the long name of one that takes a value ends with `=`.
    """
    short = "".join(letter + ":" * name.endswith("=") for letter, name in flags.items())
    try:
        options, paths = getopt.gnu_getopt(arguments, short, list(flags.values()))
    except getopt.GetoptError as fault:
        raise XferError(f"{fault}\n{usage}") from None
    letters = {f"--{name.rstrip('=')}": letter for letter, name in flags.items()}
    given = {letters.get(option, option[1]): value for option, value in options}
    if "h" in given:
        print(usage)
        sys.exit(0)
    return given, paths


def run(
    stage: str,
    flags: Collection[str],
    paths: list[str],
    usage: str,
    options: Mapping[str, bool] | None = None,
    read: Callable[[str], Iterator[bytes]] = common.read_blocks,
) -> int:
    """`paths` is RULES PREPROC [INPUT [OUTPUT]]. Warnings about the rules are left to `xfer check`."""
    if not 2 <= len(paths) <= 4:
        raise XferError(f"wrong number of arguments\n{usage}")
    rules, _, source, target = [*paths, "-", "-"][:4]
    engine = LocalEngine(replace(common.limits(), max_trace=sys.maxsize))
    ruleset = engine.compile(DiskSources(rules), "apertium")
    if (found := details_of(ruleset)["stage"]) != stage:
        if details_of(ruleset)["rules"]:
            raise RuleError(f"{rules} has rules for apertium-{found}, not for apertium-{stage}")
        empty = f"<{stage}><section-def-cats/></{stage}>"  # A file without rules serves any stage.
        ruleset = engine.compile(UploadSources("empty.xml", {"empty.xml": empty}), "apertium")
    is_traced = "t" in flags or "T" in flags
    switches = {"null_flush": "z" in flags, "keep_going": "z" in flags, "dictionary_case": "w" in flags}
    options = {**switches, "log": is_traced, **(options or {})}
    job = Job(file=common.input_name(source), options=options, trace=is_traced)
    has_failed = False
    with common.output(target) as output:
        for result in engine.stream([ruleset], job, read(source)):
            sys.stderr.write(traces.show(result))
            common.report(result.warnings)
            has_failed = has_failed or any(each.severity == "error" for each in result.warnings)
            output.write(result.text().encode())
            output.flush()
    return int(has_failed)
