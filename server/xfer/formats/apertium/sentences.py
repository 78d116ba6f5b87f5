"""Finds the sentences of a stream, whole or as it arrives."""

from __future__ import annotations

import codecs
import itertools
from collections.abc import Iterable, Iterator
from dataclasses import replace

from xfer.errors import InputError, XferError
from xfer.formats.apertium import syntax
from xfer.formats.apertium.syntax import BOUND_BLANK, HEAD, INNER_BLANK
from xfer.formats.base import Batch
from xfer.text.regexes import possessive

NOT_UTF8 = "an Apertium stream must be UTF-8, and this is not"
_PIECE = 1 << 14
"""Larger texts fragment the heap, which then grows with the stream."""
_LONG = 4096
"""What is held back is looked at for mistakes once it has this many characters."""

# A gap is a blank, up to its first part that has a null character.
_PLAIN = r"[^\\\[^$\0]*+"
_GAP = rf"{_PLAIN}(?:(?:\\[^\0]|(?!{BOUND_BLANK}\^)\[(?:[^\\\]\0]++|\\[^\0])*+\]){_PLAIN})*+"
_NULL = rf"\\?\0|{syntax.SUPERBLANK}"
_OPEN = rf"(?:\^|{BOUND_BLANK}\^)"
_CLOSE = rf"(?:\$|\{{(?:{INNER_BLANK}{_OPEN}{HEAD}\$)*+{INNER_BLANK}\}}\$)"
_TO_NEXT_UNIT = possessive(rf"(?s){_GAP}(?:(?={_OPEN})|({_NULL}))")
# Most text has only words and spaces, and is scanned much faster by a pattern that knows nothing else.
_WORDS = possessive(rf"(?:{_PLAIN}\^[^\\^${{\0]*+\$)*+")
_UNIT = possessive(rf"(?s){_OPEN}({HEAD}){_CLOSE}")


def whole(text: str) -> Iterator[tuple[str, int]]:
    """Text without a word joins the sentence before it. A stream with a mistake is left whole."""
    parts = list(_parts(text))
    done = parts[-1][0] if parts else 0
    try:
        parts.append((len(text), bool(syntax.units(text[done:], "")[0])))
    except InputError:
        parts = []
    starts = [start for (start, _), (_, has_words) in itertools.pairwise([(0, False), *parts]) if has_words]
    line = 1
    for start, end in itertools.pairwise([0, *starts[1:], len(text)]):
        yield text[start:end], line
        line += text.count("\n", start, end)


def arriving(blocks: Iterable[bytes], file: str) -> Iterator[Batch]:
    """All that is before a null character is given before another block is asked for."""
    decoder = codecs.getincrementaldecoder("utf-8")()
    held: list[str] = []
    line, column, size, enough, has_sentences = 1, 0, 0, 0, False
    pieces = (each[at : at + _PIECE] for each in blocks for at in range(0, len(each), _PIECE))
    for block in itertools.chain(pieces, [None]):
        try:
            held.append(decoder.decode(block or b"", block is None))
        except UnicodeDecodeError as fault:
            good = "".join(held) + fault.object[: fault.start].decode()
            raise _moved(InputError.at(NOT_UTF8, file, good, len(good)), line, column) from None
        size += len(held[-1])
        if block is not None and size < enough and 0 not in block:
            continue
        text, start, mistake = "".join(held), 0, None
        parts = list(_parts(text))
        rest = text[parts[-1][0] if parts else 0 :]
        try:
            if block is None:
                parts.append((len(text), bool(syntax.units(rest, file)[0]) or not (has_sentences or parts)))
            elif 0 in block or len(rest) >= _LONG:
                syntax.check_start(rest, file)
        except InputError as error:
            mistake = error
        sentences: list[tuple[str, int]] = []
        for end, has_words in parts:
            if has_words:
                sentences.append((text[start:end], line))
                has_sentences = True
            elif start < end:
                yield Batch(sentences, text[start:end])
                sentences = []
            if lines := text.count("\n", start, end):
                line, column = line + lines, end - text.rindex("\n", start, end) - 1
            else:
                column += end - start
            start = end
        yield Batch(sentences, is_last=block is None)
        if mistake:
            raise _moved(mistake, line, column)
        held, size = [rest], len(rest)
        enough = 0 if size < _LONG else 2 * size  # One huge sentence is thus scanned only a few times.


def _parts(text: str) -> Iterator[tuple[int, bool]]:
    """The end of each part that is certainly over, and whether it has a word.

    A part ends after a null character, or with the blank after a unit tagged `<sent>`.
    """
    start = at = 0
    tag, has_words, is_over = -1, False, False
    while True:
        if tag < at:
            tag = text.find("<sent>", at) % (len(text) + 1)
        if not is_over and (words := _WORDS.match(text, at, tag)):
            at = words.end()
            has_words = at > start
        if not (gap := _TO_NEXT_UNIT.match(text, at)):
            return
        if is_over or gap[1]:
            start = at = gap.end()
            yield at, has_words
            has_words = is_over = False
        elif unit := _UNIT.match(text, gap.end()):
            at, has_words, is_over = unit.end(), True, "<sent>" in unit[1]
        else:
            return


def _moved(error: XferError, line: int, column: int) -> XferError:
    """An error in a text that starts on `line`, after `column` characters."""
    error.diagnostics = tuple(
        replace(each, line=line + (each.line or 1) - 1, column=(each.column or 1) + column * (each.line == 1))
        for each in error.diagnostics
    )
    return error
