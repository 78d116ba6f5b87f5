"""Compiles semtab rules to the facts that `prolog/logos/semtab/choice.pl` describes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from xfer.formalisms.logos.clauses import Data, predicates
from xfer.formalisms.logos.grammar.model import ANY, Element, Grammar, Rule
from xfer.formalisms.logos.names import WC, WORD_CLASSES
from xfer.formalisms.logos.semtab import actions, tagsets
from xfer.formalisms.logos.tran.goals import Unsupported

_PREDICATES = {"semtab_index": 3, "semtab_rule": 5, "semtab_governing": 1}
_MOST_ELEMENTS = 9
_NEGATIVE_CLASSES = {-7: [WC.PREPOSITION, WC.CONJUNCTION], -9: [WC.VERB, WC.AUXILIARY]}
_RECODED_CLASSES: dict[int, int] = {
    WC.PRONOUN: WC.NOUN,
    WC.NESTED_NOUN: WC.NOUN,
    WC.SECOND_PREPOSITION: WC.PREPOSITION,
}
_GOVERNING_FORMS = (0, 23, 33, 34, 44, 45, 46, 85)
_GOVERNING_CONJUNCTIONS = (115, 305, 309, 325, 380, 381, 382, 415, 750)
"""The types of conjunction that take an object, as a preposition does. Prolog gets this list as facts."""
_CASE_FORMS = {form: case for case in (1, 2, 3, 4) for form in (80 + case, 84 + case, 90 + case)}
_SUBJECT_OR_OBJECT = 28


def clauses(grammar: Grammar) -> str:
    """Adds a warning to the grammar for each part of a rule that cannot work."""
    offset = grammar.offsets()["semtab"]
    rules = sorted((_Rule(grammar, rule) for rule in reversed(grammar.rules["semtab"])), reverse=True)
    facts = [fact for rule in rules for fact in rule.facts(offset + rule.source.position)]
    facts += [("semtab_governing", type_) for type_ in _GOVERNING_CONJUNCTIONS]
    return predicates(_PREDICATES, facts)


def is_short(elements: Sequence[Element]) -> bool:
    """Whether the index also serves as the first element, because the next cannot be the indexed word."""
    index, *rest = elements
    return not rest or (
        index.word_class in (WC.NOUN, WC.VERB)
        and rest[0].word_class > 0
        and rest[0].word_class not in (WC.NOUN, WC.VERB, WC.ADJECTIVE)
    )


class _Rule:
    def __init__(self, grammar: Grammar, source: Rule) -> None:
        self.grammar, self.source = grammar, source
        self.index, *rest = map(_with_zeros, source.elements)
        self.is_short = is_short(source.elements)
        self.elements = [Element(self.index.word_class if rest else 0, 0, 0)] * self.is_short + rest
        self.problems: list[Data] = []
        first, *others = ((_rank(each.word_class), _kind(each), _rank(each.form)) for each in self.elements)
        self.priority = self.index.form, first, len(others), others

    def __lt__(self, other: _Rule) -> bool:
        return self.priority < other.priority

    def report(self, message: str) -> None:
        self.grammar.warn(f"semtab rule {self.source.position}", self.source, message)

    def facts(self, number: int) -> Iterator[tuple[Data, ...]]:
        word_class, subset, group = self.index.word_class, self.index.type, self.index.form
        if not (word_class in WORD_CLASSES and isinstance(subset, int) and 0 < subset < 1000 and group >= 0):
            self.report("it never matches: its index needs a word class, a subset, and a set or 0")
            return
        if word_class in _RECODED_CLASSES:
            self.report(f"it never matches: class {word_class} is filed under {_RECODED_CLASSES[word_class]}")
        if len(self.elements) > _MOST_ELEMENTS:
            self.report(f"it never matches: it has more than {_MOST_ELEMENTS} elements after its index")
            return
        places = list(self._places())
        words = [at for at, place in enumerate(places, 1) if place != "condition"]
        elements = [
            self._element(at, place, [each for each in words if each <= at])
            for at, place in enumerate(places, 1)
        ]
        written = actions.compile_line(self.source.actions, [-80 - at for at in words], self.report)
        yield "semtab_index", 1000 * word_class + subset, group, number
        index = "key", word_class, subset, group
        yield "semtab_rule", number, index, elements, self.problems, [*self._implied(places), *written]

    def _places(self) -> Iterator[str]:
        yield "first" if self.index.word_class in (WC.NOUN, WC.VERB) else "free"
        for before, each in zip(self.elements, self.elements[1:], strict=False):
            tagset = each.type if isinstance(each.type, tuple) else (0,)
            if each.word_class == each.form == 0 and tagsets.is_condition(tagset):
                yield "condition"
            else:
                yield "object" if each.word_class == WC.NOUN and _governs(before) else "free"

    def _element(self, at: int, place: str, reach: list[int]) -> Data:
        each = self.elements[at - 1]
        number = at + (not self.is_short)
        try:
            return "e", number, place, _classes(each.word_class), _test(each.type, reach), each.form or "any"
        except Unsupported as problem:
            message = f"element {at} never matches: {problem}"
            self.report(message)
            self.problems.append(message)
            return "e", number, place, "any", "never", "any"

    def _implied(self, places: list[str]) -> Iterator[Data]:
        """A match settles the case of a verb's typed object, and the case that a preposition takes."""
        for at, (each, place) in enumerate(zip(self.elements, places, strict=True), 1):
            is_open = each.type and (each.word_class, each.form) == (WC.NOUN, _SUBJECT_OR_OBJECT)
            if is_open and self.index.word_class in (WC.VERB, WC.RELATIVE_HEAD):
                yield "note_object", -80 - at
            if place == "object" and each.form in _CASE_FORMS:
                yield "note_case", -79 - at, _CASE_FORMS[each.form]


def _with_zeros(element: Element) -> Element:
    """Semtab writes 0 where TRAN writes -1. Both are taken."""
    word_class, kind, form = element.word_class, element.type, element.form
    return Element(
        0 if word_class == ANY else word_class, 0 if kind == ANY else kind, 0 if form == ANY else form
    )


def _rank(value: int) -> tuple[bool, int]:
    """0, then the negative values, then the positive ones."""
    return value > 0, abs(value)


def _kind(element: Element) -> int:
    return max(1000, element.type[0]) if isinstance(element.type, tuple) else element.type


def _governs(element: Element) -> bool:
    if element.word_class == WC.CONJUNCTION:
        return element.type in _GOVERNING_CONJUNCTIONS
    return element.word_class == WC.PREPOSITION or (
        element.word_class == -7 and element.form in _GOVERNING_FORMS
    )


def _classes(word_class: int) -> Data:
    if word_class in _RECODED_CLASSES:
        raise Unsupported(f"class {word_class} is sent as class {_RECODED_CLASSES[word_class]}")
    if word_class not in (0, *WORD_CLASSES, *_NEGATIVE_CLASSES):
        raise Unsupported(f"semtab has no word class {word_class}")
    return list(_NEGATIVE_CLASSES.get(word_class, [word_class])) if word_class else "any"


def _test(kind: int | tuple[int, ...], reach: list[int]) -> Data:
    if isinstance(kind, tuple):
        return tagsets.compile_tagset(kind, reach)
    if not 0 <= kind < 1000:
        raise Unsupported(f"{kind} is no type: a tagset is -02 and a line of its own")
    return ("type", kind) if kind else "any"
