"""What rules mean, one reading at a time. A reading is a frozenset of ground facts."""

from collections import Counter
from dataclasses import dataclass
from itertools import combinations, count, product

from oracle.rules import Absent, Differ, Either, Equal, Keep, Member, Take
from oracle.terms import Var, functor, match, nodes, standard_order, substitute, variables

FIRST_NEW_NODE = 1_000_000


class Undecided(Exception):
    """The case is too large to enumerate, or its result depends on how new nodes are numbered."""


@dataclass(frozen=True)
class Application:
    consumed: frozenset
    added: frozenset


def conjunctions(conditions):
    """The conditions with every disjunction multiplied out."""
    options = [
        [flat for branch in condition.branches for flat in conjunctions(branch)]
        if isinstance(condition, Either)
        else [(condition,)]
        for condition in conditions
    ]
    return [sum(parts, ()) for parts in product(*options)]


def lateness(condition):
    """Patterns are matched first, then attachments, then negations."""
    return {Take: 0, Keep: 0, Member: 1, Equal: 1, Differ: 2, Absent: 3}[type(condition)]


class Interpreter:
    """`seen` counts the kinds of event so far, so that a test can tell what it has exercised."""

    def __init__(self, program, most=200):
        self.program = program
        self.most = most
        self.tables = {functor(fact) for fact in program.static + program.dynamic}
        self.numbers = count(FIRST_NEW_NODE)
        self.seen = Counter()

    def transfer(self, reading):
        """The list of result readings. Equal readings are not merged."""
        readings = [frozenset(reading) | {*self.program.static, *self.program.dynamic}]
        for rule in self.program.rules:
            readings = self.each(readings, self.run, rule)
        return [frozenset(f for f in facts if functor(f) not in self.tables) for facts in readings]

    def each(self, readings, action, *arguments):
        results = []
        for facts in readings:
            results += action(facts, *arguments)
            if len(results) > self.most:
                raise Undecided
        return results

    def run(self, facts, rule):
        if rule.iterator:
            return self.iterate(facts, rule)
        if "*" in rule.arrow:
            return self.recurse(facts, rule, 0)
        return self.step(facts, rule, rule.left, {})

    def recurse(self, facts, rule, depth):
        if not list(self.matches(rule.left, facts, {})):
            return [facts]
        self.seen["recursion"] += depth > 0
        return self.each(self.step(facts, rule, rule.left, {}), self.recurse, rule, depth + 1)

    def iterate(self, facts, rule):
        matches = list(self.matches(rule.iterator, facts, {}))
        matches.sort(key=lambda found: [standard_order(used.pattern) for used in found[1]])
        if len(matches) > 1:
            self.seen["iteration"] += 1
            matched = {node for _, used in matches for each in used for node in nodes(each.pattern)}
            if any(number >= FIRST_NEW_NODE for _, number in matched):
                raise Undecided
        readings = [facts]
        for bindings, used in matches:
            readings = self.each(readings, self.step, rule, used + rule.left, bindings)
        return readings

    def step(self, facts, rule, left, bindings):
        applications = self.applications(facts, left, rule.right, bindings)
        results = []
        for chosen in self.selections(applications, rule.arrow):
            consumed = {fact for application in chosen for fact in application.consumed}
            added = {fact for application in chosen for fact in application.added}
            if "stop" in added:
                self.seen["stop"] += 1
            else:
                results.append((facts - consumed) | added)
        self.seen[rule.arrow] += bool(applications)
        return results

    def applications(self, facts, left, right, start):
        found = {}
        for bindings, used in self.matches(left, facts, start):
            taken = (each.pattern for each in used if isinstance(each, Take))
            consumed = frozenset(fact for fact in taken if functor(fact) not in self.tables)
            unbound = [variable for variable in variables(right) if variable not in bindings]
            new = {variable: ("var", next(self.numbers)) for variable in unbound}
            added = frozenset(substitute(right, bindings | new))
            identity = frozenset(bindings.items()) if new else added
            found[consumed, identity] = Application(consumed, added)
            self.seen["new node"] += bool(new)
            self.seen["dynamic fact"] += any(functor(fact) in self.tables for fact in added)
        return list(found.values())

    def selections(self, applications, arrow):
        """The sets of applications that each give a reading."""
        resolving = self.program.conflict_resolution and not arrow.startswith("+")

        def conflict_free(chosen):
            return not resolving or not any(a.consumed & b.consumed for a, b in combinations(chosen, 2))

        if "?" not in arrow and conflict_free(applications):
            return [applications]
        self.seen["conflict"] += not conflict_free(applications)
        if 2 ** len(applications) > self.most:
            raise Undecided
        sizes = range(len(applications) + 1)
        subsets = (set(chosen) for size in sizes for chosen in combinations(range(len(applications)), size))
        free = [chosen for chosen in subsets if conflict_free([applications[i] for i in chosen])]
        if "?" not in arrow:
            free = [chosen for chosen in free if not any(chosen < other for other in free)]
        return [[applications[i] for i in chosen] for chosen in free]

    def matches(self, conditions, facts, bindings):
        """Each match: its bindings, and its positive patterns as the facts that they matched."""
        for conjunction in conjunctions(conditions):
            yield from self.solve(sorted(conjunction, key=lateness), facts, bindings, ())

    def solve(self, conditions, facts, bindings, used):
        if not conditions:
            yield bindings, used
            return
        for extended, more in self.satisfy(conditions[0], facts, bindings):
            if extended is not None:
                yield from self.solve(conditions[1:], facts, extended, used + more)

    def satisfy(self, condition, facts, bindings):
        match condition:
            case Take(pattern) | Keep(pattern):
                name = functor(pattern)
                if isinstance(name, Var):
                    candidates = [fact for fact in facts if functor(fact) not in self.tables]
                else:
                    candidates = [fact for fact in facts if functor(fact) == name]
                return [(match(pattern, fact, bindings), (type(condition)(fact),)) for fact in candidates]
            case Absent(conditions):
                blocked = bool(list(self.matches(conditions, facts, bindings)))
                self.seen["negation"] += blocked
                return [] if blocked else [(bindings, ())]
            case Equal(left, right):
                return [(match(left, substitute(right, bindings), bindings), ())]
            case Differ(left, right):
                return [] if substitute(left, bindings) == substitute(right, bindings) else [(bindings, ())]
            case Member(element, items):
                return [(match(element, item, bindings), ()) for item in substitute(items, bindings)]
        raise TypeError(condition)
