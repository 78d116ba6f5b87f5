"""The server's settings. Each is a flag of `xfer serve` and an `XFER_*` environment variable."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import (
    AfterValidator,
    BeforeValidator,
    ConfigDict,
    Field,
    PositiveInt,
    SecretStr,
    TypeAdapter,
    ValidationError,
    create_model,
)
from pydantic_settings import BaseSettings, SettingsConfigDict

from xfer.errors import SetupError
from xfer.limits import MAX_MEMORY, MAX_QUEUE, Limits

Seconds = Annotated[float, Field(gt=0, le=1_000_000, allow_inf_nan=False)]
Token = Annotated[SecretStr, Field(min_length=1), BeforeValidator(str.strip)]
# Replies hide the rules folder, and know it by its absolute form.
Folder = Annotated[str, AfterValidator(os.path.abspath)]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Settings(BaseSettings):
    """As made by `read`, it also has each field of `Limits`."""

    model_config = SettingsConfigDict(env_prefix="XFER_", env_ignore_empty=True, frozen=True)

    host: str = Field("127.0.0.1", min_length=1, description="the address to listen on")
    port: int = Field(8000, ge=0, le=65535, description="the port to listen on; 0 takes a free one")
    workers: PositiveInt = Field(min(_cores(), 4), description="Prolog processes")
    rules: Folder | None = Field(None, description="a folder of rule sets to load, in place of the examples")
    modes: Folder | None = Field(
        None, description="a folder of pipelines to serve, in place of the installed modes"
    )
    model: str | None = Field(
        None, description="what ranks translations: FILE or MODULE:FUNCTION, or LANGUAGE=either, with commas"
    )
    watch: bool = Field(False, description="load --rules again when its files change")
    data: str | None = Field(
        None, description="the folder for stored rule sets (default: ~/.local/share/xfer)"
    )
    database: SecretStr | None = Field(None, description="a PostgreSQL URL, to store rule sets there instead")
    keep_revisions: PositiveInt | None = Field(
        None, description="revisions of a rule set to keep when it is loaded (default: all)"
    )
    cache: str | None = Field(None, description="the folder for compiled rules")
    timeout: Seconds = Field(30, description="seconds that one transfer or translation may take")
    grace: Seconds = Field(5, description="seconds past the time limit after which a worker is replaced")
    load_timeout: Seconds = Field(600, description="seconds that compiling one rule set may take")
    stall_timeout: Seconds = Field(
        60, description="seconds to wait for a client that stops sending or reading"
    )
    max_body: PositiveInt = Field(64 * 2**20, description="bytes in the body of a request")
    max_text: PositiveInt = Field(1_000_000, description="characters to translate in one request")
    max_pipelines: PositiveInt = Field(8, description="pipelines whose programs one worker keeps running")
    max_memory: PositiveInt = Field(MAX_MEMORY, description="MiB of memory for one Prolog process")
    max_queue: PositiveInt = Field(MAX_QUEUE, description="requests that may wait for a worker")
    max_spool: PositiveInt = Field(4 * 2**30, description="bytes of a batch kept while its replies go unread")
    drain: PositiveInt = Field(60, description="seconds that open requests get to finish after SIGTERM")
    token: Token | None = Field(None, description="the bearer token for changing rule sets")
    transfer_token: Token | None = Field(None, description="the bearer token for transfer and reading")
    cors_origin: str | None = Field(None, description="origins whose pages may call the server, with commas")
    allow_host: str | None = Field(None, description="names that the server is reached by, with commas")
    log_format: Literal["text", "json"] = Field("text", description="text or json")

    @property
    def limits(self) -> Limits:
        names = {limit.name for limit in dataclasses.fields(Limits)}
        return Limits(**{name: value for name, value in self if name in names})


def _limit_fields() -> dict[str, Any]:
    schema = TypeAdapter(list[Limits], config=ConfigDict(use_attribute_docstrings=True)).json_schema()
    fields = {}
    for name, limit in schema["$defs"]["Limits"]["properties"].items():
        text = limit.get("description", "").rstrip(".")
        fields[name] = (PositiveInt, Field(limit["default"], description=text[:1].lower() + text[1:]))
    return fields


_WithLimits: type[Settings] = create_model("Settings", __base__=Settings, **_limit_fields())
FIELDS = _WithLimits.model_fields


def flag(name: str) -> str:
    return "--" + name.replace("_", "-")


def read(flags: Mapping[str, Any]) -> Settings:
    """The settings from flags, else from the environment, else the defaults."""
    try:
        return _WithLimits(**flags)
    except ValidationError as faults:
        problems = []
        for fault in faults.errors():
            name = str(fault["loc"][0])
            place = flag(name) if name in flags else f"XFER_{name.upper()}"
            problems.append(f"{place} is {fault['input']!r}: {fault['msg'].lower()}")
        raise SetupError("; ".join(problems)) from None
