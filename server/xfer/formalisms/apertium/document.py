"""Apertium's XML files as a small tree whose elements know where they were written."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from xfer.errors import Diagnostic, RuleError, Severity, excerpt
from xfer.text.decoding import decode, marked_encoding

_DECLARED = re.compile(r"""\A(<\?xml\s[^>]*encoding\s*=\s*["'])(?!utf-8)[^"']*""", re.I)
_DEEPEST = 256  # As in libxml2, which Apertium reads with.


@dataclass(eq=False, slots=True)
class File:
    name: str
    data: bytes
    encoding: str = "utf-8"
    _lines: list[str] | None = None

    def diagnostic(self, severity: Severity, message: str, line: int, column: int) -> Diagnostic:
        if self._lines is None:
            try:
                text = self.data.decode(self.encoding, "replace")
            except (LookupError, UnicodeError):
                text = self.data.decode("utf-8", "replace")
            self._lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
        shown = excerpt(self._lines[line - 1], column) if line <= len(self._lines) else None
        return Diagnostic(severity, message, self.name, line, column, shown)

    def error(self, message: str, line: int, column: int) -> RuleError:
        return RuleError(message, [self.diagnostic("error", message, line, column)])


@dataclass(eq=False, slots=True)
class Element:
    """`text` comes before the first child, and `tail` after the end tag. Lines and columns count from 1."""

    tag: str
    attributes: dict[str, str]
    file: File = field(repr=False)
    line: int
    column: int
    children: list[Element] = field(default_factory=list)
    text: str = ""
    tail: str = ""

    def get(self, name: str, default: str = "") -> str:
        return self.attributes.get(name, default)

    def select(self, *path: str) -> list[Element]:
        """The elements at a path of tags below this one, such as `select("section-rules", "rule")`."""
        found = [self]
        for tag in path:
            found = [child for parent in found for child in parent.children if child.tag == tag]
        return found

    def walk(self) -> Iterator[Element]:
        """This element and all inside it, in written order."""
        stack = [self]
        while stack:
            yield (element := stack.pop())
            stack.extend(reversed(element.children))

    def diagnostic(self, severity: Severity, message: str) -> Diagnostic:
        return self.file.diagnostic(severity, message, self.line, self.column)

    def error(self, message: str) -> RuleError:
        return self.file.error(message, self.line, self.column)


def read(data: bytes, name: str) -> Element:
    """The root element. Raises a located `RuleError`. Nothing is fetched, and no entity may be declared."""
    # A byte-order mark outranks the declaration, which editors leave as it was when they save a file.
    marked = marked_encoding(data) is not None
    if marked:
        data = decode(data, name, RuleError).encode()
    file = File(name, data)
    parser = expat.ParserCreate("utf-8" if marked else None)
    parser.buffer_text = True
    parser.specified_attributes = True
    stack = [Element("", {}, file, 1, 1)]

    def refusal(message: str) -> RuleError:
        return file.error(message, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1)

    def start(tag: str, attributes: dict[str, str]) -> None:
        if len(stack) > _DEEPEST:
            raise refusal(f"elements are nested more than {_DEEPEST} deep")
        element = Element(tag, attributes, file, parser.CurrentLineNumber, parser.CurrentColumnNumber + 1)
        stack[-1].children.append(element)
        stack.append(element)

    def characters(text: str) -> None:
        if siblings := stack[-1].children:
            siblings[-1].tail += text
        else:
            stack[-1].text += text

    def declaration(version: str, encoding: str | None, standalone: int) -> None:
        file.encoding = encoding if encoding and not marked else "utf-8"

    def entity(entity_name: str, *details: object) -> None:
        raise refusal(f"the entity {entity_name} is not expanded; write its text out")

    parser.StartElementHandler = start
    parser.EndElementHandler = lambda tag: stack.pop()
    parser.CharacterDataHandler = characters
    parser.XmlDeclHandler = declaration
    parser.EntityDeclHandler = parser.SkippedEntityHandler = entity
    try:
        parser.Parse(data, True)
    except expat.ExpatError as fault:
        message = f"broken XML: {expat.ErrorString(fault.code)}"
        if file.encoding.lower() == "utf-8" and _not_utf8(data, parser.ErrorByteIndex):
            message = "these bytes are not UTF-8; save the file as UTF-8, or declare its encoding in <?xml ?>"
        elif len(stack) > 1:
            message += f" (inside the <{stack[-1].tag}> of line {stack[-1].line})"
        raise file.error(message, fault.lineno, fault.offset + 1) from None
    except (LookupError, ValueError):
        raise file.error(f"cannot read the encoding {file.encoding}; save the file as UTF-8", 1, 1) from None
    return stack[0].children[0]


def text(data: bytes, name: str) -> str:
    """A well-formed file as text, which is then written as UTF-8 and declares that."""
    file = read(data, name).file
    return _DECLARED.sub(r"\1UTF-8", decode(file.data.decode(file.encoding), name, RuleError))


def _not_utf8(data: bytes, offset: int) -> bool:
    return data[offset : offset + 4].decode(errors="replace").startswith("\ufffd")
