"""Compiles semtab rules."""

from __future__ import annotations

from xfer.formalisms.logos.model import Grammar


def clauses(grammar: Grammar) -> str:
    return ""
