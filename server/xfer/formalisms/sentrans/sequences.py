"""Compiles a match, a pattern or one side of an environment to a chain of predicates.

Each is `step(Slot, Items0, Hits0, Items, Hits)`; `prolog/sentrans/matching.pl` describes the terms.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Literal

from xfer.formalisms.sentrans.masks import Masks
from xfer.formalisms.sentrans.syntax import Element, Program, Unit, root, units
from xfer.terms.prolog import to_prolog

Mode = Literal["match", "some", "all"]
"""In an environment, some or all of each word's readings must fit."""

_STATE = "S, R0, T0, R, T"


@dataclass(frozen=True)
class Manner:
    mode: Mode
    leftward: bool = False


class Sequences:
    def __init__(self, program: Program, masks: Masks) -> None:
        self._program, self._masks = program, masks
        self.clauses: list[str] = []
        self.roots: set[str] = set()
        """The names that the clauses test roots for."""
        self._known: dict[object, str] = {}
        self._count = 0

    def atom(self, name: str) -> str:
        return to_prolog(self._program.raw(name))

    def match(self, elements: tuple[Element, ...], probed: bool = False) -> str:
        """A hit's slot is the number of its unit.

        A probed match notes each unit that it gets to, and may pass over those that do not match.
        """
        return self._chain(units(elements), Manner("match"), numbered=True, probed=probed)

    def gap_narrowing(self, elements: tuple[Element, ...]) -> list[str]:
        """Goals that make Hits from Found. In a replacement whose match ends `... X #`, the original leaves
        each word of the gap that could be an X with only those readings, and real texts show it."""
        sequence = units(elements)
        if [unit[0].form for unit in sequence[-3:]] != ["gap", "word", "edge"] or any(
            each.pattern or each.repeated or each.optional for each in sequence[-2]
        ):
            return ["Hits = Found"]
        fitting = self._filter(sequence[-2], False)
        return [f"sentrans_matching:narrow_gap(Found, {len(sequence) - 2}, Module:{fitting}, Hits)"]

    def side(self, elements: tuple[Element, ...], manner: Manner) -> str:
        key = (elements, tuple(each.limit for each in elements), manner)
        if key not in self._known:
            self._known[key] = self._chain(units(elements)[:: -1 if manner.leftward else 1], manner)
        return self._known[key]

    def _name(self, stem: str) -> str:
        self._count += 1
        return f"{stem}_{self._count}"

    def _define(self, name: str, *goals: str, head: str = _STATE) -> str:
        self.clauses.append(f"{name}({head}) :-\n    " + ",\n    ".join(filter(None, goals)) + ".\n")
        return name

    def _chain(
        self, sequence: list[Unit], manner: Manner, numbered: bool = False, probed: bool = False
    ) -> str:
        following = None
        for index, unit in reversed(list(enumerate(sequence))):
            slot = "S" if not numbered else "edge" if unit[0].form == "edge" else str(index + 1)
            before = sequence[index - 1] if index else None
            goals = [f"sentrans_why:reached({index}, R0, T0)"] if probed else []
            items = "R0"
            if manner.leftward and unit[-1].form != "mark":
                goals.append("sentrans_matching:skip_format(R0, Start)")
                items = "Start"
            step = self._step(unit, before, manner, slot, items, is_last=following is None)
            if probed:
                step = [f"( {', '.join(step)}\n    *-> true ; sentrans_why:missed({index}, R0, T0, R1, T1) )"]
            goals += step
            goals.append(f"{following}(S, R1, T1, R, T)" if following else "R = R1, T = T1")
            following = self._define(self._name("step"), *goals)
        assert following
        return following

    def _step(
        self, unit: Unit, before: Unit | None, manner: Manner, slot: str, items: str, is_last: bool
    ) -> list[str]:
        """Goals that lead from `items` and T0 to R1 and T1."""
        state = f"{slot}, {items}, T0, R1, T1"
        core = root(unit)
        if core and core.form == "gap":
            opened = manner.mode == "match" and before and before[0].form == "edge"
            return [f"sentrans_matching:{'opening_gap' if opened else 'gap'}({core.limit}, {state})"]
        if not (core and (core.pattern or core.repeated)):
            looks_back = manner.mode == "match" and before is None
            return [self._once(unit, manner, slot, items, "R1", "T1", looks_back)]
        place = unit.index(core)
        early, late = unit[:place], unit[place + 1 :]
        if manner.leftward:
            early, late = late, early
        goals = []
        if not all(each.optional for each in early):
            goals.append(self._item(early, manner, slot, items, "_", "_"))
        if core.repeated:
            goals.append(f"{self._repeat(core, manner, is_last and not late)}({state.replace('T1', 'T2')})")
        else:
            goals.append(self._once((core,), manner, slot, items, "R1", "T2"))
        if all(each.optional for each in late):
            return [*goals, "T1 = T2"]
        enough = "Still == Were" if manner.mode == "all" else "Still = [_|_]"
        return [
            *goals,
            "sentrans_matching:last_hit(T2, Were, Still, T1)",
            f"{self._filter(late, manner.leftward)}(Were, Still), {enough}",
        ]

    def _once(
        self,
        unit: Unit,
        manner: Manner,
        slot: str,
        items: str,
        rest: str,
        hits: str,
        looks_back: bool = False,
    ) -> str:
        """One item or pattern. What is optional is taken if any reading fits, and never given back."""
        if not all(each.optional for each in unit):
            return self._item(unit, manner, slot, items, rest, hits, looks_back)
        head = root(unit) or unit[0]
        needed = tuple(replace(each, optional=False) if each is head else each for each in unit)
        take = self._item(needed, manner, slot, items, rest, hits, looks_back)
        test, then = take, "true"
        if manner.mode == "all":
            test = "\\+ \\+ (" + self._item(needed, replace(manner, mode="some"), slot, items, "_", "_") + ")"
            then = take
        return f"(   {test}\n    ->  {then}\n    ;   {rest} = {items}, {hits} = T0\n    )"

    def _repeat(self, element: Element, manner: Manner, is_greedy: bool) -> str:
        single = (replace(element, optional=False, repeated=False),)
        one = self._item(single, manner, "S", "R0", "R1", "T1") + ", \\+ same_term(R0, R1)"
        first, further, stop = self._name("repeat"), self._name("further"), "R = R0, T = T0"
        again = f"{first}(S, R0, T0, R, T)"
        self._define(first, one, f"{further}(S, R1, T1, R, T)")
        if is_greedy:
            fits = self._item(single, replace(manner, mode="some"), "S", "R0", "Next", "_")
            self._define(further, f"( \\+ \\+ ({fits}, \\+ same_term(R0, Next)) -> {again} ; {stop} )")
        else:
            self._define(further, f"( {stop} ; {again} )")
        return further if element.optional else first

    def _item(
        self,
        unit: Unit,
        manner: Manner,
        slot: str,
        items: str,
        rest: str,
        hits: str,
        looks_back: bool = False,
    ) -> str:
        head = unit[0]
        item, readings, kept, mask = (self._name(stem) for stem in ("Item", "Readings", "Kept", "Mask"))
        passed = f"{items} = [{item}|{rest}], {hits} = h({slot}, {item}, any, T0)"
        if head.form == "edge":
            test = f"at_start({items}, T0)" if looks_back else f"at_end({items})"
            return ("\\+ " if head.negated else "") + f"sentrans_matching:{test}, {passed}"
        if head.pattern:
            elements = self._program.patterns[head.pattern]
            if head.negated:
                opposite = {"all": Manner("some", manner.leftward), "some": Manner("all", manner.leftward)}
                name = self.side(elements, opposite.get(manner.mode, manner))
                return f"\\+ {name}({slot}, {items}, T0, _, _), {passed}"
            call = f"{self.side(elements, manner)}({slot}, {items}, T0, {rest}, {hits})"
            return f"( {call} -> true )" if manner.mode == "match" else call
        bits = self._masks.unit(unit)
        goals = (
            f"{items} = [{item}|{rest}], {item} = i({mask}, _, {readings}, _, _, _)",
            f"{mask} /\\ {bits} =:= {bits}" if bits else "",
            f"{self._filter(unit, manner.leftward)}({readings}, {kept})",
            f"{kept} == {readings}" if manner.mode == "all" else f"{kept} = [_|_]",
            f"{hits} = h({slot}, {item}, {kept}, T0)",
        )
        return ",\n    ".join(filter(None, goals))

    def _filter(self, unit: Unit, leftward: bool) -> str:
        """A predicate that selects the readings that fit a unit."""
        core = root(unit)
        # An optional root beside a required affix is required too, if the root is tested first.
        if core and core.optional:
            ahead = unit[unit.index(core) + 1 :] if leftward else unit[: unit.index(core)]
            if all(each.optional for each in ahead):
                unit = tuple(replace(each, optional=False) if each is core else each for each in unit)
        if unit not in self._known:
            name = self._known[unit] = self._name("readings")
            self.clauses.append(f"{name}([], []).\n")
            self._define(
                name,
                "Reading = r(_, Category, M0)",
                f"(   {self._conditions(unit)}\n    ->  Kept = [Reading|More]\n    ;   Kept = More\n    )",
                f"{name}(Readings, More)",
                head="[Reading|Readings], Kept",
            )
        return self._known[unit]

    def _conditions(self, unit: Unit) -> str:
        goals, morphemes = [], "M0"
        for index, element in enumerate(unit):
            names = set(element.names or ())
            rivals = (each for each in unit[index + 1 :] if each.kind == element.kind)
            takes = not element.negated and any(names.intersection(each.names or ()) for each in rivals)
            left = f"M{index + 1}" if takes else None
            test = self._test(element, morphemes, left)
            if not element.optional:
                goals.append(f"\\+ ({test})" if element.negated else test)
            elif takes:
                goals.append(f"( {test} -> true ; {left} = {morphemes} )")
            morphemes = left or morphemes
        return ",\n        ".join(goals) or "true"

    def _test(self, element: Element, morphemes: str, left: str | None) -> str:
        """The test of one element.

        `left` is the variable for the other morphemes, given when a later element must not match the same
        one.
        """
        goals, name = [], self._name("Name")
        if element.categories is not None:
            if element.of_root:
                goals.append(f"memberchk(m(r, _, Root{name}, _), M0)")
            goals.append(self._among("Root" + name if element.of_root else "Category", element.categories))
        if element.has is not None:
            goals.append(f"sentrans_matching:has_property(M0, {self.atom(element.has)})")
        if element.names is not None:
            if element.kind == "r":
                self.roots.update(element.names)
            is_single = len(element.names) == 1
            morpheme = f"m({element.kind}, {self.atom(element.names[0]) if is_single else name}, _, _)"
            test = "true" if is_single else self._among(name, element.names)
            if left:
                goals.append(f"( lists:select({morpheme}, {morphemes}, {left}), {test} -> true )")
            elif is_single:
                goals.append(f"memberchk({morpheme}, {morphemes})")
            else:
                goals.append(f"( lists:member({morpheme}, {morphemes}), {test} -> true )")
        return ", ".join(goals) or "true"

    def _among(self, variable: str, names: tuple[str, ...]) -> str:
        if len(names) < 2:
            return f"{variable} == {self.atom(names[0])}" if names else "fail"
        return f"{self.members(names)}({variable})"

    def members(self, names: tuple[str, ...]) -> str:
        """A predicate that is true of these names."""
        if ("class", names) not in self._known:
            name = self._known["class", names] = self._name("class")
            self.clauses += [f"{name}({self.atom(each)}).\n" for each in names] or [f"{name}(_) :- fail.\n"]
        return self._known["class", names]
