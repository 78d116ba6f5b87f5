"""How near a rule comes to applying, by trying every way of meeting its conditions in every reading."""

from oracle.interpreter import Interpreter, conjunctions, lateness
from oracle.rules import Absent, Differ, Either, Equal, Keep, Member, Take
from oracle.terms import functor, variables


class Remembering(Interpreter):
    """A reading also has `was(Fact, 0, 0)` for each fact that a rule consumed. No pattern has that arity."""

    def step(self, facts, rule, left, bindings):
        results = super().step(facts, rule, left, bindings)
        return [result | {("was", fact, 0, 0) for fact in facts - result} for result in results]


def fewest_unmet(program, readings):
    """For the last rule of a program. None if no reading is left at its turn."""
    interpreter = Remembering(program)
    *earlier, rule = program.rules
    readings = [frozenset(each) | {*program.static, *program.dynamic} for each in readings]
    for each in earlier:
        readings = interpreter.each(readings, interpreter.run, each)
    counts = (
        count
        for facts in set(readings)
        for conjunction in conjunctions(rule.iterator + rule.left)
        for count in _counts(interpreter, sorted(conjunction, key=lateness), facts, {}, ())
    )
    return min(counts, default=None)


def _counts(interpreter, conditions, facts, bindings, passed):
    """The number of unmet conditions of each near match. `passed` are the patterns given no fact."""

    def ways(condition, among=facts):
        return [found for found, _ in interpreter.satisfy(condition, among, bindings) if found is not None]

    if not conditions:
        if not any(ways(each) for each in passed):
            yield len(passed)
        return
    first, *rest = conditions
    if isinstance(first, Take | Keep):
        gone = {fact[1] for fact in facts if functor(fact) == "was"} - facts
        for cost, among in ((0, facts), (1, gone)):
            for found in ways(first, among):
                yield from (cost + count for count in _counts(interpreter, rest, facts, found, passed))
        yield from _counts(interpreter, rest, facts, bindings, (*passed, first))
        return
    unknown = {variable for each in passed for variable in variables(each.pattern)} - set(bindings)
    if isinstance(first, Absent):
        sure = [flat for flat in conjunctions(first.conditions) if not _variables(flat) & unknown]
        outcomes = ways(Absent((Either(tuple(sure)),)))
    else:
        outcomes = [bindings] if _variables([first]) & unknown else ways(first)
    for found in outcomes or [bindings]:
        yield from ((not outcomes) + count for count in _counts(interpreter, rest, facts, found, passed))


def _variables(conditions):
    found = set()
    for condition in conditions:
        match condition:
            case Take(term) | Keep(term):
                found |= set(variables(term))
            case Equal(one, other) | Differ(one, other):
                found |= {*variables(one), *variables(other)}
            case Member(element, items):
                found |= {variable for term in (element, *items) for variable in variables(term)}
            case Absent(inner):
                found |= _variables(inner)
            case Either(branches):
                found |= _variables([each for branch in branches for each in branch])
    return found
