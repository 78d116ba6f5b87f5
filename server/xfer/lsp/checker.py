"""Checks the rule sets of the open files, in a thread of its own, so that requests need not wait."""

from __future__ import annotations

import os
import threading
import time
import traceback
from collections.abc import Callable
from functools import cache, partial
from typing import NamedTuple

from lsprotocol import types
from pygls.workspace import PositionCodec

from xfer import formalisms
from xfer.engine.runtime import Runtime
from xfer.errors import Diagnostic, XferError
from xfer.lsp.files import EditorSources
from xfer.lsp.pages import Page
from xfer.lsp.workspace import Entry, Workspace

_PAUSE = 0.05
"""The seconds to wait for a further keystroke."""
_LOOK_AT_DISK = 2.0
_MOST_RULE_SETS = 3
"""How many of the rule sets that include a file are checked for its sake."""
_SEVERITIES = {"error": types.DiagnosticSeverity.Error, "warning": types.DiagnosticSeverity.Warning}


class _Report(NamedTuple):
    found: list[tuple[str, types.Diagnostic]]
    """Each with the path of its file."""
    is_refused: bool
    """Whether there is an error that is about whole files, and not about a line."""


class Checker:
    def __init__(
        self,
        workspace: Workspace,
        codec: PositionCodec,
        publish: Callable[[types.PublishDiagnosticsParams], object],
    ) -> None:
        self._workspace, self._codec, self._publish = workspace, codec, publish
        self._runtime = Runtime(workspace.limits)
        self._woken = threading.Event()
        self._must_recheck = False
        self._shown: dict[str, types.PublishDiagnosticsParams] = {}
        threading.Thread(target=self._serve, daemon=True).start()

    def wake(self, afresh: bool = False) -> None:
        """With `afresh`, even rules that have not changed are checked: a database's source may have come."""
        self._must_recheck |= afresh
        self._woken.set()

    def _serve(self) -> None:
        while True:
            if self._woken.wait(_LOOK_AT_DISK):
                time.sleep(_PAUSE)
                self._woken.clear()
            try:
                self._round()
            except Exception:  # The next edit may well be fine.
                traceback.print_exc()

    def _round(self) -> None:
        files = self._workspace.files
        buffers = files.buffers
        holders = {each.path: self._workspace.entries(each.path) for each in buffers.values()}
        if self._must_recheck:
            self._must_recheck = False
            for entry in (entry for entries in holders.values() for entry in entries):
                files.forget(("check", entry.formalism), entry.path)
        reports: dict[Entry, _Report] = {}
        for path, entries in holders.items():
            for entry in entries[:_MOST_RULE_SETS]:
                if os.path.isdir(entry.path) and self._report(entry).is_refused:
                    entry = entry._replace(path=path)  # The folder's files do not make one rule set.
                reports[entry] = self._report(entry)
        if files.buffers is not buffers and self._woken.is_set():
            return  # The text has changed since, and the next round is due.
        found: dict[str, dict[str, types.Diagnostic]] = {each.uri: {} for each in buffers.values()}
        uri_of = cache(files.uri)
        for path, diagnostic in (each for report in reports.values() for each in report.found):
            found.setdefault(uri_of(path), {})[f"{diagnostic.range} {diagnostic.message}"] = diagnostic
        versions = {each.uri: each.version for each in buffers.values()}
        now = {
            uri: types.PublishDiagnosticsParams(uri, list(each.values()), versions.get(uri))
            for uri, each in found.items()
        }
        cleared = [types.PublishDiagnosticsParams(uri, []) for uri in self._shown if uri not in now]
        for params in (*cleared, *now.values()):
            if params != self._shown.get(params.uri):
                self._publish(params)
        self._shown = now

    def _report(self, entry: Entry) -> _Report:
        return self._workspace.files.derived(
            ("check", entry.formalism), entry.path, partial(self._check, entry)
        )

    def _check(self, entry: Entry, sources: EditorSources) -> _Report:
        formalism = formalisms.get(entry.formalism)
        try:
            # A file that nothing recognises may be in a related language, which the engine then names.
            stated = None if entry.formalism == formalisms.DEFAULT else entry.formalism
            found = self._runtime.proofread(sources, stated)
        except XferError as error:
            found = error.diagnostics or [Diagnostic("error", error.message)]
        except Exception as fault:
            traceback.print_exc()
            found = [Diagnostic("error", f"a fault in xfer stopped the check of these rules: {fault!r}")]
        page = cache(lambda file: Page(sources, file, formalism, self._codec))
        placed = []
        for each in (*sources.unchecked, *found):
            file, line, column, message = each.file or entry.path, each.line, each.column, each.message
            if not os.path.isabs(file):  # It is one of xfer's own.
                file, line, column, message = entry.path, None, None, f"{file}:{line}: {message}"
            where = page(file).token(max(0, (line or 1) - 1), column - 1 if column else None)
            placed.append((file, types.Diagnostic(where, message, _SEVERITIES[each.severity], source="xfer")))
        return _Report(placed, any(each.severity == "error" and not each.line for each in found))
