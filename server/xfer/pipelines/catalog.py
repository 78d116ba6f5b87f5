"""Finds pipelines by name, among mode files and TOML files."""

from __future__ import annotations

import glob
import os
from collections.abc import Iterator, Sequence
from functools import lru_cache

from xfer import resources
from xfer.errors import RuleError, XferError
from xfer.pipelines import modes, packages, recipes
from xfer.pipelines.definition import Pipeline, UnknownPipeline
from xfer.pipelines.stamps import Stamps
from xfer.text.decoding import decode

_NESTED = "*/*.toml"
_PATTERNS = ("*.toml", _NESTED, "*.mode", "modes/*.mode")


class Nearby(str):
    """A folder that nobody named. Its subfolders may be other projects, so they are not searched."""


def installed() -> list[str]:
    """The folders that are searched by default."""
    stated = os.environ.get("APERTIUM_DATADIR")
    return [
        *([stated] if stated else ["/usr/local/share/apertium", "/usr/share/apertium"]),
        resources.EXAMPLES,
    ]


def find(name: str, folder: str | None = None) -> Pipeline:
    """A pipeline by its name, or by the path of its file. It is only for names that the operator gives."""
    if folder is not None and not os.path.isdir(folder):
        raise UnknownPipeline(f"there is no folder {folder}")
    folders = None if folder is None else [folder]
    if name.lower().endswith((".mode", ".toml")):
        return _read(os.path.abspath(name), folders or [], [])
    return _catalog(tuple(map(os.path.abspath, folders or installed()))).get(name)


class Catalog:
    """The pipelines in some folders. If two have one name, the first folder's wins."""

    def __init__(self, folders: Sequence[str] | None = None) -> None:
        self.folders = [
            type(folder)(os.path.abspath(folder)) for folder in (installed() if folders is None else folders)
        ]
        self._known: dict[str, tuple[Pipeline, Stamps]] = {}

    def names(self) -> list[str]:
        """Those that extend a missing pipeline are left out. A broken one stays, for `get` to say why."""
        return [name for name in sorted(set(map(_name, _files(self.folders)))) if self._is_whole(name)]

    def get(self, name: str) -> Pipeline:
        """A name is only compared with those of the files, so it may come from anyone."""
        if (known := self._known.get(name)) and known[1].are_current():
            return known[0]
        read: list[str] = []
        pipeline = _read(_locate(name, self.folders, read), self.folders, read)
        self._known[name] = pipeline, Stamps(read)
        return pipeline

    def _is_whole(self, name: str) -> bool:
        try:
            self.get(name)
        except XferError as error:
            return not isinstance(error, UnknownPipeline)
        return True


_catalog = lru_cache(8)(Catalog)


def _name(path: str) -> str:
    return os.path.splitext(os.path.basename(path))[0]


def _files(folders: Sequence[str]) -> Iterator[str]:
    for folder in folders:
        for pattern in _PATTERNS:
            if pattern == _NESTED and isinstance(folder, Nearby):
                continue
            for path in sorted(glob.glob(os.path.join(glob.escape(folder), pattern))):
                if os.path.isfile(path) and (path.endswith(".mode") or _is_recipe(path)):
                    yield os.path.abspath(path)


def _is_recipe(path: str) -> bool:
    try:
        return bool(recipes.SIGN.search(_text(path).encode()))
    except XferError:
        return False


def _text(path: str) -> str:
    try:
        with open(path, "rb") as file:
            return decode(file.read(), path, RuleError)
    except OSError as fault:
        raise RuleError(f"cannot read {path}: {fault.strerror}") from None


def _locate(name: str, folders: Sequence[str], read: list[str]) -> str:
    """Files that are being read are passed over, so `eng-spa.toml` can extend the mode `eng-spa`."""
    paths = list(_files(folders))
    if named := [path for path in paths if _name(path) == name]:
        if unread := [path for path in named if path not in read]:
            return unread[0]
        if len(read) > 1:
            raise RuleError(f"{read[-1]} extends {name}, which extends it in turn")
    names = sorted({_name(path) for path in paths if path not in read})
    message = f"there is no pipeline {name[:80]!r}"
    package = packages.of_pair(name)
    if package and (related := [each for each in names if packages.of_pair(each) == package]):
        message += f"; for these languages there are {', '.join(related)}"
    elif package:
        message += f"; install the package {package}"
    elif names:
        message += f"; there are {', '.join(names)}, and more in packages such as apertium-eng-cat"
    else:
        message += "; install a language pair, such as the package apertium-eng-spa"
    raise UnknownPipeline(f"{read[-1]} extends a missing pipeline: {message}" if read else message)


def _read(path: str, folders: Sequence[str], read: list[str]) -> Pipeline:
    """`read` collects the files that the pipeline is made from."""
    read.append(path)

    def base(name: str) -> Pipeline:
        beside = Nearby(os.path.dirname(path))
        return _read(_locate(name, [beside, *folders, *installed()], read), folders, read)

    text = _text(path)
    if path.lower().endswith(".mode"):
        return Pipeline(_name(path), path, tuple(modes.stages(text, path)))
    return recipes.pipeline(_name(path), text, path, base)
