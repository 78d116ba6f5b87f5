"""Cuts ANA text into sentences, as it arrives, and gives each item its Prolog term."""

from __future__ import annotations

from dataclasses import dataclass

from xfer.errors import Diagnostic, InputError, excerpt
from xfer.formalisms.sentrans import records
from xfer.formalisms.sentrans.details import Details
from xfer.formalisms.sentrans.encoding import BOUNDARY, Encoder, Sentence, atom, with_blank
from xfer.formalisms.sentrans.items import ROOT, Item, readable
from xfer.text.regexes import possessive

_LONGEST_SENTENCE = 100
_MOST_REMEMBERED = 5_000
_BLANK = possessive(r"(?:[ \t\n\f\v]|\\n)*+\Z")
_FIRST_ROOT = possessive(r"((?:%[0-9]+%)?(?:[^ <%]+ )*< [^ %>]+ )([^ %]+)( .*)")
_START = "\n\\a "


@dataclass(slots=True)
class _Stretch:
    """The items of a record, or of its `\\f` or `\\n` field."""

    items: list[Item]
    term: str
    """Their terms, with commas between."""
    lead: str
    """An invisible item at the start, which belongs to the term before."""
    mask: int
    is_last: bool = False
    style: int = 0
    analysis: str = ""

    def begin_with(self, material: _Stretch) -> None:
        self.items[:0] = material.items
        self.lead = material.lead
        if material.term:
            self.term = f"{material.term},{self.term}"
            self.mask |= material.mask

    def end_with(self, material: _Stretch) -> None:
        self.items += material.items
        self.is_last = material.is_last
        if material.lead:
            self.term = with_blank(self.term, material.lead)
        if material.term:
            self.term = f"{self.term},{material.term}"
            self.mask |= material.mask


class Reader:
    """Texts repeat their words and their punctuation, so both are cached."""

    def __init__(self, details: Details, file: str, root_categories: bool, explains: bool = False) -> None:
        """If the run `explains` itself, Prolog shows words, and so needs the names of all roots."""
        self._file, self._explains = file, explains
        self._tested_roots = frozenset(details["roots"])
        self._encoder = Encoder(details["bits"], root_categories)
        self._encoding = details["encoding"]
        self._punctuation = records.Punctuation(details["punctuation"])
        self.items: dict[str, Item] = {}
        """The items by the names that Prolog has for them. They hold until the next `feed`."""
        self.warnings: list[Diagnostic] = []
        self._warned: set[str] = set()
        self._known: dict[str, _Stretch] = {}
        self._materials: dict[str, _Stretch] = {}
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
            self._materials.clear()
        pieces = self._waiting + self._complete(block, is_last)
        sentences, known, style = [], self._known, self._style
        items: list[Item] = []
        analyses: list[str] = []
        terms, mask, done, end = [BOUNDARY], 0, 0, len(pieces) if is_last else 0
        for index, piece in enumerate(pieces, 1):
            record = known.get(piece) or self._record(piece, pieces, index - 1)
            items += record.items
            if record.lead:
                terms[-1] = with_blank(terms[-1], record.lead)
            terms.append(record.term)
            analyses.append(record.analysis)
            mask |= record.mask
            style |= record.style
            if record.is_last or index - done == _LONGEST_SENTENCE or index == end:
                sentences.append(
                    Sentence(items, f"s({mask},[{','.join(terms)},{BOUNDARY}])", analyses, style)
                )
                items, analyses, terms, mask, done = [], [], [BOUNDARY], 0, index
        self._waiting, self._style = pieces[done:], style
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

    def _line_of(self, pieces: list[str], index: int) -> int:
        return self._line + 1 - sum(each.count("\n") + 1 for each in pieces[index:])

    def _record(self, piece: str, pieces: list[str], index: int) -> _Stretch:
        found, unknown = records.fields("a " + piece)
        for marker in unknown:
            message = f"the field \\{readable(marker)[0][:40]} is not part of ANA, and is left out"
            if message not in self._warned:
                self._warn(message, self._line_of(pieces, index))
        analysis = found["a"]
        if self._encoding and not analysis.isascii() and readable(analysis)[1] != self._encoding:
            self._encoding = None
            message = "only one of the rules and this text is UTF-8, so names outside ASCII differ"
            self._warn(message, self._line_of(pieces, index))
        shape, root = analysis, ""
        if (
            not self._explains
            and (parts := _FIRST_ROOT.match(analysis))
            and parts[2] not in self._tested_roots
        ):
            opening, root, closing = parts.groups()
            shape = f"{opening}{ROOT}{closing}"
        try:
            kind, readings, mask, style, term = self._encoder.word(shape, found.get("cat"), found.get("p"))
        except records.BadRecord as fault:
            line, shown = self._line_of(pieces, index), excerpt("\\a " + readable(analysis)[0], 4)
            raise InputError(
                str(fault), [Diagnostic("error", str(fault), self._file, line, 4, shown)]
            ) from None
        capital = f"\\c {found['c']}\n" if "c" in found else ""
        name = str(len(self.items))
        word = self.items[name] = Item(kind, capital, readings, found, root)
        record = _Stretch([word], f"w({name},{atom(capital)},[])", "", mask, False, style, term)
        if "f" in found:
            record.begin_with(self._material("f", found["f"]))
        if "n" in found:
            record.end_with(self._material("n", found["n"]))
        self._known[piece] = record
        return record

    def _material(self, marker: str, text: str) -> _Stretch:
        if known := self._materials.get(marker + text):
            return known
        items, is_last = (
            self._punctuation.after(text) if marker == "n" else (self._punctuation.before(text), False)
        )
        terms: list[str] = []
        lead, mask = "", 0
        for item in items:
            name = str(len(self.items))
            self.items[name] = item
            if _BLANK.match(item.text):
                has_break = "\\n" in item.text
                blank = f"blank({item.kind},{name},{int(has_break)})"
                if terms:
                    terms[-1] = with_blank(terms[-1], blank)
                else:
                    lead = blank
            else:
                bits, term = self._encoder.material(item, name)
                terms.append(term)
                mask |= bits
        made = self._materials[marker + text] = _Stretch(items, ",".join(terms), lead, mask, is_last)
        return made
