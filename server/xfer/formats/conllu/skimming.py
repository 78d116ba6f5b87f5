"""Finds the visible facts of a sentence by looking at whole columns, and not at each word.

It takes only sentences that `reader.py` and `writer.py` would give back unchanged, and without a warning.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import compress
from operator import itemgetter
from typing import TypeVar

from xfer.errors import RunError
from xfer.formats.conllu import reader
from xfer.formats.conllu.patching import COLUMN_OF, DEPREL, DEPS, FORM, HEAD, ID, MOST_WORDS, WIDTH, Table
from xfer.formats.conllu.reader import Fact
from xfer.formats.conllu.writer import missing_ends
from xfer.formats.visible import Excerpt, Need, View
from xfer.formats.words import text_of
from xfer.limits import Limits
from xfer.terms import Term
from xfer.terms.prolog import to_prolog

_T = TypeVar("_T")
_Test = Callable[[str, list[str]], bool]

_PREDICATES = {
    *((name, 2) for name in ("position", "next", "form", "lemma", "upos", "xpos", "feat", "misc", "comment")),
    *((name, 3) for name in ("dep", "edep", "token", "feat", "misc", "comment")),
    ("empty", 1),
}
_TEXT_ARGUMENTS = {"feat": (2, 3), "misc": (2, 3), "comment": (2, 3), "edep": (2,)}
_MOST_KEPT = 4096
_FEW = 8
_IDS = [str(number) for number in range(MOST_WORDS + 1)]
_NUMBERS = {id: number for number, id in enumerate(_IDS)} | {"_": 0}
_NODES = {id: f"var({id})" for id in _IDS} | {"0": "root", "_": "'_'"}
_COMMENTS = re.compile(r"(?:#.*\n)*")
_BLANK_ITEM = re.compile(r"[|\t]_\||\|_\t")
# These stand in for nodes in the Prolog text of a cell's facts, where no control character is bare.
_WORD, _HEAD = "\1", "\2"


class _Kept(dict[str, _T]):
    """What a function has made of the cells seen lately."""

    def __init__(self, function: Callable[[str], _T]) -> None:
        self._function = function

    def __missing__(self, cell: str) -> _T:
        if len(self) >= _MOST_KEPT:
            self.clear()
        self[cell] = value = self._function(cell)
        return value


def _highest_head(cell: str) -> int:
    """Of a cell of DEPS. It is too high for any sentence if a head is not a word's number."""
    parts = [item.partition(":") for item in reader.items(cell)]
    if all(colon and head != "_" and head in _NUMBERS for head, colon, _ in parts):
        return max((_NUMBERS[head] for head, _, _ in parts), default=0)
    return MOST_WORDS + 1


_highest_heads = _Kept(_highest_head)


class Skimmer:
    def __init__(self, view: View, limits: Limits) -> None:
        self._view, self._limits = view, limits
        self._triggers = [list(_tests(needs)) for needs in view.triggers_among(_PREDICATES)]
        self._columns = [
            (column, _Kept(lambda cell, name=name: self._cell(name, cell)).__getitem__)  # type: ignore[misc]
            for name, column in COLUMN_OF.items()
            if self._sees(name)
        ]
        self._frame = {name for name in ("position", "next", "comment", "token", "empty") if self._sees(name)}

    def _sees(self, name: str) -> bool:
        return any(self._view.arguments(*each) is not None for each in _PREDICATES if each[0] == name)

    def skim(self, text: str) -> Excerpt | None:
        start = _COMMENTS.match(text).end()  # type: ignore[union-attr]
        body = text[start:].rstrip("\n").replace("\n", "\t\n\t")
        cells, rows = body.split("\t"), body.count("\n") + 1
        if (
            len(cells) != WIDTH * rows - 1
            or cells[WIDTH - 1 :: WIDTH].count("\n") != rows - 1
            or not all(cells)
            or "\r" in text
            or (" " in body and (" \t" in body or "\t " in body or body[-1] == " "))
            or (("_|" in body or "|_" in body) and _BLANK_ITEM.search(body + "\t"))
        ):
            return None
        ids, heads, words, nodes = cells[ID::WIDTH], cells[HEAD::WIDTH], rows, _NODES
        if ids != _IDS[1 : rows + 1]:
            if (others := _others(cells)) is None:
                return None
            words = rows - len(others)
            heads = [head for id, head in zip(ids, heads, strict=True) if id not in others]
            nodes = {id: _NODES[id] for id in (*_IDS[: words + 1], "_")}
            nodes |= {id: f"var({number})" for number, id in enumerate(others, words + 1)}
        if not _is_forest(heads):
            return None
        enhanced = cells[DEPS::WIDTH]
        if max(map(_highest_heads.__getitem__, enhanced)) > words and not _are_known(enhanced, nodes, words):
            return None
        output = text if text.endswith("\n\n") else text + "\n" * missing_ends(text)
        for tests in self._triggers:
            for test in tests:
                if not test(text, cells):
                    break
            else:
                if self._view.patterns is None:
                    return None
                facts = self._facts(text[:start], cells, ids, nodes, words)
                return Table(output, len(text), 1, facts, "", rows, start, cells, words, self._limits)
        return Excerpt(output, len(text))

    def _facts(
        self, comments: str, cells: list[str], ids: list[str], nodes: dict[str, str], words: int
    ) -> str:
        found: list[str] = []
        for column, spelt in self._columns:
            own = list(map(spelt, cells[column::WIDTH]))
            if column == DEPREL:
                rows = compress(zip(own, ids, cells[HEAD::WIDTH], cells[DEPREL::WIDTH], strict=True), own)
                found += [
                    facts.replace(_WORD, nodes[id]).replace(_HEAD, nodes[head])
                    for facts, id, head, name in rows
                    if head != "_" or name != "_"
                ]
            elif column == DEPS and nodes is not _NODES:
                rows_ = compress(zip(ids, cells[DEPS::WIDTH], strict=True), own)
                found += [self._enhanced(cell, nodes).replace(_WORD, nodes[id]) for id, cell in rows_]
            else:
                pairs = compress(zip(own, ids, strict=True), own)
                found += [facts.replace(_WORD, nodes[id]) for facts, id in pairs]
        if self._frame:
            found += self._frame_facts(comments, ids, nodes, words)
        return ",".join(found)

    def _frame_facts(self, comments: str, ids: list[str], nodes: dict[str, str], words: int) -> Iterator[str]:
        if "position" in self._frame:
            yield from [f"position(var({id}),{id})-1" for id in _IDS[1 : words + 1]]
        if "next" in self._frame:
            yield from [f"next(var({number}),var({number + 1}))-1" for number in range(1, words)]
        if "comment" in self._frame:
            for number, line in enumerate(comments.split("\n")[:-1], 1):
                yield f"{to_prolog(reader.comment(number, line))}-1"
        for id in ids if words < len(ids) else ():
            if "-" in id:
                yield f"token({nodes[id]},{','.join(nodes[end] for end in id.split('-'))})-1"
            elif "." in id:
                yield f"empty({nodes[id]})-1,position({nodes[id]},[{id.replace('.', ',')}])-1"

    def _cell(self, name: str, cell: str) -> str:
        """The Prolog text of the visible facts of a cell."""
        if name == "edep":
            return self._enhanced(cell, _NODES)
        if name == "dep":
            return self._relation("dep", _HEAD, cell)
        parts: Iterable[Sequence[str]] = [[cell]] if cell != "_" or name == "form" else []
        if name in ("feat", "misc"):
            parts = (
                item.split("=", 1) for item in (reader.features if name == "feat" else reader.items)(cell)
            )
        seen = (own for own in parts if self._is_visible((name, "", *own)))
        return ",".join(f"{name}({_WORD},{','.join(map(to_prolog, own))})-1" for own in seen)

    def _enhanced(self, cell: str, nodes: dict[str, str]) -> str:
        parts = (item.partition(":") for item in reader.items(cell))
        return ",".join(filter(None, (self._relation("edep", nodes.get(h, h), name) for h, _, name in parts)))

    def _relation(self, name: str, head: str, cell: str) -> str:
        relation = reader.relation(cell, self._limits)
        allowed = self._view.arguments(name, 3)
        is_seen = allowed and (allowed[1] is None or relation in allowed[1])
        return f"{name}({head},{to_prolog(relation)},{_WORD})-1" if is_seen else ""

    def _is_visible(self, fact: Fact) -> bool:
        """Whatever its word is."""
        allowed = self._view.arguments(str(fact[0]), len(fact) - 1)
        return allowed is not None and all(
            values is None or value in values for value, values in zip(fact[2:], allowed[1:], strict=True)
        )


def _tests(needs: Sequence[Need]) -> Iterator[_Test]:
    """A test of the text and the cells, for each need that has a quick one."""
    for (name, _), position, values in needs:
        if name in ("token", "empty"):
            yield lambda text, cells: not "".join(cells[ID::WIDTH]).isdigit()
        elif position == 2 and (name == "dep" or FORM <= COLUMN_OF.get(name, ID) <= COLUMN_OF["xpos"]):
            yield _in_column(COLUMN_OF[name], _texts(values))
        elif position in _TEXT_ARGUMENTS.get(name, ()) and len(values) <= _FEW:
            yield _in_text(_texts(values))


def _in_column(column: int, texts: frozenset[str]) -> _Test:
    return lambda text, cells: not texts.isdisjoint(cells[column::WIDTH])


def _in_text(texts: frozenset[str]) -> _Test:
    return lambda text, cells: any(map(text.__contains__, texts))


def _texts(values: Iterable[Term]) -> frozenset[str]:
    texts = []
    for value in values:
        with suppress(RunError):
            texts.append(text_of(value))
    return frozenset(texts)


def _others(cells: list[str]) -> list[str] | None:
    """The IDs of the multiword tokens and empty nodes. None if any row is out of its usual place."""
    ids = cells[ID::WIDTH]
    others: list[str] = []
    words = covered = empty = 0
    if len(ids) >= MOST_WORDS:
        return None
    for row, id in enumerate(ids):
        if id == _IDS[words + 1]:
            words, empty = words + 1, 0
            continue
        first, _, last = id.partition("-")
        if id == f"{words}.{empty + 1}":
            empty += 1
        elif ids[row + 1 : row + 2] == [first] == [_IDS[words + 1]] and (
            covered <= words < _NUMBERS.get(last, 0) - 1
        ):
            covered = _NUMBERS[last]
        else:
            return None
        if cells[row * WIDTH + HEAD] != "_":
            return None
        others.append(id)
    return others if 0 < words >= covered else None


def _is_forest(heads: list[str]) -> bool:
    """Whether each head is a word, and none is above itself. Each round looks twice as far up."""
    try:
        above: Sequence[int] = (0, *map(_NUMBERS.__getitem__, heads))
        for _ in range(len(heads).bit_length()):
            above = itemgetter(*above)(above)
            if not any(above):
                return True
    except LookupError:
        pass
    return False


def _are_known(enhanced: list[str], nodes: dict[str, str], words: int) -> bool:
    """Whether each head in DEPS is a word or an empty node."""
    parts = [item.partition(":") for cell in enhanced for item in reader.items(cell)]
    return all(
        colon and head != "_" and (_NUMBERS.get(head, words + 1) <= words or ("." in head and head in nodes))
        for head, colon, _ in parts
    )
