"""The formats of packed structures. Each is a module with a `FORMAT`, imported when it is first needed."""

from __future__ import annotations

import importlib
from collections.abc import Sequence
from functools import cache
from typing import TYPE_CHECKING

from xfer.errors import InputError

if TYPE_CHECKING:
    from xfer.formats.base import Format

FORMATS = ("facts", "json", "fs", "xfr", "triples", "xml", "conllu", "apertium", "ana", "rws")
STREAM = "apertium"
"""The format of the streams that analysers write and generators read."""
STREAMED = ("apertium",)
ALIASES = {"fs_file": "fs", "xfr_file": "xfr", "dep_file": "triples", "xml_file": "xml"}


def canonical(name: str) -> str:
    """The name of a format, given that or an alias."""
    name = ALIASES.get(name, name)
    if name not in FORMATS:
        raise InputError(f"there is no format {name!r} for these rules; the formats are {', '.join(FORMATS)}")
    return name


@cache
def get(name: str) -> Format:
    format: Format = importlib.import_module(f"{__name__}.{canonical(name)}").FORMAT
    return format


def joined(name: str, readings: Sequence[str]) -> str:
    """Readings in one format, one after another. Each but the last ends its line; facts get a blank one."""
    if name == "triples" and len(readings) > 1:
        from xfer.formats.triples import numbered

        return "".join(numbered(text, number) for number, text in enumerate(readings, 1))
    gap = "\n" if name == "facts" else ""
    ended = [text + ("" if text.endswith("\n") else "\n") + gap for text in readings[:-1]]
    return "".join([*ended, *readings[-1:]])


def recognise(text: str) -> str:
    """The format of an input, from its content."""
    from xfer.formats import signs

    return signs.recognise(text)
