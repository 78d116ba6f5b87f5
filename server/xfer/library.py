"""The Python API. It runs Prolog in this process, one call at a time, from whichever thread."""

from __future__ import annotations

import atexit
import os
import reprlib
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from functools import cache
from numbers import Integral, Number
from pathlib import PurePath
from typing import TYPE_CHECKING, Any

from xfer import formalisms
from xfer.errors import Diagnostic, InputError, RuleError, XferError
from xfer.formalisms import catalog
from xfer.jobs import Choice, Fact, Job, Result, Ruleset
from xfer.rulefiles.sources import DiskSources, Sources

if TYPE_CHECKING:
    from xfer.engine.local import LocalEngine
    from xfer.formalisms.queries import Found, Match
    from xfer.pipelines.definition import Translation
    from xfer.pipelines.translator import Translator

FilePath = str | os.PathLike[str]
Content = str | bytes | os.PathLike[str]
"""A text, its bytes, or the path of a file that holds it. A `str` is never taken for a path."""

_lock = threading.Lock()

# For each field of a job: its type, the type of its items if it has any, and how an error describes it.
_FIELD_TYPES: dict[str, tuple[Any, Any, str]] = {
    "facts": (list | tuple, str | Mapping, "a list of facts, each a str or a dict"),
    "choices": (list | tuple, Mapping, "a list of dicts"),
    "from_format": (str, None, "a str"),
    "to_format": (str, None, "a str"),
    "options": (Mapping, str, "a dict with str keys"),
    "state": (list | tuple, str, "a list of str"),
    "history": (list | tuple, Mapping, "a list of dicts"),
    "disable": (list, Integral | str, "a list of rule numbers, such as [3, 't2x:1']"),
    "readings": (Integral, None, "an int"),
    "only": (str, None, "a str"),
    "why": (list, Integral | str, "a list of rule numbers, such as [3, 't2x:1']"),
    "explain": (list, str, "a list of str"),
    "best": (Integral, None, "an int"),
    "select": (list, str, "a list of str"),
    "timeout": (Number, None, "a number of seconds"),
}


class ArgumentError(InputError, TypeError):
    """An argument of `transfer` has the wrong type. Callers may catch it as either of its bases."""


def load(path: FilePath, *, formalism: str | None = None) -> Ruleset:
    """Compile a rule file, or a folder of rules. Its rules are trusted: attachments may run any Prolog."""
    if not isinstance(path, str | os.PathLike):
        raise TypeError(_must_be("path", "a str or a path", path))
    name = os.fsdecode(path)
    if ("\n" in name or '"' in name) and not os.path.exists(name):
        raise RuleError(f"there is no file {reprlib.repr(name)}; to compile a text, use xfer.loads")
    return _compile(DiskSources(name), formalisms.chosen(formalism))


def loads(
    source: Content,
    *,
    files: Mapping[str, Content] | Mapping[os.PathLike[str], Content] | None = None,
    formalism: str | None = None,
    trusted: bool = True,
) -> Ruleset:
    """Compile rules held in memory. `files` are what they may include, by path.

    Pass `trusted=False` for rules that someone else wrote: they are then held to the limits of an upload.
    """
    if files and not isinstance(files, Mapping):
        raise TypeError(_must_be("files", "a dict from names to contents", files))
    entry = os.path.basename(os.fsdecode(source)) if isinstance(source, os.PathLike) else "<rules>"
    contents = {entry: _content("source", source, RuleError)}
    for name, content in (files or {}).items():
        if not isinstance(name, str | os.PathLike):
            raise TypeError(_must_be("each key of files", "a str or a path", name))
        key = name if isinstance(name, str) else PurePath(name).as_posix()
        contents[key] = _content(f"files[{key!r}]", content, RuleError)
    return _compile(catalog.upload(entry, contents, trusted), formalisms.chosen(formalism))


def transfer(
    rules: Ruleset | FilePath | Iterable[Ruleset | FilePath],
    input: Content | None = None,
    *,
    facts: Sequence[str | Fact] | None = None,
    choices: Sequence[Choice] | None = None,
    from_format: str | None = None,
    to_format: str | None = None,
    options: Mapping[str, Any] | None = None,
    state: Sequence[str] | None = None,
    history: Sequence[Mapping[str, Any]] | None = None,
    disable: Iterable[int | str] = (),
    readings: int | None = None,
    trace: bool = False,
    only: str | None = None,
    why: Iterable[int | str] = (),
    explain: Iterable[str] = (),
    timeout: float | None = None,
    best: int | None = None,
    probabilities: bool = False,
    select: Iterable[str] = (),
    discriminants: bool = False,
) -> Result:
    """Run a rule set, or a chain of them, on a text in any format or on `facts` with their `choices`.

    Rules may be given by their path. So may the input, as an `os.PathLike`: a `str` is the text itself.
    The other arguments are the fields of `POST /transfer`.
    """
    chain, warnings = _chain(rules)
    warnings += _taken_as_text(input)
    job = Job(
        input=None if input is None else _content("input", input, InputError),
        file=os.fsdecode(input) if isinstance(input, os.PathLike) else "<input>",
        facts=facts,
        choices=choices or (),
        from_format=from_format,
        to_format=to_format,
        options=options or {},
        state=state,
        history=history,
        disable=_listed(disable),
        readings=readings,
        trace=trace,
        only=only,
        why=_listed(why),
        explain=_listed(explain),
        timeout=timeout,
        best=best,
        probabilities=probabilities,
        select=_listed(select),
        discriminants=discriminants,
    )
    result = _run(chain, job)
    result.warnings[:0] = warnings
    return result


def translate(
    pipeline: FilePath,
    text: Content,
    *,
    format: str = "txt",
    mark_unknown: bool = True,
    directory: FilePath | None = None,
    rank: bool = False,
    best: int | None = None,
    model: FilePath | Callable[[str], float] | None = None,
    stages: bool = False,
    words: bool = False,
    rulesets: Mapping[str, Ruleset] | None = None,
    options: Mapping[str, Any] | None = None,
    disable: Iterable[int | str] = (),
    trace: bool = False,
    only: str | None = None,
    why: Iterable[int | str] = (),
    explain: Iterable[str] = (),
    timeout: float | None = None,
) -> Translation:
    """Translate a text with a pipeline: one named as `eng-spa` is, or the path of a `.mode` or `.toml` file.

    Its programs keep running for the next call. `rulesets` stands in for a server's stored rule sets.

    `rank` chooses among the dictionary's translations. So does `best`, which asks for so many distinct ones,
    and so does `model`: an n-gram file, or a function that gives a translated sentence its score.
    """
    from xfer.pipelines.catalog import find
    from xfer.pipelines.definition import Request
    from xfer.text.decoding import decode

    file = os.fsdecode(text) if isinstance(text, os.PathLike) else "<input>"
    content = _content("text", text, InputError)
    if isinstance(content, bytes):
        try:
            content = content.decode()  # Its line ends stay as they are.
        except UnicodeDecodeError:
            content = decode(content, file)
    request = Request(
        content,
        format=format,
        mark_unknown=mark_unknown,
        stages=stages,
        words=words,
        trace=trace,
        only=only,
        why=_listed(why),
        disable=_listed(disable),
        explain=_listed(explain),
        options=options or {},
        timeout=timeout,
        rulesets=rulesets or {},
        file=file,
        rank=rank,
        best=best,
        model=os.fsdecode(model) if isinstance(model, os.PathLike) else model,
    )
    if best is not None and not isinstance(best, Integral):
        raise ArgumentError(_must_be("best", "an int", best))
    if best is not None and best < 1:
        raise InputError(f"best must be at least 1, not {best}")
    if not (isinstance(request.model, str | None) or callable(model)):
        raise ArgumentError(_must_be("model", "a path or a function", model))
    if not isinstance(pipeline, str | os.PathLike):
        raise ArgumentError(_must_be("pipeline", "a name or a path", pipeline))
    if not isinstance(rulesets or {}, Mapping) or not all(
        isinstance(r, Ruleset) for r in request.rulesets.values()
    ):
        raise ArgumentError(_must_be("rulesets", "a dict from names to Rulesets", rulesets))
    for name in _FIELD_TYPES:
        if misfit := _misfit(name, getattr(request, name, None)):
            raise ArgumentError(misfit)
    found = find(os.fsdecode(pipeline), None if directory is None else os.fsdecode(directory))
    with _lock:
        return _translator().translate(found, request)


def grep(
    pattern: str,
    input: Content,
    *,
    from_format: str | None = None,
    options: Mapping[str, Any] | None = None,
    trusted: bool = True,
) -> Found:
    """Find the matches of a PRS left side in a text of any format, or in the file at an `os.PathLike`.

    Pass `trusted=False` for a pattern that someone else wrote, as for `loads`.
    """
    from xfer.engine.corpus import search
    from xfer.formalisms.queries import Found

    if not isinstance(pattern, str):
        raise ArgumentError(_must_be("pattern", "a str", pattern))
    if misfit := _misfit("from_format", from_format) or _misfit("options", options):
        raise ArgumentError(misfit)
    file = os.fsdecode(input) if isinstance(input, os.PathLike) else "<input>"
    content = _content("input", input, InputError)
    work = search.Search(
        [_compile(*search.sources(pattern, trusted))], Job(from_format=from_format, options=options or {})
    )
    matches: list[Match] = []
    warnings = _taken_as_text(input)
    with _lock:
        for outcome in work.all(_engine(), work.sentences(file, search.blocks(content))):
            if isinstance(outcome, XferError):
                raise outcome
            matches += outcome.matches
            warnings += outcome.warnings
    return Found(len(matches), matches, warnings)


def _taken_as_text(input: object) -> list[Diagnostic]:
    if isinstance(input, str) and "\n" not in input and os.path.isfile(input):
        message = f"the input is read as a text; to read the file of that name, pass Path({input!r})"
        return [Diagnostic("warning", message)]
    return []


def _chain(rules: object) -> tuple[list[Ruleset], list[Diagnostic]]:
    """The rule sets, and the warnings of those that are compiled here, which the caller cannot see."""
    wanted = "a Ruleset, the path of a rule file, or a list of these"
    if isinstance(rules, Ruleset | str | os.PathLike):
        rules = [rules] if rules else []
    if not isinstance(rules, Iterable) or isinstance(rules, bytes | bytearray | Mapping | Set):
        raise ArgumentError(_must_be("rules", wanted, rules))
    chain: list[Ruleset] = []
    warnings: list[Diagnostic] = []
    for number, each in enumerate(rules):
        if isinstance(each, str | os.PathLike):
            each = load(each)
            warnings += each.warnings
        if not isinstance(each, Ruleset):
            raise ArgumentError(_must_be(f"rules[{number}]", "a Ruleset or a path", each))
        chain.append(each)
    return chain, warnings


def _content(name: str, value: object, error: type[XferError]) -> str | bytes:
    """The argument `name` as a text or as bytes. A file that cannot be read raises `error`."""
    if isinstance(value, str | bytes):
        return value
    if isinstance(value, bytearray | memoryview):
        return bytes(value)
    if not isinstance(value, os.PathLike):
        wrong_type = ArgumentError if error is InputError else TypeError
        raise wrong_type(_must_be(name, "a str, bytes or a path", value))
    try:
        with open(value, "rb") as file:
            return file.read()
    except OSError as fault:
        raise error(f"cannot read {os.fsdecode(value)}: {fault.strerror}") from None


def _listed(items: Any) -> Any:
    """An iterable as a list. A lone `str` is one item, so that "13" never means the rules 1 and 3."""
    if isinstance(items, str):
        return [items] if items else []
    return list(items) if isinstance(items, Iterable) else items or []


def _run(chain: Sequence[Ruleset], job: Job) -> Result:
    """A field of the wrong type is an error if the run fails, and a warning if the rules can do without it.

    Released versions accept any value in a field that the rules do not use, so it cannot be refused first.
    """
    misfits = [misfit for name in _FIELD_TYPES if (misfit := _misfit(name, getattr(job, name)))]
    try:
        with _lock:
            result = _engine().run(chain, job)
    except Exception as fault:
        if misfits and (isinstance(fault, InputError) or not isinstance(fault, XferError)):
            diagnostics = [Diagnostic("error", misfit) for misfit in misfits]
            diagnostics += fault.diagnostics if isinstance(fault, InputError) else ()
            raise ArgumentError("; ".join(misfits), diagnostics) from fault
        raise
    result.warnings += [Diagnostic("warning", misfit) for misfit in misfits]
    return result


def _misfit(name: str, value: Any) -> str | None:
    """What is wrong with the type of a job's field, if anything."""
    kind, item_kind, wanted = _FIELD_TYPES[name]
    if value is None:
        return None
    if not isinstance(value, kind):
        return _must_be(name, wanted, value)
    for item in value if item_kind else ():
        if not isinstance(item, item_kind):
            return f"{name} must be {wanted}, but it holds {_described(item)}"
    return None


def _must_be(name: str, wanted: str, value: object) -> str:
    return f"{name} must be {wanted}, not {_described(value)}"


def _described(value: object) -> str:
    return "None" if value is None else f"{type(value).__name__} {reprlib.repr(value)}"


def _compile(sources: Sources, formalism: str | None) -> Ruleset:
    if formalism and not isinstance(formalism, str):
        raise TypeError(_must_be("formalism", "a str", formalism))
    with _lock:
        return _engine().compile(sources, formalism)


@cache
def _engine() -> LocalEngine:
    from xfer.engine.local import LocalEngine

    return LocalEngine()


@cache
def _translator() -> Translator:
    from xfer.pipelines.translator import Translator

    atexit.register((translator := Translator(_engine())).close)
    return translator
