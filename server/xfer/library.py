"""The Python API. It runs Prolog in this process, one call at a time, from whichever thread."""

from __future__ import annotations

import os
import threading
from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from xfer.jobs import Choice, Fact, Job, Result, Ruleset
from xfer.rulefiles import folders
from xfer.rulefiles.sources import DiskSources, Sources

if TYPE_CHECKING:
    from xfer.engine.local import LocalEngine

_lock = threading.Lock()


def load(path: str | os.PathLike[str], *, formalism: str | None = None) -> Ruleset:
    """Compile a rule file, or a Logos folder. Its rules are trusted: attachments may run any Prolog."""
    return _compile(DiskSources(path), formalism)


def loads(
    source: str | bytes,
    *,
    files: Mapping[str, str | bytes] | None = None,
    formalism: str | None = None,
    trusted: bool = True,
) -> Ruleset:
    """Compile rules held in memory. `files` are what they may include, by path.

    Pass `trusted=False` for rules that someone else wrote: they are then held to the limits of an upload.
    """
    return _compile(folders.upload("<rules>", {"<rules>": source, **(files or {})}, trusted), formalism)


def transfer(
    rules: Ruleset | Sequence[Ruleset],
    input: str | bytes | None = None,
    *,
    facts: Sequence[str | Fact] | None = None,
    choices: Sequence[Choice] | None = None,
    from_format: str | None = None,
    to_format: str | None = None,
    options: Mapping[str, Any] | None = None,
    state: Sequence[str] | None = None,
    history: Sequence[Mapping[str, Any]] | None = None,
    disable: Sequence[int] = (),
    readings: int | None = None,
    trace: bool = False,
    only: str | None = None,
    why: Sequence[int] = (),
    explain: Sequence[str] = (),
    timeout: float | None = None,
) -> Result:
    """Run a rule set, or a chain of them, on a text in any format or on `facts` with their `choices`.

    The other arguments are the fields of `POST /transfer`.
    """
    chain = [rules] if isinstance(rules, Ruleset) else list(rules)
    job = Job(
        input=input,
        facts=facts,
        choices=choices or (),
        from_format=from_format,
        to_format=to_format,
        options=options or {},
        state=state,
        history=history,
        disable=disable,
        readings=readings,
        trace=trace,
        only=only,
        why=why,
        explain=explain,
        timeout=timeout,
    )
    with _lock:
        return _engine().run(chain, job)


def _compile(sources: Sources, formalism: str | None) -> Ruleset:
    with _lock:
        return _engine().compile(sources, formalism)


@cache
def _engine() -> LocalEngine:
    from xfer.engine.local import LocalEngine

    return LocalEngine()
