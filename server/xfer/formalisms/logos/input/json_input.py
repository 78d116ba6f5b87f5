"""Sentences in JSON: objects with `input`, a text of coded words, or `words`, with named fields."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator, Sequence
from typing import Any

from xfer.errors import InputError
from xfer.formalisms.logos.input import coded_words
from xfer.formalisms.logos.input.coded_words import (
    MOST_READINGS,
    SOURCE_FIELDS,
    TARGET_FIELDS,
    Sentence,
    Word,
)
from xfer.text.decoding import decode

_BLANK = re.compile(r"[\s\ufeff\x1a]*")


class _Fault(Exception):
    """Something wrong inside one JSON value."""


def values(text: str, file: str) -> Iterator[tuple[Any, int]]:
    """The JSON values of a text, or the items of those that are lists, each with the value's offset."""
    decoder, end = json.JSONDecoder(object_pairs_hook=_object), 0
    while (blank := _BLANK.match(text, end)) and (start := blank.end()) < len(text):
        try:
            value, end = decoder.raw_decode(text, start)
        except json.JSONDecodeError as fault:
            raise InputError.at(f"this is not JSON: {fault.msg}", file, text, fault.pos) from None
        except _Fault as fault:
            raise InputError.at(str(fault), file, text, start) from None
        except (RecursionError, ValueError):
            raise InputError.at(
                "this JSON is nested too deeply, or has a huge number", file, text, start
            ) from None
        for item in value if isinstance(value, list) else [value]:
            yield item, start


def read(text: str, file: str) -> Iterator[Sentence]:
    line, counted = 1, 0
    for value, offset in values(text, file):
        line, counted = line + text.count("\n", counted, offset), offset
        try:
            yield from (Sentence(words, line) for words in _sentences(value))
        except _Fault as fault:
            raise InputError.at(str(fault), file, text, offset) from None


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(members := dict(pairs)) < len(pairs):
        raise _Fault("a key occurs twice in one JSON object")
    return members


def _sentences(value: Any) -> list[list[Word]]:
    """Other keys are passed over, so that a line of the output is an input."""
    if not isinstance(value, dict) or ("input" in value) == ("words" in value):
        raise _Fault("expected an object with either `input` or `words`")
    if "words" in value:
        return [_words(value["words"])]
    if not isinstance(value["input"], str) or not value["input"].strip():
        raise _Fault("`input` should be a text of coded words")
    try:
        return [sentence.words for sentence in coded_words.read(decode(value["input"]), "")]
    except InputError as error:
        place = error.diagnostics[0]
        raise _Fault(f"in `input`, line {place.line}, column {place.column}: {error.message}") from None


def _words(value: Any) -> list[Word]:
    if not isinstance(value, list) or not value:
        raise _Fault("`words` should be a list of words")
    words = [_word(each, f"words[{at}]") for at, each in enumerate(value)]
    for at, word in enumerate(words):
        if bool(re.match(coded_words.START, word.line())) != (at == 0):
            raise _Fault(f"`words[{at}]`: the first word of a sentence is bos, and no other is")
    if fault := coded_words.fault_at_end(words):
        raise _Fault(f"`words[{len(words) - 1}]`: {fault}")
    return words


def _word(value: Any, path: str) -> Word:
    fields = _fields(value, ("word", "hashes", "readings"), path)
    text, hashes, readings = fields.get("word"), fields.get("hashes", [0, 0]), fields.get("readings")
    if not (isinstance(text, str) and text.split() == [text]) or re.search("[\ud800-\udfff]", text):
        raise _Fault(f"`{path}.word` should be a text without spaces")
    if not (isinstance(hashes, list) and len(hashes) == 2):
        raise _Fault(f"`{path}.hashes` should be a list of two numbers")
    if not (isinstance(readings, list) and 1 <= len(readings) <= MOST_READINGS):
        raise _Fault(f"`{path}.readings` should be a list of 1 to {MOST_READINGS} readings")
    return Word(
        text,
        tuple(_number(each, f"{path}.hashes[{at}]") for at, each in enumerate(hashes)),
        tuple(_reading(each, f"{path}.readings[{at}]") for at, each in enumerate(readings)),
    )


def _reading(value: Any, path: str) -> tuple[int, ...]:
    source = _fields(value, (*SOURCE_FIELDS, "target"), path)
    target = _fields(source.get("target", {}), TARGET_FIELDS, f"{path}.target")
    if "class" not in source:
        raise _Fault(f"`{path}.class` is missing")
    return (
        *(_number(source.get(name, 0), f"{path}.{name}", name == "class") for name in SOURCE_FIELDS),
        *(_number(target.get(name, 0), f"{path}.target.{name}") for name in TARGET_FIELDS),
    )


def _fields(value: Any, names: Sequence[str], path: str) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise _Fault(f"`{path}` should be an object")
    for name in value:
        if name not in names:
            raise _Fault(f"`{path}` has no field {name[:40]!a}; the fields are {', '.join(names)}")
    return value


def _number(value: Any, path: str, is_class: bool = False) -> int:
    if type(value) is not int:
        raise _Fault(f"`{path}` should be a whole number")
    if fault := coded_words.fault_in(value, is_class):
        raise _Fault(f"`{path}`: {fault[:120]}")
    return value
