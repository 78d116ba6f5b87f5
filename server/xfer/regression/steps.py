"""The names that apertium-regtest gives to the programs of a mode, and the stages that run them."""

from __future__ import annotations

import itertools
import os
import shlex
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import replace
from xml.etree import ElementTree

from xfer.errors import InputError
from xfer.pipelines.definition import Pipeline, Program, Rules
from xfer.regression import suites

Steps = dict[str, list[str]]
"""Each step's command, by the name in its files."""

_BY_PROGRAM = {
    "apertium-anaphora": "anaph",
    "apertium-extract-caps": "decase",
    "apertium-interchunk": "interchunk",
    "apertium-postchunk": "postchunk",
    "apertium-pretransfer": "pretransfer",
    "apertium-restore-caps": "recase",
    "apertium-tagger": "tagger",
    "apertium-transfer": "chunker",
    "cg-conv": "convert",
    "cg-proc": "disam",
    "lrx-proc": "lex",
    "rtx-proc": "transfer",
    "vislcg3": "disam",
}
_FLUSHING = {*_BY_PROGRAM, "lt-proc", "hfst-proc", "lsx-proc"} - {"cg-conv", "vislcg3"}
_BY_FLAG = {"$1": "generator", "-g": "generator", "-p": "postgen", "-b": "biltrans"}


def declared(path: str, mode: str) -> Steps:
    """The steps of a mode in a pair's modes.xml."""
    try:
        found = [each for each in ElementTree.parse(path).iter("mode") if each.get("name") == mode]
        if not found:
            raise InputError(f"{path} has no mode {mode}")
        return _named(
            (
                program.get("debug-suff"),
                shlex.split(program.attrib["name"])
                + [
                    word
                    for part in program
                    for word in (
                        shlex.split(part.attrib["name"]) if part.tag == "arg" else [part.attrib["name"]]
                    )
                ],
            )
            for program in found[-1].iter("program")
        )
    except KeyError:
        raise InputError(f"in {path}, a program, file or arg of {mode} has no name") from None
    except (OSError, ValueError, ElementTree.ParseError) as fault:
        raise InputError(f"cannot read {path}: {fault}") from None


def of_mode_file(path: str) -> Steps:
    """For a folder of tests that has no modes.xml beside it."""
    words = shlex.shlex(suites.read(path), posix=True, punctuation_chars="|")
    words.whitespace_split = True
    commands = [list(group) for is_bar, group in itertools.groupby(words, "|".__eq__) if not is_bar]
    return _named((None, each) for each in commands if not each[0].startswith("apertium-wblank-"))


def _named(commands: Iterable[tuple[str | None, list[str]]]) -> Steps:
    steps, seen = {}, Counter[str]()
    for name, command in commands:
        program = "".join(command[:1])
        if not name and program in ("lt-proc", "hfst-proc"):
            name = next((each for flag, each in _BY_FLAG.items() if flag in command), "morph")
        elif not name and program == "lsx-proc":
            name = "postgen" if "-p" in command else "autoseq"
        name = name or _BY_PROGRAM.get(program, "unknown")
        seen[name] += 1
        steps[name + str(seen[name]) * (seen[name] > 1)] = command
    return steps


def stages_of(steps: Steps, pipeline: Pipeline) -> dict[str, str]:
    """The stage of each step that has one: the next that runs the same program on the same files."""
    found, stages = {}, list(pipeline.stages)
    for name, command in steps.items():
        for number, stage in enumerate(stages):
            if _runs(stage, command):
                found[name], stages = stage.name, stages[number + 1 :]
                break
    return found


def for_corpus(pipeline: Pipeline) -> Pipeline:
    """The pipeline as apertium-regtest runs it: one process a stage, with `-z`, for all of a corpus.

    Earlier sentences can then change the tagger's choices, and the expected files depend on that.
    """

    def flushing(program: Program) -> Program:
        name, *arguments = program.command
        takes_flag = os.path.basename(name) in _FLUSHING and "-z" not in arguments
        return replace(program, command=(name, *["-z"] * takes_flag, *arguments), flushes=False)

    stages = tuple(
        flushing(each)
        if isinstance(each, Program)
        else replace(each, original=each.original and flushing(each.original))
        for each in pipeline.stages
    )
    return replace(pipeline, stages=stages)


def _runs(stage: Program | Rules, command: Sequence[str]) -> bool:
    if program := stage if isinstance(stage, Program) else stage.original:
        return _names(program.command) == _names(command)
    return isinstance(stage, Rules) and os.path.basename(stage.path or "") in _names(command)


def _names(command: Sequence[str]) -> list[str]:
    return [os.path.basename(word) for word in command if not word.startswith(("-", "$"))]
