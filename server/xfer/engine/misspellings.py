"""Finds a name in the input that is nearly one that a rule wants, and checks it by respelling the input."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence

from xfer.engine.reruns import Reruns
from xfer.errors import TimeLimitError, XferError
from xfer.events import Answer
from xfer.formalisms.stages import Stage
from xfer.text.composition import MARKS, code_points, composed, folded, is_composed

_NAME = re.compile(rf"(?<![\\\w{MARKS}])[\w{MARKS}]+")
_TRIES = 6
_SHORTEST, _LONGEST = 3, 40
"""Only names of such lengths count as similar if they differ by a letter."""


def add_hints(reruns: Reruns, stage: Stage, answers: Sequence[Answer]) -> None:
    """Raises `XferError` if the time runs out."""
    wanted = [
        (answer, names)
        for answer in answers
        if not answer.get("consumed_by")
        if (names := _NAME.findall(" ".join(reruns.formalism.wanted(reruns.prolog, stage.ruleset, answer))))
    ]
    if not wanted:
        return
    input = _Input(reruns.input(stage) or b"")
    trials: dict[tuple[str, str], list[Answer]] = defaultdict(list)
    for answer, names in wanted:
        for pair in input.near(set(names))[:_TRIES]:
            trials[pair].append(answer)
    for (found, name), group in trials.items():
        try:
            again = reruns.answers(stage, [each["rule"] for each in group], input=input.respelt(found, name))
        except TimeLimitError:
            raise
        except (XferError, UnicodeEncodeError):
            continue
        matching = {each["rule"] for each in again if each["applied"] or each.get("consumed_by")}
        for answer in group:
            if answer["rule"] in matching:
                answer.setdefault("hints", []).append(_hint(found, name))


class _Input:
    def __init__(self, data: str | bytes) -> None:
        self._encoding = "utf-8"
        try:
            self._text = data if isinstance(data, str) else data.decode()
        except UnicodeDecodeError as fault:
            self._encoding, self._text = "latin-1", fault.object.decode("latin-1")
        self._is_text = isinstance(data, str)
        self._names: dict[str, list[str]] = defaultdict(list)
        for name in dict.fromkeys(_NAME.findall(self._text)):
            for key in _keys(name):
                self._names[key].append(name)

    def near(self, wanted: Iterable[str]) -> list[tuple[str, str]]:
        """Each name of the input with a wanted one that it is like, those that differ least first."""
        pairs = {
            (found, name) for name in wanted for key in _keys(name) for found in self._names.get(key, ())
        }
        pairs = {pair for pair in pairs if pair[0] != pair[1]}
        return sorted(pairs, key=lambda pair: (folded(pair[0]) != folded(pair[1]), -len(pair[1]), pair))

    def respelt(self, old: str, new: str) -> str | bytes:
        text = _NAME.sub(lambda found: new if found[0] == old else found[0], self._text)
        return text if self._is_text else text.encode(self._encoding)


def _keys(name: str) -> Iterator[str]:
    """Two names share a key if a letter is missing, changed or moved."""
    yield (key := folded(name))
    if _SHORTEST <= len(key) <= _LONGEST:
        yield from (key[:at] + key[at + 1 :] for at in range(len(key)))


def _hint(found: str, wanted: str) -> str:
    hint = f"it would match if the input had {wanted} for {found}"
    if folded(found) != folded(wanted):
        return hint
    ways = ["letter case"] * (composed(found) != composed(wanted))
    if not ways or is_composed(found) != is_composed(wanted):
        own, other = (code_points("".join(c for c in each if not c.isascii())) for each in (found, wanted))
        ways.append(f"Unicode normalisation: the input has {own}, and the rule {other}")
    return f"{hint}; they differ only in {' and '.join(ways)}"
