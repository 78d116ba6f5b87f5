"""Says how two sets of readings differ. A node that the rules made is spelt `var(new1)`, and so on."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping

from xfer.regression.changes import short, told_apart

Reading = frozenset[str]

_NEW = re.compile(r"(?<![\w`-])var\(new\d+\)")
_MOST_TRIED = 20
_MOST_ALIKE = 50
"""What is said of more nodes than this does not help to pair them."""


def difference(wanted: set[Reading], found: set[Reading]) -> list[str]:
    """One reading that only one side has, against the most similar reading of the other side."""
    missing, extra = sorted(wanted - found, key=sorted), sorted(found - wanted, key=sorted)
    if not missing and not extra:
        return []
    one, other = (
        _nearest(missing[:_MOST_TRIED], extra or found) if missing else _nearest(extra[:1], wanted)[::-1]
    )
    other = _aligned(other, one)
    lacks, adds = sorted(one - other), sorted(other - one)
    # The reading that both sides have is as it should be, so none of its facts is a difference.
    if not missing and wanted:
        lines = _odd_one("unexpected", "+", adds, lacks)
    elif not extra and found:
        lines = _odd_one("missing", "-", lacks, adds)
    else:
        lines = told_apart([f"- {fact}" for fact in lacks] + [f"+ {fact}" for fact in adds])
    several = len(missing) > 1 or len(extra) > 1 or (missing and extra and len(wanted | found) > 2)
    return short(lines) + [f"({len(missing)} reading(s) missing, {len(extra)} unexpected)"] * bool(several)


def _odd_one(kind: str, sign: str, has: list[str], lacks: list[str]) -> list[str]:
    if has:
        return [f"{kind}: a reading with", *(f"{sign} {fact}" for fact in has)]
    return [f"{kind}: a reading without", *(f"  {fact}" for fact in lacks)]


def _nearest(readings: Iterable[Reading], others: Iterable[Reading]) -> tuple[Reading, Reading]:
    """The most similar pair, whatever the numbers of new nodes."""

    def blurred(reading: Reading) -> frozenset[str]:
        return frozenset(_NEW.sub("?", fact) for fact in reading)

    left = {each: blurred(each) for each in readings}
    right = {each: blurred(each) for each in sorted(others, key=sorted) or [frozenset()]}
    pairs = ((one, other) for one in left for other in right)
    return min(pairs, key=lambda pair: (len(left[pair[0]] ^ right[pair[1]]), len(pair[0] ^ pair[1])))


def _aligned(reading: Reading, model: Reading) -> Reading:
    """The reading, with each new node named after the model's node that it is most like.

    Numbers follow from all that is said of the nodes, so one wrong fact can change every one of them.
    """
    names: dict[str, str] = {}
    for turn in range(_MOST_TRIED, -1, -1):
        own, theirs = _traits(reading, names), _traits(model, {name: name for name in names.values()})
        scores = Counter(
            (node, other)
            for trait, nodes in own.items()
            for node in nodes[:_MOST_ALIKE]
            for other in theirs.get(trait, [])[:_MOST_ALIKE]
        )
        if not scores:
            break
        # The surest pairs go first, since they tell their neighbours apart. The last turn takes the rest.
        best = max(scores.values())
        ranked = sorted(
            (pair for pair in scores if scores[pair] == best or not turn), key=lambda p: (-scores[p], p)
        )
        rivals = Counter(end for pair in ranked for end in enumerate(pair))
        sure = [pair for pair in ranked if not turn or all(rivals[end] == 1 for end in enumerate(pair))]
        taken = set(names.values())
        for node, other in sure or ranked[:1]:
            if node not in names and other not in taken:
                names[node] = other
                taken.add(other)
    highest = max((int(node[7:-1]) for fact in model for node in _NEW.findall(fact)), default=0)
    unpaired = sorted({node for fact in reading for node in _NEW.findall(fact)} - names.keys())
    names |= {node: f"var(new{number})" for number, node in enumerate(unpaired, highest + 1)}
    return frozenset(_NEW.sub(lambda node: names[node[0]], fact) for fact in reading)


def _traits(reading: Reading, names: Mapping[str, str]) -> dict[str, list[str]]:
    """What is said of the nodes that have no name yet, each with those that it is said of."""
    traits: dict[str, list[str]] = defaultdict(list)
    for fact in sorted(reading):
        pieces, nodes = _NEW.split(fact), _NEW.findall(fact)
        for node in sorted(set(nodes) - names.keys()):
            spelt = ["<self>" if each == node else names.get(each, "?") for each in nodes]
            traits["".join(map(str.__add__, pieces, [*spelt, ""]))].append(node)
    return traits
