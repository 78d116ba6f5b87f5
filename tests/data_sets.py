"""Where the tests and the benchmarks find the public data. CONTRIBUTING.md describes the folder."""

import os
from pathlib import Path

_BESIDE_THE_CHECKOUT = Path(__file__).resolve().parents[2] / "shared"

FOLDER = Path(os.environ.get("XFER_DATA_SETS") or _BESIDE_THE_CHECKOUT).expanduser().resolve()
DATA = FOLDER / "data"


def absent(path: Path) -> str:
    """What to tell someone who lacks this part of the data."""
    return f"needs the public data at {path}; set XFER_DATA_SETS, as CONTRIBUTING.md describes"
