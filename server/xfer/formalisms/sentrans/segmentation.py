"""Cuts ANA text into sentences, as it arrives, and gives each item its Prolog term."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from xfer.errors import Diagnostic, InputError, excerpt
from xfer.formalisms.sentrans import records
from xfer.formalisms.sentrans.details import Details
from xfer.formalisms.sentrans.items import AMBIGUOUS, NOT_A_WORD, Item, readable
from xfer.terms.prolog import to_prolog
from xfer.text.regexes import possessive

CATEGORIES, MORPHEME_CATEGORIES = 1, 2
"""The bits of a `style`, which records what the text's `\\cat` fields have held so far."""

_LONGEST_SENTENCE = 100
_MOST_REMEMBERED = 20_000
_BLANK = possessive(r"(?:[ \t\n\f\v]|\\n)*+\Z")
_START = "\n\\a "
_BOUNDARY = f"i({NOT_A_WORD},b,[r(0,'',[])],b,'',[])"


class Record(NamedTuple):
    items: list[Item]
    term: str
    lead: str
    """An invisible item at the start, which belongs to the term before."""
    mask: int
    style: int
    is_last: bool


class Sentence(NamedTuple):
    records: list[Record]
    term: str
    style: int


class Reader:
    """Texts repeat their words, so parsed records are cached."""

    def __init__(self, details: Details, file: str, root_categories: bool) -> None:
        self._file, self._root_categories = file, root_categories
        self._bits: Mapping[str, int] = details["bits"]
        self._encoding = details["encoding"]
        self._punctuation = records.Punctuation(details["punctuation"])
        self.items: dict[str, Item] = {}
        """The items by the names that Prolog has for them. They hold until the next `feed`."""
        self.warnings: list[Diagnostic] = []
        self._warned: set[str] = set()
        self._known: dict[str, Record] = {}
        self._waiting: list[str] = []
        """The records of an unfinished sentence."""
        self._text, self._line = "\n", 0
        """What is not yet read, from the line break that ends `_line`."""
        self._return = ""
        self._has_begun = False
        self._style = 0

    def feed(self, block: str, is_last: bool) -> list[Sentence]:
        if len(self.items) > _MOST_REMEMBERED:
            self.items.clear()
            self._known.clear()
        pieces = self._waiting + self._complete(block, is_last)
        sentences, known = [], self._known
        current: list[Record] = []
        terms, mask, done = [_BOUNDARY], 0, 0
        for index, piece in enumerate(pieces, 1):
            record = known.get(piece) or self._record(piece, pieces, index - 1)
            current.append(record)
            if record.lead:
                terms[-1] = _with_blank(terms[-1], record.lead)
            terms.append(record.term)
            mask |= record.mask
            self._style |= record.style
            if record.is_last or len(current) == _LONGEST_SENTENCE or (is_last and index == len(pieces)):
                sentences.append(Sentence(current, f"s({mask},[{','.join(terms)},{_BOUNDARY}])", self._style))
                current, terms, mask, done = [], [_BOUNDARY], 0, index
        self._waiting = pieces[done:]
        return sentences

    def _complete(self, block: str, is_last: bool) -> list[str]:
        """The records that this block finishes, each without the marker of its first field."""
        block = self._return + block
        self._return = "\r" if block.endswith("\r") and not is_last else ""
        if "\r" in block:
            block = block.removesuffix(self._return).replace("\r\n", "\n").replace("\r", "\n")
        text = self._text + block
        if not self._has_begun:
            if text.startswith(("\n\xff\xfe", "\n\xfe\xff")) or "\0" in text[:5]:
                raise InputError.at("this looks like UTF-16; save it as UTF-8", self._file, "", 0)
            text = "\n" + text[1:].removeprefix("\xef\xbb\xbf")
        end = len(text) if is_last else max(text.rfind(_START), 0)
        preamble, *pieces = text[:end].split(_START)
        self._text = text[end:]
        self._line += text.count("\n", 0, end)
        if not self._has_begun and (pieces or is_last):
            self._has_begun = True
            if preamble.strip(" \t\n") and not pieces:
                message = "this is not an ANA file: no line starts with \\a and a space"
                raise InputError.at(message, self._file, readable(preamble[1:200])[0], 0)
            if preamble.strip(" \t\n"):
                self._warn("the text before the first \\a is left out", 1)
        elif not self._has_begun:
            self._text, self._line = text, 0
        return pieces

    def _warn(self, message: str, line: int) -> None:
        if message not in self._warned and len(self._warned) < 100:
            self._warned.add(message)
            self.warnings.append(Diagnostic("warning", message, self._file, line))

    def _record(self, piece: str, pieces: list[str], index: int) -> Record:
        def line() -> int:
            return self._line + 1 - sum(each.count("\n") + 1 for each in pieces[index:])

        found, unknown = records.fields("a " + piece)
        for marker in unknown:
            message = f"the field \\{readable(marker)[0][:40]} is not part of ANA, and is left out"
            if message not in self._warned:
                self._warn(message, line())
        if self._encoding and not found["a"].isascii() and readable(found["a"])[1] != self._encoding:
            self._encoding = None
            self._warn("only one of the rules and this text is UTF-8, so names outside ASCII differ", line())
        try:
            word = records.word(found, self._root_categories)
        except records.BadRecord as fault:
            shown = excerpt("\\a " + readable(found["a"])[0], 4)
            raise InputError(
                str(fault), [Diagnostic("error", str(fault), self._file, line(), 4, shown)]
            ) from None
        before = self._punctuation.before(found["f"]) if "f" in found else []
        after, is_last = self._punctuation.after(found["n"]) if "n" in found else ([], False)
        items = [*before, word, *after]
        terms: list[str] = []
        lead, mask = "", 0
        for item in items:
            name = str(len(self.items) + 1)
            self.items[name] = item
            if item is not word and _BLANK.match(item.text):
                has_break = "\\n" in item.text
                blank = f"blank({item.kind},{name},{int(has_break)})"
                if terms:
                    terms[-1] = _with_blank(terms[-1], blank)
                else:
                    lead = blank
            else:
                bits, term = self._word(item, name) if item is word else self._material(item, name)
                terms.append(term)
                mask |= bits
        style = 0
        if "cat" in found:
            has_more = not self._root_categories and any(" " in each for each in word.fields["cat"])
            style = CATEGORIES | (MORPHEME_CATEGORIES if has_more else 0)
        record = self._known[piece] = Record(items, ",".join(terms), lead, mask, style, is_last)
        return record

    def _material(self, item: Item, name: str) -> tuple[int, str]:
        mask = NOT_A_WORD | self._bits.get("r" + item.text, 0)
        return mask, f"i({mask},{item.kind},[r(0,'',[m(r,{to_prolog(item.text)},'',[])])],{name},'',[])"

    def _word(self, item: Item, name: str) -> tuple[int, str]:
        bits, mask = self._bits.get, AMBIGUOUS if len(item.readings) > 1 else 0
        readings = []
        for place, category, morphemes in item.readings:
            mask |= bits(f"k{category}", 0)
            terms = []
            for kind, text, own, properties in morphemes:
                mask |= bits(kind + text, 0) | bits("k" + own, 0)
                for each in properties:
                    mask |= bits("h" + each, 0)
                terms.append(
                    f"m({kind},{to_prolog(text)},{to_prolog(own)},[{','.join(map(to_prolog, properties))}])"
                )
            readings.append(f"r({place},{to_prolog(category or '')},[{','.join(terms)}])")
        return mask, f"i({mask},{item.kind},[{','.join(readings)}],{name},{to_prolog(item.text)},[])"


def _with_blank(term: str, blank: str) -> str:
    return f"{term[:-2]}{'' if term.endswith('[])') else ','}{blank}])"
