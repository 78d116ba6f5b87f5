"""The one place where users' bytes become text."""

from __future__ import annotations

import codecs
import re
from collections.abc import Iterable, Iterator

from xfer.errors import Diagnostic, InputError, XferError

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODING_LINE = re.compile(rb"-\*-.*?coding:\s*([-\w.]+)")
_LINE_END_SUFFIX = re.compile("-(?:unix|dos|mac)$")
_NOT_ASCII = re.compile(r"[^\0-\x7f]\w{0,20}")
_ASCII = bytes(range(128))
# Files that claim these encodings are in practice written in the Windows supersets of them.
_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "euc_kr": "cp949"}

UNDECLARED = (
    "these bytes are not UTF-8, and their encoding cannot be told; save the file as UTF-8, or name its "
    "encoding in a comment on the first line, as in -*- coding: windows-1252 -*-"
)


class Guessed(str):
    """A part of a file that was read as Windows-1252. It takes that fact along to its job."""


def is_8_bit(data: bytes) -> bool:
    """Whether bytes are in no encoding of Unicode."""
    if data.isascii() or marked_encoding(data):
        return False
    try:
        data.decode()
    except UnicodeDecodeError:
        return True
    return False


def guess(data: bytes | str, file: str) -> list[Diagnostic]:
    """A warning, if `read` or `decode` takes this text for Windows-1252 without being told to."""
    if isinstance(data, Guessed) or (isinstance(data, bytes) and is_8_bit(data) and not declared_codec(data)):
        return guessed(decode(data, file), file, "windows-1252")
    return []


def carrying_guess(parts: Iterable[tuple[str, int]], warnings: list[Diagnostic]) -> Iterator[tuple[str, int]]:
    """A file's parts with their first lines. The one that has the place of the first warning is `Guessed`.

    The warning may come while the parts are being read.
    """
    is_told = False
    for text, line in parts:
        if warnings and not is_told and not text.isascii():
            is_told = (warnings[0].line or 1) <= line + text.count("\n")
            text = Guessed(text) if is_told else text
        yield text, line


def guessed(text: str, file: str, encoding: str) -> list[Diagnostic]:
    """A warning at the first word that depends on a guessed encoding."""
    found = _NOT_ASCII.search(text)
    if found is None:
        return []
    word = re.split(r"\W", text[max(0, found.start() - 20) : found.start()])[-1] + found[0]
    message = (
        f"this is not UTF-8, so its encoding is guessed to be {encoding}, which gives {word!r} here; "
        "save the file as UTF-8"
    )
    return [Diagnostic.at("warning", message, file, text, found.start())]


def read(data: bytes | str, file: str, error: type[XferError] = InputError) -> str:
    """Like `decode`, but refuses a text for which the guess of Windows-1252 looks wrong."""
    if isinstance(data, bytes) and not marked_encoding(data) and not _looks_like_utf16(data):
        try:
            data = data.decode()
        except UnicodeDecodeError as fault:
            from xfer.text.western import Evidence

            if codec := declared_codec(fault.object):
                return decode_as(fault.object, codec, file, error)
            (evidence := Evidence()).add(_legacy(fault.object))
            if not evidence.is_western():
                raise undecodable(UNDECLARED, fault, file, error) from None
    return decode(data, file, error)


def decode_as(data: bytes, codec: str, file: str, error: type[XferError], first_line: int = 1) -> str:
    """Text in the encoding that its coding line names."""
    try:
        return decode(_declared(data, codec), file, error)
    except UnicodeDecodeError as fault:
        message = f"the file says that it is {codec}, but these bytes are not {codec}"
        raise undecodable(message, fault, file, error, first_line, codec) from None


def undecodable(
    message: str,
    fault: UnicodeDecodeError,
    file: str,
    error: type[XferError],
    first_line: int = 1,
    codec: str = "utf-8",
) -> XferError:
    """An error at the first bytes that a codec could not read."""
    good = decode(fault.object[: fault.start].decode(codec, "replace"))
    rest = decode(fault.object[fault.start : fault.start + 80].decode(codec, "replace"))
    return error.at(message, file, good + rest, len(good), first_line)


def decode(data: bytes | str, file: str = "<input>", error: type[XferError] = InputError) -> str:
    """Text without a byte-order mark and with `\\n` line ends.

    A byte-order mark decides. Otherwise valid UTF-8 is UTF-8, whatever a coding line claims, since real
    XLE files mislabel it. Otherwise a coding line decides, and failing that it is Windows-1252, whose
    printable characters include those of Latin-1. That guess is good enough to tell a format, or to carry
    bytes through.
    """
    text = data if isinstance(data, str) else _characters(data, file, error)
    if isinstance(data, str) and not text.isascii():
        try:
            text.encode()
        except UnicodeEncodeError as half:
            raise error.at("half of a surrogate pair is not a character", file, text, half.start) from None
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.removeprefix("\ufeff")


def marked_encoding(data: bytes) -> str | None:
    """The encoding that a leading byte-order mark announces."""
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def coding_label(data: bytes) -> str | None:
    """The encoding that a coding line at the start claims."""
    label = _CODING_LINE.search(data[:200])
    return label[1].decode() if label else None


def declared_codec(data: bytes) -> str | None:
    """Python's name for the 8-bit or double-byte encoding of a coding line, if it names one."""
    return legacy_codec(coding_label(data) or "")


def legacy_codec(label: str) -> str | None:
    """Python's name for an encoding, if it is not Unicode and leaves ASCII as it is."""
    try:
        name = codecs.lookup(_LINE_END_SUFFIX.sub("", label.lower())).name
        if name.startswith(("utf", "ascii")) or "escape" in name or _ASCII.decode(name) != _ASCII.decode():
            return None
    except (LookupError, ValueError):
        return None
    return _SUPERSETS.get(name, name)


def _characters(data: bytes, file: str, error: type[XferError]) -> str:
    marked = marked_encoding(data)
    if marked is None and _looks_like_utf16(data):
        raise error.at("this looks like UTF-16 without a byte-order mark; save it as UTF-8", file, "", 0)
    try:
        return data.decode(marked or "utf-8")
    except UnicodeDecodeError as fault:
        if marked is None:
            return _legacy(data)
        good = fault.object[: fault.start].decode(marked, errors="replace")
        name = marked.removesuffix("-sig").upper()
        message = f"the byte-order mark says {name}, but these bytes are not {name}"
        raise error.at(message, file, good, len(good)) from None


def _looks_like_utf16(data: bytes) -> bool:
    head = data[:16]
    return len(head) >= 4 and (not any(head[::2]) or not any(head[1::2]))


def _legacy(data: bytes) -> str:
    try:
        return _declared(data, declared_codec(data) or "iso8859-1")
    except UnicodeError:  # The text is not in the encoding that its label names.
        return _declared(data, "iso8859-1")


def _declared(data: bytes, codec: str) -> str:
    from xfer.text.western import windows_1252

    return windows_1252(data) if codec == "iso8859-1" else data.decode(codec)
