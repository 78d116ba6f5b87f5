"""Compiled code and databases on disk. It is only a cache: nothing depends on reading it or writing to it.

`rules_KEY.qlf` holds a rule set's clauses. `source_IDENTITY.json` says what an entry file last compiled to,
and the hash of each file that was read for it, so that an unchanged rule set is found without parsing it.
`code_STAMP.qlf` is a module of the run time, and `code_STAMP.place` says where Prolog's library is.
Each file ends with a seal, a checksum of its name and content. One whose seal is wrong counts as absent.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import time
import zlib
from collections.abc import Iterator
from functools import cache

from xfer import drafts, resources
from xfer.errors import Diagnostic, XferError
from xfer.jobs import Ruleset
from xfer.rulefiles.sources import Sources

_MOST_FILES = 2000
_SPARED_SECONDS = 600
_SEAL_BYTES = 4
_BLOCK_BYTES = 1 << 20


class CacheMiss(XferError):
    """The clauses of a rule set, or its database, are not in the cache, whole. Compile it again."""

    code = "unavailable"

    def __init__(self, key: str) -> None:
        super().__init__("the compiled rules have been removed from the cache; load them again")
        self.key = key
        self.args = (key,)


class Cache:
    in_use: str | None = None
    """The folder of this process's runtime, for the databases that are built beside its compiled rules."""

    def __init__(self, folder: str | os.PathLike[str] | None = None) -> None:
        home = os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache")
        self.folder = os.path.abspath(folder or os.environ.get("XFER_CACHE") or os.path.join(home, "xfer"))

    def path(self, name: str) -> str:
        return os.path.join(self.folder, name)

    def whole(self, name: str) -> str | None:
        """The path of a file, if it is as it was kept."""
        path = self.path(name)
        try:
            if not os.path.isfile(path):
                return None
            with open(path, "rb") as file:
                left = os.fstat(file.fileno()).st_size - _SEAL_BYTES
                check = zlib.crc32(name.encode())
                while left > 0 and (block := file.read(min(left, _BLOCK_BYTES))):
                    check, left = zlib.crc32(block, check), left - len(block)
                return path if file.read() == check.to_bytes(_SEAL_BYTES, "big") else None
        except OSError:
            return None

    def read(self, name: str) -> bytes | None:
        """The content of a file, if it is as it was kept."""
        with contextlib.suppress(OSError):
            if path := self.whole(name):
                with open(path, "rb") as file:
                    return file.read()[:-_SEAL_BYTES]
        return None

    def write(self, name: str, data: bytes) -> None:
        """Raises OSError, as `keep` and `workspace` do."""
        with self.workspace() as folder:
            with open(draft := os.path.join(folder, name), "wb") as file:
                file.write(data)
            self.keep(name, draft)

    def keep(self, name: str, draft: str) -> None:
        """Seal a finished file in the cache's own file system, and move it in."""
        with open(draft, "r+b") as file:
            check = zlib.crc32(name.encode())
            while block := file.read(_BLOCK_BYTES):
                check = zlib.crc32(block, check)
            file.write(check.to_bytes(_SEAL_BYTES, "big"))
        os.replace(draft, self.path(name))

    def keep_compiled(self, name: str, draft: str) -> None:
        """Prolog may not notice that a full disk has cut its file short. Writing a copy then fails."""
        with open(draft, "rb") as file:
            self.write(name, file.read())

    @contextlib.contextmanager
    def workspace(self) -> Iterator[str]:
        """A temporary folder from which files can be moved in atomically."""
        os.makedirs(self.folder, 0o700, exist_ok=True)
        with drafts.folder("work-", self.folder) as made:
            yield made

    def find(self, identity: str, sources: Sources) -> Ruleset | None:
        """What these sources compiled to, if none of their files has changed since."""
        if (data := self.read(identity + ".json")) is None:
            return None
        record = json.loads(data)
        for path, digest in record["digests"].items():
            sources.read(path)
            if sources.digests[path] != digest:
                return None
        fields = record["ruleset"]
        if not (clauses := self.whole(fields["key"] + ".qlf")):
            return None
        with contextlib.suppress(OSError):
            os.utime(clauses)  # What is in use is trimmed last.
        return Ruleset(**fields | {"warnings": tuple(Diagnostic(**each) for each in fields["warnings"])})

    def record(self, identity: str, sources: Sources, ruleset: Ruleset) -> None:
        """Note for `find` what these sources compiled to."""
        fields = vars(ruleset) | {"warnings": [warning.to_json() for warning in ruleset.warnings]}
        with contextlib.suppress(OSError):
            data = json.dumps({"digests": sources.digests, "ruleset": fields}).encode()
            self.write(identity + ".json", data)
            self._trim()

    def _trim(self) -> None:
        names = [name for name in os.listdir(self.folder) if name.startswith(("rules_", "source_", "code_"))]
        if len(names) <= _MOST_FILES:
            return
        paths = sorted(map(self.path, names), key=os.path.getmtime)
        for path in paths[: len(paths) // 2]:
            if os.path.getmtime(path) < time.time() - _SPARED_SECONDS:
                os.remove(path)


def digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


@cache
def fingerprint() -> str:
    """Changes when xfer's own code does, since compiled clauses are only good for the code that made them."""
    return digest(resources.PACKAGE, [*_stamps(resources.PACKAGE), *_stamps(resources.PROLOG)])


def _stamps(folder: str) -> Iterator[tuple[str, int, int]]:
    for entry in sorted(os.scandir(folder), key=lambda entry: entry.name):
        if not entry.is_dir():
            status = entry.stat()
            yield entry.name, status.st_size, status.st_mtime_ns
        elif entry.name not in ("__pycache__", "rules", "prolog", "web", "tests"):
            yield from _stamps(entry.path)
