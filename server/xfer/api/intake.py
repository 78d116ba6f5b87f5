"""Takes a body to the service, and adds to the outcome what was amiss in the way it was sent.

A large body is read by another process, where it can neither hold up nor fill the server.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from copy import copy
from dataclasses import replace
from typing import Any, TypeVar, cast

from xfer import formats
from xfer.api import bodies, charsets, compression, mistakes
from xfer.api.bodies import BODY, FORM, JSON, Body
from xfer.api.requests import Transfer, read_load, read_transfer
from xfer.engine.workers.parcels import Parcel, brief_errors
from xfer.errors import Diagnostic, InputError, LimitError, RuleError, XferError
from xfer.jobs import Result, Ruleset
from xfer.service.server import Service
from xfer.text.decoding import legacy_codec

_T = TypeVar("_T")

_LARGE = 2**17
_MOST_VALUES = 50_000


async def transfer(service: Service, body: Body, query: bytes, trace: bool = False) -> tuple[Result, bool]:
    """The result, and whether its output alone is the reply."""
    try:
        reader = _read_parcel if _is_large(body) else read_transfer
        asked = await read(service, reader, body, query, service.settings.max_body, trace)
        if asked.original:
            result = await _in_charset(service, asked, asked.original)
        else:
            result = await service.transfer(asked.chain, asked.job)
    except XferError as error:
        _explain(error, body)
        raise
    is_raw = asked.raw and result.output is not None
    if mistakes.seems_flattened(body):
        body.notes.append(mistakes.FLATTENED)
        mark = formats.get(result.format).comment if result.format in formats.FORMATS else ""
        if is_raw and mark and body.data.removeprefix(b"\xef\xbb\xbf").startswith(mark.encode()):
            # The input was one comment, so there is no output to spoil; and curl does not show headers.
            result.output = f"{mark} warning: {mistakes.FLATTENED}\n{result.output}"
    if asked.lacks_words and result.format == formats.STREAM:
        body.notes.append(mistakes.NO_WORDS)
    if body.notes:
        result.warnings[:0] = warnings(body)
    return result, is_raw


async def load(service: Service, body: Body, query: bytes) -> list[Ruleset]:
    try:
        first, *others = await service.load(
            await read(service, read_load, body, query, service.settings.max_body)
        )
    except XferError as error:
        _explain(error, body)
        raise
    if mistakes.seems_flattened(body) or (mistakes.is_one_line(body) and not first.rules):
        body.notes.append(mistakes.FLATTENED)
    return [replace(first, warnings=(*warnings(body), *first.warnings)), *others]


async def small_object(service: Service, body: Body) -> dict[str, Any]:
    """A JSON object that the server itself will work on."""
    return await read(service, read_small_object, body)


def warnings(body: Body) -> list[Diagnostic]:
    return [Diagnostic("warning", note, BODY) for note in dict.fromkeys(body.notes)]


def _explain(error: XferError, body: Body) -> None:
    if isinstance(error, InputError | RuleError):
        is_located = any(each.line for each in error.diagnostics) and not body.opens_object()
        if mistakes.seems_flattened(body) or (is_located and mistakes.is_one_line(body)):
            body.notes.append(mistakes.FLATTENED)
        if body.notes:
            error.diagnostics = (*error.diagnostics, *warnings(body))


async def _in_charset(service: Service, asked: Transfer, original: Body) -> Result:
    """ANA text comes back in the 8-bit encoding that it came in, and 8-bit rules match its very bytes."""
    codec = legacy_codec(charsets.codec(original.charset) or "")
    is_bytewise = (await service.find(asked.chain[0])).ruleset.details.get("encoding") == "latin-1"
    if codec and is_bytewise:
        job = asked.job.open() if isinstance(asked.job, Parcel) else asked.job
        result = await service.transfer(asked.chain, replace(job, input=original.data))
        if result.output and result.encoding == "latin-1":
            with suppress(UnicodeError):
                result.output = result.output.encode("latin-1").decode(codec)
                result.encoding = original.charset if legacy_codec(original.charset) == codec else codec
        return result
    result = await service.transfer(asked.chain, asked.job)
    if codec and result.format == "ana" and result.output:
        with suppress(UnicodeError, LookupError):
            result.output.encode(original.charset)
            result.encoding = original.charset
    return result


def _is_large(body: Body) -> bool:
    return len(body.data) > _LARGE or (body.kind == FORM and compression.GZIP in body.data)


async def read(service: Service, reader: Callable[..., _T], body: Body, *arguments: object) -> _T:
    if not _is_large(body) or (reader is _read_parcel and _is_plain(body)):
        return reader(body, *arguments)
    outcome, body.notes = await service.pool.aside(
        _outcome, (reader, body, *arguments), service.settings.load_timeout
    )
    if isinstance(outcome, XferError):
        raise copy(outcome)  # Raised itself, it would form a cycle with this frame, and keep the body.
    return cast(_T, outcome)


def _is_plain(body: Body) -> bool:
    """Whether there is nothing in it to parse or decode."""
    return body.kind not in (JSON, FORM) and body.charset in ("", "utf-8") and not body.opens_object()


def _outcome(reader: Callable[..., _T], body: Body, *arguments: object) -> tuple[_T | XferError, list[str]]:
    try:
        with brief_errors():
            return reader(body, *arguments), body.notes
    except XferError as error:
        return error.with_traceback(None), body.notes


def _read_parcel(body: Body, query: bytes, most: int, trace: bool) -> Transfer:
    asked = read_transfer(body, query, most, trace)
    return replace(asked, job=Parcel.of(asked.job, asked.raw))


def read_small_object(body: Body) -> dict[str, Any]:
    fields = bodies.read_object(body)
    values: list[Any] = [fields]
    for value in values:
        if isinstance(value, dict | list):
            values += value.values() if isinstance(value, dict) else value
        if len(values) > _MOST_VALUES:
            raise LimitError(f"the body has too many values: the limit of this route is {_MOST_VALUES}")
    return fields
