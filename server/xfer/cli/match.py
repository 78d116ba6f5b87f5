"""Score structures against a gold standard: precision, recall and F-score of their dependency triples."""

from __future__ import annotations

import argparse
import contextlib
import itertools
import os
import sys
from collections.abc import Iterable
from typing import BinaryIO

from xfer import formalisms
from xfer.cli import common
from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, InputError, XferError
from xfer.rulefiles.sources import DiskSources
from xfer.scoring import rule_files
from xfer.scoring.report import Report
from xfer.scoring.scores import match
from xfer.scoring.triple_files import Converter, Sentence, sentences

MODES = ("selected", "best", "average")
LIMIT = 50_000

Files = tuple[str, str, str | None]
"""A source, its target, and where to rebank it."""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("source", metavar="SOURCE", help="the structures to score: a file or a folder")
    add(
        "target", metavar="TARGET", help="the gold standard: a file, or a folder with files of the same stems"
    )
    add("-r", "--rules", action="append", help="rules that make triples, or a chain (default: fs_triples)")
    add("--mode", choices=MODES, default="selected", help="which readings count (default: selected)")
    add("--limit", type=limit, default=LIMIT, metavar="N", help=f"readings to try (default: {LIMIT})")
    add("--source-format", metavar="FORMAT", help="the source's format (default: recognised)")
    add("--target-format", metavar="FORMAT", help="the target's format (default: recognised)")
    add("--reconfigure", action="store_true", help="put triples files through the rules too")
    add("--diff", action="store_true", help="list the triples that did not match")
    add("--sentences", action="store_true", help="print the score of each sentence")
    add("--json", action="store_true", help="print JSON")
    add("--rebank", metavar="OUT", help="write each source's best reading to this file or folder")


def limit(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) > 0):
        raise argparse.ArgumentTypeError("expected a whole number, 1 or more")
    return min(int(text), sys.maxsize)


def run(args: argparse.Namespace) -> int:
    if not os.path.isdir(args.source):
        return score(args, [(args.source, args.target, args.rebank)])
    try:
        sources, targets = _by_stem(args.source), _by_stem(args.target)
        if args.rebank:
            os.makedirs(args.rebank, exist_ok=True)
    except OSError as fault:
        raise InputError(f"cannot use the folder {fault.filename}: {fault.strerror}") from None
    if not sources and not targets:
        raise InputError(f"there are no files in {args.source}")
    files = []
    for stem in sorted({*sources, *targets}, key=lambda stem: (len(stem), stem)):
        source, target = sources.get(stem, f"{stem}.*"), targets.get(stem, f"{stem}.*")
        rebank = args.rebank and os.path.join(args.rebank, source)
        files.append((os.path.join(args.source, source), os.path.join(args.target, target), rebank))
    return score(args, files)


def _by_stem(folder: str) -> dict[str, str]:
    names: dict[str, str] = {}
    for name in sorted(os.listdir(folder)):
        visible = not name.startswith(".") and os.path.isfile(os.path.join(folder, name))
        if visible and (other := names.setdefault(os.path.splitext(name)[0], name)) != name:
            raise InputError(f"{folder} has both {other} and {name}, so its files cannot be paired by stem")
    return names


def score(args: argparse.Namespace, files: Iterable[Files]) -> int:
    """Prints the report. `args` has the flags of `add_arguments`."""
    engine = LocalEngine(common.limits())
    chain = [engine.compile(DiskSources(path), formalisms.DEFAULT) for path in rule_files(args.rules)]
    for ruleset in chain:
        common.report(ruleset.warnings)
    converter = Converter(engine, chain, args.reconfigure)
    report = Report(sys.stdout, args.mode, args.json, args.sentences, args.diff)
    for source, target, rebank in files:
        before = report.failed
        try:
            pairs = _pairs(args, source, target)
            with common.output(rebank) if rebank else contextlib.nullcontext() as bank:
                for ours, theirs in pairs:
                    try:
                        _sentence(args, converter, report, ours, theirs, bank)
                    except XferError as error:
                        print(error, file=sys.stderr)
                        report.failed += 1
                    common.report(converter.warnings)
                    converter.warnings.clear()
                if rebank and report.failed > before:
                    print(f"error: {rebank} was not written, since a sentence failed", file=sys.stderr)
                    raise _Incomplete
        except _Incomplete:
            pass
        except XferError as error:
            print(error, file=sys.stderr)
            report.failed += 1
    report.finish()
    return 1 if report.failed else 0


class _Incomplete(Exception):
    """Leaves the rebanked file as it was."""


def _pairs(args: argparse.Namespace, source: str, target: str) -> Iterable[tuple[Sentence, Sentence]]:
    ours = list(sentences(*common.read_input(source), args.source_format))
    theirs = list(sentences(*common.read_input(target), args.target_format))
    if len(ours) != len(theirs):
        raise InputError(f"{source} has {len(ours)} sentence(s), but {target} has {len(theirs)}")
    return zip(ours, theirs, strict=True)


def _sentence(
    args: argparse.Namespace,
    converter: Converter,
    report: Report,
    source: Sentence,
    target: Sentence,
    bank: BinaryIO | None,
) -> None:
    def warn(sentence: Sentence, message: str) -> None:
        converter.warnings.append(Diagnostic("warning", message, *sentence.place))

    count, readings = converter.readings(target, True)
    if not count:
        message = "the target has no reading"
        raise InputError(message, [Diagnostic("error", message, *target.place)])
    if count > 1:
        warn(target, f"the target has {count} readings; the first is the gold standard")
    gold = next(readings)
    selected = args.mode == "selected"
    count, readings = converter.readings(source, selected)
    if selected and count > 1:
        warn(source, f"{count} readings are selected; the first is scored, and the mode best tries all")
    elif count > args.limit:
        warn(source, f"only the first {args.limit} of {count} readings are tried")
    found = match(itertools.islice(readings, 1 if selected else args.limit), gold, args.mode == "average")
    if not found.proven:
        warn(source, "the search for the best pairing of nodes was cut short, so the score may be too low")
    if bank:
        bank.write(converter.rebanked(source, selected, found, gold, args.limit).encode())
    report.add(*source.place, found, count)
