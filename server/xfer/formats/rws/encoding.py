"""The encodings of RWS files.

Chinese, Korean and Western bytes often decode without an error as EUC-JP or Shift-JIS, and each of those as
the other. So a decoding is trusted only if the result contains kana.
"""

from __future__ import annotations

import re

from xfer.errors import InputError, RuleError
from xfer.text import decoding

_JAPANESE = ("euc_jp", "cp932")
_KANA = re.compile("[ぁ-んァ-ヶ]")
_WIDE = re.compile("[\u3000-\u9fff]")
_HALF_WIDTH = re.compile("[｡-ﾟ]")
_JIS_SHIFT = re.compile(r"\x1b\$[@B]")


def decode_rules(data: bytes, file: str) -> str:
    """Decode a rule file, for which no option can name an encoding.

    A byte-order mark decides first, then valid UTF-8, then a coding line, then the presence of kana.
    """
    if decoding.marked_encoding(data) or b"\0" in data[:16]:
        return decoding.decode(data, file, RuleError)
    try:
        return _unshifted(data.decode(), file, RuleError)
    except UnicodeDecodeError as fault:
        if codec := decoding.declared_codec(data) or told_by_kana(data):
            return decoding.decode_as(data, codec, file, RuleError)
        message = decoding.UNDECLARED.replace("windows-1252", "euc-jp")
        raise decoding.undecodable(message, fault, file, RuleError) from None


def decode_input(data: bytes | str, file: str, encoding: str | None = None) -> str:
    """A byte-order mark decides, then the option `encoding`; otherwise it is UTF-8."""
    codec = _codec(encoding)
    if isinstance(data, str) or decoding.marked_encoding(data):
        return decoding.decode(data, file)
    if codec != "utf-8" and _WIDE.search(_attempt(data, "utf-8")):
        codec = "utf-8"
    try:
        decoded = data.decode(codec)
    except UnicodeDecodeError as fault:
        message = (
            f"these bytes are not {(encoding or codec).upper()}; "
            "set the option encoding to utf-8, euc-jp or shift-jis"
        )
        raise decoding.undecodable(message, fault, file, InputError, codec=codec) from None
    if codec == "cp932" and (odd := _HALF_WIDTH.search(decoded)) and _attempt(data, "euc_jp"):
        message = "this looks like EUC-JP, not Shift-JIS; set the option encoding, or save it as UTF-8"
        raise InputError.at(message, file, decoded, odd.start())
    return _unshifted(decoded, file, InputError)


def _codec(encoding: str | None) -> str:
    if encoding is None or encoding.lower() in ("utf-8", "utf8", "utf_8"):
        return "utf-8"
    if (codec := decoding.legacy_codec(encoding)) in _JAPANESE:
        return str(codec)
    raise InputError(f"the option encoding is utf-8, euc-jp or shift-jis, not {encoding!r}")


def told_by_kana(data: bytes) -> str | None:
    for codec in _JAPANESE:
        decoded = _attempt(data, codec)
        if len(_KANA.findall(decoded)) > len(_HALF_WIDTH.findall(decoded)):
            return codec
    return None


def _attempt(data: bytes, codec: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError:
        return ""


def _unshifted(decoded: str, file: str, error: type[InputError | RuleError]) -> str:
    """ISO-2022-JP has seven bits, so it is valid in every other encoding."""
    if shift := _JIS_SHIFT.search(decoded):
        raise error.at("this is ISO-2022-JP; save the file as UTF-8", file, decoded, shift.start())
    return decoding.decode(decoded, file, error)
