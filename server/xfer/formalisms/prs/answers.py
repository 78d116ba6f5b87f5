"""The `why` records of `prolog/prs/why.pl`, in words."""

from __future__ import annotations

import os
import re
from collections.abc import Sequence
from typing import Any

from xfer import resources
from xfer.events import Answer, Cause, Unmet, answer_of
from xfer.formalisms.prs import events, hints
from xfer.formalisms.stages import Stage
from xfer.prolog_host.calls import Prolog
from xfer.terms.notation import show

_VARIABLE = re.compile(r"`[\s\S]|%[^\s.,;|()\[\]{}:`]+")
_NO_MATCH = {
    "no_reading": "it did not run, since no reading was left",
    "erratic": "it matches when the job is run again, so an attachment does not always give the same answer",
    "unknown": "the search for its nearest match was given up",
}


def prepare(prolog: Prolog) -> None:
    prolog.offer("skeleton", hints.skeleton)
    prolog.call("loader:load_runtime", os.path.join(resources.PROLOG, "prs", "why.pl"))


def answer(stages: Sequence[Stage], place: str, number: str, origin: Any, outcome: Any) -> Answer:
    rule = events.rule(stages[int(place)].ruleset.name, number, origin)
    bare = answer_of(rule, "") | {"pattern": None, "consumed_by": None}
    match outcome:
        case ("applied", times):
            how_often = "once" if times == "1" else f"{times} times"
            return bare | {"applied": True, "message": f"it applied {how_often}"}
        case "off":
            return bare | {"message": "it did not run, since it is switched off"}
    return _Miss(stages, place, events.bindings(origin[6]), outcome).complete(bare)


class _Miss:
    """The answer about a rule that did not apply. In a record, another rule is `Stage-Number`."""

    def __init__(self, stages: Sequence[Stage], place: str, atoms: dict[str, str], outcome: Any) -> None:
        self._stages, self._place, self._atoms = stages, place, atoms
        _, self._found, causes, unchecked, moves, shown, self._is_thorough = outcome
        self._causes, self._unchecked, self._shown = causes.items, unchecked.items, shown.items
        self._moves = {side: int(number) for side, number in moves.items}
        self._bindings: dict[str, str] = {}
        self._hints: list[str] = []
        self._blamed: list[Any] = []

    def complete(self, answer: Answer) -> Answer:
        if isinstance(self._found, str):
            answer |= {"message": _NO_MATCH[self._found], "gave_up": self._found == "unknown"}
        else:
            self._describe(answer, *self._found[1:])
        answer["hints"] = [*self._hints, *(hints.of_option(*each[1:]) for each in self._shown)]
        answer["causes"] = [self._cause(each) for each in self._causes]
        answer["move_before"], answer["move_after"] = self._moves.get("before"), self._moves.get("after")
        others = [each for each in self._causes if each not in self._blamed]
        answer["advice"] = [
            *(f"it applies once {self._name(each)} is disabled" for each in others),
            *(f"it applies if it is moved {side} rule {number}" for side, number in self._moves.items()),
        ]
        if self._is_thorough == "false" and not answer["gave_up"]:
            answer["gave_up"] = True
            answer["advice"].append("the search for rules that hinder it was given up before all were tried")
        return answer

    def _describe(
        self, answer: Answer, met: str, untested: Any, lacks: Any, bindings: Any, is_dead: str, is_proven: str
    ) -> None:
        self._bindings = events.bindings(bindings)
        unmet = [self._unmet(condition, lack) for _, condition, lack in lacks.items]
        taken = [each for each in unmet if "consumed_by" in each and "ruleset" not in each]
        chief = next(iter([each for each in taken if each["would_apply"]] or taken or unmet))
        late = [each["added_by"] for each in unmet if "added_by" in each]
        answer |= {
            "pattern": chief.get("within", chief["pattern"]),
            "bindings": self._bindings,
            "closest": chief["closest"],
            "added_by": max(late, default=None),
            "unmet": unmet,
            "met": int(met),
            "untested": list(map(self._filled, untested.items)),
            "gave_up": is_proven == "false",
        }
        if taken:
            answer["consumed_by"], answer["would_apply"] = chief["consumed_by"], chief["would_apply"]
        reasons = []
        for before, each in zip([None, *unmet], unmet, strict=False):
            if (within := each.get("within")) and not (before and before.get("within") == within):
                reasons.append(f"no alternative of {within} matches")
            reasons.append(each["message"])
        if is_dead == "true":
            reasons = ["it matches only in readings that stop has removed"]
        reasons += [self._verdict(each) for each in self._blamed]
        if is_proven == "false":
            reasons.append("the search was given up, so there may be a nearer match")
        answer["message"] = "; ".join(reasons)

    def _unmet(self, condition: Any, lack: Any) -> Unmet:
        text = self._filled(condition[1])
        unmet: Unmet = {"pattern": text, "reason": "failed", "message": "", "closest": []}
        if condition[2].items:
            unmet["within"] = self._filled(condition[2].items[0])
        match lack:
            case ("lacks", *fields):
                self._lacking(unmet, *fields)
            case ("blocked", facts, makers):
                there = _shown(facts)
                reasons = [f"{text} is blocked" + (f" by {', '.join(there)}" if there else "")]
                for _, maker, fact in sorted(makers.items, key=lambda pair: pair[1] not in self._causes)[:1]:
                    reasons.append(f"{self._name(maker)} added {show(fact)}")
                    unmet["made_by"] = self._number(unmet, maker)
                unmet |= {"reason": "blocked", "closest": there, "message": "; ".join(reasons)}
            case ("error", message):
                unmet["message"] = f"{text} raises an error{self._values(text)}: {message}"
            case _:
                unmet["message"] = f"{text} fails{self._values(text)}"
        return unmet

    def _lacking(
        self, unmet: Unmet, mode: str, wanted: Any, deed: Any, elsewhere: Any, closest: Any, repairs: Any
    ) -> None:
        fact = unmet["pattern"].removeprefix("+") if wanted == "%%" else show(events.opened(wanted))
        unmet |= {"fact": fact, "closest": _shown(closest)}
        match elsewhere:
            case ("other_readings", facts):
                unmet["reason"] = "other_reading"
                reasons = [f"{', '.join(_shown(facts))} is not in the same reading as the rest of the match"]
            case ("stopped", facts):
                unmet["reason"] = "stopped"
                reasons = [f"{', '.join(_shown(facts))} is only in readings that stop has removed"]
            case _:
                unmet["reason"] = "missing"
                reasons = [f"the table has no {fact}" if mode == "row" else f"there is no {fact}"]
        match deed:
            case ("consumed", rule):
                reasons.append(f"{self._name(rule)} consumed {fact}")
                unmet["consumed_by"] = self._number(unmet, rule)
                unmet["would_apply"] = None if rule in self._unchecked else rule in self._causes
                self._blamed += [] if rule in self._blamed else [rule]
            case ("late", rule):
                reasons.append(f"{self._name(rule)} adds {fact}, but comes later")
                unmet["added_by"] = self._number(unmet, rule)
            case _ if unmet["closest"] and elsewhere == "nowhere":
                reasons.append(f"the closest: {', '.join(unmet['closest'])}")
        unmet["message"] = "; ".join(reasons)
        self._hints += [hints.of_repair(wanted, repair, found) for _, repair, found in repairs.items]

    def _verdict(self, rule: Any) -> str:
        if rule in self._unchecked:
            return f"whether it applies without {self._name(rule)} is not known, since that was not tried"
        if rule in self._causes:
            return f"it applies once {self._name(rule)} is disabled"
        return f"but disabling {self._name(rule)} does not make it apply"

    def _filled(self, text: str) -> str:
        """A condition with the atoms of its template call."""
        return _VARIABLE.sub(lambda name: self._atoms.get(name[0], name[0]), text)

    def _values(self, text: str) -> str:
        own = [name for name in self._bindings if re.search(re.escape(name) + r"(?!\w)", text)]
        return " with " + ", ".join(f"{name} = {self._bindings[name]}" for name in own) if own else ""

    def _cause(self, rule: Any) -> Cause:
        return {"ruleset": self._stages[int(rule[1])].ruleset.name, "rule": int(rule[2])}

    def _name(self, rule: Any) -> str:
        if rule[1] == self._place:
            return f"rule {rule[2]}"
        stage = self._stages[int(rule[1])]
        return f"rule {rule[2]} of {stage.ruleset.name} (stage {stage.position + 1})"

    def _number(self, unmet: Unmet, rule: Any) -> int:
        """The rule's number. If it is in another rule set, `unmet` names that."""
        if rule[1] != self._place:
            unmet["ruleset"] = self._cause(rule)["ruleset"]
        return int(rule[2])


def _shown(facts: Any) -> list[str]:
    return [show(events.opened(fact)) for fact in facts.items]
