"""Rule sets that are a folder of files, as Logos grammars are."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Mapping

from xfer import formalisms
from xfer.errors import RuleError
from xfer.rulefiles.sources import LISTED_SUBFOLDER, Sources, UploadSources

FORMALISM = "logos"

_RULES = re.compile(r"\.(?:logos|sprules|lgr(?:[345]0)?)\Z", re.I)
_COMPILED = re.compile(r"\.(?:lgr(?:[345]0)?|sw3[68]|form25)\Z", re.I)
_ASIDE = re.compile(r"readme.*|.+\.(?:in|out)(?:\.[^.]+)?|.*(?:~|#|\.bak|\.orig)", re.I)
_INCLUDE = re.compile(rb"^(?:\xef\xbb\xbf)?[ \t]*include[ \t]+[^\s(]", re.I | re.M)
_BASE64 = re.compile(r"[A-Za-z0-9+/=\s]+")


def is_member(sources: Sources, path: str) -> bool:
    """Whether a file makes its folder a rule set. One that is named like Logos rules does, even if broken."""
    if _ASIDE.fullmatch(posixpath.basename(path)):
        return False
    return bool(_RULES.search(path)) or formalisms.recognise(sources.peek(path) or b"") == FORMALISM


def holds_rules(sources: Sources, folder: str) -> bool:
    return any(is_member(sources, path) for path in sources.listing(folder))


def formalism_of(sources: Sources, stated: str | None) -> str:
    """The formalism of sources whose entry is a folder."""
    if stated not in (None, FORMALISM):
        formalisms.get(stated)
        raise RuleError(f"{sources.entry} is a folder; name the entry file of the {stated} rules")
    paths = sources.listing(sources.entry)
    if (stated and paths) or holds_rules(sources, sources.entry):
        return FORMALISM
    others = [path for path in paths if formalisms.recognise(sources.peek(path) or b"")]
    hint = f"; for other rules, name the entry file, such as {others[0]}" if others else ""
    raise RuleError(f"the folder {sources.entry} holds no Logos rules{hint}")


def upload(entry: str | None, files: Mapping[str, bytes | str], trusted: bool = False) -> UploadSources:
    """Sources for uploaded files. The entry is by default the first.

    One Logos file among several stands for its folder, unless it says itself what to include.
    """
    files = {name: _bytes(name, data) if _COMPILED.search(name) else data for name, data in files.items()}
    sources = UploadSources(entry or next(iter(files)), files, trusted)
    if len(files) == 1 or sources.is_folder() or _INCLUDE.search(sources.files[sources.entry]):
        return sources
    first: str | None = sources.entry
    if not is_member(sources, sources.entry):
        if entry or formalisms.recognise(sources.files[sources.entry]):
            return sources
        first = next((path for path in sources.files if is_member(sources, path)), None)
    if first is None:
        return sources
    folder = posixpath.dirname(first)
    if posixpath.basename(folder).lower() == LISTED_SUBFOLDER:
        folder = posixpath.dirname(folder)
    return UploadSources(folder or ".", sources.files, trusted)


def _bytes(name: str, data: bytes | str) -> bytes:
    """A compiled file that came as a text. Its zero bytes tell a character for each byte from base64."""
    import base64

    if isinstance(data, bytes):
        return data
    try:
        if _BASE64.fullmatch(data):
            return base64.b64decode("".join(data.split()), validate=True)
        return data.encode("latin-1")
    except ValueError:
        raise RuleError(f"{name} is a binary file: send it in base64, or as a multipart file") from None
