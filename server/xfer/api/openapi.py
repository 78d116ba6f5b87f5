"""What `/docs` shows of the routes that read their own bodies, which FastAPI cannot work out."""

from __future__ import annotations

from typing import Any

from pydantic.json_schema import models_json_schema

from xfer.api import access
from xfer.api.models import ErrorReply, LoadRequest, PipelineRequest, TransferRequest
from xfer.formalisms import descriptions

DESCRIPTION = """\
Translate text, as a client of APy or LibreTranslate would:

    curl localhost:8000/translate -d 'langpair=eng|spa' --data-urlencode 'q=The dog opens the door.'

Or load transfer rules, then send structures through them. On those routes, a body sent as
`application/json` is a request object. Any other body is the file itself, with the other fields in the query
string; the reply is then the output itself.

    curl --data-binary @en-fr.prs 'localhost:8000/load?name=en_fr'
    curl --data-binary @sentence.pl 'localhost:8000/transfer?ruleset=en_fr'

## Formalisms and their options

""" + descriptions.as_text()

_REFERENCE = "#/components/schemas/{model}"
_HEADER = '" PRS (1.0) "\n'
_RULES = _HEADER + "ruleset = pets.\nPRED(%X, cat) ==> PRED(%X, chat).\n"
_TEXT = {"type": "string"}
_FILE = {"type": "string", "format": "binary"}
ANY_FILE = {"application/octet-stream": {"schema": _FILE}}
_TEXTS = {"type": "array", "items": _TEXT}
ERRORS = {
    401: "The token is missing or wrong.",
    403: "The host or origin is not allowed, or the server has no token to change rule sets with.",
    404: "There is no such rule set, revision or pipeline.",
    409: "The current revision is not the one that the request replaces.",
    413: "A limit was passed; the message names it.",
    422: "The rules, the input or the request are wrong.",
    503: "No Prolog worker could answer.",
    504: "The time limit was passed.",
}


def errors(*statuses: int) -> dict[int | str, dict[str, Any]]:
    return {status: {"model": ErrorReply, "description": ERRORS[status]} for status in statuses}


def add_access(document: dict[str, Any]) -> None:
    """Show the bearer token, which a server may or may not ask for, and the refusals."""
    document["components"]["securitySchemes"] = {"token": {"type": "http", "scheme": "bearer"}}
    content = {"application/json": {"schema": {"$ref": _REFERENCE.format(model="ErrorReply")}}}
    for path, operations in document["paths"].items():
        for method, operation in operations.items():
            if not access.is_public(method.upper(), path):
                operation["security"] = [{}, {"token": []}]
                for status in (401, 403):
                    refusal = {"description": ERRORS[status], "content": content}
                    operation["responses"].setdefault(str(status), refusal)


def request_schemas() -> dict[str, Any]:
    _, schemas = models_json_schema(
        [(model, "validation") for model in (LoadRequest, TransferRequest, PipelineRequest)],
        ref_template=_REFERENCE,
    )
    return dict(schemas["$defs"])


def _query(name: str, description: str, schema: dict[str, Any] = _TEXT) -> dict[str, Any]:
    return {"name": name, "in": "query", "description": description, "schema": schema}


def _json(model: str, examples: dict[str, Any]) -> dict[str, Any]:
    return {
        "schema": {"$ref": _REFERENCE.format(model=model)},
        "examples": {summary: {"value": value} for summary, value in examples.items()},
    }


_LOAD_EXAMPLES = {
    "One file": {"source": _RULES},
    "Several files": {
        "name": "pets",
        "entry": "main.prs",
        "files": {
            "main.prs": _HEADER + "include(nouns.prs).\n",
            "nouns.prs": _HEADER + "PRED(%X, cat) ==> PRED(%X, chat).\n",
        },
    },
}
LOAD: dict[str, Any] = {
    "parameters": [
        _query("name", "By default, the name that the rules declare."),
        _query("formalism", "By default, told from the content."),
        _query("entry", "The uploaded file to start from, or what diagnostics call a raw body."),
    ],
    "requestBody": {
        "required": True,
        "content": {
            "application/json": _json("LoadRequest", _LOAD_EXAMPLES),
            **ANY_FILE,
            "multipart/form-data": {
                "schema": {"type": "object", "properties": {"file": {"type": "array", "items": _FILE}}}
            },
        },
    },
}

_TRANSFER_EXAMPLES = {
    "Packed facts": {
        "ruleset": "en_fr",
        "choices": [{"alternatives": ["A1", "A2"], "context": "1"}],
        "facts": [
            "PRED(var(1),cat)",
            {"context": "A1", "fact": "NUM(var(1),sg)"},
            {"context": "A2", "fact": "NUM(var(1),pl)"},
        ],
        "readings": 10,
    },
    "A text": {"ruleset": "en_fr", "input": "PRED(var(1),cat), NUM(var(1),sg)", "to": "xfr"},
}
TRANSFER: dict[str, Any] = {
    "parameters": [
        _query("ruleset", "A name or `name@revision`. Several make a chain.", _TEXTS),
        _query("from", "The input's format."),
        _query("to", "The output's format."),
        _query("option", "`NAME=VALUE`. An option can also be a parameter itself: `no_select=1`.", _TEXTS),
        _query("disable", "Rules to skip, as in `3` or `t2x:3`.", _TEXTS),
        _query("why", "Rules to explain, as in `3` or `t2x:3`.", _TEXTS),
        _query("readings", "Also return up to this many unpacked readings.", {"type": "integer"}),
        _query("best", "Return up to this many of the highest-scoring readings.", {"type": "integer"}),
        _query("probabilities", "Give each fact its probability.", {"type": "boolean"}),
        _query("select", "Keep only the readings in which these hold, as in `A1,not(C2)`.", _TEXTS),
        _query("discriminants", "Also return the facts that split the readings.", {"type": "boolean"}),
        _query("timeout", "Seconds.", {"type": "number"}),
        # A generated client reads only JSON replies, and it sends the default.
        _query(
            "reply",
            "With `json`, a file gets the JSON reply. Without this parameter, it gets the output itself.",
            {"title": "ReplyForm", "type": "string", "enum": ["json"], "default": "json"},
        ),
    ],
    "requestBody": {
        "required": True,
        "content": {
            "application/json": _json("TransferRequest", _TRANSFER_EXAMPLES),
            **ANY_FILE,
            "multipart/form-data": {"schema": {"type": "object", "properties": {"file": _FILE}}},
        },
    },
}

_TRACE_EXAMPLES = _TRANSFER_EXAMPLES | {
    "A pipeline": {"pipeline": "eng-spa", "input": "The dog opens the door."}
}
_TRACE_JSON = _json("TransferRequest", _TRACE_EXAMPLES)
_TRACE_JSON["schema"] = {
    "oneOf": [_TRACE_JSON["schema"], {"$ref": _REFERENCE.format(model="PipelineRequest")}]
}
TRACE: dict[str, Any] = {
    "parameters": [
        *TRANSFER["parameters"],
        _query("pipeline", "In place of `ruleset`: a pipeline, for a text."),
    ],
    "requestBody": {
        "required": True,
        "content": TRANSFER["requestBody"]["content"] | {"application/json": _TRACE_JSON},
    },
}

RAW_REPLY: dict[int | str, dict[str, Any]] = {
    200: {
        "content": {"text/plain": {"schema": _TEXT}},
        "headers": {
            name: {"description": f"With raw output: {description}", "schema": _TEXT}
            for name, description in {
                "Xfer-Rulesets": "the chain that ran, as `name@revision,...`.",
                "Xfer-Format": "its format.",
                "Xfer-Solutions": "the exact number of readings, if it has at most 1,000 digits.",
                "Xfer-Warning-Count": "the number of warnings.",
                "Xfer-Warnings": "a JSON list of the first warnings.",
            }.items()
        },
    }
}
