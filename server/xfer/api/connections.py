"""One HTTP connection: it declines upgrades, tells when its client has left, and is closed if it stalls."""

from __future__ import annotations

import asyncio
import contextlib
import fcntl
import json
import logging
import re
import select
import socket
import struct
import termios
from collections import deque
from typing import Any

import httptools
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol, RequestResponseCycle

from xfer.engine.workers.queue import departure

log = logging.getLogger("xfer")

_LOOK_SECONDS = 0.5
_LONGEST_URL = 65535
_NOT_ASCII = re.compile(rb"[\x80-\xff]")
_HUNG_UP = getattr(select, "POLLRDHUP", select.POLLHUP)


def protocol(stall_timeout: float) -> type[asyncio.Protocol]:
    """The class for uvicorn's setting `http`."""
    return type("Connection", (_Watched,), {"stall_timeout": stall_timeout})


class _NeverUpgraded(HttpToolsProtocol):
    """Answers in HTTP/1.1 a request that offers another protocol, as Java's and `curl --http2` do.

    The parser takes whatever follows such a head for the other protocol, the body too. So the head is
    parsed again without its offer.
    """

    _plain_head = b""
    _before_headers = True

    def data_received(self, data: bytes) -> None:
        self._unset_keepalive_if_required()
        if (
            self._before_headers
        ):  # The parser refuses letters such as ñ in a URL, which curl sends as they are.
            line, end, rest = data.partition(b"\n")
            self._before_headers = not end
            if not line.isascii():
                data = _NOT_ASCII.sub(lambda found: b"%%%02X" % found[0][0], line) + end + rest
        while data:
            try:
                self.parser.feed_data(data)
                return
            except httptools.HttpParserUpgrade as upgrade:
                data, self._plain_head = self._plain_head + data[upgrade.args[0] :], b""
                self.parser = httptools.HttpRequestParser(self)
            except httptools.HttpParserError:
                # What follows a request with `Connection: close` is no reason to withhold its reply.
                if not (self.cycle and not self.cycle.keep_alive and not self.cycle.more_body):
                    message = "Invalid HTTP request received."
                    if len(getattr(self, "url", b"")) > _LONGEST_URL:
                        message = f"The URL has more than {_LONGEST_URL} bytes: send the text in the body."
                    self.logger.warning(message)
                    self.send_400_response(message)
                return

    def on_header(self, name: bytes, value: bytes) -> None:
        self._before_headers = False
        super().on_header(name, value)

    def on_headers_complete(self) -> None:
        self._before_headers = False
        if self.parser.should_upgrade() and (method := self.parser.get_method()) != b"CONNECT":
            lines = [b"%s %s HTTP/%s" % (method, self.url, self.parser.get_http_version().encode())]
            lines += [b"%s: %s" % header for header in self.headers if header[0] != b"upgrade"]
            self._plain_head = b"\r\n".join([*lines, b"", b""])
        else:
            super().on_headers_complete()
            self.on_request()

    def on_message_complete(self) -> None:
        if not self._plain_head:
            self._before_headers = True
            super().on_message_complete()
            if not self.pipeline:
                self.flow.resume_reading()  # Only by reading does one see that the client has left.

    def on_request(self) -> None:
        """`cycle` is now a new request's."""


class _Watched(_NeverUpgraded):
    """Counts the time for which the server has waited for the client. Its own work never counts."""

    stall_timeout: float

    def connection_made(self, transport: Any) -> None:
        super().connection_made(transport)
        self._socket = transport.get_extra_info("socket")
        self._left: asyncio.Future[None] = self.loop.create_future()
        self._unanswered: deque[RequestResponseCycle] = deque()
        self._in_head = False
        self._between_lines = True
        self._stalled = 0.0
        self._unread = 0
        self._interval = min(_LOOK_SECONDS, self.stall_timeout / 4)
        self._timer = self.loop.call_later(self._interval, self._look)

    def connection_lost(self, exc: Exception | None) -> None:
        self._timer.cancel()
        for cycle in self._unanswered:  # uvicorn tells only the last of several pipelined requests.
            cycle.disconnected = True
            cycle.message_event.set()
        self._left.set_result(None)
        super().connection_lost(exc)

    def on_message_begin(self) -> None:
        super().on_message_begin()
        self._in_head = True
        departure.set(self._left)  # The request's task inherits it.

    def on_request(self) -> None:
        self._unanswered.append(self.cycle)
        self._in_head, self._between_lines, self._stalled = False, True, 0

    def on_body(self, body: bytes) -> None:
        self._between_lines, self._stalled = body.endswith(b"\n"), 0
        super().on_body(body)

    def on_response_complete(self) -> None:
        self._unanswered.popleft()
        self._stalled = 0
        super().on_response_complete()

    def resume_writing(self) -> None:
        self._stalled = 0
        super().resume_writing()

    def _look(self) -> None:
        self._timer = self.loop.call_later(self._interval, self._look)
        if self.flow.read_paused and self._has_hung_up():
            self.transport.abort()
            return
        before, self._unread = self._unread, self._unread_bytes()
        if self._unread != before or not (self._unread or self._awaits_request()):
            self._stalled = 0
        elif self._stalled < self.stall_timeout:
            self._stalled += self._interval
        else:
            self._give_up()

    def _awaits_request(self) -> bool:
        if not self._unanswered:
            return True
        cycle = self._unanswered[0]
        if not cycle.more_body or cycle.waiting_for_100_continue or self.flow.read_paused:
            return False
        if cycle.scope["path"] == "/transfer/batch" and b"transfer-encoding" in dict(cycle.scope["headers"]):
            # A stream of lines may rest for as long as it likes, unless the other machine has gone.
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
            return not self._between_lines
        return True

    def _has_hung_up(self) -> bool:
        poll = select.poll()
        poll.register(self._socket.fileno(), _HUNG_UP)
        return bool(poll.poll(0))

    def _unread_bytes(self) -> int:
        """Of replies that are held up. The system's buffer counts, since a slow reader shows only there."""
        if size := self.transport.get_write_buffer_size():
            with contextlib.suppress(OSError):
                size += struct.unpack("i", fcntl.ioctl(self._socket.fileno(), termios.TIOCOUTQ, bytes(4)))[0]
        return size

    def _give_up(self) -> None:
        limit = f"the limit stall_timeout is {self.stall_timeout:g} seconds"
        if self._unread:
            log.warning("closed a connection whose replies were not read: %s", limit)
            self._socket.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))
        elif self._in_head or self._unanswered:
            log.warning("closed a connection whose request was not finished: %s", limit)
            if not (self._unanswered and self._unanswered[0].response_started):
                self.transport.write(_timed_out(f"the rest of the request did not arrive: {limit}"))
        self.transport.abort()


def _timed_out(message: str) -> bytes:
    body = json.dumps({"error": {"code": "request_timeout", "message": message, "diagnostics": []}})
    head = "HTTP/1.1 408 Request Timeout\r\ncontent-type: application/json\r\nconnection: close\r\n"
    return f"{head}content-length: {len(body)}\r\n\r\n{body}".encode()
