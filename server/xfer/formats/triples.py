"""Dependency triples as in the PARC 700 bank. The node `pay~0` is the term `pay:0`, and `_~3` is `var(3)`."""

from __future__ import annotations

import itertools
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple, TypeAlias

from xfer.errors import Diagnostic, InputError
from xfer.formats.base import Document, Format, Packed
from xfer.formats.enumeration import each_reading
from xfer.formats.wording import Word, Wording
from xfer.jobs import Result
from xfer.limits import Limits
from xfer.terms import Term, notation
from xfer.terms.prolog import from_prolog, to_prolog

MOST_RECORDS = 1000
"""Readings of one structure that are written."""

_COMMENTS = re.compile(r"(?:\s|[%;#][^\n]*)*")
_BLANK = re.compile(r"\s*")
_START = re.compile(r"^sentence\(", re.M)
_NAME = re.compile(r"((?:[^\s(),\\]|\\.)+|)\(")
_BRACKET = re.compile(r"\\.|[()]", re.S)
_ARGUMENT = re.compile(r"[ \t]*((?:[^(),\\\n]|\\.)*)")
_INDEX = re.compile(r"-?[0-9]+")
_NODE = re.compile(r"((?:[^\\]|\\.)*)~(-?[0-9]+)")
_ESCAPED = re.compile(r"\\(.)")
_SPECIAL = re.compile(r"[\\,;()~\n\r]|\A\s|\s\Z")
_SENTENCE = re.compile(r"(?:\A\s*fstructure|^\s*sentence)\(\s*('(?:[^'\\]|\\x\w+\\|\\.|'')*')", re.M)


class Node(NamedTuple):
    """`word` is None for a node that has no label."""

    word: str | None
    number: str


Triple: TypeAlias = "tuple[str | Node, ...]"
"""A relation and its arguments, of which there are usually two."""


@dataclass
class Record:
    """One `sentence(...)`. Its text is `head`, each of `written`, and `tail`."""

    head: str
    tail: str = ")\n)\n\n"
    written: list[tuple[Triple, str]] = field(default_factory=list)
    fields: dict[str, str] = field(default_factory=dict)

    def text(self, triples: Iterable[Triple], reading: int | None = None) -> str:
        """The record with other triples. Those that it had keep their place and spelling."""
        wanted, had = dict.fromkeys(triples), dict(self.written)
        kept = [text for triple, text in self.written if triple in wanted]
        added = [f"\n  {spell(triple)}" for triple in wanted if triple not in had]
        head = self.head
        if reading is not None and "reading" not in self.fields:
            head = head.removesuffix("structure(") + f"reading({reading})\nstructure("
        return "".join([head, *kept, *added, self.tail, "" if self.tail.endswith("\n") else "\n"])


def parse(text: str, file: str, first_line: int = 1) -> Record:
    """The one record that a text holds."""

    def fault(message: str, offset: int) -> Exception:
        return InputError.at(message, file, text, min(offset, len(text.rstrip())), first_line)

    at = _past(_COMMENTS, text, 0)
    if not text.startswith("sentence(", at):
        raise fault("expected sentence(", at)
    if second := _START.search(text, at + 1):
        raise fault(
            "this is a second sentence; a request takes one, and `xfer run` any number", second.start()
        )
    at += len("sentence(")
    record, end = Record(""), None
    while not text.startswith(")", at := _past(_BLANK, text, at)):
        if not (name := _NAME.match(text, at)) or not name[1]:
            raise fault("expected a field such as structure(...), or the ')' that ends the sentence", at)
        if name[1] == "rasp" and end is not None:
            at = len(text)  # RASP's relations run to the end, and their brackets do not always balance.
            break
        if name[1] == "structure":
            if end is not None:
                raise fault("a sentence has only one structure", at)
            record.head = text[: name.end()]
            try:
                end = _structure(text, name.end(), record.written)
            except notation.NotationError as error:
                raise fault(error.message, error.offset) from None
            at = _past(_BLANK, text, end) + 1
        elif (close := _closing(text, name.end())) is None:
            raise fault(f"{name[0]} is never closed; a bracket in the text needs a backslash", at)
        else:
            record.fields[name[1]], at = _unescape(text[name.end() : close]), close + 1
    if end is None:
        raise fault("this sentence ends without a structure(...)", at)
    if (at := _past(_COMMENTS, text, min(at + 1, len(text)))) < len(text):
        raise fault("the sentence has ended before this; the next one must start a line", at)
    record.tail = text[end:]
    return record


def _past(pattern: re.Pattern[str], text: str, at: int) -> int:
    return found.end() if (found := pattern.match(text, at)) else at


def _closing(text: str, at: int) -> int | None:
    depth = 1
    for found in _BRACKET.finditer(text, at):
        if not (depth := depth + (found[0] == "(") - (found[0] == ")")):
            return found.start()
    return None


def _structure(text: str, end: int, written: list[tuple[Triple, str]]) -> int:
    """Collects the triples from `end` on. Returns where the last one ends."""
    while not text.startswith(")", at := _past(_BLANK, text, end)):
        if not (name := _NAME.match(text, at)) or not name[1]:
            raise notation.NotationError("expected a triple, or the ')' that ends the structure", at)
        parts: list[str | Node] = [_unescape(name[1])]
        at = name.end() - 1
        while len(parts) == 1 or text.startswith(",", at):
            argument = _ARGUMENT.match(text, at + 1)
            assert argument
            parts.append(_argument(argument[1]))
            at = argument.end()
        if not text.startswith(")", at):
            raise notation.NotationError("expected ',' or ')'; a bracket in a word needs a backslash", at)
        written.append((tuple(parts[:1] if at == name.end() else parts), text[end : at + 1]))
        end = at + 1
    return end


def _argument(text: str) -> str | Node:
    bare = text.rstrip(" \t")
    if (len(bare) - len(bare.rstrip("\\"))) % 2:
        bare = text[: len(bare) + 1]
    if node := _NODE.fullmatch(bare):
        return Node(None if node[1] == "_" else _unescape(node[1]), node[2])
    return "" if bare == "\\e" else _unescape(bare)


def _unescape(text: str) -> str:
    return _ESCAPED.sub(lambda found: {"n": "\n", "r": "\r"}.get(found[1], found[1]), text)


def _escape(text: str) -> str:
    return _SPECIAL.sub(lambda found: "\\" + {"\n": "n", "\r": "r"}.get(found[0], found[0]), text)


def spell(triple: Triple) -> str:
    """A triple as a file has it."""
    relation, *parts = map(_spell_part, triple)
    relation = re.sub(r"\\.|\s", lambda found: found[0].rjust(2, "\\"), relation)
    return f"{relation}({', '.join(parts)})"


def _spell_part(part: str | Node) -> str:
    if isinstance(part, str):
        return _escape(part) or "\\e"
    word = "_" if part.word is None else "\\_" if part.word == "_" else _escape(part.word)
    return f"{word}~{part.number}"


def _fact(triple: Triple) -> Term:
    parts = [
        part if isinstance(part, str) else ("var", part.number) if part.word is None else (":", *part)
        for part in triple
    ]
    return tuple(parts) if len(parts) > 1 else parts[0]


def readings(result: Result) -> Iterator[list[Triple]]:
    """The triples of each reading of a result. A value that has to become text adds a warning to it."""
    flattened: list[str] = []

    def part(term: Term) -> str | Node:
        match term:
            case str():
                return term
            case ("var", str(number)) if _INDEX.fullmatch(number):
                return Node(None, number)
            case (":", str(word), str(number)) if _INDEX.fullmatch(number):
                return Node(word, number)
        flattened.append(notation.show(term))
        return flattened[-1]

    facts = []
    for each in result.facts or ():
        term = notation.parse_output(each["fact"])
        facts.append((each["context"], tuple(map(part, term if isinstance(term, tuple) else (term,)))))
    if flattened:
        message = f"{len(flattened)} value(s), such as {flattened[0][:60]}, are neither words nor nodes"
        result.warnings.append(Diagnostic("warning", f"{message}, and become text in the triples"))
    return each_reading(result.choices or (), facts) if result.solutions else iter(())


def record_of(document: Document) -> Record:
    """The record that an input was, or an empty one with its sentence."""
    if isinstance(document.carried, Record):
        return document.carried
    found = _SENTENCE.search(re.sub(r"(?m)^\s*%.*", "", document.term))
    quoted = re.sub(r"\\x\w+\\|\\.|('')", lambda m: "\\'" if m[1] else m[0], found[1][1:-1]) if found else ""
    sentence = from_prolog(f"'{quoted}'")
    return Record(f"sentence(\nsentence_form({_escape(sentence)})\nstructure(")


def numbered(text: str, reading: int) -> str:
    """A record, marked as one of several readings of its sentence. Several records have their numbers."""
    if len(_START.findall(text)) != 1:
        return text
    record = parse(text, "<output>")
    return record.text((triple for triple, _ in record.written), reading)


def _only_place(word: str, sentence: str) -> tuple[tuple[int, int], ...]:
    """Triples do not say where a word is. It is found if just one word is spelt so, or so with an ending."""
    # `pro` is a silent pronoun, and no stem.
    ending = r"\w{0,3}" if len(word) > 2 and word != "pro" else ""
    if word.lower() not in sentence.lower():
        return ()
    spans = [found.span() for found in re.finditer(rf"(?i)(?<!\w){re.escape(word)}{ending}(?!\w)", sentence)]
    return tuple(spans) if len(spans) == 1 else ()


class Triples(Format):
    def read(self, text: str, file: str, limits: Limits) -> Document:
        record, packed = parse(text, file), Packed()
        for triple, _ in record.written:
            packed.fact(to_prolog(_fact(triple)))
        return Document(packed.term(), carried=record)

    def write(self, result: Result, document: Document) -> None:
        record, count = record_of(document), result.solutions
        first = itertools.islice(readings(result), MOST_RECORDS)
        records = [record.text(each, n if count > 1 else None) for n, each in enumerate(first, 1)]
        if count > MOST_RECORDS:
            message = (
                f"triples cannot be packed: only the first {MOST_RECORDS} of {count} readings are written"
            )
            result.warnings.append(Diagnostic("warning", message))
        elif not count:
            result.warnings.append(Diagnostic("warning", "there is no reading, so the structure is empty"))
        result.output = "".join(records) or record.text(())
        result.choices = result.facts = None

    def wording(self, text: str) -> Wording:
        record = parse(text, "")
        sentence = " ".join(record.fields.get("sentence_form", "").split())
        nodes = {part for triple, _ in record.written for part in triple if isinstance(part, Node)}
        words: dict[Term, Word] = {
            (":", word, number): Word(word, _only_place(word, sentence)) for word, number in nodes if word
        }
        return Wording(sentence, words.get, record.fields.get("id"))

    def documents(self, text: str) -> Iterator[tuple[str, int]]:
        start, line = 0, 1
        for found in itertools.islice(_START.finditer(text), 1, None):
            yield text[start : found.start()], line
            start, line = found.start(), line + text.count("\n", start, found.start())
        yield text[start:], line


FORMAT = Triples()
