"""Pairs the nodes of two sets of triples one to one, so that as many triples as possible agree.

Only nodes with the same word can be paired.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Collection, Iterable
from functools import lru_cache
from typing import NamedTuple

from xfer.formats.triples import Node, Triple

Pair = tuple[int, int]
"""A source node, which is a positive number, and a target node, which is a negative one."""

_EFFORT = 100_000
"""Links that the search may visit for one source."""
_LESSER_EFFORT = 1000
"""The lower allowance once a source has used up `_EFFORT`, as its sentence's other readings would too."""
_DEEPEST = 150


class _Link(NamedTuple):
    """Two triples, by number, that agree if all of `needs` are paired."""

    source: int
    target: int
    needs: tuple[Pair, ...]


class Alignment(NamedTuple):
    pairs: dict[Triple, Triple]
    """The target triple of each source triple that has one."""
    proven: bool
    """Whether the search showed that no alignment has more."""


@lru_cache(maxsize=1 << 14)
def _shape(triple: Triple) -> tuple[object, ...]:
    return tuple(part if isinstance(part, str) else (part.word,) for part in triple)


class Aligner:
    """Aligns any number of sources with one target. Readings of a sentence share most of the work."""

    def __init__(self, target: Iterable[Triple]) -> None:
        self.target = list(dict.fromkeys(target))
        self._by_shape: dict[tuple[object, ...], list[int]] = defaultdict(list)
        for number, triple in enumerate(self.target):
            self._by_shape[_shape(triple)].append(number)
        self._nodes: dict[Node, int] = {}
        self._sources: list[Triple] = []
        self._links: dict[Triple, list[_Link]] = {}
        self._solved: dict[frozenset[_Link], tuple[list[_Link], bool]] = {}
        self._allowance, self._effort, self._proven = _EFFORT, 0, True

    def ceiling(self, source: Collection[Triple]) -> int:
        """An upper bound on the triples that any alignment matches. It is quick to compute."""
        shapes = Counter(map(_shape, source))
        return sum(min(count, len(self._by_shape.get(shape, ()))) for shape, count in shapes.items())

    def align(self, source: Collection[Triple]) -> Alignment:
        """`source` has no triple twice."""
        self._effort, self._proven = self._allowance, True
        if len(self._solved) > 5000:
            self._solved.clear()
        links = self._solve([link for triple in source for link in self._links_of(triple)], 0)
        if not self._proven:
            self._allowance = _LESSER_EFFORT
        return Alignment({self._sources[s]: self.target[t] for s, t, _ in links}, self._proven)

    def _links_of(self, triple: Triple) -> list[_Link]:
        if triple not in self._links:
            self._links[triple] = links = []
            for number in self._by_shape.get(_shape(triple), ()):
                needs = {
                    (self._number(ours), -self._number(theirs))
                    for ours, theirs in zip(triple, self.target[number], strict=True)
                    if isinstance(ours, Node) and isinstance(theirs, Node)
                }
                if len({node for pair in needs for node in pair}) == 2 * len(needs):
                    links.append(_Link(len(self._sources), number, tuple(sorted(needs))))
            self._sources.append(triple)
        return self._links[triple]

    def _number(self, node: Node) -> int:
        return self._nodes.setdefault(node, len(self._nodes) + 1)

    def _solve(self, links: list[_Link], depth: int) -> list[_Link]:
        """The most links that can hold together."""
        links = _without_settled(links)
        chosen = [link for link in links if not link.needs]
        for group in sorted(_independent([link for link in links if link.needs]), key=len):
            before, self._proven = self._proven, True
            if (key := frozenset(group)) not in self._solved:
                self._solved[key] = self._search(group, depth), self._proven
            best, proven = self._solved[key]
            self._proven = before and proven
            chosen += best
        return chosen

    def _search(self, links: list[_Link], depth: int) -> list[_Link]:
        """Branch and bound: the most promising pair is either made or ruled out."""
        weights = _weights(links)
        best = _greedy(links, weights)
        while _bound(links, weights) > len(best):
            self._effort -= len(links)
            if self._effort < 0 or depth > _DEEPEST:
                self._proven = False
                break
            pair = max(weights, key=weights.__getitem__)
            given = _given(links, pair)
            if _bound(given, _weights(given)) > len(best):
                best = max(best, self._solve(given, depth + 1), key=len)
            links = [link for link in links if pair not in link.needs]
            weights = _weights(links)
        return best


def _without_settled(links: list[_Link]) -> list[_Link]:
    """Makes every pair that has no rival."""
    uses = Counter(node for pair in {pair for link in links for pair in link.needs} for node in pair)
    return [_Link(s, t, tuple(p for p in needs if uses[p[0]] + uses[p[1]] > 2)) for s, t, needs in links]


def _independent(links: list[_Link]) -> Iterable[list[_Link]]:
    """Groups of links that share no node."""
    parents: dict[int, int] = {}

    def root(node: int) -> int:
        while (parent := parents.setdefault(node, node)) != node:
            parents[node] = parents[parent]
            node = parent
        return node

    for link in links:
        first = root(link.needs[0][0])
        for source, target in link.needs:
            parents[root(source)] = first
            parents[root(target)] = first
    groups = defaultdict(list)
    for link in links:
        groups[root(link.needs[0][0])].append(link)
    return groups.values()


def _given(links: list[_Link], pair: Pair) -> list[_Link]:
    return [
        _Link(s, t, tuple(need for need in needs if need != pair))
        for s, t, needs in links
        if all((need[0] == pair[0]) == (need[1] == pair[1]) for need in needs)
    ]


def _weights(links: list[_Link]) -> dict[Pair, float]:
    """An upper bound on each pair's score. A link's score is divided among the pairs that it needs."""
    weights: dict[Pair, float] = defaultdict(float)
    seen = set()
    for source, _, needs in links:
        for pair in needs:
            if (source, pair) not in seen:
                seen.add((source, pair))
                weights[pair] += 1 / len(needs)
    return weights


def _bound(links: list[_Link], weights: dict[Pair, float]) -> int:
    most: dict[int, float] = defaultdict(float)
    for pair, weight in weights.items():
        for node in pair:
            most[node] = max(most[node], weight)
    sources = sum(weight for node, weight in most.items() if node > 0)
    earned = int(min(sources, sum(most.values()) - sources) + 1e-6) + sum(not link.needs for link in links)
    return min(earned, len({link.source for link in links}), len({link.target for link in links}))


def _greedy(links: list[_Link], weights: dict[Pair, float]) -> list[_Link]:
    """Makes the heaviest pair that is still open, preferring those next to the pairs already made."""
    needing = defaultdict(list)
    for link in links:
        for pair in link.needs:
            needing[pair].append(link)
    made, candidates = set(), dict(weights)
    while candidates:
        made.add(pair := max(candidates, key=candidates.__getitem__))
        candidates = {p: weight for p, weight in candidates.items() if p[0] != pair[0] and p[1] != pair[1]}
        for other in (other for link in needing[pair] for other in link.needs if other in candidates):
            candidates[other] += 1
    return [link for link in links if made.issuperset(link.needs)]
