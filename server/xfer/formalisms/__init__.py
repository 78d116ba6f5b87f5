"""The list of rule languages. Each is a module with a `FORMALISM`, imported when it is first needed.

Another package adds one with an entry point in the group `xfer.formalisms`.
"""

from __future__ import annotations

import importlib
import os
import sys
from collections.abc import Iterator
from functools import cache

from xfer.errors import RuleError, SetupError
from xfer.formalisms.base import Formalism

DEFAULT = "prs"
"""It rewrites plain facts, and takes a file that nothing recognises: its old syntax has no header."""
QUERY = "prs-query"
"""The language of patterns to search for. No file is in it, so it is not listed."""

# The first that recognises a file gets it.
_BUILT_IN = {
    "apertium-dix": "apertium.dictionary",
    "prs": "prs",
    "apertium": "apertium",
    "sentrans": "sentrans",
    "rws": "rws",
    "logos": "logos",
}
_MODULES = _BUILT_IN | {QUERY: "prs.query"}


@cache
def get(name: str) -> Formalism:
    if name in _MODULES:
        formalism: Formalism = importlib.import_module(f"{__name__}.{_MODULES[name]}").FORMALISM
        return formalism
    if name not in _plug_ins():
        raise _unknown(name)
    return _plug_ins()[name]


def chosen(name: str | None) -> str | None:
    """What a user says that some rules are written in, which is never the language of patterns."""
    if name == QUERY:
        raise _unknown(name)
    return name


def _unknown(name: str) -> RuleError:
    return RuleError(f"there is no formalism {name!r}; the formalisms are {', '.join(names())}")


def every() -> Iterator[Formalism]:
    """Other packages are searched only after the built-in formalisms, because that takes time."""
    yield from map(get, _BUILT_IN)
    yield from _plug_ins().values()


def names() -> list[str]:
    """The names that users choose from."""
    return [each.name for each in every() if each.family is None]


def public_name(name: str) -> str:
    """What users call a formalism. A stored rule set may name one whose package has been removed."""
    return get(name).family or name if name in _BUILT_IN else name


def recognise(data: bytes) -> str | None:
    """The formalism of a rule file, if its content shows one."""
    return next((each.name for each in every() if each.recognises(data)), None)


def narrow(name: str, data: bytes) -> str:
    """The language of a file that is said to be in the formalism `name`."""
    members = (get(each) for each in _BUILT_IN if each.startswith(f"{name}-"))
    return next((each.name for each in members if each.recognises(data)), name)


@cache
def code_stamp(name: str) -> object:
    """Changes when the code of another package's formalism does, so that its rules are compiled again."""
    if name in _MODULES:
        return None
    folder = os.path.dirname(sys.modules[type(get(name)).__module__].__file__ or "")
    files = (each for each in os.scandir(folder) if each.name.endswith((".py", ".pl")))
    return sorted((each.name, each.stat().st_size, each.stat().st_mtime_ns) for each in files)


@cache
def _plug_ins() -> dict[str, Formalism]:
    from importlib.metadata import entry_points

    found: dict[str, Formalism] = {}
    for point in entry_points(group="xfer.formalisms"):
        try:
            formalism = point.load()
        except Exception as fault:  # It is someone else's code, and may fail in any way.
            raise SetupError(f"the formalism {point.value} cannot be imported: {fault!r}") from None
        if not isinstance(formalism, Formalism) or formalism.name in (*_BUILT_IN, *found):
            raise SetupError(f"{point.value} is not a Formalism with a name of its own")
        found[formalism.name] = formalism
    return found
