"""The server's log, as text or JSON lines, and the id that ties a line to its request."""

from __future__ import annotations

import json
import logging
import os
import re
import sys
import time
from collections.abc import Mapping
from contextlib import suppress
from contextvars import ContextVar
from datetime import UTC, datetime
from urllib.parse import quote

from starlette.types import Scope

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)

_log = logging.getLogger("xfer")
_USABLE_ID = re.compile(rb"[\w.:=+/-]{1,128}")


def configure(log_format: str) -> None:
    handler = logging.StreamHandler()
    _formatter.as_json = log_format == "json"
    handler.setFormatter(_formatter)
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
    # Written directly, because making and handling a log record would cost a tenth of a small transfer.
    line = _formatter.line(time.time(), "info", "{} {} {} {} ms".format(*fields.values()), fields)
    with suppress(OSError, ValueError, AttributeError):  # The log may be closed or full.
        sys.stderr.write(line + "\n")


class _Formatter(logging.Formatter):
    as_json = False

    def format(self, record: logging.LogRecord) -> str:
        message, fields = super().format(record), {}
        if self.as_json:
            message = record.getMessage()
            fields = {"exception": self.formatException(record.exc_info)} if record.exc_info else {}
        return self.line(record.created, record.levelname.lower(), message, fields)

    def line(self, created: float, level: str, message: str, fields: Mapping[str, object]) -> str:
        when, request = (
            datetime.fromtimestamp(created, UTC).isoformat(timespec="milliseconds"),
            request_id.get(),
        )
        if not self.as_json:
            return f"{when} [{request}] {message}" if request else message
        tie = {"request_id": request} if request else {}
        return json.dumps({"time": when, "level": level, "message": message, **tie, **fields})


_formatter = _Formatter()
