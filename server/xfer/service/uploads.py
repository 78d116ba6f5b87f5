"""Which files of one upload become rule sets, and what the reply says of those that do not."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable, Iterator
from dataclasses import dataclass

from xfer import formalisms
from xfer.errors import Diagnostic, RuleError
from xfer.jobs import Ruleset
from xfer.rulefiles.sources import Sources, UploadSources
from xfer.service.store import Revision, check_name, naming

UNNAMED = "<source>"
"""The entry of rules that came without a file name."""

Compiler = Callable[[Sources, str | None], Awaitable[tuple[Ruleset, Sources]]]
"""Gives a rule set, and its sources with a record of the files that were read."""


@dataclass(frozen=True)
class Upload:
    sources: UploadSources
    name: str | None = None
    formalism: str | None = None
    states_entry: bool = False
    """Whether the request chose the entry, so that the other files are only there to be included."""
    replaces: str | None = None
    """The revision that must be the current one of the entry's name, or `none` if the name must be free."""


async def compile_upload(upload: Upload, compiler: Compiler) -> tuple[list[Revision], list[Diagnostic]]:
    """The entry and then its sibling stages, with a warning for each rule file that is left out.

    A revision has an empty name if it is to be called after its file.
    """
    sources = upload.sources
    if upload.name:
        check_name(upload.name)
    compiled, read = await compiler(sources, formalisms.chosen(upload.formalism))
    if sources.entry == UNNAMED:
        check_name(upload.name or compiled.name)
    revisions = [naming.stated(Revision(compiled, sources), upload.name)]
    if upload.states_entry or sources.is_folder():
        return revisions, []
    used = {sources.entry, *read.digests}
    left_out: dict[str, str] = {}
    for path, data in sources.files.items():
        await asyncio.sleep(0)  # There may be thousands of files.
        if path in used or not formalisms.recognise(data):
            continue
        if upload.name or not naming.are_siblings(path, sources.entry):
            left_out[path] = f"{sources.entry} does not include it; load it in a request of its own"
            continue
        own = UploadSources(path, sources.files)
        try:
            compiled, read = await compiler(own, None)
            revision = naming.stated(Revision(compiled, own))
            if compiled.name and any(compiled.name == each.ruleset.name for each in revisions):
                raise RuleError(f"another of the files is also named {compiled.name}")
        except RuleError as error:
            left_out[path] = str(error)
        else:
            revisions.append(revision)
            used |= read.digests.keys()
    return revisions, [
        Diagnostic("warning", f"this file was not loaded: {reason}", path)
        for path, reason in left_out.items()
        if path not in used
    ]


def name_warnings(revision: Revision, held: naming.Held) -> Iterator[Diagnostic]:
    """What to say of a revision whose stem a sibling held when it was loaded."""
    name, file = revision.ruleset.name, naming.file_of(revision)
    short = naming.stem(file)
    if name == short and naming.are_siblings(file, held.get(short, "")):
        yield Diagnostic("warning", f"these rules replace {held[short]}, which was also named {name}", file)
    elif name == file and name not in held and naming.are_siblings(file, held.get(short, "")):
        message = f"{short} still names {held[short]}, so these rules are named {name}"
        yield Diagnostic("warning", f"{message}; to replace it, give the name {short}", file)
