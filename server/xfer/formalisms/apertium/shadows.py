"""Rules that can never win, because earlier rules of the same length match all that they match.

The answer errs towards silence. A set of rules is an integer, with a bit for each rule.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from typing import NamedTuple

from xfer.formalisms.apertium.document import Element
from xfer.formalisms.apertium.program import Pattern, category_item

_MOST_CASES = 2000  # The most cases tried for one position of one rule. Real language pairs need a few dozen.
_MOST_NAMED = 5


class _Item(NamedTuple):
    """A `cat-item`."""

    lemma: Pattern
    tags: Pattern


def hopeless_rules(root: Element) -> Iterator[tuple[Element, str]]:
    """Each rule that can never win, with the reason."""
    categories = _Categories(root)
    rules = root.select("section-rules", "rule")
    rejecting = _rejecting_macros(root)
    # For a pattern length and a position, the earlier rules that have each category there.
    users: dict[tuple[int, int], dict[str, int]] = defaultdict(lambda: defaultdict(int))
    first_with: dict[tuple[str, ...], int] = {}
    for number, rule in enumerate(rules):
        pattern = tuple(item.get("n") for item in rule.select("pattern", "pattern-item"))
        if not pattern or not all(name in categories.items for name in pattern):
            continue
        columns = [users[len(pattern), position] for position in range(len(pattern))]
        if empty := [name for name in pattern if not categories.items[name]]:
            yield rule, f"rule {number + 1} can never win: no word is in the category `{empty[0]}`"
        elif (twin := first_with.setdefault(pattern, number)) != number:
            # Apertium keeps only the first rule of a pattern, even if that rule can reject itself.
            yield rule, f"rule {number + 1} can never win: {_named(rules, [twin])} has the same pattern"
        elif winners := _winners(pattern, columns, categories):
            verb = "matches" if len(winners) == 1 else "match"
            named = _named(rules, winners)
            yield rule, f"rule {number + 1} can never win: {named} {verb} all that it matches"
        elif not _may_reject(rule, rejecting):
            for name, column in zip(pattern, columns, strict=True):
                column[name] |= 1 << number


class _Categories:
    def __init__(self, root: Element) -> None:
        self.items: dict[str, set[_Item]] = {}
        self._literal: dict[Pattern, list[tuple[_Item, str]]] = defaultdict(list)
        self._starred: dict[_Item, set[str]] = defaultdict(set)
        self._alike = cache(self._starred_over)
        self.holders = cache(self._holders)
        latest = {each.get("n"): each for each in root.select("section-def-cats", "def-cat")}
        for name, category in latest.items():
            items = self.items.setdefault(name, set())
            for element in category.select("cat-item"):
                item = _Item(*category_item(element))
                if any(letter != letter.lower() for letter in item.lemma if letter):
                    continue
                items.add(item)
                if None in item.lemma:
                    self._starred[item].add(name)
                else:
                    self._literal[item.lemma].append((item, name))

    def _holders(self, name: str) -> set[frozenset[str]]:
        """For each item of a category, the categories that match every word that the item matches."""
        return {frozenset(self._holding(item)) for item in self.items[name]}

    def _holding(self, item: _Item) -> Iterator[str]:
        for other, name in self._literal.get(item.lemma, ()):
            if _covers(other.tags, item.tags):
                yield name
        for other in self._alike(item.tags):
            if other.lemma == (None,) or _covers(other.lemma, item.lemma):
                yield from self._starred[other]

    def _starred_over(self, tags: Pattern) -> list[_Item]:
        return [other for other in self._starred if _covers(other.tags, tags)]


def _winners(pattern: Sequence[str], columns: Sequence[dict[str, int]], categories: _Categories) -> list[int]:
    """The earlier rules that together take every match of a pattern; none if some match escapes them."""
    cases = {-1}  # For each way to match the pattern so far, the rules that match too.
    for name, column in zip(pattern, columns, strict=True):
        if not column:
            return []
        rivals = {_union(column.get(each, 0) for each in holders) for holders in categories.holders(name)}
        cases = {case & rival for case in cases for rival in rivals}
        if 0 in cases or len(cases) > _MOST_CASES:
            return []
    return sorted({(case & -case).bit_length() - 1 for case in cases})


def _covers(general: Pattern, special: Pattern) -> bool:
    """Whether one sequence with stars matches all that another does."""
    ends = {0}
    for symbol in general:
        if symbol is None:
            ends = set(range(min(ends) + 1, len(special) + 1))
        else:
            ends = {end + 1 for end in ends if end < len(special) and special[end] == symbol}
        if not ends:
            return False
    return len(special) in ends


def _rejecting_macros(root: Element) -> set[str]:
    callers: dict[str, set[str]] = defaultdict(set)
    found = set()
    for macro in root.select("section-def-macros", "def-macro"):
        for element in macro.walk():
            if element.tag == "call-macro":
                callers[element.get("n")].add(macro.get("n"))
            elif element.tag == "reject-current-rule":
                found.add(macro.get("n"))
    pending = list(found)
    while pending:
        new = callers[pending.pop()] - found
        found |= new
        pending += new
    return found


def _may_reject(rule: Element, macros: set[str]) -> bool:
    return any(
        element.tag == "reject-current-rule" or (element.tag == "call-macro" and element.get("n") in macros)
        for element in rule.walk()
    )


def _named(rules: Sequence[Element], numbers: Sequence[int]) -> str:
    named = [f"rule {number + 1} (line {rules[number].line})" for number in numbers[:_MOST_NAMED]]
    if len(numbers) > _MOST_NAMED:
        named.append(f"{len(numbers) - _MOST_NAMED} more")
    return " and ".join(filter(None, [", ".join(named[:-1]), named[-1]]))


def _union(sets: Iterable[int]) -> int:
    union = 0
    for each in sets:
        union |= each
    return union
