"""What the elements of a RES pattern accept, and which of two matching rules wins."""

from __future__ import annotations

from xfer.formalisms.logos.grammar.model import ANY, Element, Rule
from xfer.formalisms.logos.names import WC

_ADVERBIAL = (WC.ADVERB, WC.SECOND_ADVERB, WC.NEGATION, WC.CONJUNCTION)
_PUNCTUATION = (WC.RELATIVE_HEAD, WC.CONJUNCTION, WC.PUNCTUATION)
_RES1: dict[int, tuple[int, ...]] = {
    -5: _ADVERBIAL,
    -6: _PUNCTUATION,
    -7: (WC.SECOND_PREPOSITION, WC.PREPOSITION, WC.CONJUNCTION),
    -8: (WC.NOUN, WC.ADJECTIVE, WC.PRONOUN, WC.DETERMINER, WC.ARITHMATE, WC.RELATIVE),
    -9: (WC.VERB, WC.AUXILIARY),
}
NEGATIVE_CLASSES: dict[str, dict[int, tuple[int, ...]]] = {
    "res1": _RES1,
    "res2": {
        **_RES1,
        -2: (WC.ADVERB, WC.ADJECTIVE, WC.SECOND_ADVERB, WC.PREPOSITION, WC.CONJUNCTION),
        -4: (WC.ADVERB, WC.ADJECTIVE, WC.SECOND_ADVERB, WC.DETERMINER, WC.NEGATION),
    },
    "res22": {-4: (WC.ADJECTIVE, WC.DETERMINER), -5: _ADVERBIAL, -6: _PUNCTUATION},
}
"""By stage, the word classes that each negative class stands for. These are the groups for German source."""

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
        (word_class == WC.NOUN and type_ in _BROAD_NOUN_TYPES)
        or (word_class in (WC.VERB, WC.ADVERB, -9) and type_ in _BROAD_VERB_TYPES)
        or (word_class, type_) in _BROAD_RESTRICTIONS
    )
    return points + (1 if broad else 2)
