"""The routes of APy, Apertium's server."""

from __future__ import annotations

import re
from http import HTTPStatus
from itertools import pairwise
from typing import Any
from urllib.parse import quote

from fastapi import Response

from xfer.api import access
from xfer.api.replies import error_headers, json_line
from xfer.api.translation.calls import Call
from xfer.errors import InputError, LimitError
from xfer.pipelines import documents, markup
from xfer.pipelines.definition import Request, UnknownPipeline
from xfer.service.languages import long_code, short_code
from xfer.service.translators import Order

_MOST_PAIRS = 10
_FUNCTION = re.compile(r"[A-Za-z_$][\w$.]{0,200}", re.ASCII)
_HTML = "html-noent"
_OTHER_MODES = ("analyzers", "analysers", "generators", "taggers", "disambiguators", "spellers")


def reply(call: Call, content: object, status: int = 200) -> Response:
    body, kind = json_line(content), "application/json"
    if call.callback:
        body, kind = b"%s(%s)" % (call.callback.encode(), body.rstrip()), "application/javascript"
    return Response(body, status, call.headers() | error_headers(status), f"{kind}; charset=UTF-8")


def error(status: int, explanation: str) -> dict[str, Any]:
    message = HTTPStatus(status).phrase
    return {"status": "error", "code": status, "message": message, "explanation": explanation}


async def translate(call: Call) -> Response:
    _take_callback(call)
    pair, text = call.text("langpair"), call.text("q")
    return _answer(call, {"translatedText": await _through(call, [_pipeline(call, pair)], text)})


async def translate_chain(call: Call) -> Response:
    _take_callback(call)
    given = call.text("langpairs").split("|", _MOST_PAIRS + 1)
    if len(given) > _MOST_PAIRS + 1:
        raise LimitError(f"the chain has too many pairs: the limit is {_MOST_PAIRS}")
    chain = [long_code(code.strip()) for code in given]
    if len(chain) < 2 or chain == chain[:1] * 2:
        raise InputError("Need at least two languages, use e.g. eng|spa")
    pipelines = call.service.pipelines
    if len(chain) == 2:
        chain = pipelines.pairs().routes(chain[0]).get(chain[1], chain)
    names = []
    for source, target in pairwise(chain):
        try:
            names.append(pipelines.between(source, target))
        except UnknownPipeline as unknown:
            pair = f"{source}-{target}"[:200]
            said = f"No path found for {pair}" if len(given) == 2 else f"Pair {pair} is not installed"
            raise UnknownPipeline(f"{said}: {unknown.message}") from None
    if not (text := call.text("q", "")):
        return _answer(call, {"translationChain": chain})
    return _answer(call, {"translatedText": await _through(call, names, text), "translationChain": chain})


async def translate_document(call: Call) -> Response:
    pipeline = _pipeline(call, call.text("langpair"))
    if len(call.files) != 1:
        raise InputError(f"the form must have one file, as with curl -F file=@FILE, not {len(call.files)}")
    data, name = call.files[0].body.data, call.files[0].name[:200]
    found = documents.format_of(data, name)
    if not (format := call.text("format", _HTML if found == "html" else found or "")):
        raise InputError("Invalid file type: it is not a kind of document that can be translated")
    _check_format(format, (*markup.FORMATS, *documents.FORMATS))
    marks, rank = call.flag("markUnknown", True), call.flag("rank", False)
    request = Request(format=format, mark_unknown=marks, rank=rank, file=name or "<input>")
    (translation,), data = await call.service.translate(pipeline, Order(request, document=data))
    call.warnings += translation.warnings
    headers = {"Content-Disposition": f"attachment; filename*=UTF-8''{quote(name or 'file', safe='')}"}
    return Response(data, 200, call.headers() | headers, "application/octet-stream")


async def list_modes(call: Call) -> Response:
    _take_callback(call)
    if (kind := call.text("q", "pairs")) in _OTHER_MODES:
        return reply(call, {})  # The routes that would use them are not served.
    if kind != "pairs":
        raise InputError(
            "Expecting q argument to be one of analysers, generators, spellers, disambiguators, or pairs"
        )
    pairs = call.service.pipelines.pairs()
    source = long_code(call.text("src", ""))
    listed = [(source, target) for target in pairs.routes(source)] if source else pairs.listed()
    if "include_deprecated_codes" in call.fields:
        listed = [each for a, b in listed for each in ((a, b), (short_code(a), short_code(b)))]
    return _answer(call, [{"sourceLanguage": a, "targetLanguage": b} for a, b in listed])


def _answer(call: Call, data: object) -> Response:
    return reply(call, {"responseData": data, "responseDetails": None, "responseStatus": 200})


def _take_callback(call: Call) -> None:
    if callback := call.text("callback", ""):
        if not _FUNCTION.fullmatch(callback):
            raise InputError("callback must be the name of a function")
        access.check_script(call.request.headers, call.service.settings)
        call.callback = callback


def _pipeline(call: Call, pair: str) -> str:
    if len(codes := pair.split("|", 2)) != 2:
        raise InputError("That pair is invalid, use e.g. eng|spa")
    try:
        return call.service.pipelines.between(codes[0].strip(), codes[1].strip())
    except UnknownPipeline as unknown:
        raise UnknownPipeline(f"That pair is not installed: {unknown.message}") from None


async def _through(call: Call, pipelines: list[str], text: str) -> str:
    call.service.pipelines.check([text])
    format, marks = _format(call), call.flag("markUnknown", True)
    for pipeline in pipelines:
        text = (await call.translate(pipeline, [text], format, marks))[0].text
    return text


def _format(call: Call) -> str:
    """APy takes a text as HTML unless it is told otherwise, and then writes letters, not entities."""
    if format := call.text("format", ""):
        return _check_format("txt" if format == "text" else format, markup.FORMATS)
    reads = call.text("deformat", "html").removeprefix("apertium-des").removesuffix("-noent")
    writes = call.text("reformat", _HTML if reads == "html" else reads).removeprefix("apertium-re")
    if writes.removesuffix("-noent") != reads:
        raise InputError("deformat and reformat must name the same format")
    return _check_format(writes, markup.FORMATS)


def _check_format(format: str, known: tuple[str, ...]) -> str:
    if format not in known:
        raise InputError(f"there is no format {format[:200]!r} here; the formats are {', '.join(known)}")
    return format
