"""The order in which lt-proc prints translations.

It sorts by weight with C++'s `std::sort`. GCC's keeps ties in order only up to sixteen items, and first
splits a longer list around medians of three. The same swaps are made here, to get the same bytes.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import TypeVar

_Item = TypeVar("_Item")


def by_weight(given: Iterable[_Item], weight: Callable[[_Item], float]) -> list[_Item]:
    items = list(given)
    spans = [(0, len(items))]
    while spans:
        start, end = spans.pop()
        if end - start <= 16:
            continue
        places = start + 1, (start + end) // 2, end - 1
        a, b, c = (weight(items[place]) for place in places)
        median = places[(1 if b < c else 2 if a < c else 0) if a < b else (0 if a < c else 2 if b < c else 1)]
        items[start], items[median] = items[median], items[start]
        pivot, low, high = weight(items[start]), start + 1, end - 1
        while True:
            while weight(items[low]) < pivot:
                low += 1
            while pivot < weight(items[high]):
                high -= 1
            if low >= high:
                break
            items[low], items[high] = items[high], items[low]
            low, high = low + 1, high - 1
        spans += [(start, low), (low, end)]
    return sorted(items, key=weight)
