"""ATR's feature structures in bracket notation."""

from xfer.formats.rws.facts import facts_of

__all__ = ["facts_of"]
