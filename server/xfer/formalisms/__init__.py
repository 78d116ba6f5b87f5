"""The rule languages. Each is a package with a `FORMALISM`, imported when it is first needed."""

from __future__ import annotations

import importlib

from xfer.errors import RuleError
from xfer.formalisms.base import Formalism

NAMES = ("prs", "apertium", "sentrans", "rws", "logos")
DEFAULT = "prs"
"""For a file that nothing recognises: PRS files in the old syntax have no mark of their own."""
_MEMBERS = {"apertium-dix": "apertium.dictionary"}
"""Languages with a package of their own inside a formalism's. Users know them by that formalism's name."""


def get(name: str) -> Formalism:
    if name not in NAMES and name not in _MEMBERS:
        raise RuleError(f"there is no formalism {name!r}; the formalisms are {', '.join(NAMES)}")
    formalism: Formalism = importlib.import_module(f"{__name__}.{_MEMBERS.get(name, name)}").FORMALISM
    return formalism


def recognise(data: bytes) -> str | None:
    """The formalism of a rule file, if its content shows one."""
    return next((name for name in (*_MEMBERS, *NAMES) if get(name).recognises(data)), None)


def public_name(name: str) -> str:
    """What users call a formalism."""
    return _MEMBERS.get(name, name).partition(".")[0]


def narrow(name: str, data: bytes) -> str:
    """The language of a file that is said to be in the formalism `name`."""
    members = (member for member in _MEMBERS if public_name(member) == name)
    return next((member for member in members if get(member).recognises(data)), name)
