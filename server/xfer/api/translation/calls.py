"""A request to a translation route: its fields, wherever they are sent, and its key."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any
from urllib.parse import unquote_to_bytes

from fastapi import Request

from xfer.api import access, bodies, intake
from xfer.api.bodies import FORM, JSON, Body, Part
from xfer.api.replies import status_of as _usual_status
from xfer.api.replies import warning_headers
from xfer.errors import Diagnostic, InputError, LimitError, XferError
from xfer.pipelines import definition
from xfer.service.server import Service
from xfer.service.translators import Order

# A character takes up to 12 bytes, in percent signs or in JSON's escapes.
_CHARACTER_BYTES, _OTHER_BYTES = 12, 2**16
_YES, _NO = ("yes", "true", "1", "on"), ("no", "false", "0", "off")
_STATUS = {"bad_input": 400, "unknown_pipeline": 400, "unauthorized": 401, "forbidden": 403}


def status_of(error: XferError) -> int:
    return _STATUS.get(error.code) or _usual_status(error)


@dataclass
class Call:
    service: Service
    request: Request
    speaks: str | None
    """`apy` or `libre`, once that is known."""
    fields: dict[str, Any] = field(default_factory=dict)
    """A field that is repeated has a list."""
    files: list[Part] = field(default_factory=list)
    warnings: list[Diagnostic] = field(default_factory=list)
    callback: str | None = None
    """The function of JSONP, once it has been checked."""

    async def read(self) -> None:
        """Take the fields of the query string and the body, and check the key if a token is still owed."""
        scope, query = self.request.scope, Body(self.request.scope["query_string"])
        try:
            self._add(_urlencoded(query))
            body = await self._body()
            if body.data:
                fields, self.files = await intake.read(self.service, _read_body, body, self._most_bytes())
                self._add(fields)
            if query.notes or body.notes:
                self.warnings += intake.warnings(query) + intake.warnings(body)
        finally:
            self.speaks = self.speaks or self._protocol()
            if check := scope.get(access.OWED):
                check(self.fields.get("api_key"), self.fields.get("key"))

    def text(self, name: str, default: str | None = None) -> str:
        """A field that must be there, unless it has a default."""
        value = self.fields.get(name)
        if isinstance(value, list) and value and value.count(value[0]) == len(value):
            value = value[0]
        if default is not None and value in (None, ""):
            return default
        if value is None:
            raise self.missing(name)
        if not isinstance(value, str | int):
            raise InputError(f"{name} must be one text")
        return str(value)

    def flag(self, name: str, default: bool) -> bool:
        value = self.text(name, str(default)).strip().lower()
        if value not in _YES + _NO:
            raise InputError(f"{name} must be yes or no")
        return value in _YES

    def missing(self, name: str) -> InputError:
        """In the words that the protocol's own server uses."""
        is_libre = self.speaks == "libre"
        return InputError(
            f"Invalid request: missing {name} parameter" if is_libre else f"Missing argument {name}"
        )

    async def translate(
        self, pipeline: str, texts: Sequence[str], format: str, marks: bool, best: int | None = None
    ) -> list[definition.Translation]:
        rank = self.flag("rank", False)
        request = definition.Request(format=format, mark_unknown=marks, rank=rank, best=best)
        try:
            translations, _ = await self.service.translate(pipeline, Order(request, texts))
        except definition.CannotRank as error:
            if rank or not best:
                raise
            # LibreTranslate's clients ask every pair for alternatives.
            self.warnings.append(Diagnostic("warning", f"there are no alternatives: {error.message}"))
            return await self.translate(pipeline, texts, format, marks)
        self.warnings += [warning for each in translations for warning in each.warnings]
        return translations

    def headers(self) -> dict[str, str]:
        return warning_headers(self.warnings) if self.warnings else {}

    def _most_bytes(self) -> int:
        settings = self.service.settings
        if self.request.scope["path"] == "/translateDoc":
            return settings.max_body
        return min(settings.max_body, _CHARACTER_BYTES * settings.max_text + _OTHER_BYTES)

    async def _body(self) -> Body:
        settings, most = self.service.settings, self._most_bytes()
        try:
            return await bodies.read(self.request, most)
        except LimitError:
            if most == settings.max_body:
                raise
            raise LimitError(f"the body is too large: the limit max_text is {settings.max_text}") from None

    def _add(self, fields: dict[str, Any]) -> None:
        for name, value in fields.items():
            if self.fields.setdefault(name, value) != value:
                raise InputError(f"{name[:200]} has one value in the query string and another in the body")

    def _protocol(self) -> str | None:
        if "langpair" in self.fields:
            return "apy"
        if self.fields.keys() & {"source", "target", "api_key"}:
            return "libre"
        if self.request.method == "GET":
            return "apy"
        return "libre" if Body.announced(self.request).kind == JSON else None


def _read_body(body: Body, most: int) -> tuple[dict[str, Any], list[Part]]:
    if body.kind == FORM:
        parts = bodies.read_form(body, most)
        fields = _gathered([(part.name, _text(part.body)) for part in parts if not part.is_file])
        return fields, [part for part in parts if part.is_file]
    if body.kind == JSON or body.opens_object():
        return intake.read_small_object(body), []
    return _urlencoded(body), []


def _urlencoded(form: Body) -> dict[str, Any]:
    if form.data.count(b"&") > 2 * bodies.MOST_PARTS:
        raise LimitError(f"the form has too many fields: the limit is {2 * bodies.MOST_PARTS}")

    def decoded(data: bytes) -> str:
        data = unquote_to_bytes(data.replace(b"+", b" "))
        return data.decode() if data.isascii() else _text(Body(data, form.content_type, notes=form.notes))

    pairs = [field.partition(b"=") for field in form.data.split(b"&") if field]
    return _gathered([(decoded(name), decoded(value)) for name, _, value in pairs])


def _text(value: Body) -> str:
    """UTF-8 stays as it is, even with null characters or a byte-order mark."""
    if value.charset in ("", "utf-8"):
        try:
            return value.data.decode()
        except UnicodeDecodeError:
            pass
    return value.text()


def _gathered(pairs: list[tuple[str, str]]) -> dict[str, Any]:
    lists: dict[str, list[str]] = {}
    for name, value in pairs:
        lists.setdefault(name, []).append(value)
    return {name: values if len(values) > 1 else values[0] for name, values in lists.items()}
