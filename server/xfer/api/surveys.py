"""Tried rules on many sentences or structures, which the playground shows one at a time."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from dataclasses import replace
from typing import Any, TypeVar

from fastapi import APIRouter, Request, Response

from xfer.api import paths, trials
from xfer.api.replies import json_reply
from xfer.api.requests import validate
from xfer.engine.corpus import survey
from xfer.engine.runtime import Runtime
from xfer.errors import InputError
from xfer.jobs import Job, Ruleset
from xfer.service.server import Service

_T = TypeVar("_T")


def router(service: Service, fields: Callable[[Request], Awaitable[dict[str, Any]]]) -> APIRouter:
    routes = APIRouter()

    async def prepare(request: Request) -> tuple[list[Ruleset], Job]:
        trial = validate(trials.Trial, await fields(request))
        if trial.transfer.input is None or trial.transfer.from_format is None:
            raise InputError("give `input`, and its format as `from`")
        chain = await trials.restorable_chain(service, trial)
        job = trial.transfer.job(trace=False).within(service.settings.timeout)
        return chain, job

    async def work(
        function: Callable[[Runtime, list[Ruleset], Job], _T], chain: list[Ruleset], job: Job
    ) -> _T:
        # A sentence that starts just before the time limit has the whole limit for itself.
        seconds = 2 * service.settings.timeout + service.settings.grace
        return await service.pool.work(tuple(each.name for each in chain), function, (chain, job), seconds)

    @routes.post("/playground/survey")
    async def all_sentences(request: Request) -> Response:
        entries = await work(survey.survey, *await prepare(request))
        return json_reply({"sentences": [entry._asdict() for entry in entries]})

    @routes.post("/playground/survey/sentence")
    async def one_sentence(request: Request) -> Response:
        """The request has the state and the history that the survey gave for this sentence."""
        chain, job = await prepare(request)
        report, written = await work(survey.follow, chain, job)
        paths.hide_in_result(report)
        # JavaScript's numbers would round a large count.
        stages = [
            vars(each) | {"solutions": str(each.solutions), "error": each.error and paths.in_text(each.error)}
            for each in written
        ]
        return json_reply(report.to_json() | {"stages": [{"output": job.input}, *stages]})

    @routes.post("/playground/survey/why")
    async def why(request: Request) -> Response:
        """Answers take many times as long as the run, so the page asks for them once it has drawn."""
        chain, job = await prepare(request)
        job = replace(job, why=[*trials.listed_rules(chain), *job.why], to_format="json")
        result = await work(Runtime.run, chain, job)
        paths.hide_in_result(result)
        return json_reply({"why": result.why or []})

    return routes
