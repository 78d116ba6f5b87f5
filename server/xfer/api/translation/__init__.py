"""Text to text, in the two protocols that translation clients speak: APy's and LibreTranslate's."""

from __future__ import annotations

from collections.abc import Awaitable, Callable

from fastapi import FastAPI, Request, Response

from xfer.api import paths
from xfer.api.replies import error_headers, json_reply
from xfer.api.translation import apy, libre, schemas
from xfer.api.translation.calls import Call, status_of
from xfer.errors import XferError
from xfer.service.server import Service

_Handler = Callable[[Call], Awaitable[Response]]


def add_routes(app: FastAPI, service: Service) -> None:
    def add(path: str, methods: str, handler: _Handler, speaks: str | None = None) -> None:
        async def endpoint(request: Request) -> Response:
            call = Call(service, request, speaks)
            try:
                await call.read()
                return await handler(call)
            except XferError as error:
                return _refusal(call, error)

        for method in methods.split():
            app.add_api_route(path, endpoint, methods=[method], **schemas.operation(method, path))

    add("/translate", "GET POST", _translate)
    add("/translateChain", "GET POST", apy.translate_chain, "apy")
    add("/translateDoc", "POST", apy.translate_document, "apy")
    add("/listPairs", "GET POST", apy.list_modes, "apy")
    add("/list", "GET POST", apy.list_modes, "apy")
    add("/languages", "GET POST", libre.languages, "libre")
    add("/detect", "POST", libre.detect, "libre")


async def _translate(call: Call) -> Response:
    return await (libre.translate(call) if call.speaks == "libre" else apy.translate(call))


def _refusal(call: Call, error: XferError) -> Response:
    """In the caller's protocol; in both at once if the request does not show which that is."""
    paths.hide_in_error(error)
    status, message = status_of(error), error.message
    if located := [each for each in error.diagnostics if each.line and each.severity == "error"]:
        first = str(located[0]).partition("\n")[0]
        message = first if message in first else f"{message}: {first}"
    content = {} if call.speaks == "apy" else libre.error(message)
    if call.speaks == "libre":
        return json_reply(content, status, error_headers(status))
    return apy.reply(call, apy.error(status, message) | content, status)
