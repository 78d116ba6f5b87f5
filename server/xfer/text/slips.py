"""Finds the name that a misspelt one was meant to be, in time that does not grow with the number of names."""

from __future__ import annotations

from collections.abc import Iterable

_LONGEST = 60


class Names:
    """A slip is a letter too many, too few or wrong, or two letters swapped. A long name may have two.

    Case, and `-` against `_`, are no difference at all.
    """

    def __init__(self, names: Iterable[str] = ()) -> None:
        self._by_remnant: dict[str, list[str]] = {}
        for name in names:
            self.add(name)

    def add(self, name: str) -> None:
        for remnant in _remnants(_folded(name)):
            self._by_remnant.setdefault(remnant, []).append(name)

    def like(self, name: str) -> list[str]:
        """The other names that are within reach of this one, nearest first. A swap wins a tie."""
        folded = _folded(name)
        found = {each for remnant in _remnants(folded) for each in self._by_remnant.get(remnant, ())[:50]}
        others = ((_folded(each), each) for each in found - {name})
        ranked = sorted((_slips(folded, its), sorted(its) != sorted(folded), each) for its, each in others)
        return [each for slips, _, each in ranked if slips <= _allowed(max(len(name), len(each)))]


def _folded(name: str) -> str:
    return name.casefold().replace("-", "_")


def _allowed(length: int) -> int:
    return (length >= 3) + (length >= 9)


def _remnants(name: str) -> set[str]:
    """What is left when letters are dropped. Two names that are a slip apart have one in common."""
    found = {name}
    for _ in range(_allowed(len(name)) if len(name) <= _LONGEST else 0):
        found |= {each[:place] + each[place + 1 :] for each in found for place in range(len(each))}
    return found


def _slips(one: str, other: str) -> int:
    """The edit distance, in which a swap is one step."""
    if one == other:
        return 0
    rows = [list(range(len(other) + 1))]
    for i, letter in enumerate(one, 1):
        row = [i]
        for j, its in enumerate(other, 1):
            steps = min(rows[-1][j] + 1, row[-1] + 1, rows[-1][j - 1] + (letter != its))
            if i > 1 and j > 1 and letter == other[j - 2] and its == one[i - 2]:
                steps = min(steps, rows[-2][j - 2] + 1)
            row.append(steps)
        rows.append(row)
    return rows[-1][-1]
