"""The one place that talks to SWI-Prolog: a text in and a text out, through pyswip's C interface.

pyswip's own query interface cuts text at NUL, escapes nothing, and leaks each atom that it returns.
"""

from __future__ import annotations

import atexit
import contextlib
import ctypes
import os
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, ClassVar

from xfer import errors, resources
from xfer.errors import Diagnostic, SetupError, XferError
from xfer.prolog_host import binding
from xfer.prolog_host.calls import Reply
from xfer.terms.prolog import from_prolog

_INSTALL = (
    "xfer needs SWI-Prolog 9.0.4 or later. Install it with `apt-get install swi-prolog-nox` on Debian or "
    "Ubuntu, or `brew install swi-prolog` on macOS, or see https://www.swi-prolog.org/download/stable"
)
_CLEANUP_NO_RECLAIM_MEMORY = 0x10000
_ERRORS: dict[str, type[XferError]] = {
    "rules": errors.RuleError,
    "input": errors.InputError,
    "run": errors.RunError,
    "limit": errors.LimitError,
    "timeout": errors.TimeLimitError,
    "unavailable": errors.SetupError,
}


class Bridge:
    """There is one Prolog in a process. Any thread may call it, but only one at a time."""

    _first: ClassVar[Bridge | None] = None
    _offered: ClassVar[dict[str, Any]] = {}
    """Prolog calls these for as long as it runs, so they must not be collected."""

    @classmethod
    def shared(cls) -> Bridge:
        """The bridge that this process has, or a new one."""
        return cls._first or cls()

    def __init__(self) -> None:
        try:
            self._core = core = binding.core()
        except Exception as fault:  # Each platform's search for the library fails in its own way.
            raise SetupError(f"{_INSTALL} ({fault})") from None
        self.version: int = core.PL_VERSION
        if self.version < 90004:
            raise SetupError(_INSTALL)
        self.is_ours = not core.PL_is_initialised(None, None)
        """False if the program had started Prolog already, with settings of its own."""
        if self.is_ours:
            self._initialise()
        size, text = ctypes.c_size_t, ctypes.c_void_p
        self._put = self._function("PL_put_chars", size, ctypes.c_int, size, ctypes.c_char_p)
        self._get = self._function(
            "PL_get_nchars", size, ctypes.POINTER(size), ctypes.POINTER(text), ctypes.c_uint
        )
        self._call = self._function("PL_call_predicate", text, ctypes.c_int, text, size)
        self._unify = self._function("PL_unify_chars", size, ctypes.c_int, size, ctypes.c_char_p)
        self._mark = self._function("PL_mark_string_buffers", ctypes.POINTER(size))
        self._release = self._function("PL_release_string_buffers_from_mark", size)
        self._load(os.path.join(resources.PROLOG, "bridge.pl"))
        self._answer = core.PL_predicate("answer", 3, "bridge")
        Bridge._first = Bridge._first or self

    def _initialise(self) -> None:
        """The user's own init file and packs stay out: they could print, or change what rules do."""
        core = self._core
        words = ["./", "-q", "--no-signals", "--no-packs", "-f", "none"]
        words += [f"--home={core.SWI_HOME_DIR}"] if core.SWI_HOME_DIR else []
        self._arguments = (ctypes.c_char_p * (len(words) + 1))(*map(os.fsencode, words))  # Prolog keeps them.
        if not self._function("PL_initialise", ctypes.c_int, ctypes.c_void_p)(len(words), self._arguments):
            raise SetupError(f"{_INSTALL} (it did not start)")
        atexit.unregister(core.cleanupProlog)
        atexit.register(core.PL_cleanup, _CLEANUP_NO_RECLAIM_MEMORY)

    def _load(self, path: str) -> None:
        core, data = self._core, path.encode(errors="replace")
        with self._engine():
            terms = core.PL_new_term_refs(2)
            self._put(terms, core.PL_ATOM | core.REP_UTF8, len(data), data)
            core.PL_put_nil(terms + 1)
            if not self._call(None, core.PL_Q_NODEBUG, core.PL_predicate("use_module", 2, "user"), terms):
                raise SetupError(f"Prolog could not load {path}")

    @contextlib.contextmanager
    def _engine(self) -> Iterator[None]:
        """Lets this thread call Prolog, and frees the terms that it makes."""
        core = self._core
        visiting = core.PL_thread_self() < 0
        if visiting:
            core.PL_thread_attach_engine(None)
        frame = core.PL_open_foreign_frame()
        # Converting a text takes a buffer, which Prolog keeps until it is released.
        self._mark(mark := ctypes.c_size_t())
        try:
            yield
        finally:
            self._release(mark)
            core.PL_discard_foreign_frame(frame)
            if visiting:
                core._lib.PL_thread_destroy_engine()

    def offer(self, name: str, answer: Callable[[str], str]) -> None:
        """See `calls.Prolog`."""
        if name not in self._offered:
            size, text, number = ctypes.c_size_t, ctypes.c_char_p, ctypes.c_int
            self._offered[name] = ctypes.CFUNCTYPE(size, size, size)(partial(self._answer_prolog, answer))
            register = self._function(
                "PL_register_foreign_in_module", text, text, number, ctypes.c_void_p, number
            )
            register(b"python", name.encode(), 2, ctypes.cast(self._offered[name], ctypes.c_void_p), 0)

    def _answer_prolog(self, answer: Callable[[str], str], request: int, reply: int) -> int:
        """The request and the reply are strings, so no atom is made."""
        core, length, address = self._core, ctypes.c_size_t(), ctypes.c_void_p()
        try:
            if not self._get(request, length, address, core.CVT_STRING | core.REP_UTF8):
                return 0
            asked = ctypes.string_at(address.value or 0, length.value).decode(errors="replace")
            data = answer(asked).encode(errors="replace")
        except BaseException:  # Nothing can be raised through C. Prolog takes failure for an error.
            import traceback

            traceback.print_exc()
            return 0
        return 1 if self._unify(reply, core.PL_STRING | core.REP_UTF8, len(data), data) else 0

    def _function(self, name: str, *arguments: Any) -> Any:
        return ctypes.CFUNCTYPE(ctypes.c_int, *arguments)((name, self._core._lib))

    def call(self, goal: str, text: str = "", file: str | None = None) -> Reply:
        """See `calls.Prolog`."""
        answer = self._exchange(goal, text)
        if answer.startswith("output\n"):
            return Reply([], answer[7:])
        head, marker, output = answer.partition("\noutput\n")
        records = [line.split("\t") for line in head.split("\n") if line]
        if records and records[0][0] == "error":
            raise _error(*map(from_prolog, records[0][1:]), text=text, file=file)
        return Reply(records, output if marker else None)

    def _exchange(self, goal: str, text: str) -> str:
        core = self._core
        with self._engine():
            terms = core.PL_new_term_refs(3)
            length, address = ctypes.c_size_t(), ctypes.c_void_p()
            if (
                self._put_string(terms, goal, "replace")
                and self._put_string(terms + 1, text, "strict")
                and self._call(None, core.PL_Q_NODEBUG | core.PL_Q_CATCH_EXCEPTION, self._answer, terms)
            ):
                for flag, encoding in ((0, "latin-1"), (core.REP_UTF8, "utf-8")):
                    if self._get(terms + 2, length, address, core.CVT_STRING | flag):
                        return ctypes.string_at(address.value or 0, length.value).decode(encoding, "replace")
            core._lib.PL_clear_exception()
            raise errors.LimitError("out of memory: the input or the result is too large")

    def _put_string(self, term: int, text: str, on_error: str) -> bool:
        """Prolog keeps a text in Latin-1 if it can, so that encoding crosses without a conversion."""
        try:
            data, flag = text.encode("latin-1"), 0
        except UnicodeEncodeError:
            data, flag = text.encode(errors=on_error), self._core.REP_UTF8
        return bool(self._put(term, self._core.PL_STRING | flag, len(data), data))


def _error(kind: str, message: str, place: Any, *, text: str, file: str | None) -> Exception:
    if kind not in _ERRORS:
        return RuntimeError(message)
    match place:
        case ("offset", offset):
            return _ERRORS[kind].at(message, file or "<input>", text, min(int(offset), len(text.rstrip())))
        case ("at", name, line, column):
            return _ERRORS[kind](message, [Diagnostic("error", message, name, int(line), int(column))])
    return _ERRORS[kind](message)
