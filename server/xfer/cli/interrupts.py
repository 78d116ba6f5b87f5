"""Ends a command at once on Ctrl-C or a request to terminate, and leaves no unfinished file.

Python runs a signal's handler only between its own instructions, so never while Prolog is busy. It does
write the signal's number to a pipe at once, and a second thread waits for that.
"""

from __future__ import annotations

import contextlib
import ctypes
import os
import signal
import sys
import threading
from collections.abc import Iterator
from typing import BinaryIO

from xfer import drafts

_ending = threading.RLock()
_STOP_WATCHING = b"\0"


@contextlib.contextmanager
def ending_at_once() -> Iterator[None]:
    numbers = [signal.SIGINT, signal.SIGTERM]
    if hasattr(signal, "SIGHUP") and signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # As under nohup.
        numbers.append(signal.SIGHUP)
    # The process that frees the semaphores of --jobs gets these options. It would report each one.
    sys.warnoptions.append("ignore:resource_tracker:UserWarning")
    reading, writing = os.pipe()
    with open(reading, "rb", 0) as receiver, open(writing, "wb", 0) as sender:
        if sys.platform != "win32":
            os.set_blocking(writing, False)
        watcher = threading.Thread(target=_watch, args=(receiver, numbers), daemon=True)
        watcher.start()
        wakeup = signal.set_wakeup_fd(sender.fileno())
        handlers = {number: signal.signal(number, _end) for number in numbers}
        try:
            yield
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
            signal.set_wakeup_fd(wakeup)
            sender.write(_STOP_WATCHING)
            watcher.join()


def _watch(receiver: BinaryIO, numbers: list[signal.Signals]) -> None:
    while (received := receiver.read(1)) != _STOP_WATCHING:
        if received[0] in numbers:
            _end(received[0])


def _end(number: int, _frame: object = None) -> None:
    """Whichever thread comes first ends the process. The other waits, and so starts no new file."""
    with _ending:
        drafts.remove_all()
        # `signal.signal` works only in the main thread.
        ctypes.pythonapi.PyOS_setsig(number, None)
        if number == signal.SIGINT:
            with contextlib.suppress(OSError):
                os.write(2, b"\r\x1b[K" * os.isatty(2) + b"interrupted\n")  # Over the progress bar.
        if sys.platform != "win32":
            signal.raise_signal(number)  # A shell leaves a loop only if the signal itself ended the command.
        os._exit(128 + number)
