"""xfer: transfer for rule-based machine translation.

>>> import xfer
>>> rules = xfer.loads('" PRS (1.0) " PRED(%X, owl) ==> PRED(%X, hibou).')
>>> xfer.transfer(rules, "PRED(var(0), owl)").output
'PRED(var(0),hibou)\\n'
"""

from typing import TYPE_CHECKING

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

if TYPE_CHECKING:
    from xfer.library import grep, load, loads, transfer, translate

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
    "grep",
    "load",
    "loads",
    "transfer",
    "translate",
]

if not TYPE_CHECKING:  # The command line starts without the Python API.

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'xfer' has no attribute {name!r}")
        from xfer import library

        return globals().setdefault(name, getattr(library, name))

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
