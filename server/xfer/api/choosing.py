"""What the playground asks in order to choose among the readings of a trial, and to export them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pydantic import Field

from xfer import formalisms
from xfer.api import paths, trials
from xfer.api.models import Strict, TransferRequest
from xfer.errors import InputError, XferError
from xfer.jobs import Choosing, Job, Pick, Result, Ruleset
from xfer.service.server import Service


class _Pick(Strict):
    stage: int = Field(ge=0)
    claim: str
    holds: bool


class Selection(trials.Trial):
    """A trial, with the fields of `Choosing`."""

    picks: list[_Pick] = []
    side: int = Field(ge=0)
    reading: int = Field(default=0, ge=0)

    def job(self, exports: bool) -> Job:
        asked, picks = self.transfer.job(trace=False), [Pick(**dict(each)) for each in self.picks]
        return Job(
            input=asked.input,
            facts=asked.facts,
            choices=asked.choices,
            from_format=asked.from_format,
            options=asked.options,
            disable=asked.disable,
            choosing=Choosing(picks, self.side, self.reading, exports),
        )


async def choose(service: Service, selection: Selection) -> dict[str, Any]:
    """What the picks leave of each stage, and the discriminants of one."""

    async def work(chain: list[Ruleset], transfer: trials.Transfer) -> dict[str, Any]:
        if _packs(chain):
            result = await transfer(chain, selection.job(exports=False))
            return (result.choice or {}) | {"warnings": _warnings(result)}
        parts = await _apart(service, selection)
        replies = [await choose(service, part) for part in parts]
        narrowed = len(selection.picks) + bool(selection.reading)
        stages = [
            reply["stages"][0] | {"complete": len(part.picks) + bool(part.reading) == narrowed}
            for part, reply in zip(parts, replies, strict=True)
        ]
        return replies[selection.side] | {"stages": stages}

    return await trials.attempt(service, selection, work)


async def export(service: Service, selection: Selection) -> dict[str, Any]:
    """What is chosen, in the input's format. `readings` is how many xfer finds when it reads that back."""

    async def work(chain: list[Ruleset], transfer: trials.Transfer) -> dict[str, Any]:
        if not _packs(chain):
            return await _export_each(service, chain, (await _apart(service, selection))[selection.side])
        job = selection.job(exports=True)
        result = await transfer(chain, job)
        whole = Choosing([], side=0, exports=True)
        try:
            again = await transfer(chain, replace(job, input=result.text(), choosing=whole))
        except XferError as error:
            return _file(result) | {"unread": error.message}
        return _file(result) | {"readings": str(again.solutions)}

    return await trials.attempt(service, selection, work)


def _packs(chain: list[Ruleset]) -> bool:
    return all("select" in formalisms.get(ruleset.formalism).serves for ruleset in chain)


async def _apart(service: Service, selection: Selection) -> list[Selection]:
    """For rules that list their outputs: each stage as an input of its own, with its picks and no rules."""
    stages = (await trials.run(service, selection.model_copy(update={"as_facts": True})))["stages"]
    if selection.side >= len(stages) or any(stage["facts"] is None for stage in stages):
        raise InputError("that stage has no readings to choose from")
    return [
        Selection(
            files={"none": formalisms.get(formalisms.DEFAULT).no_rules},
            chain=["none"],
            transfer=TransferRequest.model_validate(
                {"ruleset": "none", "facts": stage["facts"], "choices": stage["choices"]}
            ),
            picks=[each.model_copy(update={"stage": 0}) for each in selection.picks if each.stage == place],
            side=0,
            reading=selection.reading if place == selection.side else 0,
        )
        for place, stage in enumerate(stages)
    ]


async def _export_each(service: Service, rules: list[Ruleset], part: Selection) -> dict[str, Any]:
    """The chosen readings one after another, as those rules would write them."""
    format, most = formalisms.get(rules[-1].formalism).writes[0], service.settings.limits.max_readings

    async def work(chain: list[Ruleset], transfer: trials.Transfer) -> dict[str, Any]:
        return _file(await transfer(chain, replace(part.job(exports=True), to_format=format, best=most)))

    return await trials.attempt(service, part, work)


def _file(result: Result) -> dict[str, Any]:
    return {"text": result.text(), "format": result.format, "warnings": _warnings(result)}


def _warnings(result: Result) -> list[str]:
    paths.hide_in_result(result)
    return [each.message for each in result.warnings]
