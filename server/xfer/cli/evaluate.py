"""Score two pipelines, or files of translations, side by side by chrF and BLEU."""

from __future__ import annotations

import argparse
import json
import os
import shlex
from collections.abc import Iterator
from typing import Any, NoReturn

from xfer import drafts
from xfer.cli import common, translate
from xfer.errors import Diagnostic, InputError, XferError
from xfer.scoring.translations import Comparison, Judge, Text, check_lengths
from xfer.text import verbatim
from xfer.text.composition import is_composed

_SIDES = ("baseline", "candidate")
_TOKENIZERS = ("13a", "intl", "char", "zh", "none")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("baseline", metavar="BASELINE", help="a pipeline, such as eng-spa, or a file of translations")
    add("candidate", metavar="CANDIDATE", help="another; quote it with its flags, as in 'eng-spa --rank'")
    add("-s", "--source", metavar="FILE", help="the text to translate, a sentence on each line")
    add("-r", "--reference", metavar="FILE", action="append", required=True, help="its right translation")
    add("-d", "--directory", metavar="DIR", help="the folder of the pipelines (default: the installed ones)")
    add("--examples", type=_count, default=5, metavar="N", help="gains and losses to list (default: 5 each)")
    add("--samples", type=common.positive, default=1000, metavar="N", help="resamplings (default: 1000)")
    add("--seed", type=_count, default=0, metavar="N", help="the seed of the resampling (default: 0)")
    add("--tokenize", choices=_TOKENIZERS, default="13a", help="how BLEU finds words (default: 13a)")
    add("--json", action="store_true", help="print the report as JSON")


def _count(text: str) -> int:
    if not (text.isascii() and text.isdigit() and int(text) < 2**32):
        raise argparse.ArgumentTypeError(f"expected a whole number, from 0 to {2**32 - 1}")
    return int(text)


def run(args: argparse.Namespace) -> int:
    references = list(map(_read, args.reference))
    source = None if args.source is None else _read(args.source)
    written = [args.baseline, args.candidate]
    ready = {each: _read(each) for each in written if _is_file(each)}
    texts_read = [*references, *filter(None, [source]), *ready.values()]
    size = max(map(_filled_length, texts_read))
    for text in texts_read:
        del text.lines[size:]
    check_lengths(texts_read)
    judge = Judge(references, args.tokenize)
    commands = {each: _command(each, args.directory) for each in written if each not in ready}
    for name, command in commands.items():
        if source is None:
            raise InputError(f"there is no file {name}; to run it as a pipeline, give the text with --source")
        ready[name] = _translated(name, command, source, args.source)
        del ready[name].lines[max(size, _filled_length(ready[name])) :]
    common.report(_spelling_warnings([*references, *ready.values()]))
    sides = {side: ready[name] for side, name in zip(_SIDES, written, strict=True)}
    comparison = judge.compare(sides["baseline"], sides["candidate"], args.samples, args.seed)
    texts = ({"source": source} if source else {}) | {"reference": references[0]} | sides
    report = _report(comparison, texts, args)
    print(json.dumps(report, ensure_ascii=False) if args.json else "\n".join(_lines(report)))
    return 0


def _is_file(written: str) -> bool:
    is_there = os.path.exists(written) and not os.path.isdir(written)
    return written == "-" or (is_there and not written.endswith((".toml", ".mode")))


def _read(path: str, name: str | None = None) -> Text:
    name = name or common.input_name(path)
    lines = "".join(verbatim.texts(common.read_blocks(path), name)).removeprefix("\ufeff").split("\n")
    return Text(name, [line.strip() for line in (lines if lines[-1] else lines[:-1])])


def _filled_length(text: Text) -> int:
    """Empty lines at the end are no sentences, unless another file has sentences there."""
    return max((number for number, line in enumerate(text.lines, 1) if line), default=0)


def _spelling_warnings(texts: list[Text]) -> Iterator[Diagnostic]:
    """sacrebleu compares code points, and the scores are to stay its own."""
    for text in texts:
        if line := next((n for n, each in enumerate(text.lines, 1) if not is_composed(each)), None):
            message = "a letter is decomposed here, and does not match its composed form; give all files NFC"
            yield Diagnostic("warning", message, text.name, line)


def _command(written: str, directory: str | None) -> argparse.Namespace:
    """The arguments of `xfer translate` that a side stands for."""

    class Parser(argparse.ArgumentParser):
        def error(self, message: str) -> NoReturn:
            raise InputError(f"in {written!r}: {message}")

    parser = Parser(add_help=False)
    translate.add_arguments(parser)
    parser.set_defaults(no_marks=True, format="txt", directory=directory)
    try:
        command = parser.parse_intermixed_args([written] if os.path.isfile(written) else shlex.split(written))
    except ValueError as fault:
        parser.error(str(fault).lower())
    if not command.pair or command.files or command.output or command.list or command.stages:
        parser.error("give one pipeline and its flags, without files, -o, -l or --stages")
    return command


def _translated(name: str, command: argparse.Namespace, source: Text, path: str) -> Text:
    with drafts.folder("xfer-") as folder:
        if path == "-" or not os.path.isfile(path):  # A pipe cannot be read again.
            with open(path := os.path.join(folder, "source"), "w", encoding="utf-8") as copy:
                copy.writelines(f"{line}\n" for line in source.lines)
        command.files, command.output = [path], os.path.join(folder, "translation")
        try:
            translate.run(command)
        except XferError as error:
            if type(error) is XferError:  # The cause is reported already, and this names the temporary file.
                raise XferError(f"{name} could not translate {source.name}") from None
            raise
        return _read(command.output, f"the output of {name}")


def _report(comparison: Comparison, texts: dict[str, Text], args: argparse.Namespace) -> dict[str, Any]:
    changes = comparison.changes
    gained, lost = [c for c in changes if c.gain > 0], [c for c in reversed(changes) if c.gain < 0]
    examples = {
        kind: [
            change._asdict() | {role: text.lines[change.line - 1] for role, text in texts.items()}
            for change in found[: args.examples]
        ]
        for kind, found in (("gained", gained), ("lost", lost))
    }
    return {
        **{side: getattr(args, side) for side in _SIDES},
        "lines": {
            "all": len(texts["reference"].lines),
            "changed": len(changes),
            "gained": len(gained),
            "lost": len(lost),
        },
        "samples": args.samples,
        "seed": args.seed,
        "metrics": {name: measure._asdict() for name, measure in comparison.measures.items()},
        **examples,
    }


def _lines(report: dict[str, Any]) -> Iterator[str]:
    yield from (f"{side + ':':11}{report[side]}" for side in _SIDES)
    yield f"\n{'':4}  baseline  candidate    gain  95% interval"
    for name, measure in report["metrics"].items():
        scores = "{baseline:8.2f}  {candidate:9.2f}  {gain:+6.2f}  {interval[0]:+.2f} to {interval[1]:+.2f}"
        yield f"{name}  {scores.format(**measure)}"
    yield "\n{changed} of {all} lines changed; by chrF, {gained} gained and {lost} lost.".format(
        **report["lines"]
    )
    for kind in ("gained", "lost"):
        if report[kind]:
            yield f"\n{kind.capitalize()} most"
        for example in report[kind]:
            yield f"\nline {example['line']}: {example['gain']:+.2f} chrF"
            yield from (
                f"  {role + ':':11}{example[role]}"
                for role in ("source", "reference", *_SIDES)
                if role in example
            )
