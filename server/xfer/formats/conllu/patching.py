"""Puts what rules have changed into the text of a sentence."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from xfer.formats.conllu import reader, writer
from xfer.formats.conllu.spacing import NO_SPACE
from xfer.formats.readings import Readings
from xfer.formats.visible import Change, Excerpt
from xfer.formats.words import text_of
from xfer.jobs import Result
from xfer.limits import Limits
from xfer.terms import Term

ID, FORM, LEMMA, UPOS, XPOS, FEATS, HEAD, DEPREL, DEPS, MISC, LINE_END = range(11)
WIDTH = 11
COLUMN_OF = {
    "form": FORM,
    "lemma": LEMMA,
    "upos": UPOS,
    "xpos": XPOS,
    "feat": FEATS,
    "dep": DEPREL,
    "edep": DEPS,
    "misc": MISC,
}
_BREAK = re.compile("[\t\n\r]")
MOST_WORDS = 2000


def _starts(ids: Iterable[str]) -> dict[Term, int]:
    """Where the cells of each word start, given the IDs of all rows."""
    return {("var", id): row * WIDTH for row, id in enumerate(ids) if id.isdigit()}


_STARTS = _starts(map(str, range(1, MOST_WORDS + 1)))


class _Unusual(Exception):
    """The change reaches beyond single cells, or may need a message."""


@dataclass(slots=True)
class Table(Excerpt):
    start: int = 0
    """Where the comments end."""
    cells: list[str] = field(default_factory=list)
    """Those of all rows. A line end is a cell too."""
    words: int = 0
    limits: Limits = field(default_factory=Limits)

    def patched(self, change: Change) -> str | None:
        if change.open or change.choices:
            return None
        try:
            return self._in_place(change)
        except _Unusual:
            return self._rewritten(change)

    def _rewritten(self, change: Change) -> str | None:
        """The order of warnings depends on that of the facts, so a sentence with any is left to be redone."""
        facts, original = reader.parse(self.text, "", self.limits)
        gone, result = set(change.gone), Result()
        kept = [("1", fact) for fact in (*facts, *change.new) if fact not in gone]
        text = writer.write(Readings(result, "conllu", kept), original)
        return None if result.warnings else text

    def _in_place(self, change: Change) -> str:
        cells, is_same = self.cells, True
        starts = _STARTS if self.words == self.nodes else _starts(cells[ID::WIDTH])
        edits: dict[int, tuple[list[Any], list[Any]]] = {}
        fact: Any
        for side, facts in enumerate((change.gone, change.new)):
            for fact in facts:
                column = COLUMN_OF.get(fact[0], FORM)
                place = starts.get(fact[-1] if DEPREL <= column <= DEPS else fact[1], len(cells))
                if column == FORM or place >= len(cells):
                    raise _Unusual
                (edits.get(place + column) or edits.setdefault(place + column, ([], [])))[side].append(fact)
        for place, (gone, new) in edits.items():
            cell = self._cell(place % WIDTH, cells[place], gone, new)
            if not (cell.isalnum() or (cell and not _BREAK.search(cell))):
                raise _Unusual
            if cell != cells[place]:
                cells[place], is_same = cell, False
        if is_same:
            return self.text
        return self.text[: self.start] + "\t".join(cells).replace("\t\n\t", "\n") + "\n\n"

    def _cell(self, column: int, old: str, gone: list[Any], new: list[Any]) -> str:
        if column == DEPREL:
            if len(gone) != 1 or len(new) != 1 or len(new[0]) != 4 or gone[0][1] != new[0][1]:
                raise _Unusual
            return text_of(new[0][2])
        if column <= XPOS:
            if len(new) > 1 or (new and (len(new[0]) != 3 or (old != "_" and not gone))):
                raise _Unusual
            return text_of(new[0][2]) if new else "_"
        spelt = self._edge if column == DEPS else _item
        removed = set(map(spelt, gone))
        was = dict.fromkeys(reader.features(old) if column == FEATS else reader.items(old))
        now = [*(item for item in was if item not in removed), *map(spelt, new)]
        if column == FEATS:
            return writer.features_cell(now, old)
        if column == DEPS:
            now.sort(key=lambda item: (list(map(int, item.partition(":")[0].split("."))), item))
            return writer.list_cell(now, old)
        if (NO_SPACE in now) != (NO_SPACE in was):
            raise _Unusual
        return writer.misc_cell(now, old)

    def _edge(self, fact: Any) -> str:
        match fact:
            case (_, "root", relation, _):
                head = "0"
            case (_, ("var", head) as word, relation, _) if word in _STARTS and int(head) <= self.words:
                pass
            case _:
                raise _Unusual
        if "|" in (name := text_of(relation)):
            raise _Unusual
        return f"{head}:{name}"


def _item(fact: Any) -> str:
    texts = list(map(text_of, fact[2:]))
    if not 1 <= len(texts) <= 2 or "|" in "".join(texts) or (len(texts) == 2 and "=" in texts[0]):
        raise _Unusual
    return "=".join(texts)
