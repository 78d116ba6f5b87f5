"""The routes of LibreTranslate."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import Any, TypedDict

from fastapi import Response

from xfer.api.replies import json_reply
from xfer.api.translation.calls import Call
from xfer.errors import InputError
from xfer.pipelines.definition import Request, UnknownPipeline
from xfer.service.languages import long_code, name_of, short_code
from xfer.service.translators import Order

_FORMATS = {"text": "txt", "html": "html-noent"}
_SAMPLE, _MOST_ALTERNATIVES = 1000, 20
_WORD = re.compile(r"[^\W\d_]+")
_TAG = re.compile(r"<[^<>]*>|&#?\w+;")


class Detection(TypedDict):
    confidence: float
    language: str


def error(message: str) -> dict[str, Any]:
    return {"error": message}


async def translate(call: Call) -> Response:
    texts, is_list = _texts(call), isinstance(call.fields["q"], list)
    source, target = _required(call, "source"), _required(call, "target")
    if (format := call.text("format", "text")) not in _FORMATS:
        raise InputError(f"{format[:200]} format is not supported")
    if not re.fullmatch("-?[0-9]{1,9}", alternatives := call.text("alternatives", "0")):
        raise InputError("Invalid request: alternatives parameter is not a number")
    wanted = 1 + min(int(alternatives), _MOST_ALTERNATIVES) if int(alternatives) > 0 else None
    each: dict[str, list[Any]] = {"alternatives": [[] for _ in texts]} if wanted else {}
    if source == "auto":
        best = await _source(
            call, [_TAG.sub(" ", text) for text in texts] if format == "html" else texts, target
        )
        source, each["detectedLanguage"] = best["language"], [best] * len(texts)
    pipelines = call.service.pipelines
    if long_code(source) == long_code(target) and long_code(source) in pipelines.pairs().languages():
        each["translatedText"] = texts
    else:
        try:
            name = pipelines.between(source, target)
        except UnknownPipeline as unknown:
            pair = f"{source[:100]} to {target[:100]}"
            raise UnknownPipeline(f"{pair} is not supported: {unknown.message}") from None
        translations = await call.translate(name, texts, _FORMATS[format], marks=False, best=wanted)
        each["translatedText"] = [translation.text for translation in translations]
        if wanted:
            each["alternatives"] = [(translation.best or [])[1:] for translation in translations]
    content = each if is_list else {name: values[0] for name, values in each.items()}
    return json_reply(content, headers=call.headers())


async def languages(call: Call) -> Response:
    pairs = call.service.pipelines.pairs()
    return json_reply(
        [
            {
                "code": _code(code),
                "name": name_of(code),
                "targets": sorted(map(_code, pairs.targets.get(code, ()))),
            }
            for code in pairs.languages()
        ]
    )


async def detect(call: Call) -> Response:
    targets = call.service.pipelines.pairs().targets
    return json_reply(
        await _ranked(call, _texts(call), {code: min(to.values()) for code, to in targets.items()})
    )


def _code(code: str) -> str:
    return short_code(code).replace("_", "-")


def _required(call: Call, name: str) -> str:
    if not (value := call.text(name).strip()):
        raise call.missing(name)
    return value


def _texts(call: Call) -> list[str]:
    if not (given := call.fields.get("q")):
        raise call.missing("q")
    texts = given if isinstance(given, list) else [given]
    if not all(isinstance(text, str) for text in texts):
        raise InputError("Invalid request: q must be a text or a list of texts")
    call.service.pipelines.check(texts)
    return texts


async def _source(call: Call, texts: Sequence[str], target: str) -> Detection:
    """The likeliest of the languages that lead to the target, and the target itself."""
    targets, wanted = call.service.pipelines.pairs().targets, long_code(target)
    candidates = {code: to[wanted] for code, to in targets.items() if wanted in to}
    if not candidates:
        raise UnknownPipeline(f"{target[:200]} is not supported: no pair translates into it; see /languages")
    if wanted in targets:
        candidates[wanted] = min(targets[wanted].values())
    return (await _ranked(call, texts, candidates))[0]


async def _ranked(call: Call, texts: Sequence[str], pipelines: Mapping[str, str]) -> list[Detection]:
    """Languages, by the share of the first words that a pipeline from each one knows."""
    plain = {
        code: name
        for code, name in pipelines.items()
        if code.partition("_")[0] not in pipelines.keys() - {code}
    }
    sample = "\n".join(texts)[:_SAMPLE].replace("*", " ")
    words = len(_WORD.findall(sample))
    found: list[Detection] = []
    for code, name in plain.items():
        (marked,), _ = await call.service.translate(name, Order(Request(), [sample], only_analyses=True))
        known = max(0, words - marked.text.count("*"))
        found.append({"confidence": round(100 * known / max(words, 1), 1), "language": _code(code)})
    return sorted(found, key=lambda each: -each["confidence"])
