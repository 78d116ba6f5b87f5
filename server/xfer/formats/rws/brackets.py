"""ATR's bracket notation for feature structures: `[[RELN GEHEN-V] [AGEN !X1[]] [EXPR !X1]]`."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import lru_cache

from xfer.errors import InputError, LimitError, XferError
from xfer.limits import Limits
from xfer.text.regexes import possessive

_STRING = r'"(?:[^"\\\n]|\\.)*+"'
_SYMBOL = r'(?:[^\s\[\]();"|\\\x00-\x1f]|\\.|\|[^|\n]*+\|)++'
_BLANK = possessive(r"(?:\s++|;[^\n]*+)*+")
_TOKEN = possessive(rf"{_SYMBOL}|{_STRING}|.|\Z", re.S)
_NAME = possessive(rf"(?!!){_SYMBOL}|{_STRING}")
_LITERAL = possessive(rf"({_STRING}|\\.|\|[^|\n]*+\|)")
_NUMBER = possessive(r"^[ \t]*;[;> \t]*No\.[ \t]*([0-9A-Za-z][-.\w]*)", re.M | re.I)
_SURFACE = possessive(r'"No\.\s*(\S+)"', re.I)
_QUOTED_STRUCTURE = possessive(r'"\s*[\[!]')
_WRAPPED_STRING = possessive(r'"(?:[^"\\]|\\.)*+"(?=\s*\))')
_LINE_REST = possessive(r"[ \t]*(?:;[^\n]*)?\n")
_BRACKETS = possessive(rf";[^\n]*|{_WRAPPED_STRING.pattern}|{_SYMBOL}|{_STRING}|([\[(])|([\])])")
_MOST_INDENT = 400


@dataclass(eq=False, slots=True)
class Node:
    """An atom, a structure with features, or an empty structure, which has neither. Symbols are folded."""

    atom: str | None = None
    features: dict[str, Node] = field(default_factory=dict)
    type: str | None = None
    """The prefix of a typed structure, with its colon: `:HUMAN`."""


@dataclass(frozen=True)
class Utterance:
    """One structure of a file. `number` comes from a comment such as `;No.238`, or from its wrapper."""

    number: str | None
    root: Node
    line: int


@lru_cache(maxsize=65536)
def fold(symbol: str) -> str:
    """A symbol in capitals, as Lisp reads it. `ß`, `"strings"`, `|bars|` and escaped letters stay."""
    parts = _LITERAL.split(unicodedata.normalize("NFC", symbol))
    parts[::2] = ["".join(c.upper() if len(c.upper()) == 1 else c for c in part) for part in parts[::2]]
    return "".join(parts)


def is_symbol(text: str) -> bool:
    """Whether a text is read as one feature name or atom."""
    return _NAME.fullmatch(text) is not None


def read(text: str, file: str, limits: Limits) -> list[Utterance]:
    """Every structure of a file. A tag holds within one structure. Raises a located `InputError`."""
    return _Reader(text, file, limits).utterances()


def split(text: str) -> Iterator[tuple[str, int]]:
    """The text of each utterance, with the comments before it, and the number of its first line."""
    start, line, depth = 0, 1, 0
    for found in _BRACKETS.finditer(text):
        depth += bool(found[1]) - bool(found[2])
        if found[2] and depth == 0:
            end = (_LINE_REST.match(text, found.end()) or found).end()
            blank = _BLANK.match(text, end)
            if blank and text[blank.end() : blank.end() + 1] not in ("", "]", ")"):
                yield text[start:end], line
                start, line = end, line + text.count("\n", start, end)
    yield text[start:], line


def nodes(root: Node) -> list[Node]:
    """Every node under a root, once, in the order in which they are written."""
    seen: dict[Node, None] = {}
    waiting = [root]
    while waiting:
        node = waiting.pop()
        if node not in seen:
            seen[node] = None
            waiting.extend(reversed(node.features.values()))
    return list(seen)


def write(root: Node) -> str:
    """One feature a line, without a final line end. Shared structures get tags; atoms need none."""
    uses = Counter([root, *(value for node in nodes(root) for value in node.features.values())])
    tags: dict[Node, str] = {}
    parts = []
    waiting: list[str | tuple[Node, int]] = [(root, 0)]
    while waiting:
        item = waiting.pop()
        if isinstance(item, str):
            parts.append(item)
            continue
        node, column = item
        prefix = f"{node.type} " if node.type else ""
        if node.atom is not None:
            parts.append(prefix + node.atom)
        elif node in tags:
            parts.append(tags[node])
        else:
            if uses[node] > 1:
                tags[node] = f"!X{len(tags) + 1}"
                prefix = f"{tags[node]} {prefix}" if prefix else tags[node]
            parts.append(prefix + "[")
            column = min(column + len(prefix) + 1, _MOST_INDENT)
            waiting.append("]")
            for index, (name, value) in reversed(list(enumerate(node.features.items()))):
                indent = "\n" + " " * column if index else ""
                waiting += ["]", (value, column + len(name) + 2), f"{indent}[{name} "]
    return "".join(parts)


class _Reader:
    def __init__(self, text: str, file: str, limits: Limits) -> None:
        self.text, self.file, self.limits = text, file, limits
        self.token, self.start, self.end, self.gap = "", 0, 0, 0
        self.tags: dict[str, Node] = {}
        self.size = 0
        self.advance()

    def advance(self) -> str:
        """Move on by one token, and give the one that was passed."""
        passed, self.gap = self.token, self.end
        blank = _BLANK.match(self.text, self.end)
        found = blank and _TOKEN.match(self.text, blank.end())
        assert found
        self.token, self.start, self.end = found[0], found.start(), found.end()
        return passed

    def error(self, message: str, at: int | None = None, kind: type[XferError] = InputError) -> XferError:
        return kind.at(message, self.file, self.text, self.start if at is None else at)

    def expected(self, what: str) -> XferError:
        found = repr(self.token[:40]) if self.token else "the end of the input"
        return self.error(f"expected {what}, but found {found}")

    def utterances(self) -> list[Utterance]:
        utterances = []
        line, counted = 1, 0
        while self.token:
            line, counted = line + self.text.count("\n", counted, self.start), self.start
            numbers = _NUMBER.findall(self.text[self.gap : self.start])
            self.tags, self.size = {}, 0
            surface, root = self.wrapped() if self.token == "(" else (None, self.root())
            utterances.append(Utterance(numbers[-1] if numbers else surface, root, line))
        return utterances

    def wrapped(self) -> tuple[str | None, Node]:
        """The structure may stand between double quotes."""
        self.advance()
        if fold(self.token) != "TRANSOUT":
            raise self.expected("TRANSOUT")
        self.advance()
        number = None
        while self.token.startswith((":", '"')):
            if _QUOTED_STRUCTURE.match(self.text, self.start):
                self.unescape()
                self.end = self.start + 1
                self.advance()
                break
            if surface := _SURFACE.fullmatch(self.advance()):
                number = surface[1]
        root = self.root()
        if self.token.startswith('"'):
            self.end = self.start + 1
            self.advance()
        if self.token != ")":
            raise self.expected("the ) that closes TRANSOUT")
        self.advance()
        return number, root

    def unescape(self) -> None:
        """Remove the escaping backslashes of a Lisp string. Padding keeps later text at the same offsets."""
        if (found := _WRAPPED_STRING.match(self.text, self.start)) and "\\" in found[0]:
            plain = re.sub(r"\\(.)", r"\1", found[0]).ljust(len(found[0]))
            self.text = self.text[: found.start()] + plain + self.text[found.end() :]

    def root(self) -> Node:
        start = self.start
        if self.token == "]":
            raise self.error("this ] closes nothing")
        if not self.token.startswith(("[", "!", ":")):
            raise self.expected("a structure such as [[RELN GEHEN-V]]")
        root, is_open = self.value()
        if not is_open:
            raise self.error("expected a structure such as [[RELN GEHEN-V]]", start)
        opened = [(root, start)]
        while opened:
            if self.token == "]":
                self.advance()
                opened.pop()
                if opened:
                    self.close_feature()
            elif not self.token:
                raise self.error("this structure is never closed", opened[-1][1])
            else:
                name, start = self.feature_name(opened[-1][0]), self.start
                value, is_open = self.value()
                opened[-1][0].features[name] = value
                if not is_open:
                    self.close_feature()
                elif len(opened) < self.limits.max_nesting:
                    opened.append((value, start))
                else:
                    message = self.limits.describe("max_nesting", "the structure is nested too deeply")
                    raise self.error(message, start, LimitError)
        return root

    def feature_name(self, owner: Node) -> str:
        if self.token != "[":
            raise self.expected("[ before a feature, or ] after the last")
        self.advance()
        if not is_symbol(self.token):
            raise self.expected("the name of a feature")
        if fold(self.token) in owner.features:
            raise self.error(f"the structure already has the feature {fold(self.token)}")
        self.size += 1
        if self.size > self.limits.max_facts:
            message = self.limits.describe("max_facts", "the structure has too many features")
            raise self.error(message, kind=LimitError)
        return fold(self.advance())

    def close_feature(self) -> None:
        if self.token != "]":
            raise self.expected("] after the feature's value")
        self.advance()

    def value(self) -> tuple[Node, bool]:
        """Read a value.

        Returns its node, and whether an opening bracket was read, so that features follow.
        """
        node, tag, start = Node(), "", self.start
        type = self.type()
        if self.token.startswith("!"):
            if self.token == "!":
                raise self.error("a tag needs a name, as in !X1")
            tag = fold(self.advance())
            node = self.tags.setdefault(tag, node)
            type = type or self.type()
        if type and node.type not in (None, type):
            raise self.error(f"{tag} already has the type {node.type}", start)
        node.type = type or node.type
        if tag and self.token == "]":
            return node, False
        if self.token != "[" and not is_symbol(self.token):
            raise self.expected("a value")
        first = self.advance()
        repeats = (first, self.token) == ("[", "]") or node.atom == fold(first)
        if (node.atom is not None or node.features) and not repeats:
            raise self.error(f"{tag} already has a value; write only the tag here", start)
        if first != "[":
            node.atom = fold(first)
        return node, first == "["

    def type(self) -> str | None:
        """A keyword is a type if a value follows it, and an atom otherwise."""
        if not self.token.startswith(":"):
            return None
        blank = _BLANK.match(self.text, self.end)
        return None if blank and self.text.startswith("]", blank.end()) else fold(self.advance())
