"""The `external_db` statement. The rest of this folder builds and reads what it declares."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from xfer.errors import Diagnostic, RuleError, SetupError
from xfer.formalisms.prs.databases import layouts, registry
from xfer.formalisms.prs.databases.records import MOST_ARGUMENTS, Declared, Layout, is_bound
from xfer.formalisms.prs.details import details_of
from xfer.formalisms.prs.syntax import Mistake, Place, Source
from xfer.jobs import Ruleset
from xfer.prolog_host.cache import digest
from xfer.prolog_host.calls import Prolog
from xfer.rulefiles.sources import DiskSources, Sources, path_beside
from xfer.terms import List, Term, Var
from xfer.terms.notation import show

if TYPE_CHECKING:
    from xfer.formalisms.prs.program import Program

_FORM = "write external_db(File, [Source, ...], [record(+, -), ...])"


@dataclass(frozen=True)
class Database:
    declared: Declared
    paths: tuple[str, ...]
    """The database, then its sources, as a file in another folder would name them."""
    warnings: Sequence[Diagnostic] = field(default=(), compare=False)

    runtime = "prs/databases"

    def statement(self) -> str:
        specs = List(tuple(tuple(spec) for spec in self.declared["specs"]))
        files = List(tuple(map(layouts.written, self.paths[1:], self.declared["layouts"])))
        return show(("external_db", self.paths[0], files, specs)) + "."

    def details(self) -> Declared:
        return self.declared

    def clauses(self) -> list[tuple[Term, Term]]:
        """One clause for each predicate, however many specs it has."""
        key = registry.key_of(self.declared)
        heads = dict.fromkeys(
            (name, *(Var(f"Field {n}") for n in range(len(modes)))) for name, *modes in self.declared["specs"]
        )
        return [(head, (":", "prs_databases", ("lookup", key, head))) for head in heads]


def declare(term: Term, place: Place, program: Program) -> None:
    """Check an `external_db` statement, and build its database if that is out of date."""
    match term:
        case (_, str(name), List(files, None), List(specs, None)) if specs:
            listed = [layouts.read(each, place) for each in files]
        case _:
            raise Mistake(_FORM, place)
    declared = Declared(
        name=_path(name, place, program.sources),
        sources=[_path(path, place, program.sources) for path, _ in listed],
        layouts=[layout._asdict() for _, layout in listed],
        specs=[_spec(spec, place) for spec in specs],
        folder=None,
        upload=None,
    )
    try:
        database = _resolve(declared, place, program.sources)
    except SetupError as error:
        raise Mistake(error.message, place) from None
    except RuleError as error:
        raise _in_source(error, place) from None
    if database in program.databases:
        return
    program.databases.append(database)
    program.warnings += [each for each in database.warnings if each not in program.warnings]
    needed: dict[tuple[str, int], tuple[Term, ...]] = {}
    for predicate, *modes in declared["specs"]:
        earlier = needed.get((predicate, len(modes)), modes)
        needed[predicate, len(modes)] = tuple(
            a if a == b else "-" for a, b in zip(earlier, modes, strict=True)
        )
    program.instantiation.update(needed)


def warnings_hold(prolog: Prolog, ruleset: Ruleset) -> bool:
    """Whether compiled rules have the warnings of their databases on disk, which change without them."""
    from xfer.formalisms.prs.databases import files

    now: set[Diagnostic] = set()
    labels: set[str] = set()
    for declared in details_of(ruleset)["databases"]:
        if declared["folder"] is not None:
            now.update(_warnings_on_disk(prolog, declared))
            with contextlib.suppress(SetupError):
                path, listed = files.on_disk(declared)
                labels.update([path], (file.label for file in listed))
    return now == {each for each in ruleset.warnings if each.file in labels}


def _warnings_on_disk(prolog: Prolog, declared: Declared) -> list[Diagnostic]:
    """Builds the database if it must. One without sources need not exist until a rule asks it."""
    from xfer.formalisms.prs.databases import files

    if is_bound(declared["name"]):
        return []
    try:
        path, listed = files.on_disk(declared)
        with contextlib.closing(files.open_on_disk(prolog, declared)) as store:
            return store.warnings(path, [file.label for file in listed])
    except SetupError:
        if declared["sources"]:
            raise
        return []


def _path(path: Term, place: Place, sources: Sources) -> str:
    if not isinstance(path, str) or not path or not path.isprintable():
        raise Mistake(f"a database and its sources are file names; {_FORM}", place)
    if not sources.trusted:
        if "$" in path:
            raise Mistake(f"uploaded rules cannot use an environment variable in the path {path}", place)
        if f"{_beside(path, place)}/".startswith(("/", "../")):
            raise Mistake(f"the path {path} is outside the upload", place)
    return sources.as_written(path, place.source.file)


def _spec(spec: Term, place: Place) -> list[str]:
    if not isinstance(spec, tuple) or any(mode not in ("+", "-", "?") for mode in spec[1:]):
        raise Mistake(f"a record spec has + or - for each argument, but this is {show(spec)}", place)
    if len(spec) - 1 > MOST_ARGUMENTS:
        raise Mistake(f"a record has at most {MOST_ARGUMENTS} arguments", place)
    return list(spec)


def _beside(path: str, place: Place) -> str:
    return path_beside(place.source.file, path)


def _resolve(declared: Declared, place: Place, sources: Sources) -> Database:
    from xfer.formalisms.prs.databases import build, files

    name, written = declared["name"], declared["sources"]
    warnings: list[Diagnostic] = []
    if not isinstance(sources, DiskSources):
        found = [sources.find(each, place.source.file, ("", ".pl")) for each in written]
        built = None if any(found) else sources.find(name, place.source.file)
        if any(found) or built or not (sources.trusted or is_bound(name)):
            if not built and not (found and all(found)):
                absent = written[found.index(None)] if found else name
                raise Mistake(f"there is no file {absent} in the upload", place)
            content = {path: sources.read(path) or b"" for path in (built, *found) if path}
            declared["upload"] = digest(
                build.READING,
                [(path, sources.digests[path]) for path in content],
                declared["specs"],
                found,
                declared["layouts"],
            )
            named = zip(found, declared["layouts"], strict=True)
            listed = dict.fromkeys((path, Layout(**layout)) for path, layout in named if path)
            warnings = files.store_upload(_prolog(), declared, content, list(listed))
        if declared["upload"] or not sources.trusted:
            return Database(declared, tuple(_beside(path, place) for path in (name, *written)), warnings)
    file = sources.locate(place.source.file) if isinstance(sources, DiskSources) else place.source.file
    declared["folder"] = folder = os.path.dirname(os.path.abspath(file))
    paths = (path if files.VARIABLE.match(path) else os.path.join(folder, path) for path in (name, *written))
    if not sources.inert:
        warnings = _warnings_on_disk(_prolog(), declared)
    elif written and not is_bound(name):
        files.has_sources(declared)
    return Database(declared, tuple(paths), warnings)


def _prolog() -> Prolog:
    from xfer.prolog_host.bridge import Bridge

    return Bridge.shared()


def _in_source(error: RuleError, place: Place) -> Mistake:
    """The same mistake, located in a stand-in for the source file, which may be too large for memory."""
    first = error.diagnostics[0] if error.diagnostics else None
    if first is None or not (first.file and first.line and first.column):
        return Mistake(error.message, place)
    shown, _, caret = (first.excerpt or "\n^").partition("\n")
    line = " " * (first.column - len(caret)) + shown
    source = Source(first.file, "\n" * (first.line - 1) + line)
    return Mistake(first.message, Place(source, first.line - 1 + first.column - 1))
