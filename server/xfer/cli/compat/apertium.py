"""What Apertium's three transfer programs have in common."""

from __future__ import annotations

import getopt
import sys
from collections.abc import Callable, Iterator, Mapping

from xfer.cli import common, traces
from xfer.engine.local import LocalEngine
from xfer.errors import RuleError, XferError
from xfer.formalisms.apertium.details import details_of
from xfer.jobs import Job
from xfer.rulefiles.sources import DiskSources

FLAGS = {"z": "null-flush", "t": "trace", "h": "help"}
HELP = """\
  PREPROC  is accepted and not read: xfer compiles RULES itself
  -z       end the output with a NUL, as the original does; a NUL in the input always flushes
  -t       print what each rule did, on standard error
  -h       print this help"""


def parse(arguments: list[str], flags: Mapping[str, str], usage: str) -> tuple[set[str], list[str]]:
    """The letters of the flags given, and the other arguments."""
    try:
        options, paths = getopt.gnu_getopt(arguments, "".join(flags), list(flags.values()))
    except getopt.GetoptError as fault:
        raise XferError(f"{fault}\n{usage}") from None
    letters = {f"--{name}": letter for letter, name in flags.items()}
    given = {letters.get(option, option[1]) for option, _ in options}
    if "h" in given:
        print(usage)
        sys.exit(0)
    return given, paths


def run(
    stage: str,
    flags: set[str],
    paths: list[str],
    usage: str,
    options: Mapping[str, bool] | None = None,
    read: Callable[[str], Iterator[bytes]] = common.read_blocks,
) -> int:
    """`paths` is RULES PREPROC [INPUT [OUTPUT]]. Warnings about the rules are left to `xfer check`."""
    if not 2 <= len(paths) <= 4:
        raise XferError(f"wrong number of arguments\n{usage}")
    rules, _, source, target = [*paths, "-", "-"][:4]
    engine = LocalEngine(common.limits())
    ruleset = engine.compile(DiskSources(rules), "apertium")
    if (found := details_of(ruleset)["stage"]) != stage:
        raise RuleError(f"{rules} has rules for apertium-{found}, not for apertium-{stage}")
    options = {"null_flush": "z" in flags, **(options or {})}
    job = Job(file=common.input_name(source), options=options, trace="t" in flags)
    with common.output(target) as output:
        for result in engine.stream([ruleset], job, read(source)):
            sys.stderr.write(traces.show(result))
            common.report(result.warnings)
            output.write(result.text().encode())
            output.flush()
    return 0
