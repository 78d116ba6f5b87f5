"""`/trace` with a `pipeline`: what every stage made of a text."""

from __future__ import annotations

from typing import Any

from xfer.api import bodies, intake, requests
from xfer.api.bodies import FORM, JSON, Body
from xfer.api.models import PipelineRequest
from xfer.errors import InputError
from xfer.pipelines import markup
from xfer.pipelines.definition import Request
from xfer.service.server import Service
from xfer.service.translators import Order

_FORMATS = (*markup.FORMATS, "none")
_WORD = "pipeline"
_SPELLINGS = (_WORD.encode(), _WORD.encode("utf-16-le")[:-1])


async def trace(service: Service, body: Body, query: bytes) -> dict[str, Any] | None:
    """The reply, or None if the request is for rule sets."""
    if not any(word in query or word in body.data for word in _SPELLINGS):
        return None
    if not (asked := await intake.read(service, _read, body, query, service.settings.max_body)):
        return None
    if asked.format not in _FORMATS:
        raise InputError(f"`format` should be one of {', '.join(_FORMATS)}")
    service.pipelines.check([asked.input])
    name = asked.pipeline[:200]
    request = Request(
        format=asked.format,
        mark_unknown=asked.mark_unknown,
        stages=True,
        trace=True,
        words=True,
        only=asked.only,
        why=tuple(asked.why or ()),
        disable=tuple(asked.disable or ()),
        explain=tuple(asked.explain or ()),
        options=asked.options or {},
        timeout=asked.timeout,
    )
    (translation,), _ = await service.translate(name, Order(request, [asked.input]))
    translation.warnings[:0] = intake.warnings(body)
    return translation.to_json()


def _read(body: Body, query: bytes, most: int) -> PipelineRequest | None:
    pairs, fields, given = requests.query_pairs(query), {}, body
    if body.kind == FORM:
        parts = bodies.read_form(body, most)
        inputs = [part.body for part in parts if part.is_file or part.name == "input"]
        pairs += requests.form_fields([part for part in parts if part.name != "input"])
        if len(inputs) != 1:
            return None
        given = inputs[0]
    names = {name for name, _ in pairs}
    if body.kind == JSON:
        fields = bodies.read_object(body)
    elif _WORD not in names:
        fields = requests.as_object(body)
    if "ruleset" in (names := names | fields.keys()) or _WORD not in names:
        return None
    if not fields and body.kind != JSON:
        fields["input"] = given.text("<input>")
    for name, value in pairs:
        if name in (_WORD, "format", "mark_unknown"):
            truth = {"1": True, "true": True, "0": False, "false": False} if name == "mark_unknown" else {}
            requests.put(fields, name, truth.get(value, value))
    own = (_WORD, "format", "mark_unknown", "reply")
    requests.add_transfer_fields(fields, [pair for pair in pairs if pair[0] not in own])
    return requests.validate(PipelineRequest, fields)
