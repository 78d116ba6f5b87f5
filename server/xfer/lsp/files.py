"""The files as the editor has them, and results that last until a file that they came from changes."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Hashable, Mapping
from typing import Any, NamedTuple, TypeVar
from urllib.parse import quote

from pygls import uris

from xfer.rulefiles.sources import DiskSources, encoded, is_listing

_T = TypeVar("_T")

_HALF_A_CHARACTER = re.compile("[\ud800-\udfff]")
_MOST_KEPT = 20_000


class Buffer(NamedTuple):
    uri: str
    path: str
    version: int
    text: str


def path_of(uri: str) -> str:
    """A buffer that is no file, such as a new one or an old version, gets a path that no file has."""
    return DiskSources(uris.to_fs_path(uri) or os.path.abspath(f"/<unsaved>/{quote(uri, safe='')}")).entry


class Files:
    """The protocol's thread changes the buffers, and the checker's reads them too."""

    def __init__(self) -> None:
        self.buffers: Mapping[str, Buffer] = {}
        """By real path. It is replaced and never changed, so that a reader can hold on to it."""
        self._kept: dict[Hashable, tuple[EditorSources, Any]] = {}

    def put(self, uri: str, version: int, text: str) -> None:
        buffer = Buffer(uri, path_of(uri), version, _HALF_A_CHARACTER.sub("\ufffd", text))
        self.buffers = {**self.buffers, os.path.realpath(buffer.path): buffer}

    def close(self, uri: str) -> None:
        self.buffers = {path: buffer for path, buffer in self.buffers.items() if buffer.uri != uri}

    def uri(self, path: str) -> str:
        buffer = self.buffers.get(os.path.realpath(path))
        return buffer.uri if buffer else uris.from_fs_path(path) or path

    def derived(self, purpose: Hashable, entry: str, work: Callable[[EditorSources], _T]) -> _T:
        """The result of some work on a rule set. It is done again only if a file that it read has changed."""
        kept = self._kept.get((purpose, entry))
        if kept is None or not kept[0].is_current(self.buffers):
            if len(self._kept) > _MOST_KEPT:
                self._kept.clear()
            sources = EditorSources(entry, self.buffers)
            kept = self._kept[purpose, entry] = sources, work(sources)
        result: _T = kept[1]
        return result

    def forget(self, purpose: Hashable, entry: str) -> None:
        self._kept.pop((purpose, entry), None)


class EditorSources(DiskSources):
    """An open file is read from its buffer."""

    inert = True

    def __init__(self, entry: str, buffers: Mapping[str, Buffer]) -> None:
        super().__init__(entry)
        self.buffers = buffers
        self._states: dict[str, object] = {}

    def is_current(self, buffers: Mapping[str, Buffer]) -> bool:
        """If it is, it takes on these buffers, for the files that it has not read yet."""
        if any(_state(path, buffers) != state for path, state in list(self._states.items())):
            return False
        self.buffers = buffers
        return True

    def watch(self, path: str) -> object:
        return self._states.setdefault(path, _state(path, self.buffers))

    def _read(self, path: str) -> bytes | None:
        if isinstance(state := self.watch(path), str):
            return encoded(state)
        # A device or a pipe might never end.
        return super()._read(path) if is_listing(path) or os.path.isfile(path) else None


def _state(path: str, buffers: Mapping[str, Buffer]) -> object:
    """The text of an open file. For any other, a value that changes when the file does."""
    try:
        if not is_listing(path) and (buffer := buffers.get(os.path.realpath(path))):
            return buffer.text
        status = os.stat(path)
    except (OSError, ValueError):
        return None
    return status.st_mtime_ns, status.st_ctime_ns, status.st_size, status.st_ino
