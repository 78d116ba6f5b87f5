"""A revision's sources as plain data, and how far they are trusted when they come back."""

from __future__ import annotations

import contextlib
import hashlib
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace

from xfer.rulefiles.sources import Sources, UploadSources, is_listing
from xfer.service.store.revisions import PinnedSources

_LARGEST_ADDED = 8 << 20


@dataclass(frozen=True)
class Bundle:
    entry: str
    folder: str | None
    """What the paths of an operator's rules are relative to. An upload has none."""
    files: Mapping[str, bytes | None]

    @classmethod
    def of(cls, sources: Sources) -> Bundle:
        if isinstance(sources, PinnedSources):
            return cls(sources.entry, sources.locate("."), {p: sources.files[p] for p in sources.digests})
        assert isinstance(sources, UploadSources)
        return cls(sources.entry, None, sources.files)

    def seal(self) -> str:
        """A hash of the whole bundle.

        Existing stores hold these hashes, so the way it is made must not change.
        """
        digest = hashlib.sha256()
        parts = [
            self.entry,
            self.folder,
            *(part for path in sorted(self.files) for part in (path, self.files[path])),
        ]
        for part in parts:
            data = to_bytes(part) if isinstance(part, str) else part
            digest.update(b"- " if data is None else b"%d " % len(data) + data)
        return digest.hexdigest()

    def with_files(self, paths: Iterable[str]) -> Bundle:
        """With those of some files on disk that can be read, and are small enough to be sent."""
        added = {}
        for path in paths:
            with contextlib.suppress(OSError), open(path, "rb") as file:
                if os.path.getsize(path) <= _LARGEST_ADDED:
                    added[path] = file.read()
        return replace(self, files={**self.files, **added})

    def as_upload(self) -> UploadSources:
        present = {
            path: data for path, data in self.files.items() if data is not None and not is_listing(path)
        }
        if self.folder is None:
            return UploadSources(self.entry, present)
        full = {path: os.path.normpath(os.path.join(self.folder, path)) for path in (self.entry, *present)}
        top = os.path.commonpath([os.path.dirname(path) for path in full.values()])
        inside = {path: os.path.relpath(full[path], top) for path in full}
        return UploadSources(inside[self.entry], {inside[path]: data for path, data in present.items()})


class Trust:
    """Records, outside the database, which sources this machine has read from its own disk.

    Only those run with the operator's rights, so writing to a shared database gives no more power than
    uploading does.
    """

    def __init__(self, data: str) -> None:
        self._folder = os.path.join(data, "trusted")

    def grant(self, sources: PinnedSources) -> None:
        # Without the record, a revision that has left the rules folder runs as an upload.
        with contextlib.suppress(OSError):
            os.makedirs(self._folder, 0o700, exist_ok=True)
            with open(os.path.join(self._folder, Bundle.of(sources).seal()), "ab"):
                pass

    def restore(self, bundle: Bundle) -> Sources:
        if bundle.folder is not None and os.path.exists(os.path.join(self._folder, bundle.seal())):
            return PinnedSources.restored(bundle.entry, bundle.folder, bundle.files)
        return bundle.as_upload()


def to_bytes(path: str) -> bytes:
    return path.encode(errors="surrogatepass")


def to_path(data: bytes) -> str:
    return data.decode(errors="surrogatepass")
