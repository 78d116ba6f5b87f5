"""Writes nested tuples and lists as Prolog facts."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from xfer.terms.prolog import quote


class Verbatim(NamedTuple):
    """Prolog text that is written as it is: a variable, or a user's words already quoted."""

    text: str


Data: TypeAlias = "int | str | list[Any] | tuple[Any, ...]"
"""A tuple is a compound term, and a string an atom. `_` is a variable."""


def text(data: Data) -> str:
    if isinstance(data, int):
        return str(data).lower()
    if isinstance(data, str):
        return _atom(data)
    if isinstance(data, list):
        return f"[{','.join(map(text, data))}]"
    if isinstance(data, Verbatim):
        return data.text
    return f"{text(data[0])}({','.join(map(text, data[1:]))})"


def predicates(arities: Mapping[str, int], facts: Iterable[tuple[Data, ...]]) -> str:
    """The facts, grouped by predicate. One that has none is still declared."""
    texts: dict[Data, list[str]] = {name: [] for name in arities}
    for fact in facts:
        texts[fact[0]].append(f"{text(fact)}.\n")
    return "".join(
        "".join(texts[name]) or f":- dynamic({name}/{arity}).\n" for name, arity in arities.items()
    )


@lru_cache(maxsize=512)
def _atom(name: str) -> str:
    return name if name == "_" else quote(name)
