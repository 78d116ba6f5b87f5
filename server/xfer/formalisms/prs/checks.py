"""What is wrong, or likely to be, with an expanded rule."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping

from xfer.errors import Severity
from xfer.formalisms.prs.expansion import Functor, Parameter
from xfer.formalisms.prs.syntax import Absent, Macro, Pattern, Place, Rule, leaves, occurrences, written_name
from xfer.terms import Term, Var, arguments, functor, match, subterms
from xfer.terms.notation import show

Finding = tuple[Severity, str, Place]


def check(rule: Rule) -> Iterator[Finding]:
    yield from _singletons(rule)
    yield from _quoted_atoms(rule)
    yield from _unknown_predicates(rule)
    if "*" in rule.arrow:
        yield from _termination(rule)


def missed_macros(rule: Rule, macros: Mapping[Functor, Macro]) -> Iterator[Finding]:
    """Warn of a macro call with no `@` and the wrong number of arguments: it is read as a plain fact."""
    if not macros:
        return
    for leaf in leaves((*rule.conditions, *rule.right)):
        if not isinstance(leaf, Pattern) or not (key := functor(leaf.term)) or key in macros:
            continue
        near = [other for count in (key[1] - 1, key[1] + 1) if (other := (key[0], count)) in macros]
        bodies = [(*macros[other].left, *(macros[other].right or ())) for other in near]
        wrapped = [each.term for body in bodies for each in leaves(body) if isinstance(each, Pattern)]
        if near and key not in map(functor, wrapped):
            message = (
                f"this is read as a fact: the macro {key[0]} takes {near[0][1]} argument(s), not {key[1]}"
            )
            yield "warning", message, leaf.place


def _singletons(rule: Rule) -> Iterator[Finding]:
    every = occurrences((*rule.conditions, *rule.right))
    counts = Counter(every)
    for variable in every:
        if counts[variable] == 1 and not variable.name.startswith("%%") and type(variable) is not Parameter:
            name = written_name(variable)
            source, offset = variable.place
            name, sign = (name, "%") if source.text.startswith("%", offset) else (name[1:], "_")
            yield "warning", f"{name} occurs only once; if that is meant, write {sign}{name}", variable.place


def _quoted_atoms(rule: Rule) -> Iterator[Finding]:
    for leaf in leaves((*rule.conditions, *rule.right)):
        if isinstance(leaf, Pattern):
            for part in subterms(leaf.term):
                if isinstance(part, str) and len(part) > 2 and part[0] == part[-1] == "'":
                    message = f"the quotes in {show(part)} are part of the atom; rules need none"
                    yield "warning", message, leaf.place


def _unknown_predicates(rule: Rule) -> Iterator[Finding]:
    bound = set(occurrences(rule.conditions, negated=False))
    for leaf in leaves(rule.right):
        assert isinstance(leaf, Pattern)
        for part in subterms(leaf.term):
            match part:
                case ("qp" | "$splice" as name, Var() as variable, *rest) if len(rest) == (name == "qp"):
                    if variable not in bound and type(variable) is not Parameter:
                        message = f"{name} needs {written_name(variable)} to get a value on the left side"
                        yield "error", message, variable.place


def _termination(rule: Rule) -> Iterator[Finding]:
    """A rule that is sure not to end is an error. One that may not is left to the limit on recursion."""
    positive = list(leaves(rule.conditions, negated=False))
    consumed = [leaf.term for leaf in positive if isinstance(leaf, Pattern) and leaf.mode == "plain"]
    added = [leaf.term for leaf in rule.right if isinstance(leaf, Pattern)]
    negated = [
        leaf.term for leaf in leaves(rule.conditions) if isinstance(leaf, Pattern) and leaf not in positive
    ]
    if "stop" in added or any(_may_match(pattern, fact) for pattern in negated for fact in added):
        return
    if not consumed:
        yield "error", "this recursive rule consumes nothing, so it would never end", rule.place
        return
    parts = {part for term in consumed for argument in arguments(term) for part in subterms(argument)}
    fed = [term for term in consumed if any(_may_match(term, fact) for fact in added if fact not in parts)]
    if len(fed) < len(consumed):
        return
    alone = len(positive) == 1 and not any(isinstance(each, Absent) for each in rule.conditions)
    if alone and any(match(consumed[0], fact, {}) for fact in added):
        yield "error", "this recursive rule adds a fact that it matches, so it would never end", rule.place
    elif not any(_shrinks(term, added) for term in consumed):
        yield "warning", "this recursive rule may match what it adds, and so never end", rule.place


def _shrinks(term: Term, added: list[Term]) -> bool:
    """Whether some argument is strictly smaller in every added fact that could match this pattern again."""
    rivals = [fact for fact in added if _may_match(term, fact)]
    return all(functor(fact) == functor(term) for fact in rivals) and any(
        all(arguments(fact)[index] in list(subterms(argument))[1:] for fact in rivals)
        for index, argument in enumerate(arguments(term))
    )


def _may_match(pattern: Term, fact: Term) -> bool:
    if any(isinstance(term, Var) or functor(term) == ("qp", 2) for term in (pattern, fact)):
        return True
    if functor(pattern) != functor(fact):
        return False
    if functor(pattern) is None:
        return bool(arguments(pattern)) == bool(arguments(fact))
    return all(_may_match(*pair) for pair in zip(arguments(pattern), arguments(fact), strict=True))
