"""Folders that ship with the package."""

from __future__ import annotations

import os

PACKAGE = os.path.dirname(os.path.abspath(__file__))


def _folder(name: str) -> str:
    """A wheel has the folder inside the package; a checkout has it at the top."""
    installed = os.path.join(PACKAGE, name)
    return installed if os.path.isdir(installed) else os.path.normpath(f"{PACKAGE}/../../{name}")


PROLOG = _folder("prolog")
EXAMPLES = _folder("rules")
