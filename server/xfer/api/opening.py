"""Files that a user opens in the playground: their texts, what each is for, and which of them to run."""

from __future__ import annotations

import asyncio
import codecs
import posixpath
import re
from contextlib import suppress
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from xfer import formalisms, formats
from xfer.api.models import Strict
from xfer.api.requests import uploaded
from xfer.errors import Diagnostic, InputError, XferError
from xfer.formalisms import catalog
from xfer.rulefiles.sources import Sources, UploadSources
from xfer.service.server import Service
from xfer.text import decoding

Role = Literal["rules", "input", "other"]

_XML_ENCODING = re.compile(rb"""<\?xml\s[^>]*encoding\s*=\s*["']([-\w.]+)""")
_INPUT_NAME = re.compile(r".+\.in(?:\.[^.]+)?", re.I)
_OTHER_NAME = re.compile(r"(?:.*/)?tests/.*|.+\.out(?:\.[^./]+)?", re.I)
_MARKS = {codecs.BOM_UTF32_LE: "utf-32", codecs.BOM_UTF16_LE: "utf-16le", codecs.BOM_UTF16_BE: "utf-16be"}
# Python's names for the encodings that xfer may guess, and the names that browsers know them by.
_LABELS = {"iso8859-1": "windows-1252", "euc_jp": "euc-jp", "cp932": "shift-jis"}
_MOST_CANDIDATES = 20


class Opening(Strict):
    base64: dict[str, str]
    role: Role | None = None
    """What all the files are for. By default that is told from each one's name and content."""


@dataclass(frozen=True)
class File:
    name: str
    role: Role
    text: str | None = None
    """None if it is binary, or cannot be decoded."""
    encoding: str | None = None
    is_plain: bool = False
    """Whether its bytes are just `text` in UTF-8."""
    problems: tuple[Diagnostic, ...] = ()


async def open_files(service: Service, asked: Opening) -> dict[str, Any]:
    given = uploaded({}, asked.base64)
    contents = {name: data for name, data in sorted(given.items()) if isinstance(data, bytes)}
    files, entries = await asyncio.to_thread(_sorted_out, contents, asked.role)
    used = {each.name: contents[each.name] for each in files if each.role == "rules"}
    return {
        "files": [asdict(each) for each in files],
        "chain": await _chain(service, entries, used) if entries else [],
    }


def read_file(name: str, data: bytes, role: Role) -> File:
    """A guessed encoding gets a warning, and so does a file that has no text though it should have."""
    try:
        if _is_binary(data):
            if role == "input" or b"\0\0" not in data:
                decoding.decode(data, name)  # It says so if this is UTF-16.
            if role == "input":
                raise InputError("this is not text, so it cannot be an input")
            return File(name, role)
        text = _text(name, data, role)
    except XferError as error:
        problems = error.diagnostics or (Diagnostic("error", error.message, name),)
        return File(name, role, problems=tuple(replace(each, severity="warning") for each in problems))
    encoding = _encoding(data, text)
    is_guess = decoding.is_8_bit(data) and not _declared(data)
    warnings = decoding.guessed(text, name, encoding) if is_guess else []
    return File(name, role, text, encoding, text.encode() == data, tuple(warnings))


def _is_binary(data: bytes) -> bool:
    """Rules with a stray NUL are text, so that it can be deleted. Only rule folders have binary members."""
    if b"\0" not in data or decoding.marked_encoding(data):
        return False
    formalism = formalisms.recognise(data)
    return not formalism or formalisms.get(formalism).folder is not None


def _text(name: str, data: bytes, role: Role) -> str:
    if codec := _in_xml(data):
        return decoding.decode_as(data, codec, name, InputError)
    formalism = formalisms.recognise(data) if role == "rules" else None
    if formalism and (text := formalisms.get(formalism).rule_text(data, name)[0]) != decoding.decode(data):
        return text  # Its language has a way of its own to tell encodings.
    return decoding.read(data, name)


def _in_xml(data: bytes) -> str | None:
    found = _XML_ENCODING.match(data)
    return decoding.legacy_codec(found[1].decode()) if found else None


def _declared(data: bytes) -> str | None:
    return _in_xml(data) or (decoding.declared_codec(data) if decoding.is_8_bit(data) else None)


def _encoding(data: bytes, text: str) -> str:
    """The encoding in which these bytes are this text."""
    if marked := decoding.marked_encoding(data):
        other = marked.removesuffix("-sig")
        return next((label for mark, label in _MARKS.items() if data.startswith(mark)), other)
    if codec := _declared(data):
        return _LABELS.get(codec, codec)
    if not decoding.is_8_bit(data):
        return "utf-8"
    for codec, label in _LABELS.items():
        with suppress(XferError):
            if decoding.decode_as(data, codec, "", InputError) == text:
                return label
    return "an unknown encoding"


def _sorted_out(contents: dict[str, bytes], role: Role | None) -> tuple[list[File], list[str]]:
    """The files, and those of them that a rule set may start from."""
    if role:
        return [read_file(name, data, role) for name, data in contents.items()], []
    roles = {name: _evident_role(name, data) for name, data in contents.items()}
    entries = sorted((name for name in roles if roles[name] == "rules"), key=lambda name: name.count("/"))
    for name in roles:
        base = posixpath.basename(name).encode()
        if name.endswith(".facts") and not any(base in data.replace(b"`", b"") for data in contents.values()):
            roles[name] = roles[name] or "input"  # No rules name it, so it is no lexicon.
    rest: Role = "rules" if entries else "input"
    files = [read_file(name, data, roles[name] or rest) for name, data in contents.items()]
    unused = _unnamed_binaries(files).difference(entries) if entries else set()
    return [File(f.name, "other") if f.role == "other" or f.name in unused else f for f in files], entries


def _unnamed_binaries(files: list[File]) -> set[str]:
    """Those that rules cannot use, such as a pair's compiled dictionaries. Every run would upload them."""
    rules = [each for each in files if each.role == "rules"]
    languages = {catalog.named_like(each.name) for each in rules}
    if any(name and formalisms.get(name).folder for name in languages) or any(f.problems for f in rules):
        return set()
    written = "".join(each.text or "" for each in rules).replace("`", "")
    binaries = (each.name for each in rules if each.text is None)
    return {name for name in binaries if posixpath.basename(name) not in written}


def _evident_role(name: str, data: bytes) -> Role | None:
    """None for what rules might include, such as a lexicon, and what might as well be an input."""
    if catalog.is_aside(posixpath.basename(name)):
        return "other"
    if _INPUT_NAME.fullmatch(name):
        return "input"
    if _OTHER_NAME.fullmatch(name):
        return "other"
    if catalog.named_like(name) or formalisms.recognise(data):
        return "rules"
    with suppress(XferError):
        start = decoding.decode(data)[:65536]
        if "\0" not in start and formats.recognise(start) != "facts":
            return "input"
    return None


async def _chain(service: Service, entries: list[str], files: dict[str, bytes]) -> list[str]:
    """A folder that is a rule set, else stages in their order, else the first file that none includes."""
    first = catalog.upload(None, {name: files[name] for name in [*entries, *files]})
    if first.is_folder():
        return [first.entry]
    if stages := _stages(entries):
        return stages
    read: dict[str, Sources] = {}
    for entry in entries[:_MOST_CANDIDATES] if len(entries) > 1 else ():
        sources = UploadSources(entry, first.files)
        _, read[entry] = await service.pool.compile(sources, None, service.settings.load_timeout)
    return (catalog.entries(read) or entries)[:1]


def _stages(entries: list[str]) -> list[str]:
    """If two files have one extension, as those of a pair's two directions do, the most with one stem."""
    order = [suffix for each in formalisms.every() for suffix in each.chain_suffixes]
    parts = [part for suffix in order for part in map(posixpath.splitext, entries) if part[1] == suffix]
    if len({suffix for _, suffix in parts}) < len(parts):
        stems = [stem for stem, _ in parts]
        parts = [part for part in parts if part[0] == max(stems, key=stems.count)]
    return ["".join(part) for part in parts]
