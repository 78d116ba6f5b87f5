"""A pipeline's rule files, under names that show no path of the server, and translating with edits to them.

A stage none of whose files is edited runs as it always does. Any other is compiled anew as an upload, and
stands in for the stage in one request.
"""

from __future__ import annotations

import asyncio
import os
import posixpath
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import TypeVar

from xfer import formalisms
from xfer.engine.runtime import Restorable
from xfer.errors import Diagnostic, InputError, RuleError
from xfer.formalisms.catalog import formalism_of
from xfer.jobs import Ruleset
from xfer.pipelines.definition import Request, Rules, Translation
from xfer.pipelines.stamps import Stamps
from xfer.rulefiles.sources import DiskSources, Sources, UploadSources, is_listing
from xfer.service.server import Service
from xfer.service.store import Revision
from xfer.service.translating import Served
from xfer.service.translators import Order
from xfer.service.uploads import UNNAMED

_T = TypeVar("_T")

_LARGEST_FILE = 8 << 20
_MOST_REMEMBERED = 16

Edits = Mapping[str, str | None]
"""The new texts of files, by name. None removes a file."""


@dataclass
class Chapter:
    """The files of one rule stage."""

    sources: Sources
    is_single: bool
    """Whether its rule language has no way to name another file."""
    contents: dict[str, bytes]
    """By the paths that `sources` has for them."""
    too_large: Sequence[str] = ()
    names: dict[str, str] = field(default_factory=dict)
    """The name of each of those paths, and of the entry."""

    @property
    def entry(self) -> str:
        return self.names[self.sources.entry]

    def is_changed_by(self, edits: Edits) -> bool:
        is_folder = self.sources.entry not in self.contents
        return any(
            name in self.names.values() or (is_folder and name.startswith(self.entry + "/")) for name in edits
        )


@dataclass
class Rulebook:
    served: Served
    revisions: Sequence[Revision]
    """One for each of `Pipeline.stored`."""
    chapters: dict[str, Chapter]
    stamps: Stamps

    @cached_property
    def files(self) -> dict[str, bytes]:
        return {
            each.names[path]: data for each in self.chapters.values() for path, data in each.contents.items()
        }

    @cached_property
    def version(self) -> str:
        """It changes when a file or a stage does."""
        files = [(name, sha256(data).digest()) for name, data in self.files.items()]
        return sha256(ascii((files, self.served.pipeline.stages)).encode()).hexdigest()[:16]

    def upload(self, stage: str, edits: Edits) -> UploadSources:
        """An edit may include a new file, or one of another stage."""
        chapter = self.chapters[stage]
        files = {name: data for name, data in {**self.files, **edits}.items() if data is not None}
        if chapter.is_single:
            files = {name: data for name, data in files.items() if name == chapter.entry}
        else:
            singles = {each.entry for each in self.chapters.values() if each.is_single}
            files = {name: data for name, data in files.items() if name not in singles}
        return UploadSources(chapter.entry, files)


class Rulebooks:
    def __init__(self, service: Service) -> None:
        self._service = service
        self._books: dict[str, Rulebook] = {}
        self._compiled: dict[str, Restorable] = {}

    async def get(self, pipeline: str) -> Rulebook:
        """As the files and the store have it now."""
        served = self._service.pipelines.get(pipeline)
        references = served.pipeline.stored
        revisions = await self._service.store.find(references) if references else []
        book = self._books.get(pipeline)
        if book and book.served is served and book.revisions == revisions and book.stamps.are_current():
            return book
        stored = dict(zip(references, revisions, strict=True))
        chapters = {
            stage.name: await self._chapter(
                stored[stage.stored].sources if stage.stored else DiskSources(stage.path or "")
            )
            for stage in served.pipeline.stages
            if isinstance(stage, Rules) and (stage.stored or os.path.exists(stage.path or ""))
        }
        _name_files(chapters)
        on_disk = [each for each in chapters.values() if isinstance(each.sources, DiskSources)]
        stamps = Stamps(each.sources.locate(path) for each in on_disk for path in each.names)
        return _remember(self._books, pipeline, Rulebook(served, revisions, chapters, stamps))

    async def stand_ins(self, book: Rulebook, edits: Edits) -> dict[str, Ruleset]:
        """The stages that some edits change, compiled."""
        changed = [stage for stage, chapter in book.chapters.items() if chapter.is_changed_by(edits)]
        return {stage: await self._compile(book.upload(stage, edits)) for stage in changed}

    async def ruleset(self, book: Rulebook, stage: str, edits: Edits) -> Ruleset:
        """What one stage runs."""
        if not (chapter := book.chapters.get(stage)):
            raise InputError(f"{book.served.pipeline.name} has no stage {stage[:80]!r} with rules")
        if chapter.is_changed_by(edits):
            return await self._compile(book.upload(stage, edits))
        return await self._compile(chapter.sources)

    async def translate(self, book: Rulebook, request: Request, texts: Sequence[str]) -> list[Translation]:
        service = self._service
        service.pipelines.check(texts)
        stored = [
            Restorable.of(each.ruleset, each.sources, each.ruleset.formalism) for each in book.revisions
        ]
        order = Order(request, texts, is_trial=True)
        return (await service.pipelines.run(book.served, order, stored, service.settings.load_timeout))[0]

    async def _compile(self, sources: Sources) -> Ruleset:
        """Uploads are remembered, so that another sentence need not wait for a compiler's process."""
        if known := self._compiled.get(identity := sources.identity()):
            return known
        ruleset = Restorable.of(await self._service.compile(sources, None), sources, None)
        return _remember(self._compiled, identity, ruleset) if isinstance(sources, UploadSources) else ruleset

    async def _chapter(self, sources: Sources) -> Chapter:
        watched = _Watched(sources)
        try:
            formalism = formalisms.get(await asyncio.to_thread(formalism_of, watched, None))
            is_single = not (formalism.includes_files or watched.is_folder())
        except RuleError:  # A mode's own program runs these rules.
            is_single = True
        if not is_single:  # Only compiling tells which files there are. Any error is left to the run.
            _, read = await self._service.pool.compile(watched, None, self._service.settings.load_timeout)
            assert isinstance(read, _Watched)
            watched = read
        paths = [path for path, digest in watched.digests.items() if digest and not is_listing(path)]
        contents = {path: watched.peek(path) or b"" for path in paths}
        return Chapter(sources, is_single, contents, sorted(watched.too_large))


class _Watched(Sources):
    """Rules that are read as an upload is, so that a database's sources are among the files that are read."""

    def __init__(self, sources: Sources) -> None:
        super().__init__(sources.entry)
        self._sources, self.trusted = sources, sources.trusted
        self.too_large: set[str] = set()

    def identity(self) -> str:
        return f"watched {self._sources.identity()}"

    def _read(self, path: str) -> bytes | None:
        place = self._sources.locate(path)
        is_on_disk = isinstance(self._sources, DiskSources) and os.path.isfile(place)
        if path != self.entry and is_on_disk and os.path.getsize(place) > _LARGEST_FILE:
            self.too_large.add(path)
            return None
        return self._sources.peek(path)


def left_out(book: Rulebook) -> list[Diagnostic]:
    """Warnings of the files that are not offered for editing."""
    problem = f"has over {_LARGEST_FILE >> 20} MB, so it is not shown, and edits cannot run in the stage"
    return [
        Diagnostic("warning", f"{posixpath.basename(path)} {problem} {stage}")
        for stage, chapter in book.chapters.items()
        for path in chapter.too_large
    ]


def _name_files(chapters: Mapping[str, Chapter]) -> None:
    """Files keep their places relative to each other, and a file that stages share has one name.

    Where another file has taken a name, the stage's files go in a folder that is named after it.
    """
    places = {
        stage: {path: _place(stage, each.sources, path) for path in (each.sources.entry, *each.contents)}
        for stage, each in chapters.items()
    }
    tops = {stage: os.path.commonpath([*map(os.path.dirname, own.values())]) for stage, own in places.items()}
    taken: dict[str, str] = {}
    for stage, own in places.items():
        sharing = [tops[other] for other in places if set(places[other].values()) & set(own.values())]
        top = os.path.commonpath(sharing)
        names = {path: os.path.relpath(place, top) for path, place in own.items()}
        while any(taken.get(names[path], place) != place for path, place in own.items()):
            names = {path: f"{stage}/{name}" for path, name in names.items()}
        taken |= {names[path]: place for path, place in own.items()}
        chapters[stage].names = names


def _place(stage: str, sources: Sources, path: str) -> str:
    """An absolute path. An upload's files are given a folder that nothing else is in."""
    if isinstance(sources, DiskSources):
        return sources.locate(path)
    return posixpath.normpath(f"/<uploads>/{stage}/{stage if path == UNNAMED else path}")


def _remember(known: dict[str, _T], key: str, value: _T) -> _T:
    known.pop(key, None)
    if len(known) >= _MOST_REMEMBERED:
        del known[next(iter(known))]
    return known.setdefault(key, value)
