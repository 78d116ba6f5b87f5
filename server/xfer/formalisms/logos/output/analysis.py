"""What the run time reports of one sentence, and where a grammar's rules are written."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from xfer.formalisms.logos.details import details_of
from xfer.formalisms.logos.grammar.model import STAGES
from xfer.formalisms.logos.input.coded_words import Sentence
from xfer.formalisms.logos.names import VCS, Address
from xfer.jobs import Ruleset

_VC_ADDRESSES = frozenset(-vc for vc in VCS)
_EMPTY = (0, Address.BLANK)


class Pass(NamedTuple):
    """What one TRAN leaves, as `prolog/logos/logos.pl` describes it."""

    sworks: list[list[int]]
    phrases: list[list[list[Any]]]
    scons: list[list[int]]


class Analysis(NamedTuple):
    sentence: Sentence
    events: list[list[Any]]
    """As `prolog/logos/watch.pl` describes them."""
    passes: dict[str, Pass]

    def output(self) -> list[tuple[int, int]]:
        """The last OPADR, as addresses with their SCON rows."""
        return [
            pair for phrase in self.passes["tran4"].phrases for item in phrase for pair in _spliced(*item)
        ]


def _spliced(address: int, row: int, content: int | list[list[int]]) -> Iterator[tuple[int, int]]:
    """Replaces each VC with its content. Blanks are dropped, and so are the VCs of a phrase inside a VC."""
    if address in _VC_ADDRESSES and isinstance(content, list):
        yield from ((one, own) for one, own, *_ in content if one not in _VC_ADDRESSES and one not in _EMPTY)
    elif isinstance(kept := content if address in _VC_ADDRESSES else address, int) and kept not in _EMPTY:
        yield kept, row


class Places:
    """Finds a rule's stage, its position in that stage and its line, from its number in the grammar."""

    def __init__(self, ruleset: Ruleset) -> None:
        self.offsets = details_of(ruleset)["offsets"]
        self._runs = details_of(ruleset)["places"]

    def stage(self, rule: int) -> tuple[str, int]:
        stage = next(stage for stage in reversed(STAGES) if self.offsets[stage] < rule)
        return stage, rule - self.offsets[stage]

    def label(self, rule: int) -> str:
        return "{} #{}".format(*self.stage(rule))

    def source(self, rule: int) -> tuple[str, int] | tuple[None, None]:
        for file, first, lines in self._runs:
            if first <= rule < first + len(lines):
                return file, lines[rule - first]
        return None, None
