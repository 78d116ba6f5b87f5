"""The `external_db` statement. The rest of this folder builds and reads what it declares."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING

from xfer.errors import RuleError, SetupError
from xfer.formalisms.prs.databases import registry
from xfer.formalisms.prs.databases.records import MOST_ARGUMENTS, Declared, is_bound
from xfer.formalisms.prs.syntax import Mistake, Place, Source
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

    runtime = "prs/databases"

    def statement(self) -> str:
        specs = List(tuple(tuple(spec) for spec in self.declared["specs"]))
        return show(("external_db", self.paths[0], List(self.paths[1:]), specs)) + "."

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
            paths = [_path(path, place, program.sources) for path in (name, *files)]
        case _:
            raise Mistake(_FORM, place)
    declared = Declared(
        name=name, sources=paths[1:], specs=[_spec(spec, place) for spec in specs], folder=None, upload=None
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
    needed: dict[tuple[str, int], tuple[Term, ...]] = {}
    for predicate, *modes in declared["specs"]:
        earlier = needed.get((predicate, len(modes)), modes)
        needed[predicate, len(modes)] = tuple(
            a if a == b else "-" for a, b in zip(earlier, modes, strict=True)
        )
    program.instantiation.update(needed)


def _path(path: Term, place: Place, sources: Sources) -> str:
    if not isinstance(path, str) or not path or not path.isprintable():
        raise Mistake(f"a database and its sources are file names; {_FORM}", place)
    if not sources.trusted:
        if "$" in path:
            raise Mistake(f"uploaded rules cannot use an environment variable in the path {path}", place)
        if f"{_beside(path, place)}/".startswith(("/", "../")):
            raise Mistake(f"the path {path} is outside the upload", place)
    return path


def _spec(spec: Term, place: Place) -> list[str]:
    if not isinstance(spec, tuple) or any(mode not in ("+", "-", "?") for mode in spec[1:]):
        raise Mistake(f"a record spec has + or - for each argument, but this is {show(spec)}", place)
    if len(spec) - 1 > MOST_ARGUMENTS:
        raise Mistake(f"a record has at most {MOST_ARGUMENTS} arguments", place)
    return list(spec)


def _beside(path: str, place: Place) -> str:
    return path_beside(place.source.file, path)


def _resolve(declared: Declared, place: Place, sources: Sources) -> Database:
    from xfer.formalisms.prs.databases import files

    name, written = declared["name"], declared["sources"]
    if not isinstance(sources, DiskSources):
        found = [sources.find(each, place.source.file, ("", ".pl")) for each in written]
        built = None if any(found) else sources.find(name, place.source.file)
        if any(found) or built or not (sources.trusted or is_bound(name)):
            if not built and not (found and all(found)):
                absent = written[found.index(None)] if found else name
                raise Mistake(f"there is no file {absent} in the upload", place)
            content = {path: sources.read(path) or b"" for path in (built, *found) if path}
            declared["upload"] = digest(
                [(path, sources.digests[path]) for path in content], declared["specs"]
            )
            files.store_upload(_prolog(), declared, content, bool(built))
        if declared["upload"] or not sources.trusted:
            return Database(declared, tuple(_beside(path, place) for path in (name, *written)))
    file = sources.locate(place.source.file) if isinstance(sources, DiskSources) else place.source.file
    declared["folder"] = folder = os.path.dirname(os.path.abspath(file))
    if written and not is_bound(name):
        files.open_on_disk(_prolog(), declared).close()
    paths = (path if files.VARIABLE.match(path) else os.path.join(folder, path) for path in (name, *written))
    return Database(declared, tuple(paths))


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
