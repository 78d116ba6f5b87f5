"""Signs that a body is not what its sender meant to send."""

from __future__ import annotations

import re

from xfer.api.bodies import Body

FLATTENED = (
    "the body has no line ends; if it is a file sent with curl -d, which drops them, use --data-binary @FILE"
)
NO_WORDS = (
    "the input has no word in the form ^word<tag>$, so no rule can apply to it; "
    "these rules take the output of an analyser, not plain text"
)

_CURL_DEFAULT = "application/x-www-form-urlencoded"
_TYPED = 400
"""A line longer than this is likelier to be a file than to have been typed."""
# A comment, columns, indentation, a second field marker, or a word or fact that starts where another ends.
_JOINED = re.compile(rb"^(?:\xef\xbb\xbf)?[#;%]|[;%] |\t|\S {2,}\S|.\\[a-z]+ |\$\^\w|\)\w")


def is_one_line(body: Body) -> bool:
    """Whether `curl -d @FILE` could have sent it. So could `--data-binary`, and `-d` with a typed text."""
    data = body.data
    return body.kind == _CURL_DEFAULT and bool(data) and b"\n" not in data and b"\r" not in data


def seems_flattened(body: Body) -> bool:
    if not is_one_line(body) or body.opens_object():
        return False
    return len(body.data) > _TYPED or bool(_JOINED.search(body.data))


def lacks_words(text: bytes | str | None) -> bool:
    """Whether, in an Apertium stream, all of this text would be the space between words."""
    if not text or text.isspace():
        return False
    return "^" not in text if isinstance(text, str) else b"^" not in text
