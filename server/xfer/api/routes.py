"""The routes. Their docstrings are shown at `/docs`."""

from __future__ import annotations

from typing import Annotated

from fastapi import FastAPI, Path, Request, Response

from xfer.api import bodies, intake, models, openapi
from xfer.api.openapi import errors
from xfer.api.replies import describe, describe_files, json_reply, raw_reply, result_reply
from xfer.api.translation import tracing
from xfer.formalisms import descriptions
from xfer.service.server import Service

Reference = Annotated[str, Path(description="A name, or `name@revision`.")]


def add_routes(app: FastAPI, service: Service) -> None:
    max_body = service.settings.max_body

    @app.post(
        "/transfer",
        tags=["transfer"],
        response_model=models.TransferReply,
        responses=openapi.RAW_REPLY | errors(404, 413, 422, 503, 504),
        openapi_extra=openapi.TRANSFER,
    )
    async def transfer(request: Request) -> Response:
        """Rewrite one input with a rule set, or a chain of them."""
        body = await bodies.read(request, max_body)
        result, is_raw = await intake.transfer(service, body, request.scope["query_string"])
        return raw_reply(result) if is_raw else result_reply(result)

    @app.post(
        "/trace",
        tags=["transfer"],
        response_model=models.TraceReply | models.PipelineReply,
        responses=errors(404, 413, 422, 503, 504),
        openapi_extra=openapi.TRACE,
    )
    async def trace(request: Request) -> Response:
        """Transfer or translate, and list what each rule did. The reply is always JSON."""
        body = await bodies.read(request, max_body)
        if reply := await tracing.trace(service, body, request.scope["query_string"]):
            return json_reply(reply)
        result, _ = await intake.transfer(service, body, request.scope["query_string"], trace=True)
        return result_reply(result)

    @app.post(
        "/load",
        tags=["rule sets"],
        response_model=models.LoadReply,
        responses=errors(409, 413, 422, 503, 504),
        openapi_extra=openapi.LOAD,
    )
    async def load(request: Request) -> Response:
        """Compile rules and make them the current revision of their name. A failed load changes nothing."""
        loaded = await intake.load(
            service, await bodies.read(request, max_body), request.scope["query_string"]
        )
        first, *others = map(describe, loaded)
        return json_reply(first | {"also_loaded": others} if others else first)

    @app.get("/rulesets", tags=["rule sets"], response_model=models.RulesetList, responses=errors(503))
    async def list_rulesets() -> Response:
        """The current revision of each rule set."""
        return json_reply({"rulesets": [describe(ruleset) for ruleset in await service.store.current()]})

    @app.get(
        "/rulesets/{name}",
        tags=["rule sets"],
        response_model=models.RulesetDetail,
        responses=errors(404, 422, 503),
    )
    async def get_ruleset(name: Reference) -> Response:
        """One rule set, and the list of its revisions."""
        ruleset, revisions = await service.store.describe(name)
        return json_reply(describe(ruleset) | {"revisions": revisions})

    @app.get(
        "/rulesets/{name}/files",
        tags=["rule sets"],
        response_model=models.RulesetFiles,
        responses=errors(404, 422, 503),
    )
    async def get_files(name: Reference) -> Response:
        """The files of a revision. Reading them needs the same right as loading them."""
        ruleset, sources = await service.store.sources(name)
        head = {key: describe(ruleset)[key] for key in ("name", "revision", "formalism")}
        return json_reply(head | describe_files(sources), headers={"Cache-Control": "no-store"})

    @app.post(
        "/rulesets/{name}/activate",
        tags=["rule sets"],
        response_model=models.RulesetReply,
        responses=errors(404, 413, 422, 503, 504),
    )
    async def activate_ruleset(name: Reference) -> Response:
        """Make `name@revision` the current revision of its name again."""
        return json_reply(describe(await service.store.activate(name)))

    @app.delete(
        "/rulesets/{name}", tags=["rule sets"], response_model=models.Deleted, responses=errors(404, 422, 503)
    )
    async def delete_ruleset(name: Reference) -> Response:
        """Remove a rule set with all its revisions, or one revision."""
        return json_reply({"name": name.partition("@")[0], "deleted": await service.store.delete(name)})

    @app.get("/formalisms", tags=["rule sets"], response_model=models.FormalismList)
    async def list_formalisms() -> Response:
        """The rule languages, with their formats and options."""
        return json_reply({"formalisms": descriptions.as_json()})

    @app.head("/healthz", include_in_schema=False)
    @app.get("/healthz", tags=["health"], response_model=models.Status)
    async def alive() -> Response:
        """The server process answers."""
        return json_reply({"status": "ok"})

    @app.head("/readyz", include_in_schema=False)
    @app.get("/readyz", tags=["health"], response_model=models.Status, responses=errors(503, 504))
    async def ready() -> Response:
        """A worker's Prolog answers."""
        await service.check_ready()
        return json_reply({"status": "ok"})
