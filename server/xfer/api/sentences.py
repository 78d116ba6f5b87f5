"""The routes of the playground's Sentence tab: a pipeline's rule files, and sentences through edited ones."""

from __future__ import annotations

import os
from collections.abc import Awaitable, Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from fastapi import APIRouter, Request, Response
from pydantic import Field

from xfer.api import opening, paths
from xfer.api.models import Strict
from xfer.api.replies import json_reply
from xfer.api.requests import validate
from xfer.errors import Diagnostic, InputError, SetupError, XferError
from xfer.events import Rule, Step
from xfer.jobs import Job, Ruleset
from xfer.pipelines import definition
from xfer.pipelines.definition import CannotRank, Program, Rules, Translation
from xfer.regression import sentences
from xfer.service.rulebooks import Edits, Rulebook, Rulebooks, left_out
from xfer.service.server import Service
from xfer.text.decoding import decode

_ALTERNATIVES = 5
_MOST_LISTED = 5000
_RULE_FIELDS = ("rule", "file", "line", "comment", "call")


class Outdated(InputError):
    """The pipeline's rules have changed since the page read them."""

    code = "outdated"


class Splice(Strict):
    """An edit to a long file: `lines` go between its first `head` lines and its last `tail` lines."""

    head: int = Field(ge=0)
    tail: int = Field(ge=0)
    lines: list[str]


class Named(Strict):
    pipeline: str = Field(max_length=200)


class Draft(Named):
    version: str
    edits: dict[str, str | Splice | None] = {}


class Sentence(Draft):
    text: str
    why: list[str] = Field([], max_length=50)


class Stage(Draft):
    stage: str


class Cases(Draft):
    file: str
    text: str


def router(service: Service, fields: Callable[[Request], Awaitable[dict[str, Any]]]) -> APIRouter:
    routes = APIRouter(prefix="/playground/pipelines")
    books = Rulebooks(service)

    async def opened(draft: Draft) -> tuple[Rulebook, Edits]:
        book = await books.get(draft.pipeline)
        if draft.version != book.version:
            raise Outdated(f"the rules of {draft.pipeline} have changed on the server")
        return book, {name: _edited(book, name, edit) for name, edit in draft.edits.items()}

    async def translate(draft: Draft, request: definition.Request, text: str) -> Translation:
        book, edits = await opened(draft)
        stand_ins = await books.stand_ins(book, edits)
        with _errors_named(book):
            (translation,) = await books.translate(book, replace(request, stand_ins=stand_ins), [text])
        steps = [step for word in translation.words or () for step in word["steps"]]
        for rule in (*steps, *(translation.trace or ()), *(translation.why or ())):
            if (stage := rule.get("stage", "")) not in stand_ins:
                _rename(rule, book, stage)
        compiled = [warning for ruleset in stand_ins.values() for warning in ruleset.warnings]
        translation.warnings = list(dict.fromkeys(_renamed([*compiled, *translation.warnings], book)))
        paths.hide_in_result(translation)
        return translation

    @routes.get("")
    async def list_pipelines() -> Response:
        return json_reply({"pipelines": sorted(service.pipelines.pairs().names)})

    @routes.post("/open")
    async def open_pipeline(request: Request) -> Response:
        return json_reply(_described(await books.get(validate(Named, await fields(request)).pipeline)))

    @routes.post("/translate")
    async def trace(request: Request) -> Response:
        asked = validate(Sentence, await fields(request))
        wanted = definition.Request(stages=True, trace=True, words=True)
        if asked.why:
            wanted = definition.Request(why=asked.why)
        return json_reply((await translate(asked, wanted, asked.text)).to_json())

    @routes.post("/alternatives")
    async def alternatives(request: Request) -> Response:
        asked = validate(Sentence, await fields(request))
        try:
            translation = await translate(asked, definition.Request(best=_ALTERNATIVES), asked.text)
        except (CannotRank, SetupError) as error:
            return json_reply({"best": [], "reason": paths.in_text(error.message)})
        return json_reply({"best": translation.best})

    @routes.post("/wake")
    async def wake(request: Request) -> Response:
        """Have a compiler's process ready for an edit. What it is given is in the cache already."""
        asked = validate(Stage, await fields(request))
        await books.ruleset(await books.get(asked.pipeline), asked.stage, {})
        return json_reply({})

    @routes.post("/rules")
    async def list_rules(request: Request) -> Response:
        asked = validate(Stage, await fields(request))
        book, edits = await opened(asked)
        with _errors_named(book):
            ruleset = await books.ruleset(book, asked.stage, edits)
            rules = await _rules_of(service, ruleset)
        for rule in () if book.chapters[asked.stage].is_changed_by(edits) else rules:
            _rename(rule, book, asked.stage)
        listed = [{key: value for key, value in rule.items() if key in _RULE_FIELDS} for rule in rules]
        return json_reply({"rules": listed, "unlisted": ruleset.rules - len(listed)})

    @routes.post("/cases")
    async def run_cases(request: Request) -> Response:
        asked = validate(Cases, await fields(request))
        cases = sentences.parse(decode(asked.text, asked.file), asked.file, "")
        book, edits = await opened(asked)
        stand_ins = await books.stand_ins(book, edits)
        own = [case for case in cases if case.pipeline == asked.pipeline]
        found: dict[int, str] = {}
        for format in {case.format for case in own}:
            alike = [case for case in own if case.format == format]
            wanted = definition.Request(format=format, stand_ins=stand_ins)
            with _errors_named(book):
                done = await books.translate(book, wanted, [case.source for case in alike])
            found |= {case.line: sentences.trimmed(each.text) for case, each in zip(alike, done, strict=True)}
        outcomes = [
            {"found": found[case.line], "passes": case.accepts(found[case.line])}
            if case.line in found
            else {}
            for case in cases
        ]
        return json_reply({"cases": [vars(case) | each for case, each in zip(cases, outcomes, strict=True)]})

    return routes


def _described(book: Rulebook) -> dict[str, Any]:
    pipeline, stages = book.served.pipeline, []
    for stage in pipeline.stages:
        described: dict[str, Any] = {"name": stage.name, "writes": stage.writes}
        if chapter := book.chapters.get(stage.name):
            described |= {"entry": chapter.entry, "files": [chapter.names[path] for path in chapter.contents]}
        if isinstance(stage, Rules) and stage.stored:
            ruleset = book.revisions[pipeline.stored.index(stage.stored)].ruleset
            described["stored"] = {"name": ruleset.name, "revision": ruleset.revision}
        if program := stage if isinstance(stage, Program) else stage.original:
            described["program"] = os.path.basename(program.command[0])
        stages.append(described)
    files = [opening.read_file(name, data, "rules") for name, data in book.files.items()]
    warnings = [*left_out(book), *(problem for file in files for problem in file.problems)]
    return {
        "version": book.version,
        "stages": stages,
        "files": {file.name: file.text for file in files if file.text is not None},
        "warnings": [warning.to_json() for warning in warnings],
    }


def _edited(book: Rulebook, name: str, edit: str | Splice | None) -> str | None:
    if not isinstance(edit, Splice):
        return edit
    text = opening.read_file(name, book.files[name], "rules").text if name in book.files else None
    if text is None or edit.head + edit.tail > len(lines := text.split("\n")):
        raise InputError(f"the edit does not fit the file {name[:200]!r}")
    return "\n".join([*lines[: edit.head], *edit.lines, *lines[len(lines) - edit.tail :]])


async def _rules_of(service: Service, ruleset: Ruleset) -> list[Rule]:
    """Asking why a disabled rule did not apply tells where it is written, and runs nothing."""
    gaps, settings = set(ruleset.gaps), service.settings
    numbers = [number for number in range(1, ruleset.highest + 1) if number not in gaps][:_MOST_LISTED]
    job = Job("", why=numbers, disable=numbers, timeout=settings.timeout)
    seconds = settings.timeout + settings.grace + settings.load_timeout
    return list((await service.pool.run([ruleset], job, seconds)).why or ())


def _rename(rule: Rule | Step, book: Rulebook, stage: str) -> None:
    """Call a rule's files what the page calls them."""
    names = book.chapters[stage].names if stage in book.chapters else {}
    if "file" in rule:
        rule["file"] = names.get(rule["file"]) or paths.of_file(rule["file"])
    if call := rule.get("call"):
        # The steps of several words may share one call.
        rule["call"] = call | {"file": names.get(call["file"]) or paths.of_file(call["file"])}


def _renamed(diagnostics: Iterable[Diagnostic], book: Rulebook) -> Iterator[Diagnostic]:
    names = {path: name for chapter in book.chapters.values() for path, name in chapter.names.items()}
    for each in diagnostics:
        yield (
            replace(each, file=names[each.file])
            if each.file in names and each.file not in book.files
            else each
        )


@contextmanager
def _errors_named(book: Rulebook) -> Iterator[None]:
    try:
        yield
    except XferError as error:
        error.diagnostics = tuple(_renamed(error.diagnostics, book))
        raise
