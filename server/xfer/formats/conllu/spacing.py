"""Whether two words touch once the words between them have been deleted.

`SpaceAfter=No` stands on the word before a gap, but it usually belongs to the punctuation beside the gap.
"""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

NO_SPACE = "SpaceAfter=No"


class Word(NamedTuple):
    form: str
    touches_next: bool

    @property
    def is_mark(self) -> bool:
        return not any(map(str.isalnum, self.form))


def touch(left: Word, deleted: Sequence[Word], right: Word | None) -> bool:
    """`right` is None at the end of the sentence."""
    if right is None:
        return deleted[-1].touches_next
    if not (left.is_mark or right.is_mark):
        return False
    opens = left.touches_next and left.is_mark and not deleted[0].is_mark
    closes = deleted[-1].touches_next and right.is_mark and not deleted[-1].is_mark
    return opens or closes or all(word.touches_next for word in (left, *deleted))
