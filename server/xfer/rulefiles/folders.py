"""What a formalism declares if its rule sets can be folders."""

from __future__ import annotations

import re
from typing import NamedTuple


class FolderLayout(NamedTuple):
    rules: re.Pattern[str]
    """Found in the name of a file that makes its folder a rule set, whatever the file holds."""
    binary: re.Pattern[str]
    """Found in the name of a file that is not text, and so comes in base64 in a JSON upload."""
    includes: re.Pattern[bytes]
    """Found in a file that says itself what belongs with it, and so does not stand for its folder."""
    subfolders: tuple[str, ...] = ()
    """The subfolders, in lower case, whose files belong to the rule set too."""
