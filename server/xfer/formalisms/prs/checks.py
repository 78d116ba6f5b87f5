"""What is wrong, or likely to be, with an expanded rule."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Mapping

from xfer.errors import Severity
from xfer.formalisms.prs import HEADER
from xfer.formalisms.prs.expansion import Functor, Parameter
from xfer.formalisms.prs.plan import COMPARISONS
from xfer.formalisms.prs.syntax import (
    Absent,
    Attachment,
    Conditions,
    Either,
    Macro,
    Ordered,
    Pattern,
    Place,
    Rule,
    leaves,
    occurrences,
    written_name,
)
from xfer.terms import Term, Var, arguments, functor, match, name_of, subterms, variables
from xfer.terms.notation import show

Finding = tuple[Severity, str, Place]

_WORD_FACTS = {"form", "lemma", "source_lemma"}
_TIME_OF_DAY = re.compile(r"[0-9]{1,2}(?::[0-9]{2})+")
_TESTS = {"\\+", "not", *COMPARISONS}
_ORDINALS = ("first", "second", "third", "fourth", "fifth")


def check(rule: Rule) -> Iterator[Finding]:
    yield from _singletons(rule)
    yield from spellings(rule)
    yield from _accidental_nodes(rule)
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


def quoted_atoms(term: Term, place: Place) -> Iterator[Finding]:
    for part in subterms(term):
        if isinstance(part, str) and len(part) > 2 and part[0] == part[-1] == "'":
            yield "warning", f"the quotes in {show(part)} are part of the atom; rules need none", place


def spellings(rule: Rule) -> Iterator[Finding]:
    for side, is_left in ((rule.conditions, True), (rule.right, False)):
        for leaf in leaves(side):
            if isinstance(leaf, Pattern):
                yield from quoted_atoms(leaf.term, leaf.place)
                yield from _split_words(leaf, is_left)


def _split_words(pattern: Pattern, is_left: bool) -> Iterator[Finding]:
    """`9:15` is a term. That is right for `nsubj:pass` or a triple's node, but not where a word belongs."""
    match pattern.term:
        case (name, *others, (":", _, _) as value) if others and (parts := _colon_parts(value)):
            word = ":".join(parts)
        case _:
            return
    if name in _WORD_FACTS:
        is_word = is_left  # The formats of sentences write such a term as text.
    else:
        is_node = len(parts) == 2 and parts[1].isdigit() and not parts[0].isdigit()
        is_attribute = len(others) == 1 and (name.isupper() or name == "pred")
        is_word = (is_attribute and not is_node) or bool(_TIME_OF_DAY.fullmatch(word))
    if is_word:
        spelt = show(word) if HEADER.match(pattern.place.source.text) else f"'{word}'"
        message = f"{show(value)} is a term with parts, and not the word {word}; for the word, write {spelt}"
        yield "warning", message, pattern.place


def _colon_parts(term: Term) -> list[str] | None:
    match term:
        case str():
            return [term]
        case (":", str(first), rest) if parts := _colon_parts(rest):
            return [first, *parts]
    return None


def _accidental_nodes(rule: Rule) -> Iterator[Finding]:
    """A variable of the right side that the left side names, but may leave without a value."""
    if all(type(each) is Pattern for each in rule.conditions):
        return
    named, bound = set(occurrences(rule.conditions)), _bound(rule.conditions)
    for variable in dict.fromkeys(occurrences(rule.right)):
        if variable in bound or variable not in named:
            continue
        if variable.name.startswith("%%") or type(variable) is Parameter:
            continue
        name = written_name(variable)
        if not variable.place.source.text.startswith("%", variable.place.offset):
            name = name[1:]
        if number := _lacking(variable, rule.conditions):
            which = f"the {_ORDINALS[number - 1]} alternative" if number <= 5 else f"alternative {number}"
            message = f"{name} has no value in {which}, so there it becomes a new, empty node"
        elif _supplies_what_is_absent(rule, variable):
            continue
        else:
            message = (
                f"{name} has no value, since a negation or a test gives none, so it becomes a new, empty node"
            )
        yield "warning", message, variable.place


def _bound(conditions: Conditions) -> set[Var]:
    """The variables that every match gives a value, if the attachments do their part."""
    found: set[Var] = set()
    for condition in conditions:
        match condition:
            case Pattern(term):
                found.update(variables(term))
            case Attachment(goal) if name_of(goal) not in _TESTS:
                found.update(variables(goal))
            case Ordered(inner):
                found |= _bound(inner)
            case Either(branches):
                found |= set.intersection(*map(_bound, branches))
    return found


def _lacking(variable: Var, conditions: Conditions) -> int | None:
    """The number of an alternative that gives a variable no value, though another does."""
    for condition in conditions:
        if isinstance(condition, Ordered | Either):
            branches = condition.branches if isinstance(condition, Either) else (condition.conditions,)
            gives = [variable in _bound(branch) for branch in branches]
            if any(gives):
                return gives.index(False) + 1
            if number := next(filter(None, (_lacking(variable, branch) for branch in branches)), None):
                return number
    return None


def _supplies_what_is_absent(rule: Rule, variable: Var) -> bool:
    """As in `-OBJ(%V, %O) ==> OBJ(%V, %O)`, where the new node is the point of the rule."""
    added = [
        leaf.term for leaf in rule.right if isinstance(leaf, Pattern) and variable in variables(leaf.term)
    ]
    return any(isinstance(leaf, Pattern) and leaf.term in added for leaf in leaves(rule.conditions))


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
    if "stop" in added or any(may_match(pattern, fact) for pattern in negated for fact in added):
        return
    if not consumed:
        yield "error", "this recursive rule consumes nothing, so it would never end", rule.place
        return
    parts = {part for term in consumed for argument in arguments(term) for part in subterms(argument)}
    fed = [term for term in consumed if any(may_match(term, fact) for fact in added if fact not in parts)]
    if len(fed) < len(consumed):
        return
    alone = len(positive) == 1 and not any(isinstance(each, Absent) for each in rule.conditions)
    if alone and any(match(consumed[0], fact, {}) for fact in added):
        yield "error", "this recursive rule adds a fact that it matches, so it would never end", rule.place
    elif not any(_shrinks(term, added) for term in consumed):
        yield "warning", "this recursive rule may match what it adds, and so never end", rule.place


def _shrinks(term: Term, added: list[Term]) -> bool:
    """Whether some argument is strictly smaller in every added fact that could match this pattern again."""
    rivals = [fact for fact in added if may_match(term, fact)]
    return all(functor(fact) == functor(term) for fact in rivals) and any(
        all(arguments(fact)[index] in list(subterms(argument))[1:] for fact in rivals)
        for index, argument in enumerate(arguments(term))
    )


def may_match(pattern: Term, fact: Term) -> bool:
    if any(isinstance(term, Var) or functor(term) == ("qp", 2) for term in (pattern, fact)):
        return True
    if functor(pattern) != functor(fact):
        return False
    if functor(pattern) is None:
        return bool(arguments(pattern)) == bool(arguments(fact))
    return all(may_match(*pair) for pair in zip(arguments(pattern), arguments(fact), strict=True))
