"""The clauses that find the matches of one shape of rule."""

from __future__ import annotations

import itertools
from collections.abc import Iterable
from dataclasses import dataclass, field

from xfer.formalisms.clauses import AnyOf, Goal, IfElse, clause
from xfer.formalisms.prs.conditions import Compiled, explaining
from xfer.formalisms.prs.plan import COMPARISONS, Choose, Find, Guard, Planner, Refute, Run, Step
from xfer.formalisms.prs.program import Program, Shape
from xfer.formalisms.prs.syntax import (
    ANONYMOUS,
    Attachment,
    Conditions,
    Either,
    Ordered,
    Pattern,
    leaves,
    occurrences,
    written_name,
)
from xfer.terms import List, Term, Var, arguments, functor, list_of, rebuild, variables

_STORE = Var("Store ")


@dataclass
class Shared:
    """What the shapes of a rule set have in common."""

    program: Program
    fixed: bool
    indexes: dict[tuple[str, int, int], str] = field(default_factory=dict)
    """The number of each index that some pattern uses, by predicate, arity and argument."""
    attachments: list[tuple[Attachment, Term, Term]] = field(default_factory=list)
    """Each attachment, the head of the clause that runs it, and its goal."""


def table_name(key: tuple[str, int]) -> str:
    """The predicate that holds a table. Its name has a space, so it cannot clash with one of Prolog's."""
    return f"table {key[0]}"


def clauses(number: int, shape: Shape, shared: Shared) -> tuple[str, str]:
    """The clauses that run a shape, and those that explain it."""
    return _Matcher(str(number), shape, shared).clauses()


class _Matcher:
    def __init__(self, number: str, shape: Shape, shared: Shared) -> None:
        self.number = number
        self.rule = shape.rule
        self.parameters = shape.parameters
        self.shared = shared
        program = shared.program
        self.planner = Planner(program.instantiation, {("PRED", 2, 2), *program.indexes}, shared.fixed)
        self.serial = itertools.count(1)
        self.negations: list[str] = []
        self.compiled = Compiled()

    def fresh(self, stem: str) -> Var:
        return Var(f"{stem} fresh {next(self.serial)}")

    def clauses(self) -> tuple[str, str]:
        rule = self.rule
        row: Term = List(self.parameters)
        known: set[Var] = set(self.parameters)
        possible: set[Var] = set()
        text = ""
        if rule.iterator is not None:
            possible = set(occurrences(rule.iterator, negated=False))
            passed = List(tuple(dict.fromkeys(occurrences(rule.iterator, negated=False))))
            text = self.items(rule.iterator, row, passed)
            row = ("-", row, passed)
            known |= _certain(rule.iterator)
        start = self.fresh("C")
        steps = self.planner.plan(rule.left, known, possible)
        self.compiled.steps += steps
        body, end = self.goals(steps, start)
        consumed = self.used(rule.left, ("plain",), body, List())
        kept = self.used(rule.left, ("keep", "static", "dynamic"), body, List())
        added = self.actions(body)
        bound = dict.fromkeys(occurrences(rule.conditions, negated=False))
        named = [v for v in bound if not v.name.startswith(ANONYMOUS) and v not in self.parameters]
        bindings = List(tuple(("=", written_name(variable), variable) for variable in named))
        head = ("match", self.number, row, _STORE, start, end, consumed, added, kept, bindings)
        creates = not set(occurrences(rule.right)) <= known | _certain(rule.left)
        kind = "recursive" if "*" in rule.arrow else "optional" if "?" in rule.arrow else "obligatory"
        manner = ("manner", kind, _truth(rule.arrow[0] != "+"), _truth(creates))
        control: Term = "once" if rule.iterator is None else ("iterate", _truth(_repeatable(rule.left)))
        only_adds = (
            isinstance(added, List) and not added.tail and all(functor(a) == ("add", 1) for a in added.items)
        )
        if control == "once" and kind == "obligatory" and only_adds and not creates and _connected(steps):
            control = "plain"
        shape = clause(("shape", self.number, control, manner))
        matching = "".join([shape, text, clause(head, body), *self.negations])
        return matching, explaining(self.number, List(self.parameters), rule, self.compiled, bindings)

    def items(self, iterator: Conditions, row: Term, passed: Term) -> str:
        start = self.fresh("C")
        steps = self.planner.plan(iterator, set(self.parameters), set())
        self.compiled.steps += steps
        body, end = self.goals(steps, start)
        used = self.used(iterator, ("plain", "keep", "static", "dynamic"), body, List(), tagged=True)
        return clause(("item", self.number, row, _STORE, start, end, used, passed), body)

    def goals(self, steps: Iterable[Step], context: Var) -> tuple[list[Goal], Var]:
        """The goals that narrow `context`, and the variable that holds what is left of it."""
        body: list[Goal] = []
        for step in steps:
            after = self.fresh("C")
            match step:
                case Find():
                    goals, after = self.find(step, context, after)
                    body += goals
                case Choose(selector, branches):
                    options = [self.goals(branch, context) for branch in branches]
                    body.append(
                        AnyOf(
                            [
                                [("=", selector, str(number)), *goals, ("=", after, end)]
                                for number, (goals, end) in enumerate(options, 1)
                            ]
                        )
                    )
                case Run(attachment, guard):
                    body += _guarded(guard, self.call(attachment), [])
                    after = context
                case Refute(inner, passed, guard):
                    goal = ("absent", self.negation(inner, passed), context, after)
                    body += _guarded(guard, [goal], [("=", after, context)])
            context = after
        return body, context

    def find(self, step: Find, before: Var, after: Var) -> tuple[list[Goal], Var]:
        parts: list[Term] = []
        fact = self.without_qp(step.pattern.term, parts)
        self.compiled.facts[id(step.pattern)] = fact, parts
        # A known predicate narrows the search; what is found is taken apart from the outside in.
        first: list[Goal] = [("qp_if_known", *arguments(part)) for part in parts[-1:] if part[3] == fact]  # type: ignore[index]
        last = list(reversed(parts))
        key = functor(fact)
        if step.pattern.mode in ("static", "dynamic"):
            assert key is not None
            row: Term = (table_name(key), *arguments(fact)) if key[1] else table_name(key)
            if step.pattern.mode == "static":
                return [row, *last], before
            either = AnyOf([[row, ("=", after, before)], [("entry", _STORE, fact, before, after)]])
            return [either, *last], after
        if step.index is None or key is None:
            return [*first, ("fact", _STORE, fact, before, after), *last], after
        index = self.shared.indexes.setdefault((*key, step.index), str(len(self.shared.indexes) + 1))
        return [
            ("fact_by", _STORE, index, arguments(fact)[step.index - 1], fact, before, after),
            *last,
        ], after

    def without_qp(self, term: Term, goals: list[Term]) -> Term:
        """The term with a fresh variable in place of each `qp`.

        The goals that bind those variables are added to `goals`, innermost first.
        """
        if isinstance(term, str | Var):
            return term
        term = rebuild(term, lambda part: self.without_qp(part, goals))
        if functor(term) != ("qp", 2):
            return term
        whole = self.fresh("Term")
        goals.append(("qp", *arguments(term), whole))
        return whole

    def call(self, attachment: Attachment) -> list[Goal]:
        parts: list[Term] = []
        goal = self.without_qp(attachment.goal, parts)
        name = f"attachment {len(self.shared.attachments) + 1}"
        passed = tuple(dict.fromkeys(variables(goal)))
        head: Term = (name, *passed) if passed else name
        self.shared.attachments.append((attachment, head, goal))
        ties: list[Term] = [("qp_if_known", *arguments(part)) for part in parts]
        goals = self.compiled.calls[id(attachment)] = [*ties, head, *reversed(ties)]
        return list(goals)

    def negation(self, steps: list[Step], passed: tuple[Var, ...]) -> Term:
        closure = (f"unless {self.number}.{next(self.serial)}", _STORE, *passed)
        start = self.fresh("C")
        body, end = self.goals(steps, start)
        self.negations.append(clause((*closure, start, end), body))
        return closure

    def used(
        self,
        conditions: Conditions,
        modes: tuple[str, ...],
        body: list[Goal],
        tail: Term,
        tagged: bool = False,
    ) -> Term:
        """The list of the facts that some patterns matched.

        Goals that select the facts of the chosen branch of a disjunction are added to `body`.
        """
        for condition in reversed(conditions):
            match condition:
                case Pattern(mode=mode) if mode in modes:
                    fact, _ = self.compiled.facts[id(condition)]
                    tag = {"plain": "take", "keep": "keep"}.get(mode, "table")
                    tail = list_of((tag, fact) if tagged else fact, tail=tail)
                case Ordered(inner):
                    tail = self.used(inner, modes, body, tail, tagged)
                case Either(branches) if any(_has_mode(branch, modes) for branch in branches):
                    chosen, rest = self.fresh("Facts"), self.fresh("Rest")
                    body.append(("=", rest, tail))
                    options = []
                    for number, branch in enumerate(branches, 1):
                        goals: list[Goal] = [("==", self.planner.selectors[id(condition)], str(number))]
                        facts = self.used(branch, modes, goals, rest, tagged)
                        options.append([*goals, ("=", chosen, facts)])
                    body.append(AnyOf(options))
                    tail = chosen
        return tail

    def actions(self, body: list[Goal]) -> Term:
        """The list of what the right side does. Goals that compute parts of it are added to `body`."""
        parts: list[Term] = []
        splices: list[Goal] = []
        actions: Term = List()
        for pattern in reversed(self.rule.right):
            assert isinstance(pattern, Pattern)
            fact = self.without_qp(pattern.term, parts)
            if functor(fact) == ("$splice", 1):
                spliced = self.fresh("Added")
                how = "everywhere" if pattern.mode == "everywhere" else "here"
                splices.append(("splice", *arguments(fact), how, spliced, actions))
                actions = spliced
            else:
                action = self.action(fact, pattern)
                actions = list_of(
                    ("everywhere", action) if "everywhere" in pattern.mode else action, tail=actions
                )
        body += [*parts, *splices]
        computed = {
            v
            for leaf in leaves(self.rule.conditions)
            if isinstance(leaf, Attachment)
            for v in variables(leaf.goal)
        }
        if (computed - _certain(self.rule.conditions)) & set(occurrences(self.rule.right)):
            plain = self.fresh("Added")
            body.append(("computed", actions, plain))
            return plain
        return actions

    def action(self, fact: Term, pattern: Pattern) -> Term:
        match fact:
            case "stop":
                return "stop"
            case "store_in_xfr_history":
                return ("store", "fresh")
            case ("store_in_xfr_history", name):
                return ("store", ("id", name))
            case "delete_xfr_history":
                return "forget"
        return ("enter" if "dynamic" in pattern.mode else "add", fact)


def _guarded(guard: Guard, goals: list[Goal], otherwise: list[Goal]) -> list[Goal]:
    return goals if guard is None else [IfElse(("==", guard[0], str(guard[1])), goals, otherwise)]


def _has_mode(conditions: Conditions, modes: tuple[str, ...]) -> bool:
    return any(isinstance(leaf, Pattern) and leaf.mode in modes for leaf in leaves(conditions, negated=False))


def _connected(steps: list[Step]) -> bool:
    """Whether a left side only follows links from its first fact, so that its matches need no counting."""
    if any(isinstance(step, Run | Choose) for step in steps):
        return False
    terms = [step.pattern.term for step in steps if isinstance(step, Find)]
    seen = set(variables(terms[0])) if terms else set()
    for term in terms[1:]:
        if (own := set(variables(term))) and not own & seen:
            return False
        seen |= own
    return True


def _repeatable(conditions: Conditions) -> bool:
    """Whether matching has no effects, so that it can be done twice."""
    goals = (functor(leaf.goal) for leaf in leaves(conditions) if isinstance(leaf, Attachment))
    return all(goal is not None and goal[0] in COMPARISONS and goal[1] == 2 for goal in goals)


def _certain(conditions: Conditions) -> set[Var]:
    """The variables that every match gives a ground value."""
    found: set[Var] = set()
    for condition in conditions:
        match condition:
            case Pattern(term, _, "plain" | "keep"):
                found.update(variables(term))
            case Ordered(inner):
                found |= _certain(inner)
            case Either(branches):
                found |= set.intersection(*map(_certain, branches))
    return found


def _truth(value: bool) -> str:
    return "true" if value else "false"
