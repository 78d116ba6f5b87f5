"""The playground's searches. A pattern is an upload, and never reaches the store."""

from __future__ import annotations

from typing import Any

from pydantic import Field

from xfer.api import paths
from xfer.api.models import Strict
from xfer.engine.corpus import search
from xfer.engine.runtime import Restorable
from xfer.formalisms import queries
from xfer.service import searching
from xfer.service.server import Service


class Question(Strict):
    pattern: str
    files: dict[str, str]
    is_folder: bool = False
    by: list[str] = []
    """Variables to group by. The reply's `by` has those that the pattern still has."""
    only: list[str | None] | None = None
    """Their values in the one group to list."""
    most: int = Field(100, ge=0, le=searching.MOST_MATCHES)
    as_file: bool = False
    """Whether to give as many matches as a reply may have, as the text of a JSON file."""


async def answer(service: Service, question: Question) -> dict[str, Any]:
    settings, origin = service.settings, search.sources(question.pattern, trusted=False)
    query = await service.compile(*origin)
    variables = queries.variables(query)
    by = [name for name in question.by if name in variables]
    only = tuple(question.only) if question.only and by == question.by else None
    most = searching.MOST_MATCHES if question.as_file else question.most
    order = searching.Order(
        Restorable.of(query, *origin), question.files, question.is_folder, by, only, most, settings.timeout
    )
    seconds = settings.timeout + settings.grace
    found = await service.pool.work((queries.PATTERN,), searching.survey, (order,), seconds)
    reply = vars(found) | {"variables": variables, "by": by, "only": only, "listed": len(found.matches)}
    reply["diagnostics"] = [paths.in_diagnostic(each).to_json() for each in found.diagnostics]
    reply["limits"] = {"matches": searching.MOST_MATCHES, "seconds": settings.timeout}
    if question.as_file:
        return reply | {"matches": [], "spans": {}, "file": found.as_file()}
    # JavaScript's numbers would round a large count.
    reply["matches"] = [m | {key: str(m[key]) for key in ("readings", "solutions")} for m in found.matches]
    return reply
