"""Names for the numbers with a fixed meaning that the compiler needs.

`prolog/logos/names.pl` defines them and `docs/logos-names.md` explains them. A test holds these to the
Prolog's: `Scon.SUPERSET` here is `scon#superset` there.
"""

from __future__ import annotations

from enum import IntEnum


class WC(IntEnum):
    """Word classes."""

    NOUN = 1
    VERB = 2
    ADVERB = 3
    ADJECTIVE = 4
    PRONOUN = 5
    SECOND_ADVERB = 6
    NESTED_NOUN = 7
    RELATIVE_HEAD = 8
    JUMP_RULE = 9
    SUBRULE = 10
    SECOND_PREPOSITION = 11
    AUXILIARY = 12
    PREPOSITION = 13
    DETERMINER = 14
    ARITHMATE = 16
    NEGATION = 17
    RELATIVE = 18
    CONJUNCTION = 19
    PUNCTUATION = 20


class Scon(IntEnum):
    OVERFLOW_2B = 3
    FORMAT = 9
    SET = 11
    OVERFLOW_3B = 12
    SUPERSET = 13
    FROM_RES = 17
    SOURCE_FEATURE = 45
    LAST = 150


class Cell(IntEnum):
    LAST = 200


class Address(IntEnum):
    BLANK = -140


WORD_CLASSES = range(WC.NOUN, WC.PUNCTUATION + 1)
SCONS = range(1, Scon.LAST + 1)
CELLS = range(1, Cell.LAST + 1)
VCS = range(100, 121)
