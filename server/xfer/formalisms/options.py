"""The options that a formalism declares, and the types of their values."""

from __future__ import annotations

from collections.abc import Callable, Collection
from typing import Any, NamedTuple

from xfer.limits import Limits

_TRUTH = dict.fromkeys(("1", "yes", "true", "on"), True) | dict.fromkeys(("0", "no", "false", "off"), False)


class ValueType(NamedTuple):
    expected: str
    """Completes the sentence "the option NAME is ..."."""
    read: Callable[[Any, Limits], Any]
    """Takes a value as a text or as JSON data. Raises ValueError for one that is not of this type."""


class Option(NamedTuple):
    name: str
    type: ValueType
    default: Any
    """What the formalism gets when a job does not give the option. None leaves the choice to the rules."""
    help: str
    fallback: Any = None
    """Used, with a warning, in place of a value that cannot be read. Without it, the job is refused."""


def _switch(value: Any, _: Limits) -> bool:
    if (truth := _TRUTH.get(str(value).strip().lower())) is None:
        raise ValueError
    return truth


def count(least: int) -> ValueType:
    def read(value: Any, _: Limits) -> int:
        text = str(value).strip()
        if not (text.isascii() and text.isdigit() and len(text) < 10 and int(text) >= least):
            raise ValueError
        return int(text)

    return ValueType(f"a whole number, {least} or more", read)


def one_of(*words: str) -> ValueType:
    return ValueType(" or ".join(words), lambda value, _: words[words.index(str(value).lower())])


SWITCH = ValueType("1 or 0", _switch)
TEXT = ValueType("a text", lambda value, _: str(value))


def unknown_option(name: str, known: Collection[str]) -> str:
    import difflib

    if close := difflib.get_close_matches(name, known, 1):
        hint = f"did you mean {close[0]}?"
    else:
        hint = f"they have {', '.join(known) or 'none'}"
    return f"there is no option {name[:80]} for these rules; {hint}"
