"""The server's settings. Each is a flag of `xfer serve` and an `XFER_*` environment variable."""

from __future__ import annotations

import dataclasses
import os
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import ConfigDict, Field, PositiveInt, TypeAdapter, ValidationError, create_model
from pydantic_settings import BaseSettings, SettingsConfigDict

from xfer.errors import SetupError
from xfer.limits import Limits

Seconds = Annotated[float, Field(gt=0, le=1_000_000, allow_inf_nan=False)]


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Settings(BaseSettings):
    """As made by `read`, it also has each field of `Limits`."""

    model_config = SettingsConfigDict(env_prefix="XFER_", env_ignore_empty=True, frozen=True)

    host: str = Field("127.0.0.1", min_length=1, description="the address to listen on")
    port: int = Field(8000, ge=0, le=65535, description="the port to listen on; 0 takes a free one")
    workers: PositiveInt = Field(min(_cores(), 4), description="Prolog processes")
    rules: str | None = Field(None, description="a folder of rule sets to load, in place of the examples")
    cache: str | None = Field(None, description="the folder for compiled rules")
    timeout: Seconds = Field(30, description="seconds that one transfer may take")
    grace: Seconds = Field(5, description="seconds past the time limit after which a worker is replaced")
    load_timeout: Seconds = Field(600, description="seconds that compiling one rule set may take")
    max_body: PositiveInt = Field(64 * 2**20, description="bytes in the body of a request")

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
