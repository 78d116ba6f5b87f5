"""Runs the `test/` folder of a language pair, in the layout of apertium-regtest."""

from __future__ import annotations

import base64
import hashlib
import os
import re
import subprocess
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from xfer.errors import InputError, RunError, XferError
from xfer.regression import changes, steps, suites
from xfer.regression.bench import Bench, Subject
from xfer.regression.reports import Outcome

_ENTRY = re.compile(r"\[([\w-]+)(?:#\d+)?\](.*?)\[/\1\]", re.S | re.A)
_UNIT = re.compile(r"\\.|\[(?:\\.|[^\]\\])*\]|\^((?:\\.|[^$\\])*)\$", re.S)
_SLASH = re.compile(r"((?:\\.|[^/\\])*)/", re.S)
_FIELDS: dict[str, Any] = {
    "input": str | None,
    "mode": str | None,
    "command": str | None,
    "start-step": str | None,
    "relevant": list,
    "sort": list | bool | None,
}
_WHOLE = "all"
"""The one step of a command."""

Sources = dict[str, tuple[int, str]]
"""Each input's line and text, by its key."""


def test(path: str, bench: Bench) -> Iterator[Outcome]:
    """`path` is the folder's tests.json."""
    corpora = suites.read_json(path)
    if not (isinstance(corpora, dict) and all(isinstance(each, dict) for each in corpora.values())):
        raise InputError(f"{path} must be an object, with an object for each corpus")
    is_nested = corpora.pop("settings", {}).get("structure") == "nested"
    for name, settings in corpora.items():
        try:
            yield from _Corpus(path, name, settings, is_nested, bench).test()
        except XferError as error:
            yield Outcome(f"{path} ({name})", "ERROR", str(error))


class _Corpus:
    def __init__(self, path: str, name: str, settings: dict[str, Any], is_nested: bool, bench: Bench) -> None:
        self.path, self.name, self.settings, self.bench = path, name, settings, bench
        self.folder, self.is_nested = os.path.dirname(path), is_nested
        self.pair = os.path.normpath(os.path.join(self.folder, ".."))
        for key, value in settings.items():
            if key not in _FIELDS:
                bench.warn(f'the setting "{key}" of {name} has no effect', path)
            elif not isinstance(value, _FIELDS[key]):
                raise InputError(f'"{key}" cannot be {value!r}')
        self.subject: Subject | None = None
        self.steps = [_WHOLE]
        self.stages: dict[str, str] = {}
        """The stage of each step that can be compared. The last step is the pipeline's output."""
        if settings.get("mode") and settings.get("input"):
            self._find_mode(settings["mode"], settings.get("start-step"))
        elif not settings.get("command"):
            raise InputError('a corpus needs a "mode" and an "input", or a "command"')
        self.relevant = settings.get("relevant") or self.steps[-1:]
        for step in self.relevant:
            if step not in [*self.stages, self.steps[-1]]:
                known = ", ".join([*self.stages, self.steps[-1]])
                raise InputError(f"the relevant step {step} is not among those that can be compared: {known}")

    def _find_mode(self, mode: str, start: str | None) -> None:
        bench, declarations = self.bench, os.path.join(self.pair, "modes.xml")
        self.subject = bench.subject(mode, self.folder or ".")
        pipeline = self.subject.definition
        if os.path.exists(declarations):
            commands = steps.declared(declarations, mode)
        else:
            commands = steps.of_mode_file(bench.find(mode, self.folder or ".").file)
        self.steps = list(commands)
        if not self.steps:
            raise InputError(f"the mode {mode} has no programs")
        if pipeline:
            self.stages = steps.stages_of(commands, pipeline)
            is_chosen = bench.server or bench.directory or bench.pipeline
            if not (
                is_chosen or os.path.abspath(pipeline.file).startswith(os.path.abspath(self.pair) + os.sep)
            ):
                bench.warn(f"there is no modes/{mode}.mode in {self.pair}, so this tests {pipeline.file}")
        if start:
            if start not in self.stages:
                raise InputError(f"the start-step {start} is not among these: {', '.join(self.stages)}")
            if bench.server or not pipeline:
                raise InputError(
                    "a server runs whole pipelines, so it cannot test a corpus with a start-step"
                )
            first = [stage.name for stage in pipeline.stages].index(self.stages[start])
            part = replace(pipeline, name=f"{pipeline.name} from {start}", stages=pipeline.stages[first:])
            self.subject, self.steps = Subject(part.name, part), self.steps[self.steps.index(start) :]
        self.stages = {step: self.stages[step] for step in self.steps[:-1] if step in self.stages}
        if lost := [step for step in self.steps[:-1] if step not in self.stages]:
            bench.warn(
                f"these steps of {mode} match no stage, and are not compared: {', '.join(lost)}", self.path
            )

    def test(self) -> Iterator[Outcome]:
        given = self.settings.get("input")
        file = os.path.join(self.folder, given) if given else self.path
        sources = _sources(file) if given else {_key(""): (0, "")}
        compared = [*self.stages, self.steps[-1]]
        expected = {step: _entries(self._file(step, "expected")) for step in compared}
        gold = {step: _entries(self._file(step, "gold")) for step in self.relevant}
        renewed = {step: {k: v for k, v in each.items() if k in sources} for step, each in expected.items()}
        written = self._run_all(sources, file)
        for key, (line, source) in sources.items():
            name = f"{file}:{line} ({self.name})" if given else f"{file} ({self.name})"
            try:
                if self.subject and self.bench.server:
                    written = self._translate(self.subject, {key: (line, source)}, name)
                found = self._checked({step: each.get(key) for step, each in written.items()})
            except XferError as error:
                yield Outcome(name, "ERROR", str(error))
                continue
            before = {
                step: self._sorted(step, expected[step][key]) for step in found if key in expected[step]
            }
            for step in found:
                renewed[step][key] = expected[step][key] if before.get(step) == found[step] else found[step]
            ideals = {step: _options(each.get(key, "")) for step, each in gold.items()}
            wrong = [step for step in self.relevant if found[step] not in [before.get(step), *ideals[step]]]
            if self.bench.write and before != found:
                yield Outcome(name, "updated")
            elif wrong:
                yield Outcome(
                    name, "FAIL", self._failure(source, wrong[-1], before, found, ideals[wrong[-1]])
                )
            else:
                yield Outcome(name, "ok")
        if gone := {key for each in expected.values() for key in each} - set(sources):
            detail = f"{len(gone)} expected result(s) have no input any more; --update removes them"
            name = f"{file} ({self.name})"
            yield Outcome(name, "updated") if self.bench.write else Outcome(name, "FAIL", detail)
        for step, entries in renewed.items():
            if self.bench.write and entries != expected[step]:
                text = "".join(f"[{key}#0] {entries[key]}\n[/{key}]\n" for key in sorted(entries))
                self.bench.write(self._file(step, "expected"), text.encode())

    def _failure(
        self, source: str, step: str, before: dict[str, str], found: dict[str, str], ideals: list[str]
    ) -> str:
        wanted = dict.fromkeys([before[step], *ideals] if step in before else ideals)
        lines = changes.texts(source, list(wanted), found[step])
        if step not in before:
            lines.append(
                f"{self._file(step, 'expected')} does not have this input; --update accepts this result"
            )
        elif self.subject:
            lines += changes.first_change(before, {each: found[each] for each in before})
        return "\n".join(lines)

    def _translate(self, subject: Subject, sources: Sources, name: str) -> dict[str, dict[str, str]]:
        """What each step wrote for each input."""
        stream = "\0".join(_wrapped(key, *each) for key, each in sources.items())
        translation = self.bench.translate(subject, stream, "none", name)
        streams = {stage["name"]: stage["output"] for stage in translation.stages or ()}
        outputs = {step: streams[stage] for step, stage in self.stages.items() if stage in streams}
        outputs[self.steps[-1]] = translation.text
        return {step: _parsed(output) for step, output in outputs.items()}

    def _run_all(self, sources: Sources, file: str) -> dict[str, dict[str, str]]:
        """Nothing for a server, which gets one input at a time."""
        if not self.subject:
            return {_WHOLE: self._run_command(sources if self.settings.get("input") else {})}
        if self.bench.server or not self.subject.definition:
            return {}
        return self._translate(
            replace(self.subject, definition=steps.for_corpus(self.subject.definition)), sources, file
        )

    def _checked(self, outputs: dict[str, str | None]) -> dict[str, str]:
        for step in self.relevant:
            if outputs.get(step) is None:
                raise RunError(f"the output of the step {step} lacks the brackets that mark this input")
        return {step: self._sorted(step, text) for step, text in outputs.items() if text is not None}

    def _run_command(self, sources: Sources) -> dict[str, str]:
        """The shell gets the command as the file has it. The sentences go to its standard input."""
        given = "".join(_wrapped(key, line, source) + "\0" for key, (line, source) in sources.items())
        command = self.settings["command"]
        try:
            done = subprocess.run(
                command, shell=True, cwd=self.pair, input=given.encode(), capture_output=True
            )
        except (OSError, ValueError) as fault:
            raise RunError(f"cannot run {command}: {fault}") from None
        if done.returncode:
            said = done.stderr.decode(errors="replace").splitlines()[-5:]
            raise RunError("\n".join([f"{command} ended with status {done.returncode}", *said]))
        output = done.stdout.decode(errors="replace").replace("\r\n", "\n")
        return _parsed(output) if sources else {_key(""): output.replace("\0", "").strip()}

    def _sorted(self, step: str, text: str) -> str:
        """With "sort", the order of a word's analyses does not count."""

        def unit(found: re.Match[str]) -> str:
            if not found[1]:
                return found[0]
            surface, *analyses = _SLASH.findall(found[1] + "/")
            return "^" + "/".join([surface, *sorted(analyses)]) + "$"

        which = self.settings.get("sort")
        return _UNIT.sub(unit, text) if which is True or step in (which or ()) else text

    def _file(self, step: str, kind: str) -> str:
        name = f"{self.name}-{step}"
        return os.path.join(
            self.folder, *([kind, f"{name}.txt"] if self.is_nested else [f"{name}-{kind}.txt"])
        )


def _key(source: str) -> str:
    return base64.urlsafe_b64encode(hashlib.sha256(source.encode()).digest())[:12].decode()


def _sources(path: str) -> Sources:
    """In an input file, `\\#` is no comment, and leaves no `#` either."""
    found = {}
    for number, line in enumerate(suites.read(path).splitlines(), 1):
        if source := line.replace("\\#", "").partition("#")[0].replace("\\n", "\n").strip():
            found[_key(source)] = number, source
    if not found:
        raise InputError(f"{path} has no input")
    return found


def _wrapped(key: str, line: int, source: str) -> str:
    return f"[{key}#{line - 1}] {source}\n[/{key}]\n"


def _entries(path: str) -> dict[str, str]:
    return _parsed(suites.read(path)) if os.path.exists(path) else {}


def _parsed(text: str) -> dict[str, str]:
    return {key: content.strip() for key, content in _ENTRY.findall(text.replace("\0", ""))}


def _options(gold: str) -> list[str]:
    return [each.strip() for each in gold.split("[/option]") if each.strip()]
