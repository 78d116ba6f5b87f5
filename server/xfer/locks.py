"""A lock between processes that ends with its holder, and leaves no file in the folder that it guards."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Iterator

_WAIT_SECONDS = 24 * 60 * 60


def exclusive(folder: str) -> contextlib.AbstractContextManager[None]:
    """Waits until no other process holds this folder."""
    from importlib.util import find_spec

    return _on_folder(folder) if find_spec("fcntl") else _through_sqlite(folder)


@contextlib.contextmanager
def _on_folder(folder: str) -> Iterator[None]:
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        fcntl.flock(descriptor, fcntl.LOCK_EX)
        yield
    finally:
        os.close(descriptor)


@contextlib.contextmanager
def _through_sqlite(folder: str) -> Iterator[None]:
    """Windows cannot lock a folder, so an empty database among the user's temporary files stands for it."""
    import hashlib
    import sqlite3
    import tempfile

    name = hashlib.sha256(os.fsencode(os.path.normcase(os.path.realpath(folder)))).hexdigest()[:32]
    path = os.path.join(tempfile.gettempdir(), f"xfer-{name}.lock")
    with contextlib.closing(sqlite3.connect(path, timeout=_WAIT_SECONDS, isolation_level=None)) as connection:
        connection.execute("BEGIN EXCLUSIVE")
        yield
