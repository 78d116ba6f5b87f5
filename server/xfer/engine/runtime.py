"""Compiles and runs rule sets in this process's Prolog."""

from __future__ import annotations

import contextlib
import gc
import itertools
import os
import sys
from collections import OrderedDict
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, fields
from functools import cache as memoised
from functools import partial
from typing import TYPE_CHECKING, TypeVar, cast

from xfer import formalisms, resources
from xfer.engine import chains, proofreading, prose
from xfer.engine.planning import Plan, plan
from xfer.errors import Diagnostic, InputError, LimitError, RuleError, XferError
from xfer.formalisms.base import Formalism
from xfer.formalisms.catalog import formalism_of
from xfer.formats import ALIASES
from xfer.jobs import Job, Result, Ruleset
from xfer.limits import Limits
from xfer.prolog_host import code
from xfer.prolog_host.bridge import Bridge
from xfer.prolog_host.cache import Cache, CacheMiss, digest, fingerprint
from xfer.rulefiles.sources import Sources, UploadSources
from xfer.terms.prolog import quote

if TYPE_CHECKING:
    from xfer.formalisms.layers import Layer
    from xfer.formalisms.queries import Found, Searcher
    from xfer.formalisms.stages import Deadline

_T = TypeVar("_T")

_MOST_LOADED = 32
# Like Prolog itself, these belong to the process. `_loaded` has the last used at its end.
_loaded: OrderedDict[str, None] = OrderedDict()
_prolog = Bridge.shared


@dataclass(frozen=True)
class Restorable(Ruleset):
    """A rule set with its sources, so that the process that runs it can do without the cache."""

    origin: tuple[Sources, str | None] | None = None
    """The arguments that `Runtime.compile` made it from."""

    @classmethod
    def of(cls, ruleset: Ruleset, sources: Sources, formalism: str | None) -> Restorable:
        values = {field.name: getattr(ruleset, field.name) for field in fields(Ruleset)}
        return cls(**values, origin=(sources, formalism))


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
        if (
            cached
            and cached.key == _key(identity, sources, cached.formalism)
            and _ready(cached.formalism).is_current(_prolog(), cached)
        ):
            return cached
        sources.digests.clear()
        formalism = formalism_of(sources, formalism)
        with _in_bulk():
            compiled = proofreading.compiled(_prolog(), _ready(formalism), sources, self.limits)
        key = _key(identity, sources, formalism)
        values = {name: value for name, value in vars(compiled).items() if name != "clauses"}
        ruleset = Ruleset(
            formalism=formalism, revision=sources.revision(), key=key, entry=sources.entry, **values
        )
        text = f":- module({key}, []).\n{compiled.clauses}"
        try:
            with self.cache.workspace() as folder:
                _compile(key, text, draft := os.path.join(folder, key + ".qlf"))
                self.cache.keep_compiled(key + ".qlf", draft)
        except (OSError, RuntimeError, XferError):
            _compile(key, text, "")  # A fault that is not the cache's is raised again here.
        else:
            self.cache.record(identity, sources, ruleset)
        _evict(_MOST_LOADED)
        return ruleset

    def proofread(self, sources: Sources, formalism: str | None = None) -> Sequence[Diagnostic]:
        """The warnings of `compile`, or its `RuleError`. Nothing is loaded, so the sources may be inert."""
        language = _ready(formalism_of(sources, formalism))
        with _in_bulk():
            return proofreading.compiled(_prolog(), language, sources, self.limits).warnings

    def no_rules(self) -> Ruleset:
        """A rule set that changes nothing, for reading and writing structures."""
        return self.compile(UploadSources("none", {"none": formalisms.get(formalisms.DEFAULT).no_rules}))

    def clauses(self, sources: Sources, formalism: str | None = None) -> str:
        """The Prolog that rules compile to."""
        with _in_bulk():
            compiled = _ready(formalism_of(sources, formalism)).compile(_prolog(), sources, self.limits)
        return f":- module(rules, []).\n:- encoding(utf8).\n{compiled.clauses}"

    def expansion(self, sources: Sources, formalism: str | None = None) -> str:
        """The rules with their abbreviations written out."""
        with _in_bulk():
            return _ready(formalism_of(sources, formalism)).expand(_prolog(), sources, self.limits)

    def check(self, chain: Sequence[Ruleset], job: Job) -> list[Diagnostic]:
        """The warnings that a job gets whatever its input is. Raises if it cannot be done."""
        return plan(chain, job, self.limits).warnings

    def unmatched(self, chain: Sequence[Ruleset], sources: Sequence[Sources], job: Job) -> list[Diagnostic]:
        """The warnings of `check`, and those about what no input in the job's format can give the rules."""
        planned = plan(chain, job, self.limits)
        found, format = planned.warnings, job.from_format
        pairs = zip(planned.stages, sources, strict=True)
        for name, group in itertools.groupby(pairs, lambda pair: pair[0].ruleset.formalism):
            formalism, stages = _ready(name), list(group)
            if format and ALIASES.get(format, format) not in formalism.reads:
                reads = " or ".join(formalism.reads)
                message = f"{stages[0][0].ruleset.name} reads {reads}, but is handed {format}"
                found.append(Diagnostic("warning", message))
            elif format:
                with _in_bulk():
                    found += formalism.unmatched(_prolog(), stages, format, self.limits)
            format = (
                format if format in formalism.writes or len(formalism.writes) > 1 else formalism.writes[0]
            )
        return found

    def run(self, chain: Sequence[Ruleset], job: Job) -> Result:
        """Run rule sets in order. Raises `CacheMiss` if one must be compiled again first."""
        return self._restoring(chain, lambda: self._run(chain, job))

    def _run(self, chain: Sequence[Ruleset], job: Job) -> Result:
        planned = self._prepare(chain, job)
        if job.input is None and job.facts is None:
            raise InputError("there is nothing to transfer: give either input or facts")
        try:
            result = chains.run(_prolog(), planned, job, self.limits)
        except RecursionError:
            raise LimitError(self.limits.describe("max_nesting", "a term is nested too deeply")) from None
        except InputError as error:
            raise prose.advised(error, job) from None
        prose.warn(result, job.input, job.file)
        result.rulesets = [{"name": ruleset.name, "revision": ruleset.revision} for ruleset in chain]
        return result

    def shortcuts(
        self, chain: Sequence[Ruleset], job: Job, texts: Sequence[str | bytes]
    ) -> Iterator[Result | XferError | None]:
        """See `Formalism.shortcuts`. A fault ends them, for `run` to report."""
        with contextlib.suppress(XferError, RecursionError):
            planned = self._restoring(chain, lambda: self._prepare(chain, job))
            yield from chains.shortcuts(_prolog(), planned, job, self.limits, texts)

    def stream(self, chain: Sequence[Ruleset], job: Job, blocks: Iterable[bytes]) -> Iterator[Result]:
        """See `Formalism.stream`. It is only for a chain that `chains.streams`."""
        planned = self._restoring(chain, lambda: self._prepare(chain, job))
        return prose.watched(partial(chains.stream, _prolog(), planned, job, self.limits), blocks, job.file)

    def follow(self, ruleset: Ruleset, job: Job, given: Layer) -> Layer | None:
        """See `Formalism.follow`."""
        planned = self._restoring([ruleset], lambda: self._prepare([ruleset], job))
        return chains.follow(_prolog(), planned, job, self.limits, given)

    def search(
        self, query: Ruleset, job: Job, texts: Sequence[str], lists: bool, deadline: Deadline
    ) -> Iterator[Found | XferError]:
        """See `Searcher.search`."""
        [stage] = self._restoring([query], lambda: self._prepare([query], job)).stages
        searcher = cast("Searcher", formalisms.get(query.formalism))
        return searcher.search(_prolog(), stage, job, self.limits, texts, lists, deadline)

    def origin(self, ruleset: Ruleset) -> tuple[Sources, str | None] | None:
        """What a rule set can be compiled from again, if that is known."""
        return ruleset.origin if isinstance(ruleset, Restorable) else None

    def _restoring(self, chain: Sequence[Ruleset], work: Callable[[], _T]) -> _T:
        """Do some work, compiling each rule set again, once, if the work misses it in the cache."""
        restored: set[str] = set()
        while True:
            try:
                return work()
            except CacheMiss as miss:
                origins = [self.origin(ruleset) for ruleset in chain if ruleset.key == miss.key]
                origin = next(filter(None, origins), None)
                if not origin or miss.key in restored or self.compile(*origin).key != miss.key:
                    raise
                restored.add(miss.key)

    def _prepare(self, chain: Sequence[Ruleset], job: Job) -> Plan:
        planned = plan(chain, job, self.limits)
        for ruleset in chain:
            self._load(ruleset)
        _evict(max(_MOST_LOADED, len(chain)))
        return planned

    def _load(self, ruleset: Ruleset) -> None:
        if ruleset.key not in _loaded:
            _ready(ruleset.formalism)
            if not (path := self.cache.whole(ruleset.key + ".qlf")):
                raise CacheMiss(ruleset.key)
            try:
                _prolog().call(f"loader:load_rules({quote(ruleset.key)})", path)
            except RuntimeError:  # It has gone since it was checked, or another Prolog made it.
                with contextlib.suppress(OSError):
                    os.remove(path)
                raise CacheMiss(ruleset.key) from None
            _loaded[ruleset.key] = None
        _loaded.move_to_end(ruleset.key)


def _key(identity: str, sources: Sources, formalism: str) -> str:
    return "rules_" + digest(identity, sorted(sources.digests.items()), formalisms.code_stamp(formalism))


@memoised
def _ready(name: str) -> Formalism:
    formalism = formalisms.get(name)
    if formalism.runtime:
        code.offer(_prolog())
        _prolog().call("loader:load_runtime", os.path.join(resources.PROLOG, formalism.runtime))
    return formalism


def _compile(key: str, text: str, qlf: str) -> None:
    _unload(key)
    _loaded[key] = None
    try:
        _prolog().call(f"loader:compile_rules({quote(key)},{quote(qlf)})", text)
    except BaseException:
        _unload(key)
        raise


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
