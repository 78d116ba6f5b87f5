"""Works out from a program which facts its rules can see, and which they need before any can fire."""

from __future__ import annotations

import json
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import TypeAlias

from xfer.formalisms.prs.program import Program, Shape
from xfer.formalisms.prs.syntax import Attachment, Conditions, Either, Ordered, Pattern, Rule, leaves
from xfer.terms import List, Term, Var, arguments, functor, subterms, variables
from xfer.terms.prolog import to_prolog

Slot: TypeAlias = tuple[str, int, int]
"""A predicate, its arity, and an argument; 0 stands for the predicate alone."""
Needs: TypeAlias = list[tuple[Slot, set[Term]]]

_MOST_BRANCHES = 16
# The first two search the whole input. The others print, which must not happen twice for one sentence.
_NEEDS_ALL = re.compile(
    r"\b(?:new_constant|generated_symbol|(?:format(?:_if)?|write\w*|print\w*|pp\w*|time_\w+)(?=\((?!atom\()))"
)
_OWN_MEMBER = re.compile(r"(?:\A|\.\s|\*/)(?:\s|%[^\n]*\n)*'?member(?:chk)?'?\(")


def described(program: Program, fixed: bool) -> str:
    """JSON, which `views.py` reads."""
    rows: dict[Shape, list[tuple[str, ...]]] = defaultdict(list)
    for rule in program.rules:
        rows[rule.shape].append(rule.row)
    code = [file.text for each in program.code for file in each.files.values()]
    survey = _Survey(fixed, not any(map(_OWN_MEMBER.search, code)))
    survey.sees_all = any(map(_NEEDS_ALL.search, code))
    for shape, own in rows.items():
        survey.add(shape, own)
    patterns = [[*key, list(map(_listed, values))] for key, values in survey.patterns.items()]
    triggers = [
        [[*slot, _listed(values)] for slot, values in zip(slots, sets, strict=True)]
        for slots, sets in survey.triggers.items()
    ]
    summary = {"patterns": None if survey.sees_all else patterns, "triggers": triggers}
    return json.dumps(summary | {"remembers": survey.remembers}, separators=(",", ":"), ensure_ascii=False)


def _listed(values: set[Term] | None) -> list[list[str]] | None:
    """The atoms, and the other terms as Prolog text."""
    if values is None:
        return None
    atoms = sorted(value for value in values if isinstance(value, str))
    return [atoms, sorted(to_prolog(value) for value in values if not isinstance(value, str))]


class _Survey:
    """Rules of one form are merged, so the answer stays small. It errs towards seeing and firing."""

    def __init__(self, fixed: bool, trusts_member: bool) -> None:
        self.fixed, self.trusts_member = fixed, trusts_member
        self.patterns: dict[tuple[str, int], list[set[Term] | None]] = {}
        self.triggers: dict[tuple[Slot, ...], list[set[Term]]] = {}
        self.sees_all = self.remembers = False
        self.columns: dict[Var, set[Term]] = {}
        """The values that some variables of the present shape are confined to."""

    def add(self, shape: Shape, rows: Sequence[tuple[str, ...]]) -> None:
        rule = shape.rule
        self.columns = {name: {row[place] for row in rows} for place, name in enumerate(shape.parameters)}
        if (names := self._listed_names(rule)) is not None:
            self._add_any_fact_named(names)
            left: Conditions = ()
        else:
            left = rule.conditions
            for needs in self._rule_needs(rule):
                self._trigger(needs)
        for leaf in leaves((*left, *rule.right)):
            if isinstance(leaf, Attachment):
                self.sees_all |= bool(_NEEDS_ALL.search(to_prolog(leaf.goal)))
            elif leaf.mode in ("plain", "keep", "everywhere"):
                self._see(leaf.term)
        for leaf in leaves(rule.right):
            key = functor(leaf.term) if isinstance(leaf, Pattern) else None
            self.remembers |= key is None or key[0] in ("state", "qp", "$splice") or "xfr_history" in key[0]

    def _listed_names(self, rule: Rule) -> set[Term] | None:
        """The names in `qp(%Name, %%), {memberchk(%Name, [a, b])}`, the way to clear working facts away."""
        match rule.conditions:
            case (
                Pattern(("qp", Var() as name, Var()), _, "plain" | "keep"),
                Attachment(("memberchk" | "member", tested, List(items, None))),
            ) if tested == name and self.trusts_member and all(isinstance(item, str) for item in items):
                return set(items)
        return None

    def _add_any_fact_named(self, names: set[Term]) -> None:
        for name in sorted(map(str, names)):
            self.patterns[name, -1] = []
            self.triggers[((name, -1, 0),)] = [set()]

    def _values(self, term: Term) -> set[Term] | None:
        if isinstance(term, Var):
            return self.columns.get(term)
        if isinstance(term, str):
            return {term}
        return None if variables(term) or _has_qp(term) else {term}

    def _see(self, term: Term) -> None:
        key = functor(term)
        if key is None or key in (("qp", 2), ("$splice", 1)) or key[0] == "store_in_xfr_history":
            names = self._values(arguments(term)[0]) if key == ("qp", 2) else None
            self.sees_all |= names is None
            self.patterns |= {(name, -1): [] for name in names or () if isinstance(name, str)}
            return
        known = self.patterns.get(key) or self.patterns.setdefault(key, [set() for _ in range(key[1])])
        for place, argument in enumerate(arguments(term)):
            if (values := self._values(argument)) is None:
                known[place] = None
            elif (before := known[place]) is not None:
                before |= values

    def _trigger(self, needs: Needs) -> None:
        slots = tuple(slot for slot, _ in needs)
        known = self.triggers.get(slots) or self.triggers.setdefault(slots, [set() for _ in needs])
        for before, (_, values) in zip(known, needs, strict=True):
            before |= values

    def _rule_needs(self, rule: Rule) -> list[Needs]:
        """An attachment can print or go wrong, so only the patterns that are matched before any count."""
        conditions = rule.conditions
        if rule.iterator is not None and _acts(rule.iterator):
            conditions = rule.iterator
        if any(_acts(each.conditions) for each in _ordered(conditions)) or any(
            isinstance(leaf, Pattern) and _has_qp(leaf.term) and self._may_go_wrong(leaf.term, conditions)
            for leaf in leaves(conditions)
        ):
            return [[]]
        if self.fixed:
            first = next((n for n, each in enumerate(conditions) if _acts((each,))), len(conditions))
            conditions = conditions[:first]
        return self._needs(conditions)

    def _may_go_wrong(self, term: Term, conditions: Conditions) -> bool:
        """Whether a `qp` could be given a name that is no atom."""
        names = [arguments(part)[0] for part in subterms(term) if functor(part) == ("qp", 2)]
        used = [v for leaf in leaves(conditions) if isinstance(leaf, Pattern) for v in variables(leaf.term)]
        return any(
            not isinstance(name, str | Var) or (self._values(name) is None and used.count(name) > 1)  # type: ignore[arg-type]
            for name in names
        )

    def _needs(self, conditions: Conditions) -> list[Needs]:
        """The needs of each way to match."""
        ways: list[Needs] = [[]]
        for condition in conditions:
            own: list[Needs] = [[]]
            match condition:
                case Pattern(term, _, "plain" | "keep"):
                    own = self._pattern_needs(term)
                case Ordered(inner):
                    own = self._needs(inner)
                case Either(branches):
                    own = [way for branch in branches for way in self._needs(branch)]
            if len(own) == 1:
                for way in ways:
                    way += own[0]
            elif len(ways) * len(own) <= _MOST_BRANCHES:
                ways = [way + more for way in ways for more in own]
        return ways

    def _pattern_needs(self, term: Term) -> list[Needs]:
        key = functor(term)
        if key == ("qp", 2) and (names := self._values(arguments(term)[0])):
            return [[((name, -1, 0), set())] for name in sorted(map(str, names))]
        if key is None or key == ("qp", 2):
            return [[]]
        values = enumerate(map(self._values, arguments(term)), 1)
        return [[((*key, place), own) for place, own in values if own is not None] or [((*key, 0), set())]]


def _has_qp(term: Term) -> bool:
    return any(functor(part) == ("qp", 2) for part in subterms(term))


def _acts(conditions: Conditions) -> bool:
    return any(isinstance(leaf, Attachment) for leaf in leaves(conditions))


def _ordered(conditions: Conditions) -> Iterator[Ordered]:
    for condition in conditions:
        if isinstance(condition, Ordered):
            yield condition
        elif isinstance(condition, Either):
            for branch in condition.branches:
                yield from _ordered(branch)
