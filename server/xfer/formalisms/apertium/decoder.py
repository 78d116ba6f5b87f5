"""Turns a stream's bytes into text, however they are cut into blocks."""

from __future__ import annotations

import codecs
import re
from dataclasses import replace

from xfer.errors import Diagnostic, InputError

_MESSAGE = "an Apertium stream must be UTF-8, and this is not"
_BAD_BYTE = re.compile("[\udc80-\udcff]")
_BAD_SEGMENT = re.compile("[\udc80-\udcff][^\0]*")


class Decoder:
    def __init__(self, file: str, mends: bool) -> None:
        """If it `mends`, a bad byte becomes U+FFFD, and the first of each segment is reported."""
        self._file, self._mends = file, mends
        self._held = b""
        self._line, self._column = 1, 0
        self._is_reported = False

    def decode(self, data: bytes, is_last: bool) -> tuple[str, list[Diagnostic]]:
        data, mistakes = self._held + data, []
        try:
            text, used = codecs.utf_8_decode(data, "strict", is_last)
            self._is_reported = self._is_reported and "\0" not in text
        except UnicodeDecodeError:
            text, used = codecs.utf_8_decode(data, "surrogateescape", is_last)
            spoilt = list(_BAD_SEGMENT.finditer(text))
            text = _BAD_BYTE.sub("\ufffd", text)
            is_known = self._is_reported and "\0" not in text[: spoilt[0].start()]
            mistakes = [self._mistake(text, each.start()) for each in spoilt[is_known:]]
            self._is_reported = spoilt[-1].end() == len(text)
            if not self._mends:
                raise InputError(_MESSAGE, mistakes[:1]) from None
        self._held = data[used:]
        newline = text.rfind("\n")
        self._line += text.count("\n")
        self._column = self._column + len(text) if newline < 0 else len(text) - newline - 1
        return text, mistakes

    def _mistake(self, text: str, offset: int) -> Diagnostic:
        found = Diagnostic.at("error", _MESSAGE, self._file, text, offset, self._line)
        return replace(found, column=self._column + offset + 1) if found.line == self._line else found
