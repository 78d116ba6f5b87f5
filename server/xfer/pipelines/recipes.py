"""Reads the TOML files that list a pipeline's stages, or change those of another."""

from __future__ import annotations

import os
import re
import shlex
import tomllib
from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from xfer import formalisms
from xfer.errors import RuleError, XferError
from xfer.formats import ALIASES, FORMATS, STREAM
from xfer.pipelines import ranking, scorers
from xfer.pipelines.definition import TEXT, Pipeline, Program, Ranking, Rules

SIGN = re.compile(rb"^[ \t]*(?:extends[ \t]*=|stage[ \t]*=[ \t]*\[|\[\[[ \t]*stages?[ \t]*\]\])", re.M)
"""What tells a pipeline from other TOML files."""

_STRING, _LIST = (str, "a string"), (list, "a list")
_TOP: dict[str, tuple[type, str]]
_TOP = {"extends": _STRING, "remove": _LIST, "stage": (list, "written [[stage]]")}
_TOP |= {"rank": (bool, "true or false"), "model": _STRING, "language": _STRING}
_KINDS = ("rules", "ruleset", "command")
_PLACES = ("before", "after", "replace")
_STAGE = {
    **dict.fromkeys(("name", "rules", "ruleset", *_PLACES, "from", "to"), _STRING),
    "command": (str | list, "a list of strings"),
    "options": (dict, "a table"),
    "best": (bool | str, 'true, false or "ties"'),
    "null_flush": (bool, "true or false"),
}


def pipeline(name: str, text: str, file: str, base: Callable[[str], Pipeline]) -> Pipeline:
    """`base` finds the pipeline that the file extends."""
    try:
        recipe = tomllib.loads(text)
    except tomllib.TOMLDecodeError as fault:
        place = re.search(r" \(at line (\d+), column (\d+)\)", message := str(fault))
        if not place:
            raise RuleError.at(message, file, text, len(text.rstrip())) from None
        offset = sum(len(line) + 1 for line in text.split("\n")[: int(place[1]) - 1]) + int(place[2]) - 1
        raise RuleError.at(message[: place.start()], file, text, offset) from None
    return _Reader(text, file).read(name, recipe, base)


class _Reader:
    def __init__(self, text: str, file: str) -> None:
        self._text, self._file, self._folder = text, file, os.path.dirname(os.path.abspath(file))
        self._start = 0
        """Where the table that is being read starts."""
        self._stages: list[Program | Rules] = []
        self._starts: dict[str, int] = {}
        self._followers: dict[str, str] = {}
        """For a stage, the last one that was put after it."""

    def read(self, name: str, recipe: dict[str, Any], base: Callable[[str], Pipeline]) -> Pipeline:
        self._check(recipe, _TOP)
        inherited = Ranking()
        if "extends" in recipe:
            extended = base(recipe["extends"])
            self._stages += extended.stages
            inherited = replace(extended.ranking, language=extended.language)
        for removed in recipe.get("remove", ()):
            del self._stages[self._index(removed, "remove")]
        headers = (found.start(1) for found in re.finditer(r"(?m)^[ \t]*(\[\[)", self._text))
        for table in recipe.get("stage", ()):
            self._start = next(headers, 0)
            if not isinstance(table, dict):
                raise self._error("each stage is a table, written [[stage]]", "stage")
            self._check(table, _STAGE)
            self._add(table, "extends" in recipe)
        if not self._stages:
            raise self._error("the pipeline has no stages")
        return self._ranked(Pipeline(name, self._file, tuple(self._joined())), recipe, inherited)

    def _ranked(self, pipeline: Pipeline, recipe: dict[str, Any], inherited: Ranking) -> Pipeline:
        if model := recipe.get("model"):
            inherited = replace(inherited, always=True, model=model, folder=self._folder)
        always, language = recipe.get("rank", inherited.always), recipe.get("language", inherited.language)
        try:
            if model:
                scorers.locate(model, self._folder)
            if always:
                ranking.place(pipeline)
        except XferError as error:
            self._start = 0
            raise self._error(error.message, "model" if model else "rank") from None
        return replace(pipeline, ranking=replace(inherited, always=always, language=language))

    def _error(self, message: str, key: str | None = None) -> XferError:
        found = key and re.compile(rf"(?m)^[ \t]*({re.escape(key)})\b").search(self._text, self._start)
        return RuleError.at(message, self._file, self._text, found.start(1) if found else self._start)

    def _check(self, table: dict[str, Any], keys: Mapping[str, tuple[Any, str]]) -> None:
        for key, value in table.items():
            if key not in keys:
                raise self._error(f"there is no key {key!r} here; the keys are {', '.join(keys)}", key)
            if not isinstance(value, keys[key][0]) or value == "":
                raise self._error(f"{key} must be {keys[key][1]}, not {value!r}", key)

    def _index(self, name: object, key: str) -> int:
        names = [stage.name for stage in self._stages]
        if not isinstance(name, str) or name not in names:
            raise self._error(f"there is no stage {name!r}; the stages are {', '.join(names) or 'none'}", key)
        return names.index(name)

    def _add(self, table: dict[str, Any], extends: bool) -> None:
        places = [key for key in _PLACES if key in table]
        if len(places) > 1 or (extends and not places):
            raise self._error("say where the stage goes, with one of before, after and replace")
        stage, index = self._stage(table), len(self._stages)
        if places:
            index = self._index(neighbour := table[places[0]], places[0])
            if "replace" in table:
                del self._stages[index]
            elif "after" in table:  # Stages that follow the same one keep the file's order.
                names = [each.name for each in self._stages]
                last = self._followers.get(neighbour, "")
                index = 1 + (names.index(last) if last in names else index)
                self._followers[neighbour] = stage.name
        if any(each.name == stage.name for each in self._stages):
            raise self._error(f"there is a stage {stage.name} already; give this one another name", "name")
        self._stages.insert(index, stage)
        self._starts[stage.name] = self._start

    def _stage(self, table: dict[str, Any]) -> Program | Rules:
        if len(kinds := [key for key in _KINDS if key in table]) != 1:
            raise self._error("a stage needs exactly one of rules, ruleset and command")
        for idle in ("options", "best") if "command" in table else ("null_flush",):
            if idle in table:
                raise self._error(f"a stage with {kinds[0]} takes no {idle}", idle)
        reads, writes = self._format(table, "from"), self._format(table, "to")
        if "command" in table:
            command = self._command(table["command"])
            name = self._name(table, command[0])
            return Program(name, command, table.get("null_flush"), self._folder, reads, writes)
        path = os.path.normpath(os.path.join(self._folder, table["rules"])) if "rules" in table else None
        if path and not os.path.exists(path):
            raise self._error(f"there is no file {path}", "rules")
        name = self._name(table, path or table["ruleset"].partition("@")[0])
        if (best := table.get("best", False)) not in (True, False, "ties"):
            raise self._error(f"best must be {_STAGE['best'][1]}, not {best!r}", "best")
        options = table.get("options", {}) | ({"keep_best": True} if best == "ties" else {})
        return Rules(name, path, table.get("ruleset"), options, None, reads, writes, best is True)

    def _format(self, table: dict[str, Any], key: str) -> str:
        """Empty if it is not stated."""
        name: str = ALIASES.get(table.get(key, ""), table.get(key, ""))
        known = dict.fromkeys([TEXT, *FORMATS])
        if name and name not in known:  # The rule languages are only asked if need be.
            known |= dict.fromkeys(
                name for each in formalisms.every() for name in (*each.reads, *each.writes)
            )
        if name and name not in known:
            raise self._error(f"there is no format {name!r}; the formats are {', '.join(known)}", key)
        return name

    def _name(self, table: dict[str, Any], source: str) -> str:
        default = re.sub(r"\W+", "-", os.path.splitext(os.path.basename(source))[0]).strip("-")
        name: str = table.get("name", table.get("replace", default))
        if not re.fullmatch(r"\w+(?:[-.]\w+)*", name):
            raise self._error(f"a stage's name is made of letters, digits, _ and -, unlike {name!r}", "name")
        return name

    def _command(self, written: str | list[Any]) -> tuple[str, ...]:
        try:
            words = shlex.split(written) if isinstance(written, str) else written
        except ValueError as fault:
            raise self._error(f"cannot split the command: {str(fault).lower()}", "command") from None
        if not words or not all(isinstance(word, str) and "\0" not in word for word in words):
            raise self._error("command must be a list of strings: a program and its arguments", "command")
        if isinstance(written, str) and {"|", "<", ">", "&&"} & set(words):
            raise self._error("no shell reads a command; give each program a stage of its own", "command")
        return tuple(words)

    def _joined(self) -> list[Program | Rules]:
        """A stage that states no format reads what it is handed, and writes the same."""
        joined: list[Program | Rules] = []
        for stage in self._stages:
            reads = stage.reads or (joined[-1].writes if joined else STREAM)
            if joined and (last := joined[-1]).writes != reads:
                self._start = self._starts.get(stage.name, self._starts.get(last.name, 0))
                raise self._error(f"{last.name} writes {last.writes}, but {stage.name} reads {reads}")
            joined.append(replace(stage, reads=reads, writes=stage.writes or reads))
        return joined
