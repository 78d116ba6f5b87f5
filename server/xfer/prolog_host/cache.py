"""Compiled rule sets on disk. It is only a cache: anything in it can be deleted at any time.

`KEY.qlf` holds a rule set's clauses. `IDENTITY.json` says what an entry file last compiled to, and the hash
of each file that was read for it, so that an unchanged rule set is found without parsing it.
"""

from __future__ import annotations

import contextlib
import hashlib
import json
import os
import time
from functools import cache

from xfer import resources
from xfer.errors import Diagnostic, XferError
from xfer.jobs import Ruleset
from xfer.rulefiles.sources import Sources

_MOST_FILES = 2000
_SPARED_SECONDS = 600


class CacheMiss(XferError):
    """The clauses of a rule set have gone from the cache. Compile it again."""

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
        with contextlib.suppress(OSError):
            os.makedirs(self.folder, 0o700, exist_ok=True)
        if not os.access(self.folder, os.W_OK | os.X_OK):
            self.folder = _temporary_folder()

    def clauses(self, key: str) -> str:
        return os.path.join(self.folder, key + ".qlf")

    def find(self, identity: str, sources: Sources) -> Ruleset | None:
        """What these sources compiled to, if none of their files has changed since."""
        try:
            with open(os.path.join(self.folder, identity + ".json"), encoding="utf-8") as file:
                record = json.load(file)
            fields = record["ruleset"]
            ruleset = Ruleset(
                **fields | {"warnings": tuple(Diagnostic(**each) for each in fields["warnings"])}
            )
            for path, digest in record["digests"].items():
                sources.read(path)
                if sources.digests[path] != digest:
                    return None
            os.utime(self.clauses(ruleset.key))
        except (OSError, ValueError, KeyError, TypeError):
            return None
        return ruleset

    def keep(self, identity: str, sources: Sources, ruleset: Ruleset, workspace: str) -> None:
        """Move in the `.qlf` file from a folder that `workspace` made, then the record that points to it."""
        fields = vars(ruleset) | {"warnings": [warning.to_json() for warning in ruleset.warnings]}
        record = os.path.join(workspace, "record.json")
        with open(record, "w", encoding="utf-8") as file:
            json.dump({"digests": sources.digests, "ruleset": fields}, file)
        os.replace(os.path.join(workspace, ruleset.key + ".qlf"), self.clauses(ruleset.key))
        os.replace(record, os.path.join(self.folder, identity + ".json"))
        self._trim()

    def workspace(self) -> contextlib.AbstractContextManager[str]:
        """A temporary folder from which files can be moved in atomically."""
        import tempfile

        os.makedirs(self.folder, 0o700, exist_ok=True)
        return tempfile.TemporaryDirectory(dir=self.folder, prefix="work-", ignore_cleanup_errors=True)

    def _trim(self) -> None:
        names = [name for name in os.listdir(self.folder) if name.startswith(("rules_", "source_"))]
        if len(names) <= _MOST_FILES:
            return
        with contextlib.suppress(OSError):
            paths = sorted((os.path.join(self.folder, name) for name in names), key=os.path.getmtime)
            for path in paths[: len(paths) // 2]:
                if os.path.getmtime(path) < time.time() - _SPARED_SECONDS:
                    os.remove(path)


def digest(*parts: object) -> str:
    return hashlib.sha256(ascii(parts).encode()).hexdigest()[:32]


@cache
def fingerprint() -> str:
    """Changes when xfer's own code does, since compiled clauses are only good for the code that made them."""
    stamps = []
    for top in (resources.PACKAGE, resources.PROLOG):
        for folder, folders, names in os.walk(top):
            folders[:] = sorted(set(folders) - {"__pycache__", "rules", "prolog", "web", "tests"})
            for name in sorted(names):
                status = os.stat(os.path.join(folder, name))
                stamps.append((name, status.st_size, status.st_mtime_ns))
    return digest(resources.PACKAGE, stamps)


@cache
def _temporary_folder() -> str:
    import atexit
    import shutil
    import tempfile

    folder = tempfile.mkdtemp(prefix="xfer-")
    atexit.register(shutil.rmtree, folder, ignore_errors=True)
    return folder
