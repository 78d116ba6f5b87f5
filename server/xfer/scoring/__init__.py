"""Scores structures against a gold standard, by their dependency triples."""

from __future__ import annotations

import os
from collections.abc import Sequence

DEFAULT_RULES = "fs_triples"


def rule_files(names: Sequence[str] | None) -> list[str]:
    """The paths of a chain. `fs_triples` is the bundled rule set, which is also the default."""
    bundled = os.path.join(os.path.dirname(__file__), f"{DEFAULT_RULES}.prs")
    return [
        bundled if name == DEFAULT_RULES and not os.path.isfile(name) else name
        for name in names or [DEFAULT_RULES]
    ]
