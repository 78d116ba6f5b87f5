"""What the elements of a RES pattern accept, and which of two matching rules wins."""

from __future__ import annotations

from xfer.formalisms.logos.grammar.model import ANY, Element, Rule

_ADVERBIAL, _PUNCTUATION = (3, 6, 17, 19), (8, 19, 20)
_RES1 = {-5: _ADVERBIAL, -6: _PUNCTUATION, -7: (11, 13, 19), -8: (1, 4, 5, 14, 16, 18), -9: (2, 12)}
NEGATIVE_CLASSES: dict[str, dict[int, tuple[int, ...]]] = {
    "res1": _RES1,
    "res2": {**_RES1, -2: (3, 4, 6, 13, 19), -4: (3, 4, 6, 14, 17)},
    "res22": {-4: (4, 14), -5: _ADVERBIAL, -6: _PUNCTUATION},
}
"""For German source."""

_BROAD_NOUN_TYPES = (1, 13, 101, 102, 103, 997)
_BROAD_VERB_TYPES = (31, 845)
_BROAD_RESTRICTIONS = ((-5, 997), (-3, 998))


def classes(stage: str, word_class: int) -> tuple[int, ...] | None:
    """The word classes that an element's class stands for; None for all."""
    if word_class == ANY:
        return None
    return NEGATIVE_CLASSES[stage].get(word_class, ()) if word_class < 0 else (word_class,)


def rank(rule: Rule) -> tuple[int, int]:
    """Level, then specificity. A RES rule's `calling_level` is the specificity that its author added."""
    return rule.level or len(rule.elements), rule.calling_level + sum(map(_specificity, rule.elements))


def _specificity(element: Element) -> int:
    word_class, type_ = element.word_class, element.type
    points = (word_class > 0) + (element.form > 0)
    if isinstance(type_, tuple):
        points += 2
        type_ = type_[0] if len(type_) == 1 else ANY
    if type_ <= 0:
        return points
    broad = (
        (word_class == 1 and type_ in _BROAD_NOUN_TYPES)
        or (word_class in (2, 3, -9) and type_ in _BROAD_VERB_TYPES)
        or (word_class, type_) in _BROAD_RESTRICTIONS
    )
    return points + (1 if broad else 2)
