"""The FastAPI application, and the one envelope that every failure leaves in."""

from __future__ import annotations

import logging
import sys
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from http import HTTPStatus
from importlib.metadata import version
from typing import Any

from fastapi import FastAPI, Request, Response
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect
from starlette.types import ASGIApp, Receive, Scope, Send

from xfer.api import openapi
from xfer.api.replies import error_reply, json_reply
from xfer.api.routes import add_routes
from xfer.engine.worker import InternalError
from xfer.errors import XferError
from xfer.service import Service

log = logging.getLogger("xfer")


def create_app(service: Service) -> FastAPI:
    """The application over a started service, which it closes when it shuts down."""
    sys.set_int_max_str_digits(0)  # `solutions` is exact.

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        await service.close()

    app = _App(
        title="xfer",
        version=version("xfer-server"),
        description=openapi.DESCRIPTION,
        lifespan=lifespan,
        generate_unique_id_function=lambda route: route.name,
    )
    add_routes(app, service)
    app.add_middleware(_Envelope)
    app.exception_handler(HTTPException)(_no_route)
    return app


class _App(FastAPI):
    def openapi(self) -> dict[str, Any]:
        document = super().openapi()
        document["components"]["schemas"].update(openapi.request_schemas())
        return document


class _Envelope:
    def __init__(self, app: ASGIApp) -> None:
        self.app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        try:
            await self.app(scope, receive, send)
        except ClientDisconnect:
            pass  # Nobody is left to tell.
        except XferError as error:
            await error_reply(error)(scope, receive, send)
        except Exception as fault:
            log.exception("%s %r failed", scope["method"], scope["path"])
            await error_reply(InternalError.of(fault))(scope, receive, send)


async def _no_route(request: Request, fault: HTTPException) -> Response:
    status = HTTPStatus(fault.status_code)
    message = f"{request.method} {request.scope['path']}: {status.phrase.lower()}; /docs lists the routes"
    error = {"code": status.name.lower(), "message": message, "diagnostics": []}
    return json_reply({"error": error}, status, fault.headers)
