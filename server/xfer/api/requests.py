"""From an HTTP request, with fields in its body and its query string, to what the service takes."""

from __future__ import annotations

import difflib
from base64 import b64decode
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any, TypeVar
from urllib.parse import parse_qsl

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from xfer.api import bodies, mistakes
from xfer.api.bodies import FORM, JSON, Body
from xfer.api.models import LoadRequest, TransferRequest, is_report
from xfer.errors import Diagnostic, InputError, LimitError
from xfer.formalisms import catalog
from xfer.jobs import Job
from xfer.service.uploads import UNNAMED, Upload

_Model = TypeVar("_Model", bound=BaseModel)
_Pairs = list[tuple[str, str]]

_MOST_FAULTS = 20
_MOST_KEYS = 100
_LONGEST_NAME = 4096
_SWITCHES = dict.fromkeys(("", "1", "yes", "true", "on"), True) | dict.fromkeys(
    ("0", "no", "false", "off"), False
)
_HINT = "; to send a request object, add the header 'Content-Type: application/json'"


@dataclass(frozen=True)
class Transfer:
    chain: list[str]
    job: Job
    raw: bool
    """Whether the output alone is an answer to all that was asked."""
    lacks_words: bool = False
    """Whether the input would be plain text to rules that read a stream."""
    original: Body | None = None
    """The input as it came, if its charset was used to decode it."""


def read_load(body: Body, query: bytes, most: int) -> Upload:
    pairs = query_pairs(query)
    fields: dict[str, Any] = {}
    uploads: list[tuple[str, Body]] = []
    if body.kind == JSON:
        fields = bodies.read_object(body)
    elif body.kind == FORM:
        parts = bodies.read_form(body, most)
        uploads = [(part.name, part.body) for part in parts if part.is_file]
        pairs += form_fields(parts)
    for name, value in pairs:
        put(fields, name, value)
    asked = validate(LoadRequest, fields)

    if body.kind not in (JSON, FORM):
        if not body.data:
            raise InputError("the body is empty: send the rule file, as with curl --data-binary @FILE")
        if as_object(body).keys() & {"source", "files", "base64"}:
            raise InputError(f"the body is JSON, not rules{_HINT}")
        uploads = [(asked.entry or UNNAMED, body)]
    has_files = asked.files is not None or asked.base64 is not None
    if sum((bool(uploads), asked.source is not None, has_files)) != 1:
        raise InputError("give the rules in one way: as `source`, as `files`, or uploaded")
    files: dict[str, bytes | str] = {}
    for path, file in uploads:
        is_binary = b"\0" in file.data and not file.charset.startswith(("utf-16", "utf-32"))
        put(files, path, file.data if is_binary else file.content())
    if has_files:
        files = uploaded(asked.files or {}, asked.base64 or {})
    if asked.source is not None:
        files[asked.entry or UNNAMED] = asked.source
    _check_names([*files, asked.name or "", asked.formalism or "", asked.entry or ""])
    sources = catalog.upload(asked.entry, files)
    return Upload(sources, asked.name, asked.formalism, bool(asked.entry), asked.replaces)


def uploaded(texts: Mapping[str, str], base64: Mapping[str, str]) -> dict[str, bytes | str]:
    """The files of a request object, by path."""
    files: dict[str, bytes | str] = dict(texts)
    for path, data in base64.items():
        try:
            put(files, path, b64decode("".join(data.split()), validate=True))
        except ValueError:
            raise InputError(f"`base64`: the content of {path[:200]} is not in base64") from None
    if not files:
        raise InputError("there are no files")
    return files


def read_transfer(body: Body, query: bytes, most: int, trace: bool) -> Transfer:
    pairs = query_pairs(query)
    if body.kind == JSON:
        return _transfer(bodies.read_object(body), pairs, trace)
    if body.kind == FORM:
        parts = bodies.read_form(body, most)
        inputs = [part.body for part in parts if part.is_file or part.name == "input"]
        if len(inputs) != 1:
            raise InputError(f"the form must have one input file, not {len(inputs)}")
        body = inputs[0]
        pairs += form_fields([part for part in parts if part.name != "input"])
    names, members = {name for name, _ in pairs}, as_object(body)
    if "ruleset" not in names:
        hint = _HINT if "ruleset" in members else ""
        raise InputError(f"name the rule set in the query string, as in ?ruleset=en_fr{hint}")
    if members and (meant := _unlabelled(members, pairs, trace, body.notes)):
        return meant
    content = body.content()
    if not content or content.isspace():
        body.notes.append("the input is empty; send it as the body, as with curl --data-binary @FILE")
    asked = _transfer({"input": ""}, pairs, trace, content, raw=True)
    return replace(asked, original=body) if isinstance(content, str) else asked


def _transfer(
    fields: dict[str, Any], pairs: _Pairs, trace: bool, content: bytes | str | None = None, raw: bool = False
) -> Transfer:
    replies = {value for name, value in pairs if name == "reply"}
    if replies - {"json"}:
        raise InputError("`reply` can only be json")
    if pairs:
        add_transfer_fields(fields, [pair for pair in pairs if pair[0] != "reply"])
    asked = validate(TransferRequest, fields)
    chain, job = asked.chain(), asked.job(trace, content)
    if len(chain) > bodies.MOST_PARTS:
        raise LimitError(f"the chain has too many rule sets: the limit is {bodies.MOST_PARTS}")
    wants_more = (
        trace or replies or job.why or job.explain or job.readings is not None or job.state is not None
    )
    wants_more = wants_more or job.probabilities or job.discriminants
    # No rule set has so long a name, and the error quotes it.
    chain = [name[:_LONGEST_NAME] for name in chain]
    return Transfer(chain, job, raw and not wants_more, not job.to_format and mistakes.lacks_words(job.input))


def _unlabelled(members: dict[str, Any], pairs: _Pairs, trace: bool, notes: list[str]) -> Transfer | None:
    """JSON that came as a file is a request object if it is valid as one, and says more than a file can."""
    if not members.keys() & {"facts", "input", "output"}:
        return None
    given = {name for name, value in members.items() if not is_report(name, value)}
    settings = given.intersection(_field_names(TransferRequest)) - {"facts", "choices", "nogood"}
    if settings - {"input", "state", "history"} and all(name != "from" for name, _ in pairs):
        if [("ruleset", members.get("ruleset"))] == [pair for pair in pairs if pair[0] == "ruleset"]:
            del members["ruleset"]
        with suppress(InputError):
            asked = _transfer(members, pairs, trace, raw=True)
            notes.append(
                "the body is read as a request object, though its Content-Type is not application/json"
            )
            return asked
    if settings:
        listed = ", ".join(f"`{name}`" for name in sorted(settings))
        notes.append(f"the body is read as an input file, not as a request with {listed}{_HINT}")
    return None


def _check_names(names: list[str]) -> None:
    if max(map(len, names)) > _LONGEST_NAME:
        raise InputError(f"a name has more than {_LONGEST_NAME} characters")


def form_fields(parts: list[bodies.Part]) -> _Pairs:
    return [(part.name, part.body.text(part.name)) for part in parts if part.body.data and not part.is_file]


def query_pairs(query: bytes) -> _Pairs:
    try:
        return parse_qsl(query.decode(), keep_blank_values=True, errors="strict") if query else []
    except UnicodeDecodeError:
        raise InputError("the query string is not UTF-8") from None


def add_transfer_fields(fields: dict[str, Any], pairs: _Pairs) -> None:
    """Give each value of a query string its type. A name that is not a field is an option."""
    lists: dict[str, list[Any]] = {}
    options: dict[str, Any] = {}
    for name, value in pairs:
        match name:
            case "ruleset" | "state" | "explain" | "select":
                lists.setdefault(name, []).append(value)
            case "disable" | "why":
                lists.setdefault(name, []).extend(map(_number, value.split(",")))
            case "readings" | "timeout" | "best":
                put(fields, name, _number(value))
            case "probabilities" | "discriminants":
                put(fields, name, _SWITCHES.get(value.lower(), value))
            case "from" | "to" | "only":
                put(fields, name, value)
            case "option":
                key, equals, setting = value.partition("=")
                if not key or not equals:
                    raise InputError(f"`option` is written option=NAME=VALUE, not option={value}")
                put(options, key, setting)
            case _ if name in _field_names(TransferRequest):
                raise InputError(f"`{name}` can only be given in a JSON body")
            case _:
                put(options, name, value)
    for name, values in lists.items():
        put(fields, name, values)
    if fields.get("options") is None:
        fields["options"] = {}
    if isinstance(fields["options"], dict):
        for name, value in options.items():
            put(fields["options"], name, value)


def _number(text: str) -> object:
    """The number that a text spells, or else the text, which the model will refuse."""
    digits = text.strip()
    if digits.isascii() and len(digits) < 100 and digits.removeprefix("-").replace(".", "", 1).isdigit():
        return float(digits) if "." in digits else int(digits)
    return text


def put(fields: dict[str, Any], name: str, value: object) -> None:
    if name in fields:
        raise InputError(f"`{name}` is given twice")
    fields[name] = value


def as_object(body: Body) -> dict[str, Any]:
    """The members of a file that is a JSON object."""
    if body.opens_object():
        with suppress(InputError):
            return bodies.read_object(Body(body.data, body.content_type))
    return {}


def _field_names(model: type[BaseModel]) -> list[str]:
    return [field.alias or name for name, field in model.model_fields.items()]


def validate(model: type[_Model], fields: dict[str, Any]) -> _Model:
    files = [each for each in map(fields.get, ("files", "base64")) if isinstance(each, dict)]
    if sum(map(len, files)) > bodies.MOST_PARTS:
        raise LimitError(f"there are too many files: the limit is {bodies.MOST_PARTS}")
    if len(fields) > _MOST_KEYS:  # Each unknown one would cost a report.
        known = _field_names(model)
        fields = {k: v for place, (k, v) in enumerate(fields.items()) if place < _MOST_KEYS or k in known}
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
