"""What an editor knows of a transfer file or a dictionary. It reads tags alone, so the XML may be broken."""

from __future__ import annotations

import html
import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from xfer.formalisms.apertium import schema
from xfer.formalisms.apertium.program import PREDEFINED_PARTS, STAGES
from xfer.formalisms.editing import Heading, Icon, Index, Mention, Offer, one_line
from xfer.text.decoding import decode
from xfer.text.regexes import lazy, possessive

_ICONS: dict[str, Icon] = {
    "category": "class",
    "attribute": "property",
    "variable": "variable",
    "list": "list",
    "macro": "function",
    "paradigm": "class",
    "tag": "property",
}
_COMMENT = r"<!--.*?-->|<!\[CDATA\[.*?\]\]>"
# A tag that is not closed ends before the next one.
_ATTRIBUTES = r"""(?:[^<>"']++|"[^"<]*+"|'[^'<]*+'|["'])*+"""
_ATTRIBUTE = lazy(r"""([\w:-]+)\s*=\s*(["'])([^<]*?)\2""")
_IN_VALUE = lazy(r"""<([\w-]+)(?:[^<>"']|"[^"]*"|'[^']*')*\s([\w-]+)\s*=\s*["']([^"'<>]*)""")
_IN_TAG = lazy(r"""<([\w-]+)(?:[^<>"']|"[^"]*"|'[^']*')*\s([\w-]*)""")
_IN_NAME = lazy(r"<[\w-]*")


class _Element(NamedTuple):
    tag: str
    start: int
    attributes: str
    offset: int
    """Where the text of the attributes starts."""

    def values(self) -> dict[str, tuple[str, int, int]]:
        """Each attribute's value, and where that starts and ends."""
        return {
            found[1]: (html.unescape(found[3]), self.offset + found.start(3), self.offset + found.end(3))
            for found in _ATTRIBUTE.finditer(self.attributes)
        }

    def get(self, attribute: str) -> str:
        return self.values().get(attribute, ("",))[0]


@dataclass
class _Block:
    """A section, a definition or a rule."""

    element: _Element
    end: int
    inside: list[_Element] = field(default_factory=list)
    blocks: list[_Block] = field(default_factory=list)


class XmlIndex(Index):
    sections: Sequence[str]
    definitions: Mapping[str, str]
    """The kind of thing that each element defines."""
    uses: Mapping[tuple[str, str], str]
    """The kind of thing that an element's attribute names."""

    def outline(self, file: str) -> Iterator[Heading]:
        number = 0
        for section in self._sections:
            headings = []
            for block in section.blocks:
                element = block.element
                if kind := self.definitions.get(element.tag):
                    label, icon, detail = element.get("n") or "?", _ICONS[kind], kind
                else:
                    number += 1
                    pattern = " ".join(each.get("n") for each in block.inside if each.tag == "pattern-item")
                    label, icon = one_line(f"{number}: {element.get('comment') or pattern}"), "rule"
                    detail = pattern
                headings.append(Heading(label, icon, element.start, block.end, detail))
            element = section.element
            label = f"{element.tag} {element.get('id')}".strip()
            yield Heading(label, "section", element.start, section.end, "", headings)

    def mentions(self) -> Sequence[Mention]:
        return self._mentions

    def offers(self, file: str, offset: int) -> Iterator[Offer]:
        if found := self._typed(_IN_VALUE, offset):
            kind = self.uses.get((found[1], found[2]), "")
            for mention in self._mentions:
                if mention.definition and mention.subject[0] == kind:
                    yield Offer(self._text[mention.start : mention.end], _ICONS[kind], found.start(3), kind)

    def _typed(self, pattern: re.Pattern[str], offset: int) -> re.Match[str] | None:
        """Matches the tag that the cursor is in, up to the cursor."""
        text = self._text
        if text.rfind("<!--", 0, offset) > text.rfind("-->", 0, offset):
            return None
        return pattern.fullmatch(text, max(0, text.rfind("<", 0, offset)), offset)

    @cached_property
    def _text(self) -> str:
        return decode(self.sources.read(self.sources.entry) or b"")

    def _tags(self, names: str, end: int) -> Iterator[re.Match[str]]:
        """The groups are the slash of an end tag, the name, and the attributes."""
        tags = possessive(rf"{_COMMENT}|<(/?)({names})(?![\w-])({_ATTRIBUTES})>?", re.S)
        return (tag for tag in tags.finditer(self._text, 0, end) if tag[2])

    @cached_property
    def _sections(self) -> list[_Block]:
        """A block that is not closed ends with the last tag before the next one."""
        names = "|".join({*self.sections, *self.definitions, "rule", *(tag for tag, _ in self.uses)})
        sections: list[_Block] = []
        for tag in self._tags(names, len(self._text)):
            element = _Element(tag[2], tag.start(), tag[3], tag.start(3))
            is_section, is_block = tag[2] in self.sections, tag[2] in self.definitions or tag[2] == "rule"
            if (is_section and not tag[1]) or not sections:
                sections.append(_Block(element, tag.end()))
            section = sections[-1]
            section.end = tag.end()
            if is_section:
                continue
            if is_block and not tag[1]:
                section.blocks.append(_Block(element, tag.end()))
            block = section.blocks[-1] if section.blocks else section
            block.end = tag.end()
            if not is_block and not tag[1]:
                block.inside.append(element)
        return sections

    @cached_property
    def _mentions(self) -> list[Mention]:
        found, file = [], self.sources.entry
        for block in (each for section in self._sections for each in (section, *section.blocks)):
            kind, name = self.definitions.get(block.element.tag), block.element.values().get("n")
            if kind and name:
                found.append(Mention((kind, name[0]), file, *name[1:], (block.element.start, block.end)))
            for element in block.inside:
                for attribute, (value, start, end) in element.values().items():
                    if kind := self.uses.get((element.tag, attribute)):
                        found.append(Mention((kind, value), file, start, end))
        return found


class TransferIndex(XmlIndex):
    sections = schema.SECTIONS
    definitions = schema.DEFINITIONS
    uses = schema.USES

    def offers(self, file: str, offset: int) -> Iterator[Offer]:
        """Also the elements, attributes and values that the language allows here."""
        yield from super().offers(file, offset)
        words: Collection[str]
        if found := self._typed(_IN_VALUE, offset):
            is_part = self.uses.get((found[1], found[2])) == "attribute"
            words, start = PREDEFINED_PARTS if is_part else schema.CHOICES.get(found[2], ()), found.start(3)
        elif found := self._typed(_IN_TAG, offset):
            stage = next((tag[2] for tag in self._tags("|".join(STAGES), offset)), STAGES[0])
            words, start = schema.attributes(found[1], stage), found.start(2)
        elif found := self._typed(_IN_NAME, offset):
            words, start = schema.children(self._parent(found.start())), found.start() + 1
        else:
            return
        yield from (Offer(word, "keyword", start) for word in words)

    def _parent(self, offset: int) -> str:
        opened = [""]
        for tag in self._tags(r"[\w-]+", offset):
            if not tag[1] and not tag[3].endswith("/"):
                opened.append(tag[2])
            elif tag[1] and tag[2] in opened:
                while opened.pop() != tag[2]:
                    pass
        return opened[-1]


class DictionaryIndex(XmlIndex):
    sections = ("sdefs", "pardefs", "section")
    definitions = {"sdef": "tag", "pardef": "paradigm"}
    uses = {("s", "n"): "tag", ("par", "n"): "paradigm"}
