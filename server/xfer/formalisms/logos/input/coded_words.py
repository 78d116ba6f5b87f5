"""Coded words, and their text: a line for each word, and a sentence from each `bos` line."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from xfer.errors import InputError, XferError
from xfer.formalisms.logos.names import WC, WORD_CLASSES
from xfer.terms.prolog import quote

SOURCE_FIELDS = (
    *("class", "superset", "set", "subset", "form"),
    *("gender", "pat", "overflow_2b", "overflow_3b", "auxiliary"),
)
TARGET_FIELDS = ("overflow_2a", "overflow_2b", "overflow_3a", "overflow_3b", "pat", "gender", "class")
MOST_READINGS = 3
START = r"[^\S\r\n]*(?:bos(?!\S)|(?i:bos)(?:[ \t]+\S+){3}[ \t]+0*20(?!\S))"
"""A line that begins a sentence. In capitals it must be punctuation, since Bos is also a name."""

_WIDTH = len(SOURCE_FIELDS) + len(TARGET_FIELDS)
_STARTS = re.compile(START)
_FILE_MARKS = re.compile("^[\\ufeff\\x1a]", re.M)
"""The byte-order marks and DOS end marks of files that were joined."""
_LINE = re.compile(r".+")
_TOKEN = re.compile(r"\S+")
_NUMBERS = re.compile(r"(?:\s+[-+]?[0-9]{1,9})*\s*")
_NUMBER = re.compile(r"[-+]?[0-9]{1,9}")


class Word(NamedTuple):
    text: str
    hashes: tuple[int, ...]
    readings: tuple[tuple[int, ...], ...]
    """Each has the source's fields, then the target's."""

    def line(self) -> str:
        numbers = (*self.hashes, len(self.readings), *(value for each in self.readings for value in each))
        return f"{self.text} {' '.join(map(str, numbers))}\n"

    def term(self) -> str:
        cut = len(SOURCE_FIELDS)
        readings = ",".join(f"reading({str(each[:cut])[1:-1]},target{each[cut:]})" for each in self.readings)
        return f"word({quote(self.text)},{self.hashes[0]},{self.hashes[1]},[{readings}])"


class Sentence(NamedTuple):
    words: list[Word]
    line: int

    def text(self) -> str:
        return "".join(word.line() for word in self.words)

    def term(self) -> str:
        return f"[{','.join(word.term() for word in self.words)}]"

    def name(self, place: int) -> str:
        """What the tables call the word at a place. A rule may have made a swork that has no word."""
        if not 1 <= place <= len(self.words):
            return ""
        return "BOS" if place == 1 else "EOS" if place == len(self.words) else self.words[place - 1].text


def fault_in(value: int, is_class: bool = False) -> str | None:
    """What is wrong with a field's value."""
    if is_class and value not in WORD_CLASSES:
        return f"a word class is from 1 to {WC.PUNCTUATION}, not {value}"
    return None if -32768 <= value <= 32767 else f"{value} is not a 16-bit number, from -32768 to 32767"


def fault_at_end(words: list[Word]) -> str | None:
    if len(words) > 1 and any(reading[0] == WC.PUNCTUATION for reading in words[-1].readings):
        return None
    return f"the sentence ends here, without its final punctuation: a word of class {WC.PUNCTUATION}"


def read(text: str, file: str) -> Iterator[Sentence]:
    text = _FILE_MARKS.sub(" ", text)
    words: list[Word] = []
    first, last, line = 0, 0, 1

    def finished() -> Sentence:
        if fault := fault_at_end(words):
            raise InputError.at(fault, file, text, last)
        return Sentence(words, line)

    for found in _LINE.finditer(text):
        if found[0].isspace():
            continue
        if _STARTS.match(found[0]):
            if words:
                yield finished()
            words, line, first = [], line + text.count("\n", first, found.start()), found.start()
        elif not words:
            message = "expected the line that begins a sentence, such as: bos 0 0 1 20 1 1 0 1" + " 0" * 12
            raise InputError.at(message, file, text, found.start())
        words.append(_word(found, file))
        last = found.start()
    if words:
        yield finished()


def _word(line: re.Match[str], file: str) -> Word:
    def error(message: str, index: int) -> XferError:
        starts = [token.start() for token in _TOKEN.finditer(line[0])]
        column = starts[index] if index < len(starts) else len(line[0].rstrip())
        return InputError.at(message, file, line.string, line.start() + column)

    text, *fields = line[0].split()
    if not _NUMBERS.fullmatch(line[0].lstrip(), len(text)):
        at = next(at for at, field in enumerate(fields) if not _NUMBER.fullmatch(field))
        hint = "; a word cannot have a space in it" if at == 0 else ""
        raise error(f"expected a 16-bit whole number, not {fields[at][:40]!r}{hint}", at + 1)
    numbers = list(map(int, fields))
    if len(numbers) < 3:
        raise error("expected two hash codes and the number of readings after the word", len(numbers) + 1)
    count, codes = numbers[2], numbers[3:]
    if not 1 <= count <= MOST_READINGS:
        raise error(f"a word has 1 to {MOST_READINGS} readings, not {count}", 3)
    if len(codes) != count * _WIDTH:
        message = f"expected {count * _WIDTH} numbers for {count} reading(s), but there are {len(codes)}"
        raise error(message, 4 + count * _WIDTH)
    if fault_in(min(numbers)) or fault_in(max(numbers)) or any(fault_in(n, True) for n in codes[::_WIDTH]):
        for at, value in enumerate(numbers):
            if fault := fault_in(value, at >= 3 and (at - 3) % _WIDTH == 0):
                raise error(fault, at + 1)
    readings = tuple(tuple(codes[at : at + _WIDTH]) for at in range(0, len(codes), _WIDTH))
    return Word(text, tuple(numbers[:2]), readings)
