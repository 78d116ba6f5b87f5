"""The three kinds of request body: a JSON object, a form, or the file itself."""

from __future__ import annotations

import asyncio
import json
import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NoReturn

from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header
from starlette.requests import ClientDisconnect, Request

from xfer.api import charsets, compression
from xfer.errors import InputError, LimitError
from xfer.text.decoding import decode

JSON, FORM = "application/json", "multipart/form-data"
MOST_PARTS = 10_000
BODY = "<request>"
_DIGITS = 100
_CHARSET = re.compile(r"""; ?\s*charset\s*=\s*["']?([^\s;"']+)""", re.IGNORECASE)
_ESCAPE = re.compile(r"\\(?:ud[89ab]..\\ud[c-f]..|(ud[89a-f]..)|.)", re.IGNORECASE)


@dataclass
class Body:
    """A request's body, or a part of a form, with what its headers say."""

    data: bytes
    content_type: str = ""
    coding: str = ""
    """Its Content-Encoding."""
    notes: list[str] = field(default_factory=list)
    """Warnings about the way it was sent. A form's parts share those of the form."""

    @classmethod
    def announced(cls, request: Request) -> Body:
        """Without its data."""
        headers = dict(request.scope["headers"])
        kind, coding = headers.get(b"content-type", b""), headers.get(b"content-encoding", b"")
        return cls(b"", kind.decode("latin-1"), coding.decode("latin-1").lower())

    def __post_init__(self) -> None:
        kind, _, parameters = self.content_type.partition(";")
        found = _CHARSET.search(self.content_type) if parameters else None
        self.kind, self.charset = kind.strip().lower(), found[1].lower() if found else ""

    def opens_object(self) -> bool:
        """Whether it starts as a JSON object does, in any encoding."""
        return self.data[:1024].lstrip(b" \t\r\n\0\xef\xbb\xbf\xfe\xff").startswith(b"{")

    def content(self) -> bytes | str:
        """As a file, which may name its own encoding."""
        return charsets.declared(self.data, self.charset, self.notes)

    def text(self, file: str = BODY) -> str:
        return charsets.text(self.data, self.charset, file, self.notes)

    def pieces(self, most: int) -> Iterator[bytes]:
        """Of compressed data, up to a limit."""
        size = 0
        for piece in compression.Inflater().pieces(self.data):
            if (size := size + len(piece)) > most:
                raise too_large("unpacked body", most)
            yield piece


@dataclass
class Part:
    name: str
    """That of the file if it is one, else that of the field."""
    is_file: bool
    body: Body


def too_large(what: str, most: int) -> LimitError:
    return LimitError(f"the {what} is too large: the limit max_body is {most} bytes")


async def read(request: Request, most: int) -> Body:
    """The body, unpacked. One of more than `most` bytes is refused before it is all in memory."""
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
    body = Body.announced(request)
    body.data = b"".join(chunks)
    if compression.is_packed(body.data, body.coding, body.notes):
        for _ in body.pieces(most):  # Nothing is kept until all is known to fit.
            await asyncio.sleep(0)
        unpacked = bytearray()
        for piece in body.pieces(most):
            unpacked += piece
            await asyncio.sleep(0)
        body.data = bytes(unpacked)
    return body


def read_object(body: Body) -> dict[str, Any]:
    """A JSON object that has no repeated key, no half of a character and no infinity."""
    text = body.text()
    try:
        value = _DECODER.decode(text)
    except json.JSONDecodeError as fault:
        message = f"the body is not JSON: {fault.msg}"
        if text.startswith("}{", fault.pos - 1):
            message += "; /transfer/batch takes one object a line, and curl keeps lines with --data-binary"
        raise InputError.at(message, BODY, text, fault.pos) from None
    except RecursionError:
        raise InputError("the JSON body is nested too deeply") from None
    if "\\ud" in text or "\\uD" in text:
        for escape in _ESCAPE.finditer(text):
            if escape[1]:
                raise InputError.at("half of a surrogate pair is not a character", BODY, text, escape.start())
    if not isinstance(value, dict):
        raise InputError.at("the JSON body must be an object", BODY, text, 0)
    return value


def read_form(body: Body, most: int) -> list[Part]:
    """The parts of a multipart body, in order. Unpacked, they have at most `most` bytes in all."""
    form = _Form()
    boundary = parse_options_header(body.content_type)[1].get(b"boundary")
    if not boundary:
        raise InputError("the multipart content type names no boundary")
    try:
        MultipartParser(
            boundary,
            {
                "on_part_begin": form.begin,
                "on_header_field": form.add_to_header,
                "on_header_value": form.add_to_header,
                "on_header_end": lambda: form.parts[-1][0].append(bytearray()),
                "on_part_data": lambda data, start, end: form.parts[-1][1].extend(data[start:end]),
                "on_end": form.end,
            },
        ).write(body.data)
    except FormParserError as fault:
        raise InputError(f"the multipart body cannot be read: {fault}") from None
    if not form.complete:
        raise InputError("the multipart body ends before its last boundary")
    parts: list[Part] = []
    room = most - len(body.data)
    for headers, content in form.parts:
        options = parse_options_header(_header(headers, b"content-disposition"))[1]
        is_file = b"filename" in options
        name = decode(options.get(b"filename" if is_file else b"name", b""), BODY)
        kind, coding = _header(headers, b"content-type"), _header(headers, b"content-encoding").lower()
        if body.charset and not is_file and not _CHARSET.search(kind):
            kind += f"; charset={body.charset}"
        part = Body(bytes(content), kind, coding, body.notes)
        # A later file that is not said to be compressed may be an archive that only came along.
        is_read = coding or not (is_file and any(each.is_file for each in reversed(parts)))
        if is_read and compression.is_packed(part.data, part.coding, part.notes):
            try:
                part.data = b"".join(part.pieces(room + len(content)))
            except LimitError:
                raise too_large("unpacked body", most) from None
            room -= len(part.data) - len(content)
            name = name.removesuffix(".gz")
        parts.append(Part(name, is_file, part))
    return parts


def _header(headers: list[bytearray], name: bytes) -> str:
    return next(
        (each[len(name) :].decode("latin-1") for each in headers if each.lower().startswith(name)), ""
    )


class _Form:
    """The parts so far, each as its headers (name and value run together) and its content."""

    def __init__(self) -> None:
        self.parts: list[tuple[list[bytearray], bytearray]] = []
        self.complete = False

    def begin(self) -> None:
        if len(self.parts) == MOST_PARTS:
            raise LimitError(f"the form has too many parts: the limit is {MOST_PARTS}")
        self.parts.append(([bytearray()], bytearray()))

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
