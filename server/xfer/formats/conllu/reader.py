"""A CoNLL-U sentence as facts."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import TypeAlias

from xfer.errors import Diagnostic, InputError
from xfer.formats.base import Document
from xfer.formats.words import Sentence, feature_values, node
from xfer.limits import Limits
from xfer.terms import List, Term

Fact: TypeAlias = tuple[Term, ...]

COLUMNS = ("ID", "FORM", "LEMMA", "UPOS", "XPOS", "FEATS", "HEAD", "DEPREL", "DEPS", "MISC")
_ID = re.compile(r"[1-9][0-9]{0,8}(?:-[1-9][0-9]{0,8})?|(?:0|[1-9][0-9]{0,8})\.[1-9][0-9]{0,8}")
_SETTING = re.compile(r"# ([^=\s](?:[^=]*[^=\s])?) = (.*)")


@dataclass
class Original:
    """The input's spelling, which its facts do not record."""

    rows: dict[Term, list[str]] = field(default_factory=dict)
    comments: dict[str, str] = field(default_factory=dict)
    """The value of each `# key = value`."""
    text: str = ""
    lines: list[str] = field(default_factory=list)
    """The lines of the sentence, without the blank ones."""


class _Mistake(Exception):
    """A message and a column of the table."""


def read(text: str, file: str, limits: Limits) -> Document:
    facts, original = parse(text, file, limits)
    sentence = Sentence()
    for fact in facts:
        sentence.add(*fact)
    empty = [] if text.strip() else [Diagnostic("warning", "the input is empty", file)]
    return Document(sentence.term(), empty, original, len(original.rows))


def parse(text: str, file: str, limits: Limits) -> tuple[list[Fact], Original]:
    facts: list[Fact] = []
    original = Original(text=text)
    rows: dict[str, tuple[list[str], int]] = {}
    offset, words, cells = 0, 0, [""]
    try:
        for line in text.split("\n"):
            if line.startswith("#"):
                original.lines.append(line)
                if setting := _SETTING.fullmatch(line):
                    original.comments[setting[1]] = setting[2]
                facts.append(comment(len(original.lines), line))
            elif line.strip():
                cells = _cells(line)
                original.lines.append("\t".join(cells))
                _check(cells, words, rows)
                words += cells[0].isdigit()
                rows[cells[0]] = cells, offset
            offset += len(line) + 1
        others = [id for id in rows if not id.isdigit()]
        nodes = {id: node(int(id)) for id in rows if id.isdigit()}
        nodes |= {id: node(number) for number, id in enumerate(others, words + 1)}
        for id, (cells, offset) in rows.items():  # noqa: B007
            original.rows[nodes[id]] = cells
            facts += _facts(cells, nodes, limits)
    except _Mistake as mistake:
        message, column = mistake.args
        raise InputError.at(message, file, text, offset + sum(len(c) + 1 for c in cells[:column])) from None
    facts += [("next", node(number), node(number + 1)) for number in range(1, words)]
    return facts, original


def comment(number: int, line: str) -> Fact:
    setting = _SETTING.fullmatch(line)
    return ("comment", str(number), *(setting.groups() if setting else [line[1:]]))


def relation(name: str, limits: Limits) -> Term:
    *parts, last = name.split(":", max(0, min(8, limits.max_nesting - 3)))
    term: Term = last
    for part in reversed(parts):
        term = (":", part, term)
    return term


def _cells(line: str) -> list[str]:
    """Spaces around a value are a slip of the editor, except in FORM and LEMMA."""
    cells = line.split("\t")
    if " " not in line:
        return cells
    return [cell if column in (1, 2) else cell.strip(" ") or cell for column, cell in enumerate(cells)]


def _check(cells: list[str], words: int, earlier: dict[str, tuple[list[str], int]]) -> None:
    id = cells[0]
    if len(cells) != len(COLUMNS):
        raise _Mistake(f"expected 10 columns with tabs between them, but there are {len(cells)}", 0)
    if "" in cells:
        raise _Mistake(f"{COLUMNS[cells.index('')]} is empty; write _ for no value", cells.index(""))
    if not _ID.fullmatch(id):
        raise _Mistake(f"{id[:40]!r} is not an ID such as 3, 3-4 or 3.1", 0)
    first, _, second = id.replace(".", "-").partition("-")
    if "." in id:
        fits = int(first) == words and (second == "1" or f"{first}.{int(second) - 1}" in earlier)
    else:
        fits = int(first) == words + 1 and (not second or int(second) > int(first))
    if not fits or id in earlier:
        hint = "; a blank line must end each sentence" if first == "1" and words else ""
        raise _Mistake(f"the ID {id} cannot come here: the next word is {words + 1}{hint}", 0)


def _facts(cells: list[str], nodes: dict[str, Term], limits: Limits) -> Iterator[Fact]:
    def target(id: str, column: int) -> Term:
        if id != "0" and (id not in nodes or "-" in id or (column == 6 and "." in id)):
            raise _Mistake(f"{COLUMNS[column]} names {id[:40]!r}, which is no word of this sentence", column)
        return nodes.get(id, "root")

    id = cells[0]
    word = nodes[id]
    if "-" in id:
        yield "token", word, *(target(end, 0) for end in id.split("-"))
    elif "." in id:
        yield "empty", word
        yield "position", word, List(tuple(id.split(".")))
    else:
        yield "position", word, id
    for name, value in zip(("form", "lemma", "upos", "xpos"), cells[1:5], strict=True):
        if value != "_" or name == "form":
            yield name, word, value
    for item in features(cells[5]):
        yield "feat", word, *item.split("=", 1)
    for item in items(cells[9]):
        yield "misc", word, *item.split("=", 1)
    if cells[6] != "_":
        yield "dep", target(cells[6], 6), relation(cells[7], limits), word
    elif cells[7] != "_":
        yield "dep", "_", relation(cells[7], limits), word
    for item in items(cells[8]):
        head, colon, name = item.partition(":")
        if not colon:
            raise _Mistake(f"expected HEAD:RELATION in DEPS, but found {item[:40]!r}", 8)
        yield "edep", target(head, 8), relation(name, limits), word


def items(cell: str) -> list[str]:
    return [] if cell == "_" else cell.split("|")


def features(cell: str) -> list[str]:
    """The items of FEATS, with one for each value."""
    found = []
    for item in items(cell):
        name, equals, value = item.partition("=")
        found += [name + equals + each for each in feature_values(value)]
    return found
