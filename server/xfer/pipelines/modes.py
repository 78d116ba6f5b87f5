"""Reads Apertium's mode files, each of which is one shell pipeline."""

from __future__ import annotations

import os
import re
import shlex
from collections import Counter
from collections.abc import Iterator

from xfer.errors import RuleError
from xfer.pipelines.definition import Program, Rules

_QUOTED = r"""'[^']*'|"(?:[^"\\]|\\.)*"|\\."""
_COMMAND = re.compile(rf"(?:{_QUOTED}|[^|])+")
_PARAMETER = re.compile(r"""(?<!\S)("?)\$(?:([12])|\{([12])\})\1(?!\S)""")
_PLAIN = re.compile(r"""(?!\w+=)(?:'[^']*'|"[^"$`\\]*"|\\.|(?<!\S)\$[12](?!\S)|[^'"\\$<>*?\[~{])*""")
_COMPOUND = re.compile(r"[;&()`]|\|\||(?<!\S)#")
_OLD_TRANSFER = re.compile(r"apertium-transfer\s+('[^']+')\s+('[^']+')\s+('[^']+autobil\.bin')")

_TRANSFER = ("apertium-transfer", "apertium-interchunk", "apertium-postchunk")
_OPTIONS: dict[str, dict[str, bool]] = {
    "b": {"bilingual": True},
    "n": {"bilingual": False},
    "w": {"dictionary_case": True},
    "z": {},
}
_NAMES = {
    "cg-proc": "disambiguator",
    "lrx-proc": "selection",
    "lsx-proc": "separable",
    "rtx-proc": "transfer",
}
_TRANSDUCER_NAMES = {
    "$1": "generator",
    "-g": "generator",
    "-n": "generator",
    "-b": "bilingual",
    "-x": "intergenerator",
    "-t": "transliterator",
}


def stages(text: str, file: str) -> list[Program | Rules]:
    """The stages that `apertium` runs for a mode."""
    text = text.replace("\\\n", " ").strip()
    if not text:
        raise RuleError(f"the mode {file} is empty")
    if "lt-proc -b" not in text:  # `apertium` takes the lookup out of the transfer stage too.
        text = _OLD_TRANSFER.sub(r"lt-proc -b \3 | apertium-transfer -b \1 \2", text)
    if _COMPOUND.search(re.sub(_QUOTED, "x", text)):
        return [Program("shell", _through_shell(text))]
    seen: Counter[str] = Counter()
    found: list[Program | Rules] = []
    for command in _commands(text, file):
        seen[name := _name(command)] += 1
        program = Program(name if seen[name] == 1 else f"{name}-{seen[name]}", command)
        found.append(_as_rules(program) or program)
    return found


def _commands(text: str, file: str) -> Iterator[tuple[str, ...]]:
    for written in map(str.strip, _COMMAND.findall(text)):
        if not written:
            raise RuleError(f"the mode {file} has a | without a command")
        plain = _PARAMETER.sub(r"$\2\3", written)
        yield tuple(shlex.split(plain)) if _PLAIN.fullmatch(plain) else _through_shell(written)


def _through_shell(script: str) -> tuple[str, ...]:
    """The script is the operator's. A user's text only passes through its standard input."""
    return "bash", "-o", "pipefail", "-c", script, "mode", "$1"


def _name(command: tuple[str, ...]) -> str:
    program = os.path.basename(command[0])
    if program in ("lt-proc", "hfst-proc"):
        if program == "lt-proc" and "-p" in command:
            return "postgenerator"
        return next((name for flag, name in _TRANSDUCER_NAMES.items() if flag in command), "analyser")
    if program == "apertium-transfer":
        for word in command:
            if purpose := re.search(r"-[^./]*\.([a-z]{4,})\.t\dx$", word):
                return purpose[1]
    return _NAMES.get(program) or re.sub(r"\W+", "-", program.removeprefix("apertium-")).strip("-")


def _as_rules(program: Program) -> Rules | None:
    """A transfer stage as xfer runs it: from the source that stands beside its compiled file."""
    name, *arguments = program.command
    flags = "".join(word[1:] for word in arguments if word.startswith("-"))
    files = [word for word in arguments if not word.startswith("-")]
    if (name := os.path.basename(name)) not in _TRANSFER or len(files) != 2 or set(flags) - set(_OPTIONS):
        return None
    options = {option: value for flag in flags for option, value in _OPTIONS[flag].items()}
    if ("bilingual" in options) != (name == "apertium-transfer"):
        return None
    return Rules(program.name, os.path.abspath(files[0].removesuffix(".bin")), None, options, program)
