"""The open databases of this process, and the answers to `prolog/prs/databases.pl`."""

from __future__ import annotations

import json
import os
import sys
from collections import OrderedDict
from collections.abc import Sequence
from dataclasses import dataclass

from xfer.errors import SetupError
from xfer.formalisms.prs.databases.records import Declared, Store, binding_variable, cell
from xfer.formalisms.prs.databases.spellings import composed
from xfer.formalisms.prs.details import details_of
from xfer.jobs import Ruleset
from xfer.prolog_host.cache import CacheMiss, digest
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import from_prolog, quote

MOST_CACHED_BYTES = 4 << 20
_MOST_OPEN = 64
_ENTRY_BYTES = 200


@dataclass(eq=False)
class _Open:
    store: Store
    state: object
    remote: bool
    version: object = None
    """Part of the key of cached answers, so that a changed database does not get the old ones."""


class Answers:
    """The latest answers, within a bound on their size."""

    def __init__(self, most_bytes: int) -> None:
        self.most_bytes = most_bytes
        self.bytes = 0
        self._entries: OrderedDict[tuple[object, str], str] = OrderedDict()

    def get(self, key: tuple[object, str]) -> str | None:
        if (found := self._entries.get(key)) is not None:
            self._entries.move_to_end(key)
        return found

    def add(self, key: tuple[object, str], answer: str) -> None:
        self._entries[key] = answer
        self.bytes += self._size(key, answer)
        while self.bytes > self.most_bytes:
            self.bytes -= self._size(*self._entries.popitem(last=False))

    @staticmethod
    def _size(key: tuple[object, str], answer: str) -> int:
        return sys.getsizeof(key[1]) + sys.getsizeof(answer) + _ENTRY_BYTES


_open: OrderedDict[str, _Open] = OrderedDict()
_active: dict[str, _Open | SetupError] = {}
_answers = Answers(MOST_CACHED_BYTES)


def key_of(declared: Declared) -> str:
    return "db_" + digest(json.dumps(declared, sort_keys=True))


def prepare(prolog: Prolog, chain: Sequence[Ruleset]) -> None:
    """Before a run, bring its databases up to date. One that is unavailable fails the rule that asks it."""
    _active.clear()
    for ruleset in chain:
        for declared in details_of(ruleset)["databases"]:
            prolog.offer("ask_databases", answer)
            key = key_of(declared)
            try:
                _active[key] = opened = _refresh(prolog, key, declared, ruleset)
            except SetupError as error:
                _active[key] = error
            else:
                if opened.remote or opened.version is None:  # A table can change between any two runs.
                    opened.version = object()
    while len(_open) > max(_MOST_OPEN, len(_active)):
        _open.popitem(last=False)[1].store.close()


def _refresh(prolog: Prolog, key: str, declared: Declared, ruleset: Ruleset) -> _Open:
    from xfer.formalisms.prs.databases import files, postgres, sqlite

    binding = None if declared["upload"] else os.environ.get(binding_variable(declared["name"]))
    on_disk = not binding and declared["folder"] is not None
    state = files.state(declared) if on_disk else binding
    if known := _open.get(key):
        altered = isinstance(known.store, sqlite.SqliteStore) and known.store.altered()
        if known.state == state and not altered:
            _open.move_to_end(key)
            return known
        _open.pop(key).store.close()
    store: Store
    if binding:
        store = postgres.PostgresStore(declared)
    elif on_disk:
        store = files.open_on_disk(prolog, declared)
    elif declared["upload"]:
        if not (stored := files.open_upload(declared["upload"], declared["name"])):
            raise CacheMiss(ruleset.key)
        store = stored
    else:
        raise SetupError(f"the database {declared['name']} is unavailable: the operator no longer binds it")
    _open[key] = _Open(store, state, bool(binding))
    return _open[key]


def answer(request: str) -> str:
    """A page of records, or the reason for none. The request's fields are separated by tabs: the database,
    the predicate, the page's start, and each argument, which is empty if it is not known."""
    key, _, question = request.partition("\t")
    opened = _active.get(key) or SetupError("a database can be read only while its rules run")
    if isinstance(opened, SetupError):
        return f"unavailable({quote(opened.message)})"
    if cached := _answers.get((opened.version, question)):
        return cached
    name, start, *fields = question.split("\t")
    known = {position: cell(field) for position, field in enumerate(fields) if field}
    try:
        rows, after = opened.store.find(
            from_prolog(name) if name[0] == "'" else name, len(fields), known, int(start)
        )
    except SetupError as error:
        return f"unavailable({quote(error.message)})"
    # The known cells are given back as they came, so that a record in another spelling still unifies.
    cells = ([known.get(position) or composed(each) for position, each in enumerate(row)] for row in rows)
    listed = ",".join([f"[{','.join(row)}]" for row in cells])
    page = f"page([{listed}],{'end' if after is None else after})"
    _answers.add((opened.version, question), page)
    return page
