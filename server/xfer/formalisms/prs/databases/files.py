"""Finds the file of a declared database, and builds it when it is missing or out of date."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Callable, Mapping, Sequence

from xfer import drafts
from xfer.errors import Diagnostic, SetupError
from xfer.formalisms.prs.databases import build
from xfer.formalisms.prs.databases.records import Declared, Layout, Spec
from xfer.formalisms.prs.databases.sources import SourceFile
from xfer.formalisms.prs.databases.sqlite import SqliteStore
from xfer.prolog_host.cache import Cache, digest
from xfer.prolog_host.calls import Prolog

VARIABLE = re.compile(r"\$(?:\{(\w+)\}|([A-Za-z_]\w*))")

Status = tuple[int, int, int] | None

_MEMORY_FOLDER = "/dev/shm"
_MOST_UNCLAIMED = 64
_unclaimed: dict[str, SqliteStore] = {}
"""Uploads' databases that the cache could not keep, from when they are built until a run opens them."""


def locate(written: str, folder: str) -> str:
    """An operator's path, with its environment variables filled in."""

    def value(variable: re.Match[str]) -> str:
        name = variable[1] or variable[2]
        if not os.environ.get(name):
            raise SetupError(f"the database path {written} needs the environment variable {name}")
        return os.environ[name]

    return os.path.normpath(os.path.join(folder, VARIABLE.sub(value, written)))


def status(path: str) -> Status:
    """A value that changes when the file does. None if the file is absent."""
    try:
        found = os.stat(path)
    except OSError:
        return None
    return found.st_size, found.st_mtime_ns, found.st_ino


def stamp(files: Sequence[SourceFile], specs: Sequence[Spec]) -> str:
    """A fingerprint of the sources, from their names, sizes and times, so that no source has to be read."""
    marks = [(os.path.basename(file.path), (status(file.path) or ())[:2], file.layout) for file in files]
    return digest(build.READING, marks, [list(spec) for spec in specs])


def on_disk(declared: Declared) -> tuple[str, list[SourceFile]]:
    folder = declared["folder"]
    assert folder is not None
    paths = [locate(source, folder) for source in declared["sources"]]
    paths = [path + ".pl" if not status(path) and status(path + ".pl") else path for path in paths]
    layouts = [Layout(**layout) for layout in declared["layouts"]]
    return locate(declared["name"], folder), list(map(SourceFile, paths, paths, layouts))


def portable(declared: Declared) -> list[str]:
    """A database's sources on disk, or else its built file. None if an upload could not name them."""
    written = [declared["name"], *declared["sources"]]
    if declared["folder"] is None or any(os.path.isabs(each) or VARIABLE.search(each) for each in written):
        return []
    built, files = on_disk(declared)
    return [file.path for file in files if status(file.path)] or [built]


def state(declared: Declared) -> object:
    """Changes when `open_on_disk` should be called again.

    With sources, only the built file's presence counts: two rule sets may build one path differently, and
    each keeps the file that it opened.
    """
    path, files = on_disk(declared)
    sources = [status(file.path) for file in files]
    return path, files, sources, bool(status(path)) if any(sources) else status(path)


def has_sources(declared: Declared) -> bool:
    """False if the built file stands alone. Raises `SetupError` if a source that is needed is missing."""
    path, files = on_disk(declared)
    missing = [file.label for file in files if not os.path.isfile(file.path)]
    if len(missing) == len(files) and (not files or status(path)):
        return False
    if missing:
        raise SetupError(f"the database {declared['name']} cannot be built: there is no file {missing[0]}")
    return True


def open_on_disk(prolog: Prolog, declared: Declared) -> SqliteStore:
    path, files = on_disk(declared)
    if not has_sources(declared):
        return SqliteStore(path, path)
    wanted = stamp(files, declared["specs"])
    if store := build.current(path, path, wanted):
        return store
    target = os.path.realpath(path)
    folder = os.path.dirname(target)
    if not build.replaceable(target) or (os.path.isdir(folder) and not os.access(folder, os.W_OK)):

        def make(draft: str, scratch: str) -> None:
            build.write(prolog, draft, files, declared["specs"], wanted, scratch)

        return _cached(digest(path, wanted), path, make)
    with build.workspace(target, path) as scratch:
        if store := build.current(target, path, wanted):  # Another worker has built it in the meantime.
            return store
        build.write(prolog, target, files, declared["specs"], wanted, scratch)
        return SqliteStore(target, path)


def in_cache(key: str) -> str:
    """The path of a database in the cache. The prefix `source_` lets the cache delete it when it trims."""
    return Cache(Cache.in_use).path(f"source_{key}.db")


def store_upload(
    prolog: Prolog, declared: Declared, content: Mapping[str, bytes], listed: Sequence[tuple[str, Layout]]
) -> list[Diagnostic]:
    """Build an upload's database for `open_upload`. `content` is the `listed` sources, or a built file."""
    key, label = declared["upload"], declared["name"]
    assert key is not None

    def make(draft: str, scratch: str) -> None:
        copies = {name: os.path.join(scratch, str(number)) for number, name in enumerate(content)}
        for name, data in content.items():
            with open(copies[name], "wb") as copy:
                copy.write(data)
        if listed:
            files = [SourceFile(copies[name], name, layout) for name, layout in listed]
            build.write(prolog, draft, files, declared["specs"], key, scratch)
        else:
            [built] = copies.values()
            SqliteStore(built, label).close()
            os.replace(built, draft)

    store = _unclaimed.pop(key, None) or _cached(key, label, make)
    warnings = store.warnings(label, [name for name, _ in listed])
    if Cache(Cache.in_use).whole(os.path.basename(in_cache(key))):
        store.close()
        return warnings
    _unclaimed[key] = store
    if len(_unclaimed) > _MOST_UNCLAIMED:
        _unclaimed.pop(next(iter(_unclaimed))).close()
    return warnings


def open_upload(key: str, label: str) -> SqliteStore | None:
    """None if the rules must be compiled again: only compiling sees the files of an upload."""
    return _unclaimed.pop(key, None) or _from_cache(key, label)


def _from_cache(key: str, label: str) -> SqliteStore | None:
    with contextlib.suppress(SetupError):
        if path := Cache(Cache.in_use).whole(os.path.basename(in_cache(key))):
            return SqliteStore(path, label)
    return None


def _cached(key: str, label: str, make: Callable[[str, str], None]) -> SqliteStore:
    """A database from the cache, or else from `make`, which is given a path to write and a scratch folder."""
    if store := _from_cache(key, label):
        return store
    path = in_cache(key)
    try:
        with contextlib.suppress(OSError):
            os.makedirs(os.path.dirname(path), 0o700, exist_ok=True)
        with build.workspace(path, label) as scratch:
            if store := _from_cache(key, label):  # Another worker has built it in the meantime.
                return store
            make(draft := os.path.join(scratch, "built"), scratch)
            Cache(Cache.in_use).keep(os.path.basename(path), draft)
            return SqliteStore(path, label)
    except SetupError:
        return _nameless(label, make)


def _nameless(label: str, make: Callable[[str, str], None]) -> SqliteStore:
    """A database whose file is deleted once it is open, and so goes when this process does."""

    faults = []
    for parent in (None, _MEMORY_FOLDER):
        try:
            with (
                drafts.folder("xfer-", parent) as folder,
                build.workspace(draft := os.path.join(folder, "built"), label) as scratch,
            ):
                make(draft, scratch)
                return SqliteStore(draft, label)
        except OSError as fault:
            faults.append(SetupError(f"cannot build the database {label}: {fault}"))
        except SetupError as error:
            faults.append(error)
    raise faults[0]
