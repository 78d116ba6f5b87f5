"""From an HTTP request, with fields in its body and its query string, to what the service takes."""

from __future__ import annotations

import difflib
from dataclasses import dataclass
from typing import Any, TypeVar
from urllib.parse import parse_qsl

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails
from starlette.requests import Request

from xfer.api import bodies
from xfer.api.models import LoadRequest, TransferRequest
from xfer.errors import Diagnostic, InputError
from xfer.formalisms import catalog
from xfer.jobs import Job
from xfer.service.uploads import UNNAMED, Upload
from xfer.text.decoding import decode

_Model = TypeVar("_Model", bound=BaseModel)
_Pairs = list[tuple[str, str]]

_JSON, _FORM = "application/json", "multipart/form-data"
_MOST_FAULTS = 20
_HINT = "; to send a request object, add the header 'Content-Type: application/json'"


@dataclass(frozen=True)
class Transfer:
    chain: list[str]
    job: Job
    raw: bool
    """Whether the output alone is an answer to all that was asked."""


def read_load(request: Request, body: bytes) -> Upload:
    kind, pairs = bodies.media_type(request), _query(request)
    fields: dict[str, Any] = {}
    uploads: list[tuple[str, bytes]] = []
    if kind == _JSON:
        fields = bodies.read_object(body)
    elif kind == _FORM:
        form, uploads = bodies.read_form(request.headers["content-type"], body)
        pairs += [(name, decode(value, name)) for name, value in form if value]
    for name, value in pairs:
        _put(fields, name, value)
    asked = validate(LoadRequest, fields)

    files: dict[str, bytes | str] = {}
    if kind not in (_JSON, _FORM):
        if not body:
            raise InputError("the body is empty: send the rule file, as with curl --data-binary @FILE")
        if _is_request_object(body, "source", "files"):
            raise InputError(f"the body is JSON, not rules{_HINT}")
        uploads = [(asked.entry or UNNAMED, body)]
    if sum((bool(uploads), asked.source is not None, asked.files is not None)) != 1:
        raise InputError("give the rules in one way: as `source`, as `files`, or uploaded")
    for path, data in uploads:
        _put(files, path, data)
    files.update(asked.files or {})
    if asked.source is not None:
        files[asked.entry or UNNAMED] = asked.source
    return Upload(catalog.upload(asked.entry, files), asked.name, asked.formalism, bool(asked.entry))


def read_transfer(request: Request, body: bytes, trace: bool) -> Transfer:
    kind, pairs = bodies.media_type(request), _query(request)
    if kind == _FORM:
        form, uploads = bodies.read_form(request.headers["content-type"], body)
        inputs = [data for _, data in uploads] + [data for name, data in form if name == "input"]
        if len(inputs) != 1:
            raise InputError(f"the form must have one input file, not {len(inputs)}")
        body = inputs[0]
        pairs += [(name, decode(value, name)) for name, value in form if value and name != "input"]
    replies = {value for name, value in pairs if name == "reply"}
    if replies - {"json"}:
        raise InputError("`reply` can only be json")

    fields = bodies.read_object(body) if kind == _JSON else {"input": ""}
    if pairs:
        _add_transfer_fields(fields, [pair for pair in pairs if pair[0] != "reply"])
    if kind != _JSON and "ruleset" not in fields:
        hint = _HINT if _is_request_object(body, "ruleset") else ""
        raise InputError(f"name the rule set in the query string, as in ?ruleset=en_fr{hint}")
    asked = validate(TransferRequest, fields)
    job = asked.job(trace, None if kind == _JSON else body)
    wants_more = (
        trace or replies or job.why or job.explain or job.readings is not None or job.state is not None
    )
    return Transfer(asked.chain(), job, raw=kind != _JSON and not wants_more)


def _query(request: Request) -> _Pairs:
    if not (query := request.scope["query_string"]):
        return []
    try:
        return parse_qsl(query.decode(), keep_blank_values=True, errors="strict")
    except UnicodeDecodeError:
        raise InputError("the query string is not UTF-8") from None


def _add_transfer_fields(fields: dict[str, Any], pairs: _Pairs) -> None:
    """Give each value of a query string its type. A name that is not a field is an option."""
    lists: dict[str, list[Any]] = {}
    options: dict[str, Any] = {}
    for name, value in pairs:
        match name:
            case "ruleset" | "state" | "explain":
                lists.setdefault(name, []).append(value)
            case "disable" | "why":
                lists.setdefault(name, []).extend(map(_number, value.split(",")))
            case "readings" | "timeout":
                _put(fields, name, _number(value))
            case "from" | "to" | "only":
                _put(fields, name, value)
            case "option":
                key, equals, setting = value.partition("=")
                if not key or not equals:
                    raise InputError(f"`option` is written option=NAME=VALUE, not option={value}")
                _put(options, key, setting)
            case _ if name in _field_names(TransferRequest):
                raise InputError(f"`{name}` can only be given in a JSON body")
            case _:
                _put(options, name, value)
    for name, values in lists.items():
        _put(fields, name, values)
    if fields.get("options") is None:
        fields["options"] = {}
    if isinstance(fields["options"], dict):
        for name, value in options.items():
            _put(fields["options"], name, value)


def _number(text: str) -> object:
    """The number that a text spells, or else the text, which the model will refuse."""
    digits = text.strip()
    if digits.isascii() and len(digits) < 100 and digits.removeprefix("-").replace(".", "", 1).isdigit():
        return float(digits) if "." in digits else int(digits)
    return text


def _put(fields: dict[str, Any], name: str, value: object) -> None:
    if name in fields:
        raise InputError(f"`{name}` is given twice")
    fields[name] = value


def _is_request_object(body: bytes, *names: str) -> bool:
    try:
        return body.lstrip().startswith(b"{") and not bodies.read_object(body).keys().isdisjoint(names)
    except InputError:
        return False


def _field_names(model: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items()]


def validate(model: type[_Model], fields: dict[str, Any]) -> _Model:
    try:
        return model.model_validate(fields)
    except ValidationError as invalid:
        faults = invalid.errors(include_url=False)
    messages = [_describe(model, fault) for fault in faults[:_MOST_FAULTS]]
    more = f" (and {len(faults) - 1} more)" if len(faults) > 1 else ""
    raise InputError(messages[0] + more, [Diagnostic("error", message) for message in messages])


def _describe(model: type[BaseModel], fault: ErrorDetails) -> str:
    steps = [step for step in fault["loc"] if step not in ("<text>", "<other>")]
    place = "".join(f"[{step}]" if isinstance(step, int) else f".{step}" for step in steps)[1:200]
    if fault["type"] == "extra_forbidden":
        near = difflib.get_close_matches(place, _field_names(model), n=1) if len(steps) == 1 else []
        return f"there is no field `{place}`" + (f"; did you mean `{near[0]}`?" if near else "")
    if fault["type"] == "string_pattern_mismatch":
        return f"`{place}` should be the number of a rule, as in 3 or t2x:3"
    if fault["type"] == "missing":
        return f"the field `{place}` is missing"
    if isinstance(fault["input"], bodies.HugeNumber):
        return f"`{place}`: the number is too large"
    if fault["type"] == "model_type":
        return f"`{place}` should be {'a text or ' if steps[0] == 'facts' else ''}an object"
    message = fault["msg"].removeprefix("Input ")
    message = message[:1].lower() + message[1:]
    return f"`{place}`{' ' if message.startswith('should') else ': '}{message}" if place else message
