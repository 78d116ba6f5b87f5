"""Which files of a rules folder are the entries of rule sets."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping

from xfer import formalisms
from xfer.errors import RuleError
from xfer.sources import DiskSources, Sources

_BACKUP_SUFFIXES = ("~", "#", ".bak", ".orig")


def candidates(folder: str | os.PathLike[str], depth: int = 1) -> list[str]:
    """The rule files directly in a folder or in its subfolders to that depth, included ones too."""
    try:
        return sorted(path for path in _files(os.path.normpath(folder), depth) if _is_rules(path))
    except OSError as fault:
        raise RuleError(f"cannot read {fault.filename}: {fault.strerror}") from None


def entries(read: Mapping[str, Sources]) -> list[str]:
    """Those of some compiled files that no other includes. Files that include each other all stay."""
    real = {path: os.path.realpath(path) for path in read}
    includes = {
        path: {os.path.realpath(name) for name, digest in sources.digests.items() if digest}
        for path, sources in read.items()
    }
    return [
        path
        for path in read
        if not any(real[path] in includes[other] and real[other] not in includes[path] for other in read)
    ]


def default_name(entry: str) -> str:
    """The name of a rule set that declares none."""
    return os.path.splitext(os.path.basename(entry))[0]


def _files(folder: str, depth: int) -> Iterator[str]:
    for name in os.listdir(folder):
        path = os.path.normpath(os.path.join(folder, name))
        if name.startswith(".") or name.lower().startswith("readme") or name.endswith(_BACKUP_SUFFIXES):
            continue
        if os.path.isfile(path):
            yield path
        elif depth and name != "tests" and os.path.isdir(path):
            yield from _files(path, depth - 1)


def _is_rules(path: str) -> bool:
    """A file named like rules counts whatever it holds, so that a broken one is reported, not passed over."""
    if os.path.splitext(path)[1][1:].lower() in formalisms.NAMES:
        return True
    return formalisms.recognise(DiskSources(path).read(path) or b"") is not None
