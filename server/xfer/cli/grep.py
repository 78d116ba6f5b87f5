"""Find the matches of a pattern, which is the left side of a PRS rule, in a corpus of any format.
Exits with 0 if there is a match, 1 if there is none, and 2 after an error."""

from __future__ import annotations

import argparse
import os
import re
import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from functools import partial

from xfer.cli import common, listings
from xfer.cli.progress import Progress
from xfer.engine.corpus import search
from xfer.engine.corpus.inputs import Input
from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, InputError, XferError
from xfer.formalisms import queries
from xfer.formalisms.queries import Found
from xfer.jobs import Job
from xfer.limits import Limits

_SHIELD = "\0"
"""Put before a pattern that starts with a negation, which argparse would take for an option."""


def prepare(arguments: list[str]) -> list[str]:
    end = arguments.index("--") if "--" in arguments else len(arguments)
    before = [_SHIELD + each if re.match(r"-(?!-).*\(", each, re.S) else each for each in arguments[:end]]
    return before + [_SHIELD + each for each in arguments[end + 1 :]]


def _unshielded(argument: str) -> str:
    return argument.removeprefix(_SHIELD)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("pattern", type=_unshielded, metavar="PATTERN", help="such as 'dep(%%V, obj, %%O), lemma(%%V, %%L)'")
    add(
        "files",
        nargs="*",
        type=_unshielded,
        metavar="FILE",
        help="files or folders (default: standard input)",
    )
    add("-c", "--count", action="store_true", help="print only the number of matches")
    add(
        "--by",
        action="append",
        default=[],
        metavar="VARIABLE",
        help="count the matches for each value of a variable; repeat it, or write A,B, for several",
    )
    add("--json", action="store_true", help="write JSON")
    add(
        "--color",
        "--colour",
        choices=("auto", "always", "never"),
        default="auto",
        help="mark words with colour, and not with brackets (default: on a terminal)",
    )
    common.add_reading(parser)
    add("-j", "--jobs", type=common.positive, default=1, metavar="N", help="processes to use (default: 1)")


def run(args: argparse.Namespace) -> int:
    engine = LocalEngine(common.limits())
    query = engine.compile(*search.sources(args.pattern, trusted=True))
    by = queries.resolved(query, [name.strip() for names in args.by for name in names.split(",")])
    job = Job(from_format=args.source, options=dict(args.option))
    work = search.Search([query], job, lists=bool(by) or not args.count)
    corpus = _Corpus(args.files or ["-"], work, engine.limits)
    with Progress(corpus.paths, uses_stdout=not (by or args.count)) as progress:
        found = corpus.reported(work.all(engine, corpus.sentences(progress), args.jobs), progress)
        if by or args.count:
            groups = Counter(search.group_of(match, by) for each in found for match in each.matches)
        elif args.json:
            listings.write_json(each.matches for each in found)
        else:
            listings.write_matches((each.matches for each in found), _is_coloured(args.color))
    if by:
        listings.write_groups(by, search.most_frequent(groups), args.json)
    elif args.count:
        print(corpus.total)
    return 2 if corpus.failures else 0 if corpus.total else 1


def _is_coloured(choice: str) -> bool:
    if choice == "auto":
        return sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return choice == "always"


class _Corpus:
    """The files to search, and how the search went."""

    def __init__(self, names: Sequence[str], work: search.Search, limits: Limits) -> None:
        self._work, self._limits, self._named = work, limits, set(names)
        self.total = self.failures = 0
        self.paths = [path for name in names for path in self._files(name)]

    def _files(self, name: str) -> list[str]:
        """A folder stands for the files at any depth in it, in order, hidden ones apart."""
        if name == "-" or not os.path.isdir(name):
            return [name]
        found = []
        for folder, folders, files in os.walk(name, onerror=self._unlisted):
            folders[:] = sorted(each for each in folders if not each.startswith("."))
            paths = (os.path.join(folder, each) for each in sorted(files) if not each.startswith("."))
            found += [path for path in paths if os.path.isfile(path) or not os.path.exists(path)]
            links = (path for each in folders if os.path.islink(path := os.path.join(folder, each)))
            common.report(Diagnostic("warning", "skipped: it is a link to a folder", path) for path in links)
        if not found:
            common.report([Diagnostic("warning", "this folder has no files", name)])
        return found

    def _unlisted(self, fault: OSError) -> None:
        print(InputError(f"cannot read {fault.filename}: {fault.strerror}"), file=sys.stderr)
        self.failures += 1

    def sentences(self, progress: Progress) -> Iterator[Input | XferError]:
        for index, path in enumerate(self.paths):
            read = partial(common.read_blocks, path)
            if path not in self._named and (warning := self._work.foreign(path, read, self._limits)):
                progress.say(f"{warning}\n")
                continue
            for item in self._work.sentences(common.input_name(path), read()):
                progress.advance(index, len(item.text) if isinstance(item, Input) else 0)
                yield item

    def reported(self, outcomes: Iterable[Found | XferError], progress: Progress) -> Iterator[Found]:
        """The outcomes that have matches. Warnings and failures are reported."""
        for outcome in outcomes:
            if isinstance(outcome, XferError):
                progress.say(f"{outcome}\n")
                self.failures += 1
                continue
            if outcome.warnings:
                progress.say("".join(f"{each}\n" for each in outcome.warnings))
            if outcome.total:
                self.total += outcome.total
                yield outcome
