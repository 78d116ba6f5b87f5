"""Where a rule set's files come from: the operator's disk, or an upload."""

from __future__ import annotations

import contextlib
import copy
import hashlib
import os
import posixpath
import re
import unicodedata
from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping

from xfer.errors import Diagnostic, RuleError
from xfer.text.composition import composed, respelt, spellings
from xfer.text.decoding import decode, read

_OTHER_ENCODING = re.compile(r"""<\?xml\s[^>]*encoding\s*=\s*["'](?!utf-8["'])""", re.I)


class Sources(ABC):
    """The files of one rule set. It remembers what was asked of it, which is what a revision hashes."""

    trusted: bool
    """Whether these rules are the operator's, and so may run any Prolog and name any path."""
    inert = False
    """Whether the rules are only being looked at. Compiling then runs no code of theirs and opens no
    database, and its clauses must not be loaded."""

    def __init__(self, entry: str) -> None:
        self.entry = entry
        self.digests: dict[str, str | None] = {}
        """The hash of each file asked for; None if it was absent. A path that ends in `/` is a listing."""
        self.spellings: dict[str, dict[str, str]] = {}
        """For each file read by `composed_text`, the words that it spells otherwise."""
        self.unchecked: list[Diagnostic] = []
        """What a compiler has passed over because the sources are `inert`."""
        self._edits: Mapping[str, bytes] = {}

    def edited(self, texts: Mapping[str, str]) -> Sources:
        """A copy in which some files have another text."""
        other = copy.copy(self)
        other.digests, other.spellings = {}, {}
        other._edits = {path: encoded(text) for path, text in texts.items()}
        return other

    def read(self, path: str) -> bytes | None:
        """The bytes of a file, or None if there is no such file."""
        data = self.peek(path)
        self.digests[path] = None if data is None else hashlib.sha256(data).hexdigest()
        return data

    def peek(self, path: str) -> bytes | None:
        """As `read`, for a file that is not yet known to be part of the rule set."""
        return self._edits[path] if path in self._edits else self._read(path)

    def is_folder(self) -> bool:
        """Whether the entry is a folder."""
        return self.peek(self.entry) is None and self.peek(self.entry.rstrip("/") + "/") is not None

    def default_name(self) -> str:
        """The name of rules that declare none: their folder's, or their file's without its extension."""
        if not self.is_folder():
            return posixpath.splitext(posixpath.basename(self.entry))[0]
        return posixpath.basename(self.locate(self.entry)).removesuffix(".")

    def locate(self, path: str) -> str:
        """The fullest form of a path of this rule set."""
        return path

    def text(self, path: str) -> str:
        data = self.read(path)
        if data is None:
            raise RuleError(f"there is no file {path}")
        return read(data, path, RuleError)

    def composed_text(self, path: str) -> str:
        """A file's text, with its letters composed."""
        text = self.text(path)
        self.spellings[path] = spellings(text)
        return composed(text)

    def as_written(self, words: str, path: str) -> str:
        """Words from `composed_text`, as the file spells them."""
        return respelt(words, self.spellings.get(path, {}))

    def find(self, name: str, beside: str, suffixes: tuple[str, ...] = ("",)) -> str | None:
        """The path of the file that the file `beside` calls `name`, trying each suffix in turn.

        The file's own name may have decomposed letters, as older Macs write them.
        """
        for form in dict.fromkeys((self.as_written(name, beside), name, unicodedata.normalize("NFD", name))):
            path = path_beside(beside, form)
            for suffix in suffixes:
                if self.read(path + suffix) is not None:
                    return path + suffix
        return None

    def listing(self, folder: str, subfolders: Collection[str] = ()) -> list[str]:
        """The sorted paths of the files in a folder and in the named subfolders, hidden ones apart.

        The list is read like a file, so whatever notices an edit also notices a file that comes or goes.
        """
        listed = self.read(folder.rstrip("/") + "/")
        return [
            posixpath.normpath(posixpath.join(folder, name))
            for name in map(os.fsdecode, listed.split(b"\0") if listed else ())
            if posixpath.dirname(name).lower() in ("", *subfolders)
        ]

    def revision(self) -> str:
        """A hash of the content read so far, in order. Names count only in a folder."""
        is_folder = any(digest and is_listing(path) for path, digest in self.digests.items())
        content = " ".join(
            f"{posixpath.basename(path)!a} {digest}" if is_folder else digest
            for path, digest in self.digests.items()
            if digest and not is_listing(path)
        )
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
        super().__init__(_slashed(os.path.normpath(entry)))
        self._folder = os.getcwd()

    def locate(self, path: str) -> str:
        """The absolute form of a path of this rule set."""
        return _slashed(os.path.normpath(os.path.join(self._folder, path)))

    def identity(self) -> str:
        return f"disk {self.locate(self.entry)} {self.entry}"

    def _read(self, path: str) -> bytes | None:
        try:
            if is_listing(path):
                return _listed(_names_on_disk(self.locate(path)))
            with open(self.locate(path), "rb") as file:
                return file.read()
        except (FileNotFoundError, IsADirectoryError, NotADirectoryError, ValueError):
            return None
        except OSError as fault:
            if not is_listing(path) and os.path.isdir(self.locate(path)):  # Windows says "permission denied".
                return None
            raise RuleError(f"cannot read {path}: {fault.strerror}") from None


class UploadSources(Sources):
    """Rules held in memory. Nothing outside `files` can be reached from them.

    The entry is one of the files, or a folder of them; `.` is the folder that holds them all.
    """

    def __init__(self, entry: str, files: Mapping[str, bytes | str], trusted: bool = False) -> None:
        super().__init__("." if entry in (".", "./") else _inside(entry))
        self.trusted = trusted
        self.files = {
            _inside(name): data if isinstance(data, bytes) else encoded(decode(data, name, RuleError))
            for name, data in files.items()
        }
        if len(self.files) < len(files):
            raise RuleError("two of the uploaded files have the same path")
        if self.entry not in self.files and self._read(self.entry + "/") is None:
            raise RuleError(f"the entry {entry} is not among the files: {', '.join(self.files)}")

    def identity(self) -> str:
        digest = hashlib.sha256()
        for name, data in sorted(self.files.items()):
            digest.update(f"{len(name)} {name} {len(data)} ".encode() + data)
        return f"upload {self.trusted} {self.entry} {digest.hexdigest()}"

    def _read(self, path: str) -> bytes | None:
        if not is_listing(path):
            return self.files.get(path)
        folder = "" if path == "./" else path
        names = [name.removeprefix(folder) for name in self.files if name.startswith(folder)]
        return _listed(names) if names else None


def path_beside(file: str, name: str) -> str:
    """The path of what `file` calls `name`. On Windows, the name may have backslashes and a drive."""
    return _slashed(os.path.normpath(os.path.join(os.path.dirname(file), name)))


def _slashed(path: str) -> str:
    """The paths of a rule set have forward slashes on every system."""
    return path.replace(os.path.sep, "/")


def is_listing(path: str) -> bool:
    """Whether a key of `Sources.digests` stands for the list of a folder's files."""
    return path.endswith("/")


def _names_on_disk(folder: str) -> list[str]:
    """The files of a folder and of the folders directly in it."""
    names = []
    for entry in os.scandir(folder):
        if entry.is_file():
            names.append(entry.name)
        elif not entry.name.startswith("."):
            with contextlib.suppress(OSError):
                names += [f"{entry.name}/{inner.name}" for inner in os.scandir(entry.path) if inner.is_file()]
    return names


def _listed(names: Iterable[str]) -> bytes:
    return b"\0".join(
        os.fsencode(name)
        for name in sorted(names)
        if name.count("/") < 2 and not posixpath.basename(name).startswith(".")
    )


def encoded(text: str) -> bytes:
    """Text has no encoding, so a byte-order mark overrules any other that its XML declaration names."""
    return text.encode("utf-8-sig" if _OTHER_ENCODING.match(text) else "utf-8")


def _inside(name: str) -> str:
    path = posixpath.normpath(name.replace("\\", "/"))
    if path.startswith(("/", "../")) or path in (".", "..") or not path.isprintable():
        raise RuleError(f"the file name {name!r} is not a relative path inside the upload")
    return path
