"""The readings of a packed structure, a page at a time from `prolog/prs/unpack.pl`."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from typing import Any

from xfer import formats, resources
from xfer.errors import Diagnostic
from xfer.formalisms.prs import options, replies, runner
from xfer.jobs import Job, Result
from xfer.limits import Limits
from xfer.prolog_host.calls import Prolog, Reply

_FIRST_PAGE = 1 << 14
_LAST_PAGE = 1 << 20


def readings(prolog: Prolog, job: Job, given: Mapping[str, Any], limits: Limits) -> Iterator[Result]:
    """A result for each reading; the first has the warnings. With no reading, one result says so.

    `given` are the checked options.
    Prolog reads the structure again for each page, so pages grow until that costs little.
    """
    prolog.call("loader:load_runtime", os.path.join(resources.PROLOG, "prs/unpack.pl"))
    source, text = runner.read_input(job, given)
    document = formats.get(source).read(text or "", job.file, limits)
    target = formats.canonical(job.to_format or ("json" if source == "facts" else source))
    format = formats.get(target)
    values = options.DEFAULTS | options.overrides(given)
    settings = values | {"max_choices": str(limits.max_choices), "max_facts": str(limits.max_facts)}
    request = f"_{{{','.join(f'{name}:{value}' for name, value in settings.items())}}},{format.written_as}"
    start: str | None = "[]"
    room, warnings = _FIRST_PAGE, None
    while start:
        page = prolog.call(f"prs_unpack:unpack({request},{start},{room})", document.term, job.file)
        if warnings is None:
            warnings = [*runner.encoding_warnings(job, source), *document.warnings]
            warnings += replies.read(page, (), job).warnings
            if not page.output:
                yield Result(solutions=0, warnings=warnings or [Diagnostic("warning", "there is no reading")])
        for reply in _replies(page.output or ""):
            result = replies.read(reply, (), job)
            result.format, result.options, result.warnings, warnings = target, values, warnings, []
            format.write(result, document)
            yield result
        start = next((fields[0] for tag, *fields in page.records if tag == "next"), None)
        room = min(8 * room, max(_LAST_PAGE, 32 * len(document.term)))


def _replies(page: str) -> Iterator[Reply]:
    at = 0
    while at < len(page):
        start = page.index("\n", at) + 1
        at = start + int(page[at:start])
        head, marker, output = page[start:at].partition("\noutput\n")
        yield Reply([line.split("\t") for line in head.split("\n") if line], output if marker else None)
