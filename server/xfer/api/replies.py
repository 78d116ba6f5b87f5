"""From results and errors to HTTP replies."""

from __future__ import annotations

import json
from base64 import b64encode
from collections.abc import Mapping, Sequence
from typing import Any
from urllib.parse import quote

from starlette.responses import Response

from xfer import formalisms
from xfer.api import paths
from xfer.engine.workers.parcels import WrittenResult
from xfer.errors import Diagnostic, InputError, XferError
from xfer.jobs import Result, Ruleset
from xfer.rulefiles.sources import UploadSources, encoded
from xfer.text.decoding import decode

_STATUS = {
    "unknown_ruleset": 404,
    "unknown_pipeline": 404,
    "conflict": 409,
    "limit_exceeded": 413,
    "unavailable": 503,
    "queue_full": 503,
    "worker_lost": 503,
    "stage_failed": 503,
    "timeout": 504,
}
# nginx, by default, refuses a reply with more than 4 kB of headers.
_WARNING_BYTES = 2000
_MOST_SOLUTIONS = 10**1000
_ENCODER = json.JSONEncoder(ensure_ascii=False, separators=(",", ":"), check_circular=False)


def json_line(content: object) -> bytes:
    # A message can quote half of a surrogate pair; its backslash form is also its JSON escape.
    return (_ENCODER.encode(content) + "\n").encode(errors="backslashreplace")


def result_line(result: Result) -> bytes:
    """The JSON reply to a transfer."""
    if not isinstance(result, WrittenResult):
        return json_line(result.to_json())
    return b"".join([json_line(result.to_json())[:-2], b",", result.members, b"}\n"])


def json_reply(content: object, status: int = 200, headers: Mapping[str, str] | None = None) -> Response:
    return Response(json_line(content), status, headers, "application/json")


def result_reply(result: Result) -> Response:
    return Response(result_line(result), media_type="application/json")


def error_reply(error: XferError) -> Response:
    status = status_of(error)
    return json_reply({"error": error.to_json()}, status, error_headers(status))


def status_of(error: XferError) -> int:
    return _STATUS.get(error.code, 422)


def error_headers(status: int) -> dict[str, str]:
    return {401: {"WWW-Authenticate": "Bearer"}, 503: {"Retry-After": "1"}}.get(status, {})


def raw_reply(result: Result) -> Response:
    """The output itself, with the rest of the result in headers."""
    try:
        body = (result.output or "").encode(result.encoding)
    except UnicodeEncodeError as fault:
        char = fault.object[fault.start]
        raise InputError(f"{char!r} cannot be written in {result.encoding}; add reply=json") from None
    headers = {
        "Content-Type": f"text/plain; charset={result.encoding}",
        "Xfer-Rulesets": ",".join(f"{quote(each['name'])}@{each['revision']}" for each in result.rulesets),
        "Xfer-Format": result.format,
        **warning_headers(result.warnings),
    }
    if result.solutions < _MOST_SOLUTIONS:
        headers["Xfer-Solutions"] = str(result.solutions)
    return Response(body, headers=headers)


def warning_headers(warnings: Sequence[Diagnostic]) -> dict[str, str]:
    shown: list[str] = []
    room = _WARNING_BYTES
    for warning in warnings:
        text = json.dumps(str(warning).partition("\n")[0]).replace("\x7f", "\\u007f")
        if (room := room - len(text) - 1) < 0:
            break
        shown.append(text)
    headers = {"Xfer-Warning-Count": str(len(warnings))}
    return headers | {"Xfer-Warnings": f"[{','.join(shown)}]"} if shown else headers


def describe(ruleset: Ruleset) -> dict[str, Any]:
    return {
        "name": ruleset.name,
        "formalism": formalisms.public_name(ruleset.formalism),
        "revision": ruleset.revision,
        "rules": ruleset.rules,
        "warnings": [paths.in_diagnostic(warning).to_json() for warning in ruleset.warnings],
    }


def describe_files(sources: UploadSources) -> dict[str, Any]:
    """A rule set's files as `/load` takes them, so that each comes back byte for byte."""
    texts, others = {}, {}
    for path, data in sources.files.items():
        text = data.decode(errors="replace")
        if b"\0" not in data and encoded(decode(text)) == data and not text.startswith("\ufeff"):
            texts[path] = text
        else:
            others[path] = b64encode(data).decode()
    return {"entry": sources.entry, "files": texts, "base64": others}
