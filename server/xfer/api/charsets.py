"""The `charset=` of a body or of a form's part. Clients often state one by default, so it may be untrue."""

from __future__ import annotations

import codecs
from contextlib import suppress

from xfer.errors import InputError
from xfer.text import decoding
from xfer.text.western import Evidence, windows_1252

_REMEDY = "send UTF-8, or name the encoding, as in 'Content-Type: application/json; charset=windows-1251'"
_SEVEN_BITS = ("iso2022", "utf-7", "hz")


def codec(label: str) -> str | None:
    """Python's name for a charset."""
    with suppress(LookupError, ValueError):
        name = codecs.lookup(label.removeprefix("x-").replace("windows-874", "cp874")).name
        if name in ("utf-16", "utf-32"):
            return name + "-be"  # The order that the standard gives a text without a byte-order mark.
        if name == "ascii" or name.startswith(("utf", *_SEVEN_BITS)):
            return name
    return "cp932" if label == "windows-31j" else decoding.legacy_codec(label)


def declared(data: bytes, label: str, notes: list[str]) -> bytes | str:
    """The text that a charset makes of the bytes; or the bytes, where their reader needs no help."""
    if not label or decoding.marked_encoding(data):
        return data
    name = codec(label)
    is_wide = name is not None and name.startswith(("utf-16", "utf-32"))
    if is_wide and label in ("utf-16", "utf-32") and data[:1] != b"\0" and data[1:2] == b"\0":
        name = label + "-le"
    if data.isascii() and not (name and name.startswith(_SEVEN_BITS)) and not (is_wide and b"\0" in data):
        return data
    said = f"Content-Type says charset={label[:40]}"
    if name is None:
        notes.append(f"{said}, which is not a known encoding and is ignored")
    elif not data.isascii() and not (is_wide and b"\0" in data) and _is_utf8(data):
        if name != "utf-8":
            notes.append(f"{said}, but the bytes are valid UTF-8 and are read as that")
    else:
        with suppress(UnicodeError):
            return windows_1252(data) if name == "iso8859-1" else data.decode(name)
        notes.append(f"{said}, which is ignored because the bytes are not in that encoding")
    return data


def text(data: bytes, label: str, file: str, notes: list[str]) -> str:
    """JSON or a form's field, neither of which has a place of its own to name an encoding."""
    if not label and data.isascii():
        return decoding.decode(data, file)
    given = declared(data, label, notes)
    if isinstance(given, str) or decoding.marked_encoding(given):
        return decoding.decode(given, file)
    try:
        given.decode()
    except UnicodeDecodeError as fault:
        (evidence := Evidence()).add(guess := decoding.decode(given, file))
        if not evidence.is_western():
            raise decoding.undecodable(
                f"these bytes are not UTF-8; {_REMEDY}", fault, file, InputError
            ) from None
        notes.append(f"the bytes are not UTF-8 and are read as Windows-1252, which is a guess; {_REMEDY}")
        return guess
    return decoding.decode(given, file)


def _is_utf8(data: bytes) -> bool:
    with suppress(UnicodeDecodeError):
        data.decode()
        return True
    return False
