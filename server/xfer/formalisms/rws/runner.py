"""Runs a chain of rule sets over the utterances of a text."""

from __future__ import annotations

from collections.abc import Sequence

from xfer.errors import Diagnostic, InputError, LimitError
from xfer.events import Where, located
from xfer.formalisms.rws import trace
from xfer.formalisms.rws.utterances import flatten, unflatten
from xfer.formalisms.stages import Deadline, Stage
from xfer.formats.rws import brackets, facts_of
from xfer.formats.rws.brackets import Node, Utterance
from xfer.formats.rws.encoding import decode_input
from xfer.jobs import Fact, Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import from_prolog


def run(prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> Result:
    for stage in stages:
        limits.check("max_readings", stage.given.get("max_outputs", 0), "max_outputs is too large")
    text = decode_input(job.input or "", job.file, stages[0].option("encoding"))
    utterances = brackets.read(text, job.file, limits)
    if job.to_format == "json" and len(utterances) != 1:
        raise InputError(f"json holds one utterance, and this input has {len(utterances)}")
    transfer = _Transfer(prolog, stages, job, limits)
    outputs = [transfer.outputs(utterance, index) for index, utterance in enumerate(utterances, 1)]
    result = transfer.result()
    result.solutions = max(map(len, outputs), default=1)
    if job.readings is not None and len(outputs) == 1:
        result.readings = [facts_of(root) for root in outputs[0][: job.readings]]
    elif job.readings is not None:
        message = f"readings are listed for one utterance at a time, and this input has {len(outputs)}"
        result.warnings.append(Diagnostic("warning", message))
    if job.to_format == "json":
        _as_facts(outputs[0], result)
        return result
    wraps = stages[-1].option("transout")
    result.format = "rws"
    result.output = "".join(
        _written(root, utterance.number or (str(index) if wraps else None), wraps)
        for index, (utterance, roots) in enumerate(zip(utterances, outputs, strict=True), 1)
        for root in roots
    )
    return result


def _written(root: Node, number: str | None, wraps: bool) -> str:
    body = brackets.write(root).rstrip("\n")
    if wraps:
        body = f'(TRANSOUT :SURFACE "NO.{number}"\n{body}\n)'
    return f"{body}\n" if number is None else f";;;No.{number}\n{body}\n"


def _as_facts(roots: list[Node], result: Result) -> None:
    names = [f"A{number}" for number in range(1, len(roots) + 1)] if len(roots) > 1 else ["1"]
    result.choices = [{"alternatives": names, "context": "1"}] if len(roots) > 1 else []
    holders: dict[str, list[str]] = {}
    for name, root in zip(names, roots, strict=True):
        for fact in facts_of(root):
            holders.setdefault(fact, []).append(name)
    result.facts = [
        Fact(
            context="1" if have == names else have[0] if len(have) == 1 else f"or({','.join(have)})",
            fact=fact,
        )
        for fact, have in holders.items()
    ]


class _Transfer:
    def __init__(self, prolog: Prolog, stages: Sequence[Stage], job: Job, limits: Limits) -> None:
        self._prolog, self._stages, self._job, self._limits = prolog, stages, job, limits
        self._deadline = Deadline(job.timeout)
        self._result = Result()
        self._findings: dict[tuple[int, int], tuple[list[str], Where]] = {}

    def outputs(self, utterance: Utterance, index: int) -> list[Node]:
        flats, label = [flatten(utterance.root)], utterance.number or str(index)
        where: Where = {"sentence": index, "input_line": utterance.line}
        if utterance.number:
            where["sentence_id"] = utterance.number
        for place, stage in enumerate(self._stages):
            ruleset, records, flats = stage.ruleset, self._call(stage, flats), []
            for record in records:
                if record[0] == "result":
                    flats.append(record[1])
                elif record[0] == "event":
                    event = located(trace.event(ruleset, record), where)
                    stage.record(event | {"utterance": label, "output": len(flats)})
                elif record[0] == "why":
                    best, _ = self._findings.setdefault(key := (place, int(record[1])), (record, where))
                    if trace.rank(record) > trace.rank(best):
                        self._findings[key] = record, where
                elif record[0] == "failed":
                    self._warn(f"the main rule of {ruleset.name} failed, so this is unchanged", utterance)
                elif not flats:
                    raise LimitError(f"rules of {ruleset.name} compete in too many ways to reach an output")
                else:
                    message = (
                        f"rules of {ruleset.name} compete in more ways than max_outputs or the search allows"
                    )
                    self._warn(f"{message}: only the first {len(flats)} outputs are given", utterance)
        return [unflatten(from_prolog(flat)) for flat in flats]

    def result(self) -> Result:
        self._result.why = [
            located(trace.answer(stage.ruleset, record, number in stage.disabled), where)
            for (place, number), (record, where) in self._findings.items()
            for stage in [self._stages[place]]
        ] or None
        return self._result

    def _call(self, stage: Stage, flats: list[str]) -> list[list[str]]:
        room = 0
        if stage.trace and stage.traces:
            room = self._limits.max_facts if stage.trace.is_filtered else stage.trace.room + 1
        settings = f"settings({list(stage.disabled)},{room},{max(1, self._limits.max_recursion // 10)})"
        request = (
            f"request({settings},{list(stage.why)},{stage.option('max_outputs')},{self._deadline.left()})"
        )
        goal = f"rws_transfer:transfer({stage.ruleset.key},{request})"
        return self._prolog.call(goal, f"[{','.join(flats)}]").records

    def _warn(self, message: str, utterance: Utterance) -> None:
        self._result.warnings.append(Diagnostic("warning", message, self._job.file, utterance.line))
