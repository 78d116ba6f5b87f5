"""Compiles and runs rules that are being tried. They are uploads, and never reach the store."""

from __future__ import annotations

from collections.abc import Awaitable, Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

from pydantic import Field

from xfer import formalisms, formats
from xfer.api import paths
from xfer.api.models import Strict, TransferRequest
from xfer.api.replies import describe
from xfer.api.requests import uploaded
from xfer.engine.planning import plan
from xfer.engine.runtime import Restorable
from xfer.errors import InputError
from xfer.formalisms import catalog
from xfer.jobs import Fact, Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.cache import CacheMiss
from xfer.rulefiles.sources import UploadSources
from xfer.service.server import Service

Transfer = Callable[[list[Ruleset], Job], Awaitable[Result]]

_EXPLAINED = 500
"""How many rules of each rule set are explained without being asked for."""


class Draft(Strict):
    files: dict[str, str]
    base64: dict[str, str] = {}
    """The files that are not text."""
    chain: list[str] = Field(min_length=1, max_length=8)
    """The entry files, in the order in which they run."""

    def sources(self, entry: str) -> UploadSources:
        return catalog.upload(entry, uploaded(self.files, self.base64))


class Check(Draft):
    start: str | None = None
    """The start of the input, if its format is wanted."""
    from_format: str | None = Field(None, alias="from")


class Trial(Draft):
    transfer: TransferRequest
    as_facts: bool = False
    """Whether the page draws these rules' input and output from facts, rather than from text."""


async def compile_chain(service: Service, draft: Draft) -> list[Ruleset]:
    """Each rule set is named after its entry file."""
    return [replace(await service.compile(draft.sources(entry), None), name=entry) for entry in draft.chain]


async def restorable_chain(service: Service, draft: Draft) -> list[Ruleset]:
    """The same, with the sources from which a worker can compile what the cache has lost."""
    return [
        Restorable.of(each, draft.sources(each.name), None) for each in await compile_chain(service, draft)
    ]


async def check(service: Service, draft: Check) -> dict[str, Any]:
    """The rule sets, and the input's format if the first of them reads it. The page picks a view by these."""
    chain = await compile_chain(service, draft)
    format = draft.from_format or (draft.start and formats.recognise(draft.start))
    is_read = format in formalisms.get(chain[0].formalism).reads
    return {"rulesets": [describe(ruleset) for ruleset in chain], "format": format if is_read else None}


async def run(service: Service, trial: Trial) -> dict[str, Any]:
    """The reply of `/trace`, with `stages`: the input, and what each rule set leaves."""
    return await attempt(service, trial, partial(_run, trial))


async def attempt(
    service: Service, trial: Trial, work: Callable[[list[Ruleset], Transfer], Awaitable[dict[str, Any]]]
) -> dict[str, Any]:
    """Gives `work` the compiled chain, and a way to run jobs within the trial's time limit."""
    settings = service.settings
    timeout = min(trial.transfer.timeout or settings.timeout, settings.timeout)

    async def transfer(compiling: float, rulesets: list[Ruleset], job: Job) -> Result:
        return await service.pool.run(rulesets, job.within(timeout), timeout + settings.grace + compiling)

    try:
        return await work(await compile_chain(service, trial), partial(transfer, 0))
    except CacheMiss:  # The worker must then compile the rules itself.
        return await work(await restorable_chain(service, trial), partial(transfer, settings.load_timeout))


def listed_rules(chain: Sequence[Ruleset]) -> range:
    """The numbers of the rules that are explained without being asked for."""
    return range(1, min(max(each.highest for each in chain), _EXPLAINED) + 1)


def _within(rules: Sequence[int | str], start: Sequence[Ruleset], chain: Sequence[Ruleset]) -> list[str]:
    """Those of a chain's rules that are in its first rule sets, each addressed to its stage."""
    stages = plan(chain, Job(disable=rules), Limits()).stages[: len(start)]
    return [f"{stage.position + 1}:{number}" for stage in stages for number in stage.disabled]


async def _run(trial: Trial, chain: list[Ruleset], transfer: Transfer) -> dict[str, Any]:
    job = trial.transfer.job(trace=False)

    async def stage(
        rulesets: list[Ruleset], disable: Sequence[int | str], has_text: bool = False
    ) -> dict[str, Any]:
        plain = replace(job, why=(), explain=(), only=None, disable=_within(disable, rulesets, chain))
        drawn: dict[str, Any] = {}
        if trial.as_facts:
            with suppress(InputError):  # Not every input can be given as facts. The page then shows its text.
                drawn = (await transfer(rulesets, replace(plain, to_format="json"))).to_json()
        if has_text:
            drawn["output"] = (await transfer(rulesets, plain)).text()
        # JavaScript's numbers would round a large count.
        drawn["solutions"] = str(drawn.get("solutions", 1))
        return {key: drawn.get(key) for key in ("output", "choices", "facts", "nogood", "solutions")}

    result = await transfer(chain, replace(job, trace=True, why=[*listed_rules(chain), *job.why]))
    paths.hide_in_result(result)
    read = await stage(chain[:1], list(range(1, chain[0].rules + 1))) if trial.as_facts else {}
    stages: list[dict[str, Any]] = [read | {"output": job.input}]
    stages += [
        await stage(chain[:end], list(job.disable), end < len(chain)) for end in range(1, len(chain) + 1)
    ]
    stages[-1]["output"] = result.text()
    if result.format == "fs" and stages[-1]["facts"]:
        idle = _within(range(1, chain[0].rules + 1), chain[:1], chain)
        again = Job(result.text(), to_format="json", options=job.options, disable=idle)
        stages[-1]["writing"] = _writing(stages[-1]["facts"], (await transfer(chain[:1], again)).facts or ())
    return result.to_json() | {"stages": stages}


def _writing(facts: Sequence[Fact], read_back: Sequence[Fact]) -> dict[str, list[str]]:
    """An f-structure's writer completes each semantic form, and drops the parts of one without a PRED."""
    made, written = (
        {each["fact"] for each in side if each["fact"].startswith(("lex_id(", "arg(", "nonarg("))}
        for side in (facts, read_back)
    )
    return {"adds": sorted(written - made), "drops": sorted(made - written)}
