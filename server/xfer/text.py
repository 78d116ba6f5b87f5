"""The one place where users' bytes become text."""

from __future__ import annotations

import codecs
import re

from xfer.errors import InputError, XferError

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_CODING_LINE = re.compile(rb"-\*-.*?coding:\s*([-\w.]+)")
_WINDOWS_1252 = {
    byte: char for byte in range(0x80, 0xA0) if (char := bytes([byte]).decode("cp1252", errors="ignore"))
}
_SURROGATE = re.compile("[\ud800-\udfff]")


def decode(data: bytes | str, file: str = "<input>", error: type[XferError] = InputError) -> str:
    """Text without a byte-order mark and with `\\n` line ends.

    A byte-order mark decides. Otherwise valid UTF-8 is UTF-8, whatever a coding line claims, since real
    XLE files mislabel it. Otherwise a coding line decides, and failing that it is Windows-1252, whose
    printable characters include those of Latin-1.
    """
    text = data if isinstance(data, str) else _characters(data, file, error)
    if isinstance(data, str) and not text.isascii() and (half := _SURROGATE.search(text)):
        raise error.at("half of a surrogate pair is not a character", file, text, half.start())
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
    if label := coding_label(data):
        try:
            codec = codecs.lookup(label)
            if codec.name != "iso8859-1":
                return data.decode(codec.name)
        except (LookupError, UnicodeError):
            pass  # The label lies.
    return data.decode("latin-1").translate(_WINDOWS_1252)
