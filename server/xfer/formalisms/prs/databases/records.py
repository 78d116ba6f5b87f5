"""What the parts of this package pass to each other.

A cell is one argument of a record in Prolog's syntax, spelt so that equal values have equal text.
"""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple, Protocol, TypeAlias, TypedDict

from xfer.terms.prolog import from_prolog, quote

Spec: TypeAlias = Sequence[str]
"""A predicate's name, then `+`, `-` or `?` for each argument."""
Page: TypeAlias = tuple[list[Sequence[str]], int | None]
"""Rows of cells, and where the next page starts if there may be one."""

PAGE_ROWS = 500
MOST_ARGUMENTS = 500

_ATOM = re.compile(r"'(?:[^'\\]|\\(?:x[0-9a-fA-F]+\\|[0-7]+\\|.))*'|[^][(){},| ]+")
_NUMBER = re.compile(r"-?[0-9]")


class Layout(NamedTuple):
    """What the user has declared about a table. The rest is judged from its rows."""

    header: bool | None = None
    skip: int = 0
    """Lines above the table."""
    sheet: str = ""
    separator: str = ""


class Declared(TypedDict):
    """An `external_db` statement, as JSON data."""

    name: str
    """The path as written. It and `sources` may hold environment variables, and are relative to `folder`."""
    sources: list[str]
    layouts: list[dict[str, Any]]
    """The fields of each source's `Layout`."""
    specs: list[list[str]]
    folder: str | None
    """None if the database may not be looked for on disk."""
    upload: str | None
    """The name in the cache of the file made from an upload."""


class Store(Protocol):
    def find(self, name: str, arity: int, known: Mapping[int, str], start: int) -> Page:
        """The records with these cells at these positions, which count from 0. Raises `SetupError`."""

    def close(self) -> None: ...


def cell(canonical: str) -> str:
    """The cell for a text from `write_canonical/1`, whose quoting of atoms varies with Prolog's version."""
    if canonical.isascii() and canonical.isalnum():
        return canonical if canonical[0] < ":" else quote(canonical)
    return _ATOM.sub(_respelt, canonical)


def _respelt(token: re.Match[str]) -> str:
    text = token[0]
    if text[0] == "'":
        return quote(from_prolog(text) if "\\" in text else text[1:-1])
    return text if _NUMBER.match(text) else quote(text)


def separator(written: str) -> str:
    """The character that a declared separator stands for. Raises `ValueError`."""
    char = {"tab": "\t", "space": " ", "comma": ",", "semicolon": ";"}.get(written, written)
    if len(char) != 1 or char in '"\r\n\0':
        raise ValueError("a separator is one character, or tab, space, comma or semicolon")
    return char


def binding_variable(name: str) -> str:
    """The environment variable by which the operator binds a database to PostgreSQL."""
    stem = os.path.splitext(os.path.basename(name))[0]
    return "XFER_BIND_" + re.sub(r"\W", "_", stem).upper()


def is_bound(name: str) -> bool:
    return bool(os.environ.get(binding_variable(name)))
