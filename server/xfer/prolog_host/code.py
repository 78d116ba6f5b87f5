"""Keeps Prolog's own modules compiled in the cache: reading their source is most of a start-up.

`prolog/loader.pl` asks about each file that it is about to load as part of a run time.
"""

from __future__ import annotations

import contextlib
import os

from xfer.prolog_host.bridge import Bridge
from xfer.prolog_host.cache import Cache, digest, fingerprint

_drafts: list[tuple[contextlib.ExitStack, Cache, str]] = []
"""The files being compiled. Each is imported by the one before."""


def offer(prolog: Bridge) -> None:
    if prolog.is_ours:  # A program's own flags and expansions could change what a module compiles to.
        prolog.offer("cached_code", _cached)
        prolog.offer("compiled_code", _compiled)


def _cached(source: str) -> str:
    """`load PATH` for a compiled file, `make PATH` for where to write one, or nothing."""
    cache = Cache(Cache.in_use)
    try:
        name = (
            f"code_{digest(source, os.stat(source).st_mtime_ns, fingerprint(), Bridge.shared().version)}.qlf"
        )
        if path := cache.whole(name):
            return f"load {path}"
        stack = contextlib.ExitStack()
        draft = os.path.join(stack.enter_context(cache.workspace()), name)
    except OSError:
        return ""
    _drafts.append((stack, cache, draft))
    return f"make {draft}"


def _compiled(outcome: str) -> str:
    """Ends the last `make`. The outcome is `keep` or `discard`."""
    stack, cache, draft = _drafts.pop()
    with stack, contextlib.suppress(OSError):
        if outcome == "keep":
            cache.keep_compiled(os.path.basename(draft), draft)
    return ""
