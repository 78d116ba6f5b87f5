"""Run regression cases: NAME.in.EXT against NAME.out.EXT, NAME.sentences, or a language pair's tests."""

from __future__ import annotations

import argparse
import contextlib
import os
import textwrap
import time
from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace

from xfer.cli import common
from xfer.engine.corpus import batch
from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, InputError, XferError
from xfer.formalisms.base import Outputs
from xfer.jobs import Result, Ruleset
from xfer.regression import meaning, regtest, reports, sentences, suites
from xfer.regression.bench import Bench
from xfer.regression.remote import RemoteEngine
from xfer.regression.reports import Outcome
from xfer.text.decoding import decode


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("paths", nargs="*", metavar="DIR", help="folders of cases, or single files (default: here)")
    add("-r", "--rules", action="append", default=[], help="the rules (default: those beside the cases)")
    add("--pipeline", metavar="NAME", help="translate the sentences with this one, whichever they name")
    add("-d", "--directory", metavar="DIR", help="look for pipelines here (default: beside the cases)")
    add("--update", action="store_true", help="accept the results that differ or are new")
    add(
        "--server",
        metavar="URL",
        help="test the rule sets and pipelines of the same names on a running server",
    )
    add("--junit", metavar="FILE", help="also write the results as JUnit XML")
    add("--coverage", action="store_true", help="list the rules that no case fired")


def run(args: argparse.Namespace) -> int:
    tester = _Tester(args)
    outcomes = []
    with contextlib.closing(tester.bench):
        start = time.perf_counter()
        for outcome in (each for path in args.paths or ["."] for each in tester.outcomes(path)):
            outcomes.append(replace(outcome, seconds=time.perf_counter() - start))
            print(f"{outcome.status:7} {outcome.name}", flush=True)
            if outcome.detail:
                print(textwrap.indent(outcome.detail, " " * 8))
            start = time.perf_counter()
    if not outcomes:
        raise InputError(
            "there are no cases here; a case is a file NAME.in.EXT, such as tests/cat.in.facts, "
            "or a sentence in a file NAME.sentences"
        )
    for ruleset, fired in tester.fired.values() if args.coverage else ():
        print(*reports.coverage(tester.local, ruleset, fired), sep="\n")
    if args.junit:
        with common.output(args.junit) as file:
            file.write(reports.junit(outcomes))
    counts = Counter(outcome.status for outcome in outcomes)
    failed = counts["FAIL"] + counts["ERROR"]
    print(
        f"{counts['ok']} passed, {failed} failed" + (f", {counts['updated']} updated" if args.update else "")
    )
    return 1 if failed else 0


class _Tester:
    def __init__(self, args: argparse.Namespace) -> None:
        self.args = args
        limits = replace(common.limits(), max_trace=10**7)
        self.local = LocalEngine(limits)
        server = RemoteEngine(args.server, limits) if args.server else None
        self.engine = server or self.local
        self.chains: dict[tuple[str, ...], list[Ruleset]] = {}
        self.fired = reports.Fired()
        self.reported: set[Diagnostic] = set()
        self.bench = Bench(
            self.local,
            server,
            self.report,
            write=_write if args.update else None,
            fired=self.fired if args.coverage else None,
            pipeline=args.pipeline,
            directory=args.directory,
            rules=args.rules,
        )

    def outcomes(self, path: str) -> Iterator[Outcome]:
        cases = list(suites.cases(path))
        for case in cases:
            yield Outcome(path, "ERROR", str(case)) if isinstance(case, XferError) else self.test(case)
        files = [(file, sentences.test) for file in suites.sentence_files(path)]
        if (corpora := suites.regtest_file(path)) and (cases or files):
            self.bench.warn("this is passed over, since there are other cases; name it to run it", corpora)
        elif corpora:
            files.append((corpora, regtest.test))
        for file, test in files:
            try:
                yield from test(file, self.bench)
            except XferError as error:
                yield Outcome(file, "ERROR", str(error))

    def test(self, case: suites.Case) -> Outcome:
        try:
            return self.compare(case, self.results(case))
        except XferError as error:
            return Outcome(case.input, "ERROR", str(error))

    def chain(self, case: suites.Case) -> list[Ruleset]:
        folder, paths = os.path.dirname(case.input) or ".", self.args.rules or case.rules
        if (key := (folder, *paths)) not in self.chains:
            self.chains[key] = suites.chain_for(self.local, folder, paths)
            for ruleset in self.chains[key]:
                self.report(ruleset.warnings)
                self.fired.of(ruleset)
        return self.chains[key]

    def results(self, case: suites.Case) -> list[Result]:
        chain, results = self.chain(case), []
        inputs = batch.inputs(chain, [case.input], common.read_input, case.job.from_format)
        for result in batch.transfer_all(
            self.engine, chain, replace(case.job, trace=self.args.coverage), inputs
        ):
            if isinstance(result, XferError):
                raise result
            applied = {(e["ruleset"], e["rule"]) for e in result.trace or () if e["outcome"] == "applied"}
            for ruleset in chain:
                self.fired.of(ruleset).update(rule for name, rule in applied if name == ruleset.name)
            self.report(result.warnings)
            results.append(replace(result, trace=None))
        return results

    def compare(self, case: suites.Case, results: list[Result]) -> Outcome:
        actual = b"".join(result.text().encode(result.encoding) for result in results)
        if os.path.exists(case.expected):
            source, expected = (
                decode(common.read_input(path)[1], path) for path in (case.input, case.expected)
            )
            try:
                format = results[0].format if results else "text"
                outputs = Outputs(format, expected, decode(actual), case.expected)
                diff = meaning.difference(self.local, self.chain(case)[-1], source, outputs)
            except InputError as error:
                diff = ["the expected output cannot be read:", str(error)]
            if not diff:
                return Outcome(case.input, "ok")
        else:
            diff = [
                f"there is no {case.expected}; --update accepts this result:",
                *decode(actual).splitlines()[:12],
            ]
        if not self.args.update:
            return Outcome(case.input, "FAIL", "\n".join(diff))
        _write(case.expected, actual)
        return Outcome(case.expected, "updated")

    def report(self, warnings: Iterable[Diagnostic]) -> None:
        new = [warning for warning in warnings if warning not in self.reported]
        common.report(new)
        self.reported.update(new)


def _write(path: str, data: bytes) -> None:
    with contextlib.suppress(OSError):  # Writing the file then gives the error.
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
    with common.output(path) as file:
        file.write(data)
