"""The rule languages. Each is a package with a `FORMALISM`, imported when it is first needed."""

from __future__ import annotations

import importlib

from xfer.errors import RuleError
from xfer.formalisms.base import Formalism

NAMES = ("prs",)
DEFAULT = "prs"
"""For a file that nothing recognises: PRS files in the old syntax have no mark of their own."""


def get(name: str) -> Formalism:
    if name not in NAMES:
        raise RuleError(f"there is no formalism {name!r}; the formalisms are {', '.join(NAMES)}")
    formalism: Formalism = importlib.import_module(f"{__name__}.{name}").FORMALISM
    return formalism


def recognise(data: bytes) -> str | None:
    """The formalism of a rule file, if its content shows one."""
    return next((name for name in NAMES if get(name).recognises(data)), None)
