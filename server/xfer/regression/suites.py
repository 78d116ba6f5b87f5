"""Finds the cases under a folder, and the rules that they are for."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from xfer import formalisms
from xfer.engine.local import LocalEngine
from xfer.errors import InputError, RuleError, XferError
from xfer.formalisms import catalog
from xfer.jobs import Job, Ruleset
from xfer.rulefiles.sources import DiskSources
from xfer.text.decoding import decode

_REGTEST = "tests.json"
_CASE_FILE = re.compile(r"(.+)\.(in|out)(\.[^.]+)?")
_SETTINGS = {"rules": list, "options": dict, "from": str, "to": str, "disable": list}
_FORMAT_SUFFIXES = {".pl": "fs", ".txt": None, ".jsonl": "json"}


@dataclass(frozen=True)
class Case:
    input: str
    expected: str
    """This file need not exist yet."""
    rules: tuple[str, ...]
    """Empty if the rules are those found beside the case."""
    job: Job


def cases(path: str) -> Iterator[Case | XferError]:
    """The cases under a folder, or the one whose input is `path`. An error stands in for a bad case."""
    for folder, name in _files(path):
        if parts := _CASE_FILE.fullmatch(name):
            try:
                yield from _case(folder, parts)
            except XferError as error:
                yield error


def sentence_files(path: str) -> list[str]:
    return [
        os.path.normpath(os.path.join(folder, name))
        for folder, name in _files(path)
        if name.lower().endswith(".sentences") and not _CASE_FILE.fullmatch(name)
    ]


def regtest_file(path: str) -> str | None:
    """The tests.json of apertium-regtest, given that file, its folder or the pair's folder."""
    for each in (path, os.path.join(path, _REGTEST), os.path.join(path, "test", _REGTEST)):
        if os.path.basename(each) == _REGTEST and os.path.isfile(each):
            return os.path.normpath(each)
    return None


def _files(path: str) -> Iterator[tuple[str, str]]:
    if not os.path.exists(path):
        raise InputError(f"there is no folder {path}")
    walk = (
        [(os.path.dirname(path) or ".", [], [os.path.basename(path)])]
        if os.path.isfile(path)
        else os.walk(path)
    )
    for folder, folders, names in walk:
        folders[:] = sorted(name for name in folders if not name.startswith("."))
        yield from ((folder, name) for name in sorted(names) if name[0] != "." and name[-1] != "~")


def read(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return decode(file.read(), path)
    except OSError as fault:
        raise InputError(f"cannot read {path}: {fault.strerror}") from None


def read_json(path: str) -> Any:
    text = read(path)
    try:
        return json.loads(text)
    except json.JSONDecodeError as fault:
        raise InputError.at(f"this is not JSON: {fault.msg}", path, text, fault.pos) from None


def _case(folder: str, parts: re.Match[str]) -> Iterator[Case]:
    path, stem, suffix = os.path.normpath(os.path.join(folder, parts[0])), parts[1], parts[3] or ""
    others = [
        each for each in map(_CASE_FILE.fullmatch, sorted(os.listdir(folder))) if each and each[1] == stem
    ]
    suffixes = [each[3] or "" for each in others if each[2] == "out" and not each[0].endswith("~")]
    inputs = [each[3] or "" for each in others if each[2] == "in"]
    if parts[2] == "out":
        if not inputs:
            raise InputError(f"{path} has no input file, {stem}.in{suffix}")
        return
    settings = _settings(os.path.join(folder, "suite.json")) | _settings(
        os.path.join(folder, f"{stem}.case.json")
    )
    for out in [each for each in suffixes if each == suffix or each not in inputs] or [suffix]:
        target = settings.get("to") or (None if out == suffix else _FORMAT_SUFFIXES.get(out, out[1:] or None))
        job = Job(
            from_format=settings.get("from"),
            to_format=target,
            options=settings.get("options", {}),
            disable=settings.get("disable", ()),
        )
        rules = tuple(os.path.normpath(os.path.join(folder, each)) for each in settings.get("rules", ()))
        yield Case(path, os.path.join(os.path.dirname(path), f"{stem}.out{out}"), rules, job)


def _settings(path: str) -> dict[str, Any]:
    if not os.path.exists(path):
        return {}
    settings = read_json(path)
    if not (
        isinstance(settings, dict)
        and all(isinstance(value, _SETTINGS.get(name, ())) for name, value in settings.items())
        and all(isinstance(each, str) for each in settings.get("rules", ()))
        and all(isinstance(each, int | str) for each in settings.get("disable", ()))
    ):
        message = (
            'expected an object with any of "rules" (a list of paths), "options", "from", "to", "disable"'
        )
        raise InputError.at(message, path, read(path), 0)
    return settings


def chain_for(engine: LocalEngine, folder: str, paths: Sequence[str]) -> list[Ruleset]:
    """The stated rules, or else the one rule set in the cases' folder or in the folder above.

    Files whose extensions a formalism declares as stages make one chain.
    """
    if paths:
        return engine.told_apart([engine.compile(DiskSources(path)) for path in paths])
    for place in (folder, os.path.normpath(os.path.join(folder, ".."))):
        found = catalog.candidates(place, depth=0)
        if found := [path for path in found if not _CASE_FILE.fullmatch(os.path.basename(path))]:
            break
    else:
        raise RuleError(f"there are no rules in {folder} or in the folder above; name them with --rules")
    read = {path: DiskSources(path) for path in found}
    outcomes: dict[str, Ruleset | RuleError] = {}
    for path, sources in read.items():
        try:
            outcomes[path] = engine.compile(sources)
        except RuleError as error:  # It may be a part that only compiles inside another file.
            outcomes[path] = error
    entries = catalog.entries(read)
    order = [suffix for each in formalisms.every() for suffix in each.chain_suffixes]
    stages = {order.index(suffix): path for path in entries if (suffix := os.path.splitext(path)[1]) in order}
    if len(entries) > 1 and len(stages) < len(entries):
        hint = f'use --rules, or put {{"rules": [...]}} in {os.path.join(folder, "suite.json")}'
        raise RuleError(f"there are several rule sets ({', '.join(entries)}): {hint}")
    chain = []
    for path in [stages[number] for number in sorted(stages)] or entries:
        if isinstance(outcome := outcomes[path], RuleError):
            raise outcome
        chain.append(outcome)
    return engine.told_apart(chain)
