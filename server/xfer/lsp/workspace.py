"""Finds the rule sets that a file is part of."""

from __future__ import annotations

import os
from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from typing import NamedTuple

from xfer import formalisms
from xfer.errors import XferError
from xfer.formalisms import catalog
from xfer.formalisms.editing import Index
from xfer.limits import Limits
from xfer.lsp.files import EditorSources, Files
from xfer.rulefiles.sources import DiskSources

_MOST_FILES = 2000
_LEVELS_UP = 2
_HEAD = 8192


class Entry(NamedTuple):
    """A rule set, by its entry file or its folder."""

    path: str
    formalism: str


class Workspace:
    def __init__(self, limits: Limits) -> None:
        self.limits = limits
        self.files = Files()
        self.roots: Sequence[str] = ()
        self._nearby: dict[str, list[Entry]] = {}

    def search_again(self) -> None:
        self._nearby = {}

    def entries(self, path: str) -> list[Entry]:
        """The outermost rule sets that have this file: open ones first, then the nearest."""
        told = self.files.derived("formalism", path, _formalism)
        own = Entry(path, told or formalisms.DEFAULT)
        if told and not formalisms.get(told).includes_files:
            return [own]
        opened = [buffer.path for buffer in self.files.buffers.values()]
        known = [Entry(each, self.files.derived("formalism", each, _formalism) or "") for each in opened]
        candidates: dict[str, Entry] = {}
        for each in (own, *known, *self._on_disk(os.path.dirname(path))):
            if each.formalism:
                candidates.setdefault(os.path.realpath(each.path), each)
        real = os.path.realpath(path)
        reached = {file: self._reach(entry) for file, entry in candidates.items()}
        holders = [file for file in candidates if real in reached[file]]
        outermost = [
            candidates[file]
            for file in holders
            if not any(file in reached[other] and other not in reached[file] for other in holders)
        ]
        if outermost == [own] and (folder := self.files.derived("folder", path, catalog.folder_around)):
            return [own._replace(path=folder)]
        return outermost

    def index(self, entry: Entry) -> Index:
        make = partial(formalisms.get(entry.formalism).index, limits=self.limits)
        return self.files.derived(("index", entry.formalism), entry.path, make)

    def _reach(self, entry: Entry) -> set[str]:
        """The real paths of a file and of all that it includes."""

        def includes(sources: EditorSources) -> list[str]:
            try:
                return [*formalisms.get(entry.formalism).index(sources, self.limits).includes(sources.entry)]
            except XferError:
                return []

        found, waiting = set(), [entry.path]
        while waiting:
            if (real := os.path.realpath(path := waiting.pop())) not in found:
                found.add(real)
                waiting += self.files.derived(("includes", entry.formalism), path, includes)
        return found

    def _on_disk(self, folder: str) -> list[Entry]:
        """The files around a folder that could include another."""
        nearby = self._nearby
        if folder not in nearby:
            inside = [
                root for root in self.roots if os.path.join(folder, "").startswith(os.path.join(root, ""))
            ]
            paths = islice(_files_around(folder, min(inside, key=len, default=None)), _MOST_FILES)
            named = ((path, self.files.derived("head", path, _formalism_of_head)) for path in paths)
            nearby[folder] = [
                Entry(path, name) for path, name in named if name and formalisms.get(name).includes_files
            ]
        return nearby[folder]


def _formalism(sources: EditorSources) -> str | None:
    try:
        return formalisms.recognise(sources.read(sources.entry) or b"") or catalog.named_like(sources.entry)
    except XferError:
        return None


def _formalism_of_head(sources: EditorSources) -> str | None:
    """A file on disk may be a corpus, so only its start is read."""
    sources.watch(sources.entry)
    try:
        with open(sources.entry, "rb") as file:
            head = file.read(_HEAD)
    except OSError:
        return None
    whole_lines = head[: head.rfind(b"\n") + 1] if len(head) == _HEAD and b"\0" not in head else head
    return formalisms.recognise(whole_lines) or catalog.named_like(sources.entry)


def _files_around(folder: str, root: str | None) -> Iterator[str]:
    """Nearest first: the files of a folder and of those above it, and then all others under the root."""
    above = [folder]
    while (parent := os.path.dirname(above[-1])) != above[-1] and (
        len(above) <= _LEVELS_UP or (root and len(parent) >= len(root))
    ):
        above.append(parent)
    waiting, seen = deque(above), set(above)
    while waiting and len(seen) < _MOST_FILES + len(waiting):
        current = waiting.popleft()
        with suppress(OSError, ValueError):
            for each in sorted(os.scandir(current), key=lambda each: each.name):
                path = DiskSources(each.path).entry
                if catalog.is_aside(each.name):
                    continue
                if each.is_file():
                    yield path
                elif root and len(current) >= len(root) and each.is_dir(follow_symlinks=False):
                    waiting += {path} - seen
                    seen.add(path)
