"""The types of `xfer.events`, as pydantic can describe them.

Before Python 3.12 it takes only the `TypedDict` of typing_extensions, which is too slow to import for the
command line.
"""

from __future__ import annotations

import typing
from functools import cache
from typing import TYPE_CHECKING, Any

import typing_extensions

from xfer import events

__all__ = ["Answer", "Best", "Derivation", "Discriminant", "Event", "Probability", "Word"]


@cache
def _described(kind: Any) -> Any:
    """The same type, with each `TypedDict` in it declared again."""
    if typing.is_typeddict(kind):
        fields = {name: _described(each) for name, each in kind.__annotations__.items()}
        declare: Any = typing_extensions.TypedDict
        twin = declare(kind.__name__, fields)
        twin.__doc__, twin.__module__ = kind.__doc__, kind.__module__  # Its fields' docstrings are there.
        return twin
    if (origin := typing.get_origin(kind)) in (list, typing.NotRequired):
        return origin[_described(*typing.get_args(kind))]
    return kind


if TYPE_CHECKING:
    from xfer.events import Answer, Best, Derivation, Discriminant, Event, Probability, Word
else:
    Answer, Derivation, Event = map(_described, (events.Answer, events.Derivation, events.Event))
    Word = _described(events.Word)
    Best, Discriminant, Probability = map(_described, (events.Best, events.Discriminant, events.Probability))
