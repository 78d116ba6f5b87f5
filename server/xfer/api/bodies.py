"""The three kinds of request body: a JSON object, a form, or the file itself."""

from __future__ import annotations

import json
import math
import re
from typing import Any, NoReturn

from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header
from starlette.requests import ClientDisconnect, Request

from xfer.errors import InputError, LimitError
from xfer.text.decoding import decode

BODY = "<request>"
_DIGITS = 100
_ESCAPE = re.compile(r"\\(?:ud[89ab]..\\ud[c-f]..|(ud[89a-f]..)|.)", re.IGNORECASE)


def media_type(request: Request) -> str:
    return request.headers.get("content-type", "").partition(";")[0].strip().lower()


def too_large(what: str, most: int) -> LimitError:
    return LimitError(f"the {what} is too large: the limit max_body is {most} bytes")


async def read(request: Request, most: int) -> bytes:
    """The body. One of more than `most` bytes is refused before it is all in memory."""
    declared = request.headers.get("content-length", "")
    if declared.isdecimal() and int(declared) > most:
        raise too_large("body", most)
    chunks, size, more = [], 0, True
    while more:  # `request.stream` would register a generator with the event loop for each request.
        message = await request.receive()
        if message["type"] == "http.disconnect":
            raise ClientDisconnect
        chunk, more = message.get("body", b""), message.get("more_body", False)
        if (size := size + len(chunk)) > most:
            raise too_large("body", most)
        chunks.append(chunk)
    return b"".join(chunks)


def read_object(body: bytes) -> dict[str, Any]:
    """A JSON object that has no repeated key, no half of a character and no infinity."""
    text = decode(body, BODY)
    try:
        value = _DECODER.decode(text)
    except json.JSONDecodeError as fault:
        raise InputError.at(f"the body is not JSON: {fault.msg}", BODY, text, fault.pos) from None
    except RecursionError:
        raise InputError("the JSON body is nested too deeply") from None
    if "\\ud" in text or "\\uD" in text:
        for escape in _ESCAPE.finditer(text):
            if escape[1]:
                raise InputError.at("half of a surrogate pair is not a character", BODY, text, escape.start())
    if not isinstance(value, dict):
        raise InputError.at("the JSON body must be an object", BODY, text, 0)
    return value


def read_form(content_type: str, body: bytes) -> tuple[list[tuple[str, bytes]], list[tuple[str, bytes]]]:
    """The fields and the files of a multipart body, in order. Their bytes stay as they were sent."""
    form = _Form()
    boundary = parse_options_header(content_type)[1].get(b"boundary")
    if not boundary:
        raise InputError("the multipart content type names no boundary")
    try:
        MultipartParser(
            boundary,
            {
                "on_part_begin": lambda: form.parts.append(([bytearray()], bytearray())),
                "on_header_field": form.add_to_header,
                "on_header_value": form.add_to_header,
                "on_header_end": lambda: form.parts[-1][0].append(bytearray()),
                "on_part_data": lambda data, start, end: form.parts[-1][1].extend(data[start:end]),
                "on_end": form.end,
            },
        ).write(body)
    except FormParserError as fault:
        raise InputError(f"the multipart body cannot be read: {fault}") from None
    if not form.complete:
        raise InputError("the multipart body ends before its last boundary")
    fields, files = [], []
    for headers, content in form.parts:
        disposition = next((h for h in headers if h.lower().startswith(b"content-disposition")), b"")
        options = parse_options_header(bytes(disposition))[1]
        if b"filename" in options:
            files.append((decode(options[b"filename"], BODY), bytes(content)))
        else:
            fields.append((decode(options.get(b"name", b""), BODY), bytes(content)))
    return fields, files


class _Form:
    """The parts so far, each as its headers (name and value run together) and its content."""

    def __init__(self) -> None:
        self.parts: list[tuple[list[bytearray], bytearray]] = []
        self.complete = False

    def add_to_header(self, data: bytes, start: int, end: int) -> None:
        self.parts[-1][0][-1].extend(data[start:end])

    def end(self) -> None:
        self.complete = True


class HugeNumber:
    """Stands for a number too long to convert quickly. Only an echoed `solutions` may be one."""


def _integer(digits: str) -> int | HugeNumber:
    return int(digits) if len(digits) <= _DIGITS else HugeNumber()


def _float(digits: str) -> float | HugeNumber:
    number = float(digits)
    return number if math.isfinite(number) else HugeNumber()


def _constant(name: str) -> NoReturn:
    raise InputError(f"the body is not JSON: {name} is not a number")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        seen = set()
        for key, _ in pairs:
            if key in seen:
                raise InputError(f"the key {key[:200]!r} occurs twice in one JSON object")
            seen.add(key)
    return members


_DECODER = json.JSONDecoder(
    object_pairs_hook=_object, parse_int=_integer, parse_float=_float, parse_constant=_constant
)
