"""Finds rule sets among files, by what the formalisms declare: on disk, and in an upload."""

from __future__ import annotations

import os
import posixpath
import re
from collections.abc import Iterator, Mapping

from xfer import formalisms
from xfer.errors import RuleError
from xfer.formalisms.base import Formalism
from xfer.rulefiles.folders import FolderLayout
from xfer.rulefiles.sources import DiskSources, Sources, UploadSources

_ASIDE = re.compile(r"readme.*|.*(?:~|#|\.bak|\.orig)", re.I)
_CASE = re.compile(r".+\.(?:in|out)(?:\.[^.]+)?", re.I)
_BASE64 = re.compile(r"[A-Za-z0-9+/=\s]+")


def formalism_of(sources: Sources, stated: str | None) -> str:
    """The name of the formalism that is to compile some sources."""
    data = sources.read(sources.entry)
    if data is not None:
        if name := formalisms.narrow(stated, data) if stated else formalisms.recognise(data):
            return name
        for formalism in formalisms.every():
            formalism.refuse_related(data, sources.entry)
        return formalisms.DEFAULT
    if not sources.is_folder():
        raise RuleError(f"there is no file {sources.entry}")
    if stated and not formalisms.get(stated).folder:
        raise RuleError(f"{sources.entry} is a folder; name the entry file of the {stated} rules")
    for formalism, layout in _layouts():
        if stated == formalism.name and sources.listing(sources.entry, layout.subfolders):
            return stated
    if owner := _owner(sources, sources.entry):
        return owner[0].name
    others = [
        path for path in sources.listing(sources.entry) if formalisms.recognise(sources.peek(path) or b"")
    ]
    hint = f"; for other rules, name the entry file, such as {others[0]}" if others else ""
    kinds = " or ".join(formalism.name.capitalize() for formalism, _ in _layouts())
    raise RuleError(f"the folder {sources.entry} holds no {kinds} rules{hint}")


def candidates(folder: str | os.PathLike[str], depth: int = 1) -> list[str]:
    """The rule files directly in a folder or in its subfolders to that depth, included ones too.

    A folder that is a rule set stands for the files that belong to it.
    """
    try:
        return sorted(_candidates(os.path.normpath(folder), depth))
    except OSError as fault:
        raise RuleError(f"cannot read {fault.filename}: {fault.strerror}") from None


def entries(read: Mapping[str, Sources]) -> list[str]:
    """Those of some compiled files that no other includes. Files that include each other all stay."""
    real = {path: os.path.realpath(path) for path in read}
    includes = {
        path: set()
        if sources.is_folder()
        else {os.path.realpath(name) for name, digest in sources.digests.items() if digest}
        for path, sources in read.items()
    }
    return [
        path
        for path in read
        if not any(real[path] in includes[other] and real[other] not in includes[path] for other in read)
    ]


def is_aside(name: str) -> bool:
    """Whether a file is hidden, a backup or a README."""
    return name.startswith(".") or bool(_ASIDE.fullmatch(name))


def named_like(path: str) -> str | None:
    """The formalism that a file's name suggests."""
    suffix = os.path.splitext(path)[1].lower()
    for each in formalisms.every():
        if suffix in (*each.suffixes, *each.chain_suffixes) or (
            each.folder and each.folder.rules.search(path)
        ):
            return each.name
    return None


def folder_around(sources: Sources) -> str | None:
    """The folder whose files make a rule set with the entry file, unless that says what to include."""
    path = sources.entry
    for formalism, layout in _layouts():
        if _is_member(sources, path, formalism) and not layout.includes.search(sources.peek(path) or b""):
            listed = sources.listing(folder := _home(path, layout), layout.subfolders)
            if path in listed and any(
                _is_member(sources, each, formalism) for each in listed if each != path
            ):
                return folder
    return None


def upload(entry: str | None, files: Mapping[str, bytes | str], trusted: bool = False) -> UploadSources:
    """Sources for uploaded files. The entry is by default the first.

    A member of a folder stands for that folder if it has company, unless it says itself what to include.
    """
    files = {name: _binary(name, data) or data for name, data in files.items()}
    sources = UploadSources(entry or next(iter(files)), files, trusted)
    if len(files) == 1 or sources.is_folder():
        return sources
    is_settled = entry or formalisms.recognise(sources.files[sources.entry])
    for formalism, layout in _layouts():
        if layout.includes.search(sources.files[sources.entry]):
            continue
        for path in [sources.entry, *(() if is_settled else sources.files)]:
            if _is_member(sources, path, formalism):
                return UploadSources(_home(path, layout) or ".", sources.files, trusted)
    return sources


def _home(member: str, layout: FolderLayout) -> str:
    folder = posixpath.dirname(member)
    return posixpath.dirname(folder) if posixpath.basename(folder).lower() in layout.subfolders else folder


def _layouts() -> Iterator[tuple[Formalism, FolderLayout]]:
    return ((each, each.folder) for each in formalisms.every() if each.folder)


def _is_member(sources: Sources, path: str, formalism: Formalism) -> bool:
    """Whether a file makes its folder a rule set. One that is named like rules does, even if it is broken."""
    name = posixpath.basename(path)
    if not formalism.folder or _ASIDE.fullmatch(name) or _CASE.fullmatch(name):
        return False
    return bool(formalism.folder.rules.search(path)) or (
        formalisms.recognise(sources.peek(path) or b"") == formalism.name
    )


def _owner(sources: Sources, folder: str) -> tuple[Formalism, FolderLayout] | None:
    """The formalism of which this folder is a rule set, if any."""
    for formalism, layout in _layouts():
        if any(_is_member(sources, path, formalism) for path in sources.listing(folder, layout.subfolders)):
            return formalism, layout
    return None


def _candidates(folder: str, depth: int) -> Iterator[str]:
    sources = DiskSources(folder)
    if owner := _owner(sources, folder):
        yield folder
    for name in os.listdir(folder):
        path = os.path.normpath(os.path.join(folder, name))
        if is_aside(name):
            continue
        if os.path.isfile(path):
            if not (owner and _is_member(sources, path, owner[0])) and _is_rules(path):
                yield path
        elif owner and name.lower() in owner[1].subfolders:
            continue
        elif depth and name != "tests" and os.path.isdir(path):
            yield from _candidates(path, depth - 1)


def _is_rules(path: str) -> bool:
    """A file named like rules counts whatever it holds, so that a broken one is reported, not passed over."""
    suffix = os.path.splitext(path)[1].lower()
    if any(suffix in each.suffixes for each in formalisms.every()):
        return True
    return formalisms.recognise(DiskSources(path).read(path) or b"") is not None


def _binary(name: str, data: bytes | str) -> bytes | None:
    """The bytes of a binary file that came as a text: in base64, or with a character for each byte."""
    import base64

    if isinstance(data, bytes) or not any(layout.binary.search(name) for _, layout in _layouts()):
        return None
    try:
        if _BASE64.fullmatch(data):
            return base64.b64decode("".join(data.split()), validate=True)
        return data.encode("latin-1")
    except ValueError:
        raise RuleError(f"{name} is a binary file: send it in base64, or as a multipart file") from None
