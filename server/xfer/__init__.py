"""xfer: transfer for rule-based machine translation.

>>> import xfer
>>> rules = xfer.loads('" PRS (1.0) " PRED(%X, owl) ==> PRED(%X, hibou).')
>>> xfer.transfer(rules, "PRED(var(0), owl)").output
'PRED(var(0),hibou)\\n'
"""

from xfer.errors import (
    Diagnostic,
    InputError,
    LimitError,
    RuleError,
    RunError,
    SetupError,
    TimeLimitError,
    XferError,
)
from xfer.jobs import Choice, Fact, Result, Ruleset
from xfer.library import load, loads, transfer

__all__ = [
    "Choice",
    "Diagnostic",
    "Fact",
    "InputError",
    "LimitError",
    "Result",
    "RuleError",
    "Ruleset",
    "RunError",
    "SetupError",
    "TimeLimitError",
    "XferError",
    "load",
    "loads",
    "transfer",
]
