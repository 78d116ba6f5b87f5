"""Turns places in a file, as its formalism has read it, into the editor's positions, and back."""

from __future__ import annotations

import bisect
import os
import re
import textwrap
from itertools import accumulate

from lsprotocol import types
from pygls.workspace import PositionCodec

from xfer.errors import XferError
from xfer.formalisms.base import Formalism
from xfer.lsp.files import EditorSources
from xfer.text.composition import MARKS, composed

_LINE_END = re.compile(r"\r\n?|\n")
_TOKEN = re.compile(rf"[%@<\\]*[\w{MARKS}](?:-?[\w{MARKS}])*|\+?[=?*]=>|.?")


class Page:
    """Lines and columns count from 0 here.

    A formalism counts characters, after a byte-order mark is dropped and perhaps letters are composed. An
    editor counts the units of an encoding, in the text as it is.
    """

    def __init__(self, sources: EditorSources, file: str, formalism: Formalism, codec: PositionCodec) -> None:
        if buffer := sources.buffers.get(os.path.realpath(file)):
            text = buffer.text
        else:
            try:
                text = formalism.rule_text(sources.peek(file) or b"", file)[0]
            except XferError:
                text = ""
        self._codec, self._composes = codec, file in sources.spellings
        self._shown = _LINE_END.split(text)
        self._read = _LINE_END.split(self._as_read(text))
        self._starts = [0, *accumulate(len(line) + 1 for line in self._read[:-1])]

    def _as_read(self, text: str) -> str:
        return (composed(text) if self._composes else text).removeprefix("\ufeff")

    def text(self, start: int, end: int) -> str:
        """A part of the file, without the indent of its first line on any line."""
        whole = "\n".join(self._read)
        before = whole[whole.rfind("\n", 0, start) + 1 : start]
        return textwrap.dedent((before * before.isspace() + whole[start:end]).expandtabs())

    def range(self, start: int, end: int) -> types.Range:
        lines = [(bisect.bisect(self._starts, offset) - 1, offset) for offset in (start, end)]
        return types.Range(*(self._position(line, offset - self._starts[line]) for line, offset in lines))

    def token(self, line: int, column: int | None) -> types.Range:
        """What to underline for a place: the word there, or without a column the whole line."""
        line = min(line, len(self._read) - 1)
        text = self._read[line]
        if column is None:
            span = len(text) - len(text.lstrip()), len(text)
        else:
            token = _TOKEN.match(text, column)
            span = token.span() if token else (column, column)
        return types.Range(*(self._position(line, each) for each in span))

    def offset(self, position: types.Position) -> int:
        if position.line >= len(self._shown):
            return self._starts[-1] + len(self._read[-1])
        shown = self._shown[position.line]
        ends = accumulate(map(self._codec.client_num_units, shown))
        before = shown[: sum(end <= position.character for end in ends)]
        return self._starts[position.line] + len(self._as_read(before))

    def _position(self, line: int, column: int) -> types.Position:
        shown = self._shown[line]
        if shown != self._read[line]:
            cuts = range(len(shown) + 1)
            column = bisect.bisect(cuts, column, key=lambda cut: len(self._as_read(shown[:cut]))) - 1
        before = shown[:column]
        return types.Position(line, len(before) if before.isascii() else self._codec.client_num_units(before))
