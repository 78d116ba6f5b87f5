"""Large jobs and results cross the server as bytes: as objects they would take many times their size."""

from __future__ import annotations

import json
import pickle
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

from xfer.errors import Diagnostic, XferError
from xfer.jobs import Job, Result

_BULK = ("output", "choices", "facts", "readings", "state", "history", "probabilities", "discriminants")
_MOST_DIAGNOSTICS = 1000
_LONGEST = 4000


@dataclass(frozen=True)
class Parcel(Job):
    """A job that only a worker opens. Its timeout stays outside, for the server to lower."""

    content: bytes = b""
    keeps_output: bool = False
    """Whether the server needs the output as a text, rather than in JSON."""

    @classmethod
    def of(cls, job: Job, keeps_output: bool) -> Parcel:
        return cls(timeout=job.timeout, content=pickle.dumps(job), keeps_output=keeps_output)

    def open(self) -> Job:
        job: Job = pickle.loads(self.content)
        return replace(job, timeout=self.timeout)


@dataclass
class WrittenResult(Result):
    members: bytes = b""
    """The largest fields, as the members of a JSON object. `to_json` has the others."""

    def to_json(self) -> dict[str, Any]:
        return {name: value for name, value in super().to_json().items() if name != "members"}


def run(transfer: Callable[[Job], Result], job: Job) -> Result:
    """In a worker: run any job, and answer a parcel in kind."""
    if not isinstance(job, Parcel):
        return transfer(job)
    with brief_errors():
        result = transfer(job.open())
    result.warnings = _brief(result.warnings)
    bulk = {name: value for name in _BULK if (value := getattr(result, name)) is not None}
    if not bulk or (job.keeps_output and "output" in bulk):
        return result
    text = json.dumps(bulk, ensure_ascii=False, separators=(",", ":"))
    rest: dict[str, Any] = vars(result) | dict.fromkeys(bulk)
    return WrittenResult(**rest, members=text.encode(errors="backslashreplace")[1:-1])


@contextmanager
def brief_errors() -> Iterator[None]:
    """An error can quote any amount of a request."""
    try:
        yield
    except XferError as error:
        error.message, error.diagnostics = _cut(error.message), tuple(_brief(error.diagnostics))
        error.args = (error.message, error.diagnostics)
        raise


def _brief(diagnostics: Sequence[Diagnostic]) -> list[Diagnostic]:
    kept = [
        replace(each, message=_cut(each.message), file=each.file and _cut(each.file))
        for each in diagnostics[:_MOST_DIAGNOSTICS]
    ]
    if more := len(diagnostics) - len(kept):
        kept.append(Diagnostic("warning", f"{more:,} more messages are left out"))
    return kept


def _cut(text: str) -> str:
    return text if len(text) <= _LONGEST else f"{text[: _LONGEST // 2]}...{text[-_LONGEST // 2 :]}"
