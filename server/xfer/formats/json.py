"""The `choices` and `facts` of a request or a reply, as JSON."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from typing import Any

from xfer.errors import Diagnostic, InputError, excerpt
from xfer.formats.base import Document, Format, Packed
from xfer.jobs import Result
from xfer.limits import Limits
from xfer.terms import Term, notation

_SURROGATE = re.compile("[\ud800-\udfff]")


class Json(Format):
    def read(self, text: str, file: str, limits: Limits) -> Document:
        try:
            data = json.loads(text, parse_int=str)
        except json.JSONDecodeError as error:
            raise InputError.at(f"this is not JSON: {error.msg}", file, text, error.pos) from None
        except RecursionError:
            raise InputError.at("the JSON is nested too deeply", file, text, 0) from None
        if not isinstance(data, dict) or "facts" not in data:
            raise InputError.at('expected an object with "facts"', file, text, 0)
        nogood = "1" if data.get("solutions") == "0" else data.get("nogood")
        return document(data["facts"], data.get("choices") or (), nogood, limits, f"{file}: ")

    def write(self, result: Result, document: Document) -> None:
        """The result already has its `choices` and `facts`."""

    def documents(self, text: str) -> Iterator[tuple[str, int]]:
        """A file may have one object on each line."""
        lines = [(line, number) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
        if len(lines) > 1 and (
            any(_is_structure(line) for line, _ in lines)
            or all(line[0] == "{" and line.rstrip()[-1] == "}" for line, _ in lines)
        ):
            yield from lines
        else:
            yield text, 1


def _is_structure(line: str) -> bool:
    try:
        return line[0] == "{" and "facts" in json.loads(line, parse_int=str)
    except (ValueError, RecursionError):
        return False


def document(facts: Any, choices: Any, nogood: Any, limits: Limits, prefix: str = "") -> Document:
    """A mistake is located by its field, such as `facts[3]`."""
    packed = Packed()
    warnings: list[Diagnostic] = []
    field, index, text = "facts", None, ""

    def checked(value: Any) -> str:
        nonlocal text
        if not isinstance(value, str | int) or isinstance(value, bool):
            raise ValueError("expected a string")
        text = str(value)
        if not text.isascii() and _SURROGATE.search(text):
            raise ValueError("half of a surrogate pair is not a character")
        return text

    def term(value: Any) -> Term:
        return notation.parse(checked(value), limits.max_nesting)

    try:
        field = "choices"
        for index, choice in enumerate(_listed(choices)):  # noqa: B007
            _has_keys(choice, "alternatives")
            packed.choice(list(map(term, _listed(choice["alternatives"]))), term(choice.get("context", "1")))
        field, index = "facts", None
        limits.check("max_facts", len(_listed(facts)), "too many facts")
        contexts = {"1": "1"}
        for index, fact in enumerate(facts):  # noqa: B007
            where = "1"
            if isinstance(fact, str) and fact.startswith(("cf(", "choice([")):
                message = 'this is read as one plain fact; JSON has "context" and "choices" for packing'
                warnings = warnings or [Diagnostic("warning", message, f"{prefix}facts[{index}]")]
            if not isinstance(fact, str):
                _has_keys(fact, "fact")
                where, fact = checked(fact.get("context", "1")), fact["fact"]
                if where not in contexts:
                    contexts[where] = packed.context(term(where))
            packed.fact(notation.as_prolog(checked(fact), limits.max_nesting), contexts[where])
        field, index = "nogood", None
        if nogood is not None:
            packed.nogood(term(nogood))
    except (notation.NotationError, ValueError) as error:
        place = prefix + (field if index is None else f"{field}[{index}]")
        diagnostic = Diagnostic("error", str(error), place)
        if isinstance(error, notation.NotationError):
            column = error.offset + 1
            diagnostic = Diagnostic("error", error.message, place, 1, column, excerpt(text, column))
        raise InputError(f"{place}: {diagnostic.message}", [diagnostic]) from None
    return Document(packed.term(), warnings)


def _listed(value: Any) -> Any:
    if not isinstance(value, list | tuple):
        raise ValueError("expected a list")
    return value


def _has_keys(value: Any, required: str) -> None:
    """A fact of a reply may have a `probability`, which only reports on it."""
    is_object = isinstance(value, dict) and required in value
    if not is_object or len(value) > 1 + ("context" in value) + ("probability" in value):
        raise ValueError(f'expected an object with "{required}", and at most "context" besides')


FORMAT = Json()
