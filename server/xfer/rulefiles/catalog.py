"""Which files and subfolders of a rules folder are the entries of rule sets."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping

from xfer import formalisms
from xfer.errors import RuleError
from xfer.rulefiles import folders
from xfer.rulefiles.sources import LISTED_SUBFOLDER, DiskSources, Sources

_BACKUP_SUFFIXES = ("~", "#", ".bak", ".orig")


def candidates(folder: str | os.PathLike[str], depth: int = 1) -> list[str]:
    """The rule files directly in a folder or in its subfolders to that depth, included ones too.

    A folder stands for the Logos files in it.
    """
    try:
        return sorted(_candidates(os.path.normpath(folder), depth))
    except OSError as fault:
        raise RuleError(f"cannot read {fault.filename}: {fault.strerror}") from None


def entries(read: Mapping[str, Sources]) -> list[str]:
    """Those of some compiled files that no other includes. Files that include each other all stay."""
    real = {path: os.path.realpath(path) for path in read}
    includes = {
        path: set()
        if sources.is_folder()
        else {os.path.realpath(name) for name, digest in sources.digests.items() if digest}
        for path, sources in read.items()
    }
    return [
        path
        for path in read
        if not any(real[path] in includes[other] and real[other] not in includes[path] for other in read)
    ]


def _candidates(folder: str, depth: int) -> Iterator[str]:
    sources = DiskSources(folder)
    if is_grammar := folders.holds_rules(sources, folder):
        yield folder
    for name in os.listdir(folder):
        path = os.path.normpath(os.path.join(folder, name))
        if name.startswith(".") or name.lower().startswith("readme") or name.endswith(_BACKUP_SUFFIXES):
            continue
        if os.path.isfile(path):
            if not (is_grammar and folders.is_member(sources, path)) and _is_rules(path):
                yield path
        elif is_grammar and name.lower() == LISTED_SUBFOLDER:
            continue
        elif depth and name != "tests" and os.path.isdir(path):
            yield from _candidates(path, depth - 1)


def _is_rules(path: str) -> bool:
    """A file named like rules counts whatever it holds, so that a broken one is reported, not passed over."""
    suffix = os.path.splitext(path)[1][1:].lower()
    if suffix in formalisms.NAMES and suffix != folders.FORMALISM:
        return True
    return formalisms.recognise(DiskSources(path).read(path) or b"") is not None
