"""Whole documents through a pipeline: office files, RTF, LaTeX and the rest of `apertium -f`."""

from __future__ import annotations

import io
import os
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple
from xml.parsers import expat

from xfer import drafts
from xfer.errors import Diagnostic, InputError, LimitError
from xfer.pipelines.definition import Pipeline, Request, Translation
from xfer.pipelines.filters import Filters
from xfer.text import verbatim

if TYPE_CHECKING:
    from xfer.pipelines.translator import Translator


class _Archive(NamedTuple):
    filter: str
    sign: str
    """A member that every such archive has."""
    parts: str
    """A pattern for the members that hold its text."""


_OPEN_DOCUMENT = _Archive("odt", "content.xml", r"(.*/)?(content|styles)\.xml")
_ARCHIVES = {
    "odt": _OPEN_DOCUMENT,
    "odp": _OPEN_DOCUMENT,
    "ods": _OPEN_DOCUMENT,
    "docx": _Archive("wxml", "word/", r"word/(?!(?i:.*(settings|theme|styles|font|rels))).*\.xml"),
    "pptx": _Archive("pptx", "ppt/", r".*/slides/slide[^/]*\.xml"),
    "xlsx": _Archive("xlsx", "xl/", r"(.*/)?sharedStrings\.xml"),
}
ARCHIVES = tuple(_ARCHIVES)
FORMATS = (*ARCHIVES, "rtf", "latex", "latex-raw", "wxml", "xpresstag", "mediawiki", "html-alt")

_OASIS, _OFFICE = "application/vnd.oasis.opendocument.", "application/vnd.openxmlformats-officedocument."
MEDIA_TYPES = {
    **dict.fromkeys(("txt", "line", "none", "xpresstag", "mediawiki"), "text/plain"),
    **dict.fromkeys(("html", "html-noent", "html-alt"), "text/html"),
    **dict.fromkeys(("latex", "latex-raw"), "application/x-latex"),
    "rtf": "application/rtf",
    "wxml": "application/xml",
    "odt": _OASIS + "text",
    "odp": _OASIS + "presentation",
    "ods": _OASIS + "spreadsheet",
    "docx": _OFFICE + "wordprocessingml.document",
    "pptx": _OFFICE + "presentationml.presentation",
    "xlsx": _OFFICE + "spreadsheetml.sheet",
}
_SUFFIXES = {"txt": "txt", "html": "html", "htm": "html", "xhtml": "html", "tex": "latex", "rtf": "rtf"}
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, ValueError, OSError)


def format_of(data: bytes, name: str = "") -> str | None:
    """The format that a document's content shows, or else the suffix of its name."""
    if data.startswith(b"PK\3\4"):
        try:
            names = zipfile.ZipFile(io.BytesIO(data)).namelist()
        except _ZIP_FAULTS:
            names = []
        fitting = [
            format for format, kind in _ARCHIVES.items() if any(n.startswith(kind.sign) for n in names)
        ]
        if fitting:  # OpenDocument starts with its media type.
            return next((each for each in fitting if MEDIA_TYPES[each].encode() in data[:200]), fitting[0])
    if data.startswith(b"{\\rtf"):
        return "rtf"
    if re.match(rb"(?i)(\xef\xbb\xbf)?\s*<(!doctype html|html)\b", data[:200]):
        return "html"
    suffix = os.path.splitext(name)[1][1:].lower()
    return suffix if suffix in _ARCHIVES else _SUFFIXES.get(suffix)


def translate(
    translator: Translator, pipeline: Pipeline, request: Request, data: bytes, most_bytes: int | None = None
) -> tuple[bytes, Translation]:
    """The translated document, and the reports of its translation.

    `request.format` is one of `FORMATS`, or a format of text. `most_bytes` bounds an archive's unpacked size.
    """
    if request.format not in FORMATS:
        text = "".join(verbatim.texts([data], request.file))
        translation = translator.translate(pipeline, replace(request, text=text))
        return translation.text.encode(), translation
    if (pipeline.reads, pipeline.writes) != ("apertium", "apertium"):
        raise InputError(f"{pipeline.name} cannot carry a document's formatting: it takes only plain text")
    filters, translations = Filters(request.file, request.timeout), []

    def through(stream: str) -> str:
        part = replace(request, text=stream, format="none", timeout=filters.seconds_left())
        translations.append(translator.translate(pipeline, part))
        return translations[-1].text

    document = _Document(filters, through, request.file, most_bytes)
    output = document.translated(data, request.format)
    last = translations[-1] if translations else Translation(text="", pipeline=pipeline.name)
    warnings = [warning for each in translations for warning in each.warnings] + document.warnings
    return output, replace(last, text="", warnings=warnings)


class _Document:
    def __init__(self, filters: Filters, through: Callable[[str], str], file: str, most: int | None) -> None:
        self._filters, self._through, self._file = filters, through, file
        self._most, self._unpacked = most, 0
        self.warnings: list[Diagnostic] = []

    def translated(self, data: bytes, format: str) -> bytes:
        if format in _ARCHIVES:
            return self._archive(data, format)
        text = "".join(verbatim.texts([data], self._file))
        text = self._filters.around(self._through, text, format.removesuffix("-raw"))
        if format == "rtf" and not text.isascii():
            self._warn("Apertium's RTF filter writes UTF-8, which word processors misread; use docx or odt")
        return text.encode()

    def _warn(self, message: str) -> None:
        self.warnings.append(Diagnostic("warning", message, self._file))

    def _archive(self, data: bytes, format: str) -> bytes:
        """Members are never unpacked to disk, so their names cannot lead anywhere."""
        kind, members = _ARCHIVES[format], self._members(data, format)
        if format in ("docx", "pptx"):  # The data of charts.
            members |= {m: self._archive(members[m], "xlsx") for m in members if m.filename.endswith(".xlsx")}
        if kind is _OPEN_DOCUMENT:  # Pictures of embedded objects, which show the old text until redrawn.
            members = {m: members[m] for m in members if not m.filename.startswith("ObjectReplacements/")}
        parts = {
            member: self._xml(content, member.filename)
            for member, content in members.items()
            if re.fullmatch(kind.parts, member.filename) and content.strip()
        }
        if parts:
            members |= zip(parts, self._parts(list(parts.values()), format), strict=True)
        sheets = [m for m in members if m.filename.startswith("xl/worksheets/") and b"<is>" in members[m]]
        members |= {sheet: self._cells(self._xml(members[sheet], sheet.filename)) for sheet in sheets}
        for member in [*parts, *sheets]:
            if fault := _xml_fault(members[member]):
                self._warn(f"the translation has broken the markup of {member.filename}: {fault}")
        with zipfile.ZipFile(output := io.BytesIO(), "w") as archive:
            for member, content in members.items():
                archive.writestr(member, content)
        return output.getvalue()

    def _members(self, data: bytes, format: str) -> dict[zipfile.ZipInfo, bytes]:
        try:
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                if not any(name.startswith(_ARCHIVES[format].sign) for name in archive.namelist()):
                    other = format_of(data)
                    raise InputError(f"{self._file} is not {format}" + f", but {other}" * bool(other))
                members = archive.infolist()
                self._unpacked += sum(member.file_size for member in members)
                if self._most is not None and self._unpacked > self._most:
                    raise LimitError(f"{self._file} unpacks to more than the limit of {self._most} bytes")
                # Only with these two does a read stop at the size that the archive states.
                if any(m.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for m in members):
                    raise ValueError("it uses a compression that office files do not have")
                return {member: archive.open(member).read(member.file_size + 1) for member in members}
        except _ZIP_FAULTS as fault:
            raise InputError(f"cannot read {self._file} as {format}: {fault}") from None

    def _xml(self, content: bytes, name: str) -> str:
        if fault := _xml_fault(content):
            raise InputError(f"cannot read {name} in {self._file}: {fault}")
        text = "".join(verbatim.texts([content], f"{self._file}/{name}")).removeprefix("\ufeff")
        return re.sub(r"""\A(<\?xml[^>]*encoding\s*=\s*["'])(?!(?i:utf-8))[^"']*""", r"\1UTF-8", text)

    def _parts(self, texts: list[str], format: str) -> list[bytes]:
        """All parts are translated as one text, with a line for each, as `apertium` does it."""
        if format == "docx":
            lines = self._whole_words(texts)
        else:
            lines = [text.removesuffix("\n").replace("\n", " ") for text in texts]
        joined = "".join(f'<file name="{number}"/> {line}\n' for number, line in enumerate(lines))
        output = self._filters.around(self._through, joined, _ARCHIVES[format].filter)
        found = re.findall(r'(?m)^.*?<file name="([0-9]+)"/> (.*\n)', output)
        if [int(number) for number, _ in found] != list(range(len(texts))):
            raise InputError(f"a stage has lost or moved the formatting of {self._file}")
        return [line.replace("?> ", "?>\n").encode() for _, line in found]

    def _cells(self, sheet: str) -> bytes:
        """A sheet with strings of its own. The filter is made for shared strings."""
        pieces = re.split(r"(?s)(?<=<is>)(.*?)(?=</is>)", sheet)
        shared = "".join(f"<si>{cell}</si>" for cell in pieces[1::2])
        cells = re.findall(r"(?s)<si>(.*?)</si>", self._filters.around(self._through, shared, "xlsx"))
        if len(cells) != len(pieces) // 2:
            raise InputError(f"a stage has lost or moved the formatting of {self._file}")
        pieces[1::2] = cells
        return "".join(pieces).encode()

    def _whole_words(self, texts: list[str]) -> list[str]:
        """Word may cut a word into several runs. Apertium's adapter joins them, and reads only files."""
        with drafts.folder("xfer-") as folder:
            for number, text in enumerate(texts):
                with open(os.path.join(folder, f"{number}.xml"), "wb") as file:
                    file.write(text.encode())
            names = "".join(f"{number}.xml\n" for number in range(len(texts)))
            *lines, _ = self._filters.run(names, "apertium-adapt-docx", folder=folder).split("\n")
        if len(lines) != len(texts):
            raise InputError(f"apertium-adapt-docx cannot read every part of {self._file}")
        return lines


def _xml_fault(content: bytes) -> str | None:
    """Why a part is not XML that the filters may be given. They would read the files that entities name."""

    def refuse(*_: object) -> None:
        raise ValueError("it declares an entity, which office files do not do")

    parser = expat.ParserCreate()
    parser.EntityDeclHandler = refuse
    try:
        parser.Parse(content, True)
    except (expat.ExpatError, ValueError, LookupError) as fault:
        return str(fault)
    return None
