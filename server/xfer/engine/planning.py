"""Checks a job against what the formalisms of its chain declare, and gives each stage its share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cache
from numbers import Integral
from typing import Any

from xfer import formalisms
from xfer.errors import Diagnostic, InputError
from xfer.formalisms import marks
from xfer.formalisms.base import Formalism, Slip
from xfer.formalisms.options import Option, unknown_option
from xfer.formalisms.stages import Stage, Trace
from xfer.formats import ALIASES
from xfer.jobs import RANKING, Job, Ruleset
from xfer.limits import Limits

_EXPLAINING_ROOM = 20
"""Following a fact back needs every event, so the trace may then hold this many times `max_trace`."""


@dataclass(slots=True)
class Plan:
    stages: list[Stage]
    trace: Trace | None = None
    shown: list[int] = field(default_factory=list)
    """For each stage, the rules that `only` names, as bits."""
    warnings: list[Diagnostic] = field(default_factory=list)


def plan(chain: Sequence[Ruleset], job: Job, limits: Limits) -> Plan:
    """Raises `InputError` for a job that cannot be done. What will have no effect gets a warning."""
    if not chain:
        raise InputError("name at least one rule set")
    return _Planner(chain, job, limits).plan


class _Planner:
    def __init__(self, chain: Sequence[Ruleset], job: Job, limits: Limits) -> None:
        self.chain, self.job, self.limits = chain, job, limits
        self.formalisms = [formalisms.get(ruleset.formalism) for ruleset in chain]
        self.plan = Plan([Stage(each, place, _defaults(each.formalism)) for place, each in enumerate(chain)])
        self._check_chain()
        self._check_formats()
        self._check_fields()
        # An option that is addressed to a stage comes last, so that it wins.
        for name in sorted(job.options, key=lambda name: ":" in name):
            self._give_option(name, job.options[name])
        if job.disable or job.why:
            self._give_rule_numbers()
        if job.trace or job.only or job.explain:
            self._give_trace()

    def _warn(self, message: str) -> None:
        self.plan.warnings.append(Diagnostic("warning", message))

    def _refuse(self, slip: Slip, error: InputError) -> None:
        if not all(slip in each.tolerates for each in self.formalisms):
            raise error from None
        self._warn(error.message)

    def _check_chain(self) -> None:
        for ruleset, formalism in zip(self.chain, self.formalisms, strict=True):
            if formalism.runs_alone and len(self.chain) > 1:
                raise InputError(f"{ruleset.name} cannot be part of a chain: {formalism.runs_alone}")

    def _check_formats(self) -> None:
        job, first = self.job, self.formalisms[0]
        if job.facts is not None and "facts" not in first.serves and job.input is None:
            raise InputError(f"these rules do not take facts; give them input in {' or '.join(first.reads)}")
        if job.from_format and job.facts is not None and job.input is None:
            if job.from_format not in ("json", "facts"):
                self._warn("`from` has no effect, since the input is given as facts")
        elif job.from_format:
            _check_format("read", job.from_format, first.reads)
        if job.to_format:
            _check_format("write", job.to_format, self.formalisms[-1].writes)

    def _check_fields(self) -> None:
        job, last = self.job, self.formalisms[-1:]
        if job.best is not None:
            if not isinstance(job.best, Integral) or isinstance(job.best, bool) or job.best < 1:
                raise InputError(f"best is a number of readings, 1 or more, not {job.best!r:.60}")
            self.limits.check("max_readings", job.best, "too many readings are asked for")
        for name, is_given, servers in (
            ("facts", job.facts is not None or job.choices, self.formalisms[:1]),
            ("readings", job.readings is not None, last),
            ("state", job.state, self.formalisms),
            ("history", job.history, self.formalisms),
            ("explain", job.explain, self.formalisms),
            *((name, getattr(job, name), self.formalisms) for name in (RANKING if job.ranks else ())),
        ):
            if is_given and not any(name in each.serves for each in servers):
                self._warn(f"`{name}` has no effect on these rules")

    def _give_option(self, written: str, value: Any) -> None:
        address, _, name = written.rpartition(":")
        try:
            places = marks.positions(address, self.chain) if address else range(len(self.chain))
        except InputError as error:
            return self._refuse("unknown option", error)
        takers = [(place, option) for place in places if (option := self._declared(place).get(name))]
        if not takers:
            known = list(dict.fromkeys(each for place in places for each in self._declared(place)))
            return self._refuse("unknown option", InputError(unknown_option(name, known)))
        takers = [
            each for each in takers if name not in self.formalisms[each[0]].idle_options(self.chain[each[0]])
        ]
        if not takers:
            self._warn(f"the option {written} has no effect on these rules")
        for place, option in takers:
            stage = self.plan.stages[place]
            stage.given = {**stage.given, name: self._value(option, value)}
        return None

    def _declared(self, place: int) -> dict[str, Option]:
        return _options(self.formalisms[place])

    def _value(self, option: Option, value: Any) -> Any:
        try:
            return option.type.read(value, self.limits)
        except ValueError:
            message = f"the option {option.name} is {option.type.expected}, not {str(value)[:60]!r}"
        if option.fallback is None:
            raise InputError(message)
        self._warn(f"{message}; it is taken as {int(option.fallback)}")
        return option.fallback

    def _give_rule_numbers(self) -> None:
        disabled: list[set[int]] = [set() for _ in self.chain]
        why: list[dict[int, None]] = [{} for _ in self.chain]
        for written in self.job.disable:
            try:
                for place, number in self._rules(written):
                    disabled[place].add(number)
            except InputError as error:
                self._refuse("disable", error)
        for written in self.job.why:
            for place, number in self._rules(written):
                why[place][number] = None
        for stage in self.plan.stages:
            stage.disabled, stage.why = sorted(disabled[stage.position]), list(why[stage.position])

    def _rules(self, written: int | str) -> Iterator[tuple[int, int]]:
        """The stages' places and the rule numbers that `3` or `t2x:3` means."""
        address, _, digits = written.rpartition(":") if isinstance(written, str) else ("", "", written)
        try:
            number = int(digits)
        except ValueError:
            raise InputError(
                f"a rule is named by its number, as in 3 or t2x:3, not {written!r:.80}"
            ) from None
        places = marks.positions(address, self.chain) if address else range(len(self.chain))
        marks.check_number(number, [self.chain[place] for place in places])
        return ((place, number) for place in places if number <= self.chain[place].highest)

    def _give_trace(self) -> None:
        job, plan = self.job, self.plan
        if any("explain" in each.serves and not each.explains_words for each in self.formalisms):
            has_words = any(each.explains_words for each in self.formalisms)
            facts = [_spelt(fact, self.limits, has_words) for fact in job.explain]
        else:
            facts = []
        plan.shown = [-1] * len(self.chain)
        if job.only and not job.trace:
            self._warn("`only` has no effect without a trace")
        elif job.only:
            try:
                plan.shown = [marks.selected(job.only, place, self.chain) for place in range(len(self.chain))]
            except InputError as error:
                self._refuse("only", error)
        if facts:
            plan.trace = Trace(self.limits.max_trace * _EXPLAINING_ROOM)
            plan.trace.asked = facts
        elif job.trace:
            plan.trace = Trace(self.limits.max_trace, bool(job.only))
        for stage, shown in zip(plan.stages, plan.shown, strict=True):
            stage.trace, stage.shown = plan.trace, -1 if facts else shown


def _spelt(fact: str, limits: Limits, may_be_word: bool) -> str:
    from xfer.terms import notation
    from xfer.text.composition import composed

    try:
        return notation.show(notation.parse(composed(fact), limits.max_nesting))
    except notation.NotationError as error:
        if "(" not in fact and (may_be_word or fact.startswith("^") or "<" in fact):
            return fact
        raise InputError(f"explain: {error.message}, in {fact[:80]!r}") from None


def _check_format(verb: str, name: str, declared: Sequence[str]) -> None:
    if ALIASES.get(name, name) not in declared:
        raise InputError(f"these rules cannot {verb} the format {name!r}; they {verb} {', '.join(declared)}")


@cache
def _options(formalism: Formalism) -> dict[str, Option]:
    return {option.name: option for option in formalism.options}


@cache
def _defaults(name: str) -> dict[str, Any]:
    return {option.name: option.default for option in formalisms.get(name).options}
