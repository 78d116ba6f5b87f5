"""Language codes, and the pairs that the names of pipelines make."""

from __future__ import annotations

import re
from collections.abc import Iterable
from functools import lru_cache

from iso639 import Lang, is_language

_CODE = r"[a-z]{2,3}(?:_\w+)?"
_PAIR = re.compile(f"({_CODE})-({_CODE})")
_REGION = re.compile(r"_(?:[A-Z]{2}|[0-9]{3})$")
# ISO 639-1 has withdrawn this code, but clients and older pairs use it.
_WITHDRAWN = {"hbs": "sh"}
_WITHDRAWN_LONG = {short: long for long, short in _WITHDRAWN.items()}


@lru_cache(512)
def _language(code: str) -> Lang | None:
    return Lang(code) if code and is_language(code, ("pt1", "pt3")) else None


@lru_cache(512)
def _long_base(base: str) -> str:
    known = _language(base.lower())
    return known.pt3 if known else _WITHDRAWN_LONG.get(base, base)


def long_code(code: str) -> str:
    """`por_BR` for `pt_BR` or `pt-BR`. An unknown language keeps its code."""
    base, bar, variant = code.replace("-", "_").partition("_")
    return (_long_base(base) if len(base) <= 3 else base) + bar + variant


def short_code(code: str) -> str:
    """`pt_BR` for `por_BR`."""
    base, bar, variant = code.partition("_")
    known = _language(base)
    return ((known and known.pt1) or _WITHDRAWN.get(base, base)) + bar + variant


def name_of(code: str) -> str:
    """In English, with the variant in brackets."""
    base, _, variant = code.partition("_")
    name = known.name if (known := _language(base)) else base
    return f"{name} ({variant})" if variant else name


class Pairs:
    """The pipelines whose names are two languages, by their long codes. `eng-spa` goes before `en-es`."""

    def __init__(self, names: Iterable[str]) -> None:
        self.names = frozenset(names)
        self.targets: dict[str, dict[str, str]] = {}
        """For each source language, the name of the pipeline to each target."""
        for name in sorted(self.names, key=lambda name: (-len(name), name)):
            if found := _PAIR.fullmatch(name):
                self.targets.setdefault(long_code(found[1]), {}).setdefault(long_code(found[2]), name)

    def listed(self) -> list[tuple[str, str]]:
        return sorted((source, target) for source, targets in self.targets.items() for target in targets)

    def languages(self) -> list[str]:
        return sorted({code for pair in self.listed() for code in pair})

    def pipeline(self, source: str, target: str) -> str | None:
        """Its name. A source such as `en_GB` is `eng`, unless it has a pipeline of its own."""
        long_source, long_target = long_code(source), long_code(target)
        for code in (long_source, _REGION.sub("", long_source)):
            if name := self.targets.get(code, {}).get(long_target):
                return name
        return name if (name := f"{source}-{target}") in self.names else None

    def routes(self, source: str) -> dict[str, list[str]]:
        """The shortest chain of languages from one to each other that it reaches."""
        found = [[source]]
        reached = {source}
        for route in found:
            for target in sorted(self.targets.get(route[-1], {}).keys() - reached):
                reached.add(target)
                found.append([*route, target])
        return {route[-1]: route for route in found[1:]}
