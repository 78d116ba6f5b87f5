"""The XML that `top_xml_element`, `xml_element` and `xml_sub_element` facts describe. Output only."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

from xfer.errors import Diagnostic, InputError, LimitError, RunError
from xfer.formats.base import Document, Format
from xfer.formats.contexts import ALWAYS, NEVER, Contexts
from xfer.jobs import Result
from xfer.limits import Limits
from xfer.terms import List, Term, notation, rebuild

_START = (
    "A-Z_a-z\xc0-\xd6\xd8-\xf6\xf8-\u02ff\u0370-\u037d\u037f-\u1fff\u200c\u200d\u2070-\u218f\u2c00-\u2fef"
    "\u3001-\ud7ff\uf900-\ufdcf\ufdf0-\ufffd\U00010000-\U000effff"
)
_PART = f"[{_START}][-.0-9\xb7\u0300-\u036f\u203f\u2040{_START}]*"
_NAME = re.compile(f"{_PART}(?::{_PART})?")
_ILLEGAL = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
# A parser would turn raw tabs and line breaks in an attribute into spaces.
_ESCAPES = str.maketrans(
    {"&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "\t": "&#9;", "\n": "&#10;", "\r": "&#13;"}
)
_PREDICATES = re.compile(r"(?:top_xml_element|xml_element|xml_sub_element)\(")
# Marks where the probability of a context goes, with a character that XML cannot hold.
_PROBABILITY = re.compile("\0([0-9]+)\0")
# An element is written once under each of its parents, so a few facts can describe a huge document.
_MOST_CHARACTERS = 50_000_000
_MOST_DEPTH = 500


class _Context(NamedTuple):
    number: int
    expression: Term


class _Element(NamedTuple):
    id: Term | None
    tag: Term
    attributes: Term
    content: Term


class Xml(Format):
    def read(self, text: str, file: str, limits: Limits) -> Document:
        raise InputError("xml is an output format only; give the input as facts, json, fs or xfr")

    def write(self, result: Result, document: Document) -> None:
        write(result, lambda contexts: [1.0] * len(contexts))


def write(result: Result, weigh: Callable[[list[str]], list[float]]) -> None:
    """`weigh` gives the probabilities of contexts, for the option enable_choice_probabilities."""
    try:
        writer = _Writer(result)
        text = writer.document()
        if writer.weighed:
            values = weigh([notation.show(expression) for expression in writer.weighed.values()])
            attributes = dict(zip(writer.weighed, map(_probability, values), strict=True))
            text = _PROBABILITY.sub(lambda mark: attributes[int(mark[1])], text)
    except RecursionError:
        raise LimitError("the facts or their choices are nested too deeply to write as XML") from None
    result.output, result.choices, result.facts = text, None, None


def _probability(value: float) -> str:
    return f' prob="{value:.6g}" prob_bucket="{max(1, math.ceil(round(10 * value, 9)))}"'


class _Writer:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.full = result.options.get("print_full_xml_choices") == "1"
        self.weighs = result.options.get("enable_choice_probabilities") == "1"
        self.weighed: dict[int, Term] = {}
        self.contexts = Contexts(result.choices or ())
        self.abbreviations = {
            choice["alternatives"][0]: notation.parse_output(choice["context"])
            for choice in result.choices or ()
            if len(choice["alternatives"]) == 1
        }
        self.labels: dict[int, str] = {}
        self.room = _MOST_CHARACTERS
        self.open: list[Term] = []
        self.undefined: dict[Term, None] = {}
        self.elements: dict[Term, list[tuple[_Element, _Context]]] = defaultdict(list)
        # The top elements are the children of None.
        self.children: dict[Term | None, list[tuple[Term, _Context]]] = defaultdict(list)
        for each in result.facts or ():
            if _PREDICATES.match(each["fact"]):
                expression = notation.parse_output(each["context"])
                self._add(
                    notation.parse_output(each["fact"]), _Context(self.contexts.of(expression), expression)
                )

    def _add(self, fact: Term, context: _Context) -> None:
        match fact:
            case ("top_xml_element", id):
                self.children[None].append((id, context))
            case ("xml_sub_element", parent, id):
                self.children[parent].append((id, context))
            case ("xml_element", id, tag, attributes, *content) if len(content) < 2:
                element = _Element(id, tag, attributes, content[0] if content else List())
                self.elements[id].append((element, context))
            case _:
                raise RunError(
                    f"{_brief(fact)} is not top_xml_element(Id), xml_sub_element(Id, Child), "
                    "xml_element(Id, Tag, Attributes) or xml_element(Id, Tag, Attributes, Content)"
                )

    def document(self) -> str:
        if self.result.solutions == 0:
            notes = "".join(f"; {warning.message}" for warning in self.result.warnings)
            raise RunError(f"no reading is left to write as XML{notes}")
        if not self.children[None]:
            raise RunError("XML output needs a fact top_xml_element(Id), and the result has none")
        tops = self._below(None, _Context(ALWAYS, "1"))
        if not tops:
            raise RunError(f"the top element {_brief(self.children[None][0][0])} has no xml_element fact")
        if len(tops) == 1:
            text = self._element(*tops[0], ALWAYS, "\n")
        else:
            lines = ["\n  " + self._element(*top, ALWAYS, "\n  ") for top in tops]
            text = f"<elements{_probability(1) if self.weighs else ''}>{''.join(lines)}\n</elements>"
        for id in self.undefined:
            message = f"{_brief(id)} is left out of the XML wherever it has no xml_element fact"
            self.result.warnings.append(Diagnostic("warning", message))
        return text + "\n"

    def _below(self, parent: Term | None, context: _Context) -> list[tuple[_Element, _Context]]:
        found = []
        for id, link in self.children.get(parent, ()):
            linked, defined = self._both(context, link), NEVER
            for element, own in self.elements.get(id, ()):
                if (where := self._both(linked, own)).number != NEVER:
                    found.append((element, where))
                    defined = self.contexts.either(defined, where.number)
            if defined != linked.number:
                self.undefined[id] = None
        return found

    def _both(self, first: _Context, second: _Context) -> _Context:
        number = self.contexts.both(first.number, second.number)
        same = (each for each in (first, second) if each.number == number)
        return next(same, _Context(number, ("and", first.expression, second.expression)))

    def _element(self, element: _Element, context: _Context, parent: int, margin: str) -> str:
        """`margin` starts a line at the element's depth. It is empty inside text, which it would alter."""
        if element.id is not None and element.id in self.open:
            cycle = [*self.open[self.open.index(element.id) :], element.id]
            raise RunError(f"an XML element contains itself: {' > '.join(map(_brief, cycle))}")
        if len(self.open) >= _MOST_DEPTH:
            raise LimitError(f"XML elements are nested more than {_MOST_DEPTH} deep")
        tag = _name(element.tag)
        start = tag + _attributes(element, None if context.number == parent else self._label(context))
        if self.weighs:
            if own := re.search(' (prob|prob_bucket)="', start):
                raise RunError(f"the XML element {tag} would have two attributes {own[1]}")
            self.weighed.setdefault(context.number, context.expression)
            start += f"\0{context.number}\0"
        content = [_content(item) for item in _items(element.content, "content")]
        margin = "" if any(isinstance(item, str) for item in content) else margin
        inner = margin and margin + "  "
        self._spend(2 * len(start + inner) + 5 + sum(len(item) for item in content if isinstance(item, str)))
        if element.id is not None:
            self.open.append(element.id)
        parts = [
            item if isinstance(item, str) else self._element(item, context, context.number, inner)
            for item in content
        ]
        if element.id is not None:
            parts += [self._element(*sub, context.number, inner) for sub in self._below(element.id, context)]
            self.open.pop()
        if not parts:
            return f"<{start}/>"
        return f"<{start}>{''.join(inner + part for part in parts)}{margin}</{tag}>"

    def _label(self, context: _Context) -> str:
        if context.number not in self.labels:
            label = notation.show(self._in_full(context.expression)) if self.full else len(self.labels) + 2
            self.labels[context.number] = str(label)
        return self.labels[context.number]

    def _in_full(self, expression: Term) -> Term:
        self._spend(10)
        if isinstance(expression, str) and expression in self.abbreviations:
            return self._in_full(self.abbreviations[expression])
        return rebuild(expression, self._in_full)

    def _spend(self, characters: int) -> None:
        self.room -= characters
        if self.room < 0:
            raise LimitError(f"the XML would be longer than about {_MOST_CHARACTERS:,} characters")


def _content(item: Term) -> _Element | str:
    match item:
        case ("xml_elem", tag, attributes, *content) if len(content) < 2:
            return _Element(None, tag, attributes, content[0] if content else List())
        case str():
            return _escaped(item)
    raise RunError(
        f"{_brief(item)} is not text, xml_elem(Tag, Attributes) or xml_elem(Tag, Attributes, Content)"
    )


def _attributes(element: _Element, amb: str | None) -> str:
    values: dict[str, str] = {}
    for item in (*_items(element.attributes, "attributes"), *([("attr", "amb", amb)] if amb else [])):
        match item:
            case ("attr", name, value):
                if (name := _name(name)) in values:
                    raise RunError(f"the XML element {_name(element.tag)} would have two attributes {name}")
                values[name] = _escaped(_text(value))
            case _:
                raise RunError(f"the XML attribute {_brief(item)} is not attr(Name, Value)")
    return "".join(f' {name}="{value}"' for name, value in values.items())


def _items(term: Term, what: str) -> tuple[Term, ...]:
    if not isinstance(term, List) or term.tail is not None:
        raise RunError(f"the {what} of an XML element must be a list, not {_brief(term)}")
    return term.items


def _text(term: Term) -> str:
    match term:
        case str():
            return term
        case (":", left, right):
            return f"{_text(left)}:{_text(right)}"
    return notation.show(term)


def _name(term: Term) -> str:
    if not _NAME.fullmatch(name := _text(term)):
        raise RunError(f"{name[:80]!r} cannot be the name of an XML element or attribute")
    return name


def _escaped(text: str) -> str:
    if illegal := _ILLEGAL.search(text):
        raise RunError(f"XML cannot hold the character U+{ord(illegal[0]):04X} of {text[:80]!r}")
    return text.translate(_ESCAPES)


def _brief(term: Term) -> str:
    return notation.show(term)[:80]


FORMAT = Xml()
