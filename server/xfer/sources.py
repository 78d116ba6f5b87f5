"""Where a rule set's files come from: the operator's disk, or an upload."""

from __future__ import annotations

import hashlib
import os
import posixpath
import re
from abc import ABC, abstractmethod
from collections.abc import Mapping

from xfer.errors import RuleError
from xfer.text import decode

_OTHER_ENCODING = re.compile(r"""<\?xml\s[^>]*encoding\s*=\s*["'](?!utf-8["'])""", re.I)


class Sources(ABC):
    """The files of one rule set. It remembers what was asked of it, which is what a revision hashes."""

    trusted: bool
    """Whether these rules are the operator's, and so may run any Prolog and name any path."""

    def __init__(self, entry: str) -> None:
        self.entry = entry
        self.digests: dict[str, str | None] = {}
        """The hash of each file asked for; None if it was absent."""

    def read(self, path: str) -> bytes | None:
        """The bytes of a file, or None if there is no such file."""
        data = self._read(path)
        self.digests[path] = None if data is None else hashlib.sha256(data).hexdigest()
        return data

    def text(self, path: str) -> str:
        data = self.read(path)
        if data is None:
            raise RuleError(f"there is no file {path}")
        return decode(data, path, RuleError)

    def find(self, name: str, beside: str, suffixes: tuple[str, ...] = ("",)) -> str | None:
        """The path of the file that the file `beside` calls `name`, trying each suffix in turn."""
        path = posixpath.normpath(posixpath.join(posixpath.dirname(beside), name))
        return next((path + suffix for suffix in suffixes if self.read(path + suffix) is not None), None)

    def revision(self) -> str:
        """A hash of the content read so far, in order. Names do not count."""
        content = " ".join(digest for digest in self.digests.values() if digest)
        return hashlib.sha256(content.encode()).hexdigest()[:16]

    @abstractmethod
    def identity(self) -> str:
        """Equal for two sources only if a path means the same file in both."""

    @abstractmethod
    def _read(self, path: str) -> bytes | None: ...


class DiskSources(Sources):
    """The operator's rules. Paths stay as the operator wrote them, for diagnostics."""

    trusted = True

    def __init__(self, entry: str | os.PathLike[str]) -> None:
        super().__init__(os.path.normpath(entry))
        self._folder = os.getcwd()

    def locate(self, path: str) -> str:
        """The absolute form of a path of this rule set."""
        return os.path.normpath(os.path.join(self._folder, path))

    def identity(self) -> str:
        return f"disk {self.locate(self.entry)} {self.entry}"

    def _read(self, path: str) -> bytes | None:
        try:
            with open(self.locate(path), "rb") as file:
                return file.read()
        except (FileNotFoundError, IsADirectoryError, NotADirectoryError, ValueError):
            return None
        except OSError as fault:
            raise RuleError(f"cannot read {path}: {fault.strerror}") from None


class UploadSources(Sources):
    """Rules held in memory. Nothing outside `files` can be reached from them."""

    def __init__(self, entry: str, files: Mapping[str, bytes | str], trusted: bool = False) -> None:
        super().__init__(_inside(entry))
        self.trusted = trusted
        self.files = {
            _inside(name): data if isinstance(data, bytes) else _encoded(decode(data, name, RuleError))
            for name, data in files.items()
        }
        if len(self.files) < len(files):
            raise RuleError("two of the uploaded files have the same path")
        if self.entry not in self.files:
            raise RuleError(f"the entry {entry} is not among the files: {', '.join(self.files)}")

    def identity(self) -> str:
        digest = hashlib.sha256()
        for name, data in sorted(self.files.items()):
            digest.update(f"{len(name)} {name} {len(data)} ".encode() + data)
        return f"upload {self.trusted} {self.entry} {digest.hexdigest()}"

    def _read(self, path: str) -> bytes | None:
        return self.files.get(path)


def _encoded(text: str) -> bytes:
    """Text has no encoding, so a byte-order mark overrules any other that its XML declaration names."""
    return text.encode("utf-8-sig" if _OTHER_ENCODING.match(text) else "utf-8")


def _inside(name: str) -> str:
    path = posixpath.normpath(name.replace("\\", "/"))
    if path.startswith(("/", "../")) or path in (".", "..") or not path.isprintable():
        raise RuleError(f"the file name {name!r} is not a relative path inside the upload")
    return path
