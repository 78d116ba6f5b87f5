"""Runs a chain of rule sets over the utterances of a text."""

from __future__ import annotations

from collections.abc import Sequence

from xfer.errors import Diagnostic, InputError, LimitError
from xfer.formalisms import marks
from xfer.formalisms.running import TRUTH, Deadline
from xfer.formalisms.rws import OPTIONS, trace
from xfer.formalisms.rws.utterances import flatten, unflatten
from xfer.formats.rws import brackets, facts_of
from xfer.formats.rws.brackets import Node, Utterance
from xfer.formats.rws.encoding import decode_input
from xfer.jobs import Fact, Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import from_prolog

_MOST_OUTPUTS = 64


def run(prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> Result:
    if job.input is None:
        raise InputError("RWS rules take feature structures in bracket notation as input, not facts")
    _check(chain, job, limits)
    encoding = job.options.get("encoding")
    text = decode_input(job.input, job.file, None if encoding is None else str(encoding))
    utterances = brackets.read(text, job.file, limits)
    if job.to_format == "json" and len(utterances) != 1:
        raise InputError(f"json holds one utterance, and this input has {len(utterances)}")
    transfer = _Transfer(prolog, chain, job, limits)
    outputs = [transfer.outputs(utterance, index) for index, utterance in enumerate(utterances, 1)]
    result = transfer.result()
    result.solutions = max(map(len, outputs), default=1)
    if job.readings is not None and len(outputs) == 1:
        result.readings = [facts_of(root) for root in outputs[0][: job.readings]]
    if job.to_format == "json":
        _as_facts(outputs[0], result)
        return result
    wraps = TRUTH[str(job.options.get("transout", 0)).lower()]
    result.format = "rws"
    result.output = "".join(
        _written(root, utterance.number or (str(index) if wraps else None), wraps)
        for index, (utterance, roots) in enumerate(zip(utterances, outputs, strict=True), 1)
        for root in roots
    )
    return result


def _check(chain: Sequence[Ruleset], job: Job, limits: Limits) -> None:
    if job.from_format not in (None, "rws"):
        raise InputError(f"these rules cannot read {job.from_format!r}; the only format is rws")
    if job.to_format not in (None, "rws", "json"):
        raise InputError(f"these rules cannot write {job.to_format!r}; the formats are rws and json")
    for name, value in job.options.items():
        if name not in OPTIONS:
            raise InputError(f"there is no option {name!r} for these rules; they are {', '.join(OPTIONS)}")
        text = str(value).lower()
        if name == "transout" and text not in TRUTH:
            raise InputError(f"the option transout is 1 or 0, not {value!r}")
        if name == "max_outputs":
            if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text)):
                raise InputError(f"the option max_outputs is a number from 1, not {value!r}")
            limits.check("max_readings", int(text), "max_outputs is too large")
    for number in (*job.disable, *job.why):
        marks.check_number(number, chain)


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
    def __init__(self, prolog: Prolog, chain: Sequence[Ruleset], job: Job, limits: Limits) -> None:
        self._prolog, self._chain, self._job, self._limits = prolog, chain, job, limits
        self._deadline = Deadline(job.timeout)
        self._result = Result(trace=[] if job.trace else None)
        self._findings: dict[tuple[int, int], list[str]] = {}
        self._is_cut = False

    def outputs(self, utterance: Utterance, index: int) -> list[Node]:
        flats = [flatten(utterance.root)]
        for stage, ruleset in enumerate(self._chain):
            records = self._call(ruleset, flats)
            shown = marks.selected(self._job.only, ruleset, self._chain) if self._job.only else -1
            flats = []
            for record in records:
                if record[0] == "result":
                    flats.append(record[1])
                elif record[0] == "event":
                    if shown >> int(record[1]) & 1:
                        self._event(ruleset, record, utterance.number or str(index), len(flats))
                elif record[0] == "why":
                    best = self._findings.setdefault((stage, int(record[1])), record)
                    self._findings[stage, int(record[1])] = max(best, record, key=trace.rank)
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
        if self._job.why:
            self._result.why = [
                trace.answer(self._chain[stage], record, number in self._job.disable)
                for (stage, number), record in self._findings.items()
            ]
        return self._result

    def _call(self, ruleset: Ruleset, flats: list[str]) -> list[list[str]]:
        job, limits = self._job, self._limits
        seconds = self._deadline.left()
        room = 0 if not job.trace or self._is_cut else limits.max_facts if job.only else limits.max_trace + 1
        settings = (
            f"settings({sorted(set(map(int, job.disable)))},{room},{max(1, limits.max_recursion // 10)})"
        )
        asked = [int(number) for number in dict.fromkeys(job.why) if number <= ruleset.rules]
        request = (
            f"request({settings},{asked},{int(job.options.get('max_outputs', _MOST_OUTPUTS))},{seconds})"
        )
        return self._prolog.call(
            f"rws_transfer:transfer({ruleset.key},{request})", f"[{','.join(flats)}]"
        ).records

    def _event(self, ruleset: Ruleset, record: list[str], utterance: str, output: int) -> None:
        events = self._result.trace
        if events is not None and len(events) < self._limits.max_trace:
            events.append(trace.event(ruleset, record) | {"utterance": utterance, "output": output})
        elif not self._is_cut:
            self._is_cut = True
            notice = self._limits.describe("max_trace", "later events are left out of the trace")
            self._result.warnings.append(Diagnostic("warning", notice))

    def _warn(self, message: str, utterance: Utterance) -> None:
        self._result.warnings.append(Diagnostic("warning", message, self._job.file, utterance.line))
