"""The store's SQL. A read is one statement; a write runs in one transaction, under the write lock."""

from __future__ import annotations

import json
import posixpath
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sqlalchemy import ColumnElement, Connection, Table, and_, func, select, tuple_

from xfer.errors import Diagnostic, SetupError
from xfer.jobs import Ruleset
from xfer.service.store.bundles import Bundle, to_bytes, to_path
from xfer.service.store.naming import file_of
from xfer.service.store.revisions import Revision
from xfer.service.store.schema import files, offers, revisions


@dataclass(frozen=True)
class Entry:
    """A stored revision, without its content."""

    name: str
    revision: str
    formalism: str
    seal: str
    uploaded: bool
    file: str
    """The last part of its entry's path."""


Index = dict[str, dict[str, Entry]]
"""By name and then by revision, the current one last."""


def index(connection: Connection) -> Index:
    found: Index = {}
    c = revisions.c
    listed = select(c.name, c.revision, c.formalism, c.seal, c.folder.is_(None), c.entry).order_by(c.position)
    for name, revision, formalism, seal, uploaded, path in connection.execute(listed):
        file = posixpath.basename(to_path(path))
        found.setdefault(name, {})[revision] = Entry(name, revision, formalism, seal, uploaded, file)
    return found


def describe(connection: Connection, entry: Entry | None) -> list[Ruleset]:
    """One revision, or else the current one of each name. Nothing is compiled, so they have no key."""
    c = revisions.c
    latest = tuple_(c.name, c.position).in_(select(c.name, func.max(c.position)).group_by(c.name))
    rows = connection.execute(select(revisions).where(_of(revisions, entry) if entry else latest))
    return [
        Ruleset(row.name, row.formalism, row.revision, row.rules, _warnings(row.warnings), key="")
        for row in rows
    ]


def bundle(connection: Connection, entry: Entry) -> Bundle | None:
    """None if the revision has been deleted or replaced."""
    joined = revisions.outerjoin(files, _of(files, entry))
    wanted = select(revisions.c.entry, revisions.c.folder, files.c.path, files.c.content).select_from(joined)
    rows = connection.execute(wanted.where(_of(revisions, entry), revisions.c.seal == entry.seal)).all()
    if not rows:
        return None
    folder = None if rows[0].folder is None else to_path(rows[0].folder)
    content = {to_path(row.path): row.content for row in rows if row.path is not None}
    found = Bundle(to_path(rows[0].entry), folder, content)
    if found.seal() != entry.seal:
        raise SetupError(f"the stored files of {entry.name}@{entry.revision} are damaged; load them again")
    return found


def load(connection: Connection, revision: Revision, keep: int | None) -> Entry:
    """Make a revision current. With `keep`, only that many stay: those that were current most recently."""
    entry = _put(connection, revision)
    if keep:
        for old in _revisions(connection, entry.name)[:-keep]:
            _remove(connection, entry.name, old)
    return entry


def _put(connection: Connection, revision: Revision, position: int | None = None) -> Entry:
    """Store a revision, by default as the current one."""
    ruleset, content = revision.ruleset, Bundle.of(revision.sources)
    uploaded, file = content.folder is None, file_of(revision)
    entry = Entry(ruleset.name, ruleset.revision, ruleset.formalism, content.seal(), uploaded, file)
    key = {"name": entry.name, "revision": entry.revision}
    _remove(connection, entry.name, entry.revision)
    row: dict[str, Any] = {
        "position": position or _next_position(connection),
        "formalism": ruleset.formalism,
        "rules": ruleset.rules,
        "warnings": json.dumps([warning.to_json() for warning in ruleset.warnings]),
        "entry": to_bytes(content.entry),
        "folder": None if content.folder is None else to_bytes(content.folder),
        "seal": entry.seal,
    }
    connection.execute(revisions.insert(), key | row)
    rows = [
        {**key, "number": number, "path": to_bytes(path), "content": data}
        for number, (path, data) in enumerate(content.files.items())
    ]
    connection.execute(files.insert(), rows)
    return entry


def offer(connection: Connection, offered: Sequence[Revision], keep: int | None) -> None:
    """Make a rules folder's new and changed rule sets current. For the others, the current revision stays."""
    before = {row.name: row.revision for row in connection.execute(select(offers))}
    kept = index(connection)
    for revision in offered:
        name, hashed = revision.ruleset.name, revision.ruleset.revision
        if before.get(name) != hashed or name not in kept:
            load(connection, revision, keep)
            connection.execute(offers.delete().where(offers.c.name == name))
            connection.execute(offers.insert(), {"name": name, "revision": hashed})
        elif (entry := kept[name].get(hashed)) and entry.seal != Bundle.of(revision.sources).seal():
            position = connection.scalar(select(revisions.c.position).where(_of(revisions, entry)))
            _put(connection, revision, position)


def activate(connection: Connection, entry: Entry) -> bool:
    change = revisions.update().where(_of(revisions, entry)).values(position=_next_position(connection))
    return connection.execute(change).rowcount > 0


def delete(connection: Connection, name: str, revision: str | None) -> list[str]:
    removed = [each for each in _revisions(connection, name) if revision in (None, each)]
    _remove(connection, name, revision)
    return removed


def _revisions(connection: Connection, name: str) -> list[str]:
    listed = select(revisions.c.revision).where(revisions.c.name == name).order_by(revisions.c.position)
    return list(connection.scalars(listed))


def _remove(connection: Connection, name: str, revision: str | None) -> None:
    for table in (files, revisions):
        only = [] if revision is None else [table.c.revision == revision]
        connection.execute(table.delete().where(table.c.name == name, *only))


def _of(table: Table, entry: Entry) -> ColumnElement[bool]:
    return and_(table.c.name == entry.name, table.c.revision == entry.revision)


def _next_position(connection: Connection) -> int:
    return (connection.scalar(select(func.max(revisions.c.position))) or 0) + 1


def _warnings(text: str) -> tuple[Diagnostic, ...]:
    return tuple(Diagnostic(**each) for each in json.loads(text))
