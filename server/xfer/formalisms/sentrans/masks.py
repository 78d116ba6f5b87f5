"""Bit masks that show cheaply where a rule cannot match.

Each test of a name has a bit, and an item has that bit if it might pass the test. When there are more tests
than bits, tests share bits.
"""

from __future__ import annotations

from xfer.formalisms.sentrans.items import AMBIGUOUS, NOT_A_WORD
from xfer.formalisms.sentrans.syntax import Element, Program, Rule, Unit, root, units

_FIRST, _COUNT = 2, 52  # The first bit and the number of bits. These fit in Prolog's small integers.


class Masks:
    def __init__(self, program: Program) -> None:
        self._program = program
        self._tests: dict[tuple[str, tuple[str, ...]], int] = {}
        self._patterns: dict[str, tuple[int, int | None]] = {}
        self.table: dict[str, int] = {}
        """The bits of a name, after one letter: a morpheme's kind, `k` for a category, `h` for a property."""
        for name, elements in program.patterns.items():
            self._patterns[name] = self._needs(elements), self._starts(elements)

    def unit(self, unit: Unit) -> int:
        """The bits that an item has if it fits."""
        bits = 0
        for element in unit:
            if not element.optional:
                bits |= self._element(element)
        return bits

    def sentence(self, rule: Rule) -> int:
        """The bits that a sentence must have for the rule to change it."""
        bits = self._needs(rule.match) | (AMBIGUOUS if rule.replacement is None else 0)
        for only, *others in rule.conditions:
            if not others and not only.negated:
                bits |= self._needs(only.left) | self._needs(only.right)
        return bits & ~NOT_A_WORD

    def gate(self, rule: Rule) -> str:
        """A test on `Mask` that an item must pass for a match that starts there to have any effect."""
        first, *rest = units(rule.match)
        if not any(each.pattern or each.repeated for each in first) and (bits := self.unit(first)):
            bits |= AMBIGUOUS if rule.replacement is None and not rest else 0
            return f"Mask /\\ {bits} =:= {bits}"
        starts = self._starts(rule.match)
        return "true" if starts is None else f"Mask /\\ {starts} =\\= 0"

    def given(self, rule: Rule) -> int:
        """The bits that a rule can add to a sentence. Call this only after every rule's tests are known."""
        bits = 0
        for part in rule.replacement or ():
            if part.refers_to is None:
                new = part.element
                for key in (
                    new.kind + (new.names or (new.has or "",))[0],
                    "k" + "".join(new.categories or ()),
                ):
                    bits |= self.table.get(self._program.raw(key), 0)
        return bits

    def _element(self, element: Element) -> int:
        if element.negated:
            return 0
        if element.form == "edge":
            return NOT_A_WORD
        has = None if element.has is None else (element.has,)
        return (
            self._bit("k", element.categories) | self._bit(element.kind, element.names) | self._bit("h", has)
        )

    def _bit(self, letter: str, names: tuple[str, ...] | None) -> int:
        if names is None:
            return 0
        if (letter, names) not in self._tests:
            bit = self._tests[letter, names] = 1 << _FIRST + len(self._tests) % _COUNT
            for name in names:
                key = letter + self._program.raw(name)
                self.table[key] = self.table.get(key, 0) | bit
        return self._tests[letter, names]

    def _needs(self, elements: tuple[Element, ...]) -> int:
        bits = self.unit(elements)
        for each in elements:
            if each.pattern and not each.optional and not each.negated:
                bits |= self._patterns[each.pattern][0]
        return bits

    def _starts(self, elements: tuple[Element, ...]) -> int | None:
        """Bits of which the first item has at least one, if that is known."""
        bits = 0
        for unit in units(elements):
            head = root(unit) or unit[0]
            own = self._patterns[head.pattern][1] if head.pattern else self._element(head)
            if not own or head.negated or (head.optional and len(unit) > 1):
                return None
            bits |= own
            if not head.optional:
                return bits
        return None
