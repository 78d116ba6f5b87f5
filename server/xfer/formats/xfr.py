"""XLE's transfer structures: one `xfr/5` term."""

from xfer.formats.xle import XleFormat

FORMAT = XleFormat("xfr", "xfr")
