"""Compiles and runs rule sets in this process's Prolog."""

from __future__ import annotations

import contextlib
import gc
import itertools
import os
import sys
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cache as memoised
from functools import partial

from xfer import formalisms, resources
from xfer.errors import InputError, LimitError, RuleError, SetupError
from xfer.formalisms.base import Compiled, Formalism
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host.bridge import Bridge
from xfer.prolog_host.cache import Cache, CacheMiss, digest, fingerprint
from xfer.rulefiles import folders
from xfer.rulefiles.sources import Sources

_MOST_LOADED = 32
# Like Prolog itself, these belong to the process. `_loaded` has the last used at its end.
_loaded: OrderedDict[str, None] = OrderedDict()
_prolog = memoised(Bridge)


class Runtime:
    """Only one call at a time, in the whole process."""

    def __init__(self, limits: Limits | None = None, cache: str | os.PathLike[str] | None = None) -> None:
        self.limits = limits or Limits()
        self.cache = Cache(cache)
        Cache.in_use = self.cache.folder
        sys.setrecursionlimit(max(sys.getrecursionlimit(), 1000 + 12 * self.limits.max_nesting))

    def start(self) -> None:
        """Start Prolog now, so that the first request does not wait for it."""
        _ready(formalisms.DEFAULT)

    def ping(self) -> bool:
        return _prolog().call("loader:echo", "ready").output == "ready"

    def compile(self, sources: Sources, formalism: str | None = None) -> Ruleset:
        """Compile rules, unless the cache has them. The name is empty if they declare none."""
        identity = "source_" + digest(
            sources.identity(), formalism, self.limits, fingerprint(), _prolog().version
        )
        cached = self.cache.find(identity, sources)
        if cached and _ready(cached.formalism).is_current(_prolog(), cached):
            return cached
        sources.digests.clear()
        formalism = formalism_of(sources, formalism)
        with _in_bulk():
            compiled = _ready(formalism).compile(_prolog(), sources, self.limits)
        key = "rules_" + digest(identity, sources.digests)
        ruleset = Ruleset(
            compiled.name,
            formalism,
            sources.revision(),
            compiled.rules,
            compiled.warnings,
            key,
            compiled.details,
        )
        _unload(key)
        try:
            with self.cache.workspace() as folder:
                with open(path := os.path.join(folder, key + ".pl"), "w", encoding="utf-8") as file:
                    file.write(_module_text(key, compiled))
                _loaded[key] = None
                _prolog().call("loader:compile_rules", path)
                self.cache.keep(identity, sources, ruleset, folder)
        except OSError as fault:
            raise SetupError(f"cannot write to the compile cache: {fault.strerror}; see XFER_CACHE") from None
        _evict(_MOST_LOADED)
        return ruleset

    def clauses(self, sources: Sources, formalism: str | None = None) -> str:
        """The Prolog that rules compile to."""
        with _in_bulk():
            return _module_text(
                "rules", _ready(formalism_of(sources, formalism)).compile(_prolog(), sources, self.limits)
            )

    def expansion(self, sources: Sources, formalism: str | None = None) -> str:
        """The rules with their abbreviations written out."""
        with _in_bulk():
            return _ready(formalism_of(sources, formalism)).expand(_prolog(), sources, self.limits)

    def run(self, chain: Sequence[Ruleset], job: Job) -> Result:
        """Run rule sets in order. Raises `CacheMiss` if one must be compiled again first."""
        if not chain:
            raise InputError("name at least one rule set")
        _check_chain(chain)
        for ruleset in chain:
            self._load(ruleset)
        _evict(max(_MOST_LOADED, len(chain)))
        try:
            if job.trace or job.why or job.explain:
                from xfer.engine import explaining

                result = explaining.run(
                    partial(self._run_groups, chain, _groups(chain)), chain, job, self.limits
                )
            else:
                result = self._run_groups(chain, _groups(chain), job, self.limits)
        except RecursionError:
            raise LimitError(self.limits.describe("max_nesting", "a term is nested too deeply")) from None
        result.rulesets = [{"name": ruleset.name, "revision": ruleset.revision} for ruleset in chain]
        return result

    def stream(self, chain: Sequence[Ruleset], job: Job, blocks: Iterable[bytes]) -> Iterator[Result] | None:
        """See `Formalism.stream`. A chain streams if all of its formalisms do."""
        _check_chain(chain)
        for ruleset in chain:
            self._load(ruleset)
        results: Iterator[Result] | None = None
        for group in _groups(chain):
            handed: list[Result] = []
            source = blocks if results is None else _outputs(results, handed)
            results = _ready(group[0].formalism).stream(
                _prolog(), group, _share(job, group, chain), self.limits, source
            )
            if results is None:
                return None
            results = _with_reports(results, handed)
            job = replace(job, from_format=None, file=f"<output of {group[-1].name}>")
        return results

    def _run_groups(
        self, chain: Sequence[Ruleset], groups: list[list[Ruleset]], job: Job, limits: Limits
    ) -> Result:
        """Between formalisms, one's output text is the next one's input."""
        first, *rest = groups
        formalism = _ready(first[0].formalism)
        own = _share(job, first, chain)
        if not rest:
            return formalism.run(_prolog(), first, own, limits)
        handed = "facts" if job.input is None else None
        early = formalism.run(_prolog(), first, replace(own, to_format=handed, readings=None), limits)
        stream = "apertium" if early.format == "apertium" else None  # It may have no word to be told by.
        later = replace(
            job,
            input=early.text().encode(early.encoding),
            facts=None,
            choices=(),
            nogood=None,
            from_format=stream,
        )
        result = self._run_groups(chain, rest, replace(later, file=f"<output of {first[-1].name}>"), limits)
        _prepend_reports(early, result)
        if early.why:
            result.why = [*early.why, *(result.why or ())]
        return result

    def _load(self, ruleset: Ruleset) -> None:
        if ruleset.key not in _loaded:
            _ready(ruleset.formalism)
            path = self.cache.clauses(ruleset.key)
            try:
                _prolog().call("loader:load_rules", path)
            except RuntimeError:
                with contextlib.suppress(OSError):
                    os.remove(path)
                raise CacheMiss(ruleset.key) from None
            _loaded[ruleset.key] = None
        _loaded.move_to_end(ruleset.key)


def _outputs(results: Iterator[Result], handed: list[Result]) -> Iterator[bytes]:
    for result in results:
        handed.append(result)
        yield result.text().encode(result.encoding)


def _with_reports(results: Iterator[Result], handed: list[Result]) -> Iterator[Result]:
    """Each result also gets the warnings and events of the earlier ones that it was made from."""
    for result in results:
        while handed:
            _prepend_reports(handed.pop(), result)
        yield result


def _prepend_reports(early: Result, result: Result) -> None:
    result.warnings[:0] = early.warnings
    if result.trace is not None:
        result.trace[:0] = early.trace or ()


def _check_chain(chain: Sequence[Ruleset]) -> None:
    for ruleset in chain if len(chain) > 1 else ():
        if reason := formalisms.get(ruleset.formalism).runs_alone:
            raise InputError(f"{ruleset.name} cannot be part of a chain: {reason}")


def _groups(chain: Sequence[Ruleset]) -> list[list[Ruleset]]:
    return [list(group) for _, group in itertools.groupby(chain, lambda ruleset: ruleset.formalism)]


def _share(job: Job, group: Sequence[Ruleset], chain: Sequence[Ruleset]) -> Job:
    """A job without the options and rule numbers that only make sense to the rest of the chain."""
    if len(group) == len(chain):
        return job
    here, anywhere = (max(ruleset.rules for ruleset in rulesets) for rulesets in (group, chain))

    def taken(name: str, rulesets: Sequence[Ruleset]) -> bool:
        return any(formalisms.get(ruleset.formalism).takes_option(name) for ruleset in rulesets)

    return replace(
        job,
        options={
            name: value for name, value in job.options.items() if taken(name, group) or not taken(name, chain)
        },
        disable=[number for number in job.disable if not here < number <= anywhere],
        why=[number for number in job.why if not here < number <= anywhere],
    )


def formalism_of(sources: Sources, stated: str | None) -> str:
    data = sources.read(sources.entry)
    if data is None and sources.is_folder():
        return folders.formalism_of(sources, stated)
    if data is None:
        raise RuleError(f"there is no file {sources.entry}")
    return formalisms.narrow(stated, data) if stated else formalisms.recognise(data) or formalisms.DEFAULT


def _module_text(module: str, compiled: Compiled) -> str:
    return f":- module({module}, []).\n:- encoding(utf8).\n{compiled.clauses}"


@memoised
def _ready(name: str) -> Formalism:
    formalism = formalisms.get(name)
    _prolog().call("loader:load_runtime", os.path.join(resources.PROLOG, formalism.runtime))
    return formalism


def _unload(key: str) -> None:
    if key in _loaded:
        del _loaded[key]
        _prolog().call("loader:unload_rules", key)


def _evict(room: int) -> None:
    while len(_loaded) > room:
        _unload(next(iter(_loaded)))


@contextlib.contextmanager
def _in_bulk() -> Iterator[None]:
    """A compiler makes many objects that all live on, which the cycle collector would only rescan."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    except RecursionError:
        raise RuleError("the rules are nested too deeply") from None
    finally:
        if was_enabled:
            gc.enable()
