"""Unfinished files and folders, listed so that a process which must end at once can remove them."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator

_paths: set[str] = set()


@contextlib.contextmanager
def draft(path: str) -> Iterator[str]:
    """A path at which nothing is left when the block ends, or when the process is interrupted."""
    _paths.add(path)
    try:
        yield path
    finally:
        _remove(path)
        _paths.discard(path)


def folder(prefix: str, parent: str | None = None) -> contextlib.AbstractContextManager[str]:
    """A new folder as a draft, by default among the system's temporary files."""
    import tempfile

    return draft(tempfile.mkdtemp(prefix=prefix, dir=parent))


def remove_all() -> None:
    for path in _paths.copy():
        _remove(path)


def _remove(path: str) -> None:
    if os.path.isdir(path):
        import shutil

        shutil.rmtree(path, ignore_errors=True)
    else:
        with contextlib.suppress(OSError):
            os.remove(path)
