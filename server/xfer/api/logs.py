"""The server's log, as text or JSON lines, and the id that ties a line to its request."""

from __future__ import annotations

import json
import logging
import os
import re
from contextvars import ContextVar
from datetime import UTC, datetime
from urllib.parse import quote

from starlette.types import Scope

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_log = logging.getLogger("xfer")
_USABLE_ID = re.compile(rb"[\w.:=+/-]{1,128}")


def configure(log_format: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_Json() if log_format == "json" else _Text())
    logging.basicConfig(handlers=[handler])
    _log.setLevel(logging.INFO)


def identify(scope: Scope) -> str:
    """The caller's `X-Request-ID` if it is safe to log, or else a new one."""
    for name, value in scope["headers"]:
        if name == b"x-request-id" and _USABLE_ID.fullmatch(value):
            return str(value.decode())
    return os.urandom(8).hex()


def answered(scope: Scope, status: int, seconds: float) -> None:
    """Log a request, without its query and headers: they can hold users' text and tokens."""
    if not _log.isEnabledFor(logging.INFO):
        return
    fields = {
        "method": scope["method"],
        "path": quote(scope["path"][:300], "/@", errors="replace"),
        "status": status,
        "ms": round(seconds * 1000, 2),
    }
    # Made by hand, because `info` would search the stack for its caller on every request.
    record = logging.LogRecord(_log.name, logging.INFO, "", 0, "%s %s %d %s ms", (*fields.values(),), None)
    record.fields = fields
    _log.handle(record)


def _time(record: logging.LogRecord) -> str:
    return datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds")


class _Text(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        text, request = super().format(record), request_id.get()
        return f"{_time(record)} [{request}] {text}" if request else text


class _Json(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {"time": _time(record), "level": record.levelname.lower(), "message": record.getMessage()}
        if request := request_id.get():
            line["request_id"] = request
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line | getattr(record, "fields", {}))
