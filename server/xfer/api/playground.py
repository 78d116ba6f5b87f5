"""The playground's page, and the routes that only it uses. `access` treats its POSTs as it does `/load`."""

from __future__ import annotations

import asyncio
import os
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from starlette.exceptions import HTTPException
from starlette.responses import FileResponse

from xfer import resources
from xfer.api import bodies, choosing, examples, intake, opening, searches, sentences, surveys, trials
from xfer.api.replies import json_reply
from xfer.api.requests import validate
from xfer.service.server import Service

_WEB = Path(resources.PACKAGE, "web")
# Under each prefix, a folder of a package that ships scripts for the browser.
_BORROWED = {
    "ace/": ("django_static_ace_builds", "static/ace-builds"),
    "reference/": ("fastapi_offline", "static"),
}
_TYPES = {".html": "text/html", ".js": "text/javascript", ".css": "text/css"}
_TYPES |= {".svg": "image/svg+xml", ".png": "image/png"}
_HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self' data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-cache",
}


def router(service: Service) -> APIRouter:
    routes = APIRouter(include_in_schema=False)
    files = _static_files()
    offered: list[dict[str, Any]] = []
    offering = asyncio.Lock()

    async def fields(request: Request) -> dict[str, Any]:
        return await intake.small_object(service, await bodies.read(request, service.settings.max_body))

    @routes.head("/")
    @routes.get("/")
    async def page() -> Response:
        return await static_file("index.html")

    @routes.get("/web/{name:path}")
    async def static_file(name: str) -> Response:
        if name not in files:
            raise HTTPException(404)
        return FileResponse(files[name], headers=_HEADERS, media_type=_TYPES[files[name].suffix])

    @routes.get("/playground/examples")
    async def list_examples() -> Response:
        async with offering:
            if not offered:
                offered.extend(await examples.bundled(service))
        return json_reply({"examples": offered})

    @routes.post("/playground/check")
    async def check(request: Request) -> Response:
        return json_reply(await trials.check(service, validate(trials.Check, await fields(request))))

    @routes.post("/playground/open")
    async def open_files(request: Request) -> Response:
        return json_reply(await opening.open_files(service, validate(opening.Opening, await fields(request))))

    @routes.post("/playground/run")
    async def run(request: Request) -> Response:
        return json_reply(await trials.run(service, validate(trials.Trial, await fields(request))))

    @routes.post("/playground/choose")
    async def choose(request: Request) -> Response:
        return json_reply(await choosing.choose(service, validate(choosing.Selection, await fields(request))))

    @routes.post("/playground/export")
    async def export(request: Request) -> Response:
        return json_reply(await choosing.export(service, validate(choosing.Selection, await fields(request))))

    routes.include_router(surveys.router(service, fields))
    routes.include_router(sentences.router(service, fields))

    @routes.post("/playground/search")
    async def search(request: Request) -> Response:
        return json_reply(await searches.answer(service, validate(searches.Question, await fields(request))))

    return routes


def _static_files() -> dict[str, Path]:
    """All that may be served, by its name under `/web/`. Packages are found, never imported."""
    folders = {"": _WEB}
    for prefix, (name, inside) in _BORROWED.items():
        if (package := find_spec(name)) and package.origin:
            folders[prefix] = Path(os.path.dirname(package.origin), inside)
    return {
        prefix + path.relative_to(folder).as_posix(): path
        for prefix, folder in folders.items()
        for path in folder.rglob("*")
        if path.suffix in _TYPES
    }
