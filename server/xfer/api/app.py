"""The FastAPI application, and the one envelope that every failure leaves in."""

from __future__ import annotations

import asyncio
import inspect
import logging
import sys
from collections.abc import AsyncIterator, Callable, Coroutine, Sequence
from contextlib import asynccontextmanager
from functools import partial
from http import HTTPStatus
from importlib.metadata import version
from time import perf_counter
from typing import Any

from fastapi import FastAPI, Request, Response
from fastapi.routing import APIRoute
from starlette.exceptions import HTTPException
from starlette.middleware.cors import CORSMiddleware
from starlette.requests import ClientDisconnect
from starlette.responses import PlainTextResponse
from starlette.routing import BaseRoute, Match
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from xfer.api import access, batch, logs, openapi, paths, playground, reference, translation
from xfer.api.exposed import ExposedService
from xfer.api.metrics import Metrics
from xfer.api.replies import error_reply, json_reply
from xfer.api.routes import add_routes
from xfer.engine.workers.queue import departure
from xfer.engine.workers.worker import InternalError
from xfer.errors import XferError

log = logging.getLogger("xfer")

_QUIET = access.PROBES | {"/metrics"}
_CLIENT_LEFT = 499


def create_app(service: ExposedService) -> FastAPI:
    """The application over a started service, which it closes when it shuts down."""
    sys.set_int_max_str_digits(0)  # `solutions` is exact.
    paths.set_rules_folder(service.settings.rules)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        yield
        await service.close()

    app = _App(
        title="xfer",
        version=version("xfer-server"),
        description=openapi.DESCRIPTION,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    app.router.route_class = _Route
    translation.add_routes(app, service)
    add_routes(app, service)
    app.include_router(batch.router(service))
    app.include_router(playground.router(service))
    app.include_router(reference.router)

    @app.get("/metrics", tags=["health"], response_class=PlainTextResponse)
    async def metrics() -> Response:
        """Latency by rule set, the queue and worker restarts, for Prometheus."""
        return service.metrics.reply()

    app.exception_handler(HTTPException)(_no_route)
    app.add_middleware(_Envelope, ())  # Or FastAPI would answer the failures of its own routes with 500.
    # Each layer sees a request before those that it wraps.
    front: ASGIApp = access.Access(_Envelope(partial(FastAPI.__call__, app), app.routes), service.settings)
    if origins := access.origins(service.settings):
        front = CORSMiddleware(front, origins, allow_methods=["*"], allow_headers=["*"], expose_headers=["*"])
    app.front = _Observer(front, service.metrics)
    return app


class _App(FastAPI):
    front: ASGIApp
    """Our own layers. They stand before FastAPI's, which a plain endpoint does without."""

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        await self.front(scope, receive, send)

    def openapi(self) -> dict[str, Any]:
        document = super().openapi()
        document["components"]["schemas"].update(openapi.request_schemas())
        openapi.add_access(document)
        return document


class _Route(APIRoute):
    """An endpoint that takes only the request, and makes its own response, has no arguments to solve."""

    def get_route_handler(self) -> Callable[[Request], Coroutine[Any, Any, Response]]:
        return self.endpoint if self.is_plain else super().get_route_handler()

    @property
    def is_plain(self) -> bool:
        return list(inspect.signature(self.endpoint).parameters) == ["request"]


class _Observer:
    """Gives each request an id, a line in the log and a count."""

    def __init__(self, app: ASGIApp, metrics: Metrics) -> None:
        self.app = app
        self.metrics = metrics

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        start, status, request = perf_counter(), _CLIENT_LEFT, logs.identify(scope)

        async def send_with_id(message: Message) -> None:
            nonlocal status
            if message["type"] == "http.response.start":
                status = int(message["status"])
                message["headers"] = [*message.get("headers", ()), (b"x-request-id", request.encode())]
            await send(message)

        outer = logs.request_id.set(request)
        try:
            await self.app(scope, receive, send_with_id)
        finally:
            self.metrics.answered(getattr(scope.get("route"), "path", "other"), status)
            if status != 200 or scope["path"] not in _QUIET:
                logs.answered(scope, status, perf_counter() - start)
            logs.request_id.reset(outer)


class _Envelope:
    """Turns failures into replies. It calls a plain endpoint itself, to save the cost of routing."""

    def __init__(self, app: ASGIApp, routes: Sequence[BaseRoute]) -> None:
        self.app = app
        self._direct = {
            (method, route.path): route
            for route in routes
            if isinstance(route, _Route) and route.is_plain and "{" not in route.path
            for method in route.methods or ()
        }

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            await self.app(scope, receive, send)
            return
        try:
            if route := self._direct.get((scope["method"], scope["path"])):
                scope["route"] = route
                await (await route.endpoint(Request(scope, receive, send)))(scope, receive, send)
            else:
                await self.app(scope, receive, send)
        except ClientDisconnect:
            pass  # Nobody is left to tell.
        except asyncio.CancelledError:
            if not ((left := departure.get()) and left.done()):
                raise
        except XferError as error:
            paths.hide_in_error(error)
            await error_reply(error)(scope, receive, send)
        except Exception as fault:
            log.exception("%s %r failed", scope["method"], scope["path"])
            await error_reply(InternalError.of(fault))(scope, receive, send)


async def _no_route(request: Request, fault: HTTPException) -> Response:
    status = HTTPStatus(fault.status_code)
    message = f"{request.method} {request.scope['path']}: {status.phrase.lower()}; /docs lists the routes"
    error = {"code": status.name.lower(), "message": message, "diagnostics": []}
    if status != HTTPStatus.METHOD_NOT_ALLOWED:
        return json_reply({"error": error}, status, fault.headers)
    # The router names only the methods of the first route that has this path.
    allowed = [
        method
        for method in ("GET", "HEAD", "POST", "DELETE")
        if any(
            route.matches({**request.scope, "method": method})[0] == Match.FULL
            for route in request.app.routes
        )
    ]
    return json_reply({"error": error}, status, {"Allow": ", ".join(allowed)})
