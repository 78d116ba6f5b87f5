"""XLE's packed f-structures: one `fstructure/6` term."""

from xfer.formats.xle import XleFormat

FORMAT = XleFormat("fs", "fstructure")
