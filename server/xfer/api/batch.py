"""`/transfer/batch`: one request a line in, one reply a line out, in order.

The body is read no faster than the workers use it. Many clients read nothing until they have sent
everything, so while the replies are held up, the body is taken in regardless and waits in a spool.
"""

from __future__ import annotations

import asyncio
import codecs
import logging
import time
from collections.abc import AsyncIterator, Coroutine
from dataclasses import replace
from typing import Any, TypeVar

from fastapi import APIRouter, Request, Response
from starlette.requests import ClientDisconnect
from starlette.types import Receive, Scope, Send

from xfer.api import bodies, charsets, compression, intake
from xfer.api.openapi import ANY_FILE
from xfer.api.replies import json_line, result_line, warning_headers
from xfer.api.spool import IN_MEMORY, Spool
from xfer.engine.workers.pool import QueueFull
from xfer.engine.workers.worker import InternalError
from xfer.errors import InputError, LimitError, SetupError, XferError
from xfer.service.server import Service
from xfer.text.decoding import marked_encoding

log = logging.getLogger("xfer")

_T = TypeVar("_T")

_NDJSON = "application/x-ndjson"
_LINES_PER_WORKER = 4
_PAUSE_SECONDS = 0.05
_HEAD = 4
"""The bytes that it takes to tell gzip, or a byte-order mark."""


def router(service: Service) -> APIRouter:
    routes = APIRouter()
    lines = {_NDJSON: {"schema": {"type": "string"}}} | ANY_FILE

    @routes.post(
        "/transfer/batch",
        tags=["transfer"],
        response_class=Response,
        responses={200: {"description": "A reply or an error for each line, in order.", "content": lines}},
        openapi_extra={"requestBody": {"content": ANY_FILE}},
    )
    async def transfer_batch(request: Request) -> Response:
        """Run one `/transfer` request object a line. A bad line gets an error line, and the rest go on."""
        return _Batch(service, request)

    return routes


class _Body:
    """The lines of a request's body, as they arrive."""

    def __init__(self, service: Service, announced: bodies.Body) -> None:
        self.spool = Spool()
        self.announced = announced
        self.charset = announced.charset
        """That of the lines."""
        self._settings = service.settings
        self._ended = False
        self._fault: XferError | None = None
        self._held_since: float | None = None
        self._arrived, self._moved = asyncio.Event(), asyncio.Event()

    def replies_held(self, held: bool) -> None:
        self._held_since = time.monotonic() if held else None
        self._moved.set()

    async def take_in(self, receive: Receive) -> None:
        """Runs until the client leaves."""
        while (message := await receive())["type"] == "http.request":
            if self._ended:
                continue
            self._ended = not message.get("more_body")
            try:
                if data := message.get("body"):
                    self.spool.put(data)
                self._arrived.set()
                await self._room()
            except OSError as fault:
                self._fault = SetupError(f"the rest of the batch cannot be kept: {fault.strerror}")
            except LimitError as error:
                self._fault = error
            if self._fault:
                self._ended = True
                self._arrived.set()
        raise ClientDisconnect

    async def _room(self) -> None:
        most = self._settings.max_spool
        while not self._ended and self.spool.size > min(IN_MEMORY, most):
            self._moved.clear()
            if self._held_since is None:
                await self._moved.wait()
            elif self.spool.size <= most:
                return
            elif time.monotonic() - self._held_since > self._settings.timeout:
                raise LimitError(
                    "this line and the rest were not run, since too much was sent without reading the "
                    f"replies: the limit max_spool is {most} bytes"
                )
            else:
                await asyncio.sleep(_PAUSE_SECONDS)

    async def lines(self) -> AsyncIterator[bytes | XferError]:
        """Each line, or why it cannot be had. Of a line that is too long, only the start is kept."""
        most, line = self._settings.max_body, bytearray()

        def whole() -> bytes | XferError:
            return bodies.too_large("line", most) if len(line) > most else bytes(line)

        try:
            async for piece in self._narrowed():
                for place, part in enumerate(piece.split(b"\n")):
                    if place:
                        yield whole()
                        line.clear()
                    line += part[: most + 1 - len(line)]
        except XferError as error:
            yield error
        else:
            if line:
                yield whole()

    async def _narrowed(self) -> AsyncIterator[bytes]:
        """UTF-16 and UTF-32 become UTF-8, so that a line end is one byte."""
        decoder, is_first = None, True
        try:
            async for piece in self._unpacked():
                if piece and is_first:
                    is_first = False
                    codec = marked_encoding(piece) or charsets.codec(self.charset) or ""
                    if codec.startswith(("utf-16", "utf-32")) and b"\0" in piece:
                        decoder, self.charset = codecs.getincrementaldecoder(codec)(), ""
                yield decoder.decode(piece).encode() if decoder else piece
            if decoder:
                decoder.decode(b"", final=True)
        except UnicodeDecodeError as fault:
            raise InputError(f"this line and the rest were not run: they are not {fault.encoding}") from None

    async def _unpacked(self) -> AsyncIterator[bytes]:
        data = b""
        while len(data) < _HEAD and b"\n" not in data and (more := await self._take()):
            data += more
        is_packed = compression.is_packed(data, self.announced.coding, self.announced.notes)
        inflater = compression.Inflater() if is_packed else None
        if not data:
            self.announced.notes.append("the body is empty; send one request a line, as with curl -T FILE")
        while data:
            for piece in inflater.pieces(data, is_last=False) if inflater else (data,):
                yield piece
                await asyncio.sleep(0)
            data = await self._take()
        if inflater:
            inflater.end()

    async def _take(self) -> bytes:
        """The next bytes to arrive, or none at the end."""
        while not self.spool:
            if self._fault:
                raise self._fault
            if self._ended:
                return b""
            self._arrived.clear()
            await self._arrived.wait()
        self._moved.set()
        return self.spool.take()


class _Batch(Response):
    def __init__(self, service: Service, request: Request) -> None:
        super().__init__()
        self._service = service
        self._body = _Body(service, bodies.Body.announced(request))
        self._query: bytes = request.scope["query_string"]
        self._replies: asyncio.Queue[asyncio.Task[bytes] | None] = asyncio.Queue()
        self._tasks: set[asyncio.Task[Any]] = set()
        self._window = asyncio.Semaphore(_LINES_PER_WORKER * service.pool.size)

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        arrival = self._begin(self._body.take_in(receive))
        writer = self._begin(self._write(send, arrival))
        stages = {arrival, writer, self._begin(self._hand_out())}
        try:
            while writer in stages:
                done, stages = await asyncio.wait(stages, return_when=asyncio.FIRST_COMPLETED)
                for stage in done:
                    if not stage.cancelled():
                        stage.result()
        finally:
            for task in self._tasks:
                task.cancel()
            self._body.spool.close()

    def _begin(self, work: Coroutine[Any, Any, _T]) -> asyncio.Task[_T]:
        self._tasks.add(task := asyncio.create_task(work))
        task.add_done_callback(self._tasks.discard)
        return task

    async def _hand_out(self) -> None:
        number = 0
        async for line in self._body.lines():
            number += 1
            await self._window.acquire()
            self._replies.put_nowait(self._begin(self._answer(line, number)))
        self._replies.put_nowait(None)

    async def _write(self, send: Send, arrival: asyncio.Task[None]) -> None:
        # The head waits for the first line: a client may be waiting for `100 Continue`.
        reply = await self._replies.get()
        headers = [(b"content-type", _NDJSON.encode()), (b"x-accel-buffering", b"no")]
        if warnings := intake.warnings(self._body.announced):
            headers += [
                (name.lower().encode(), text.encode()) for name, text in warning_headers(warnings).items()
            ]
        await send({"type": "http.response.start", "status": 200, "headers": headers})
        while reply:
            line = await reply
            self._body.replies_held(True)  # Other tasks see this only if `send` has to wait.
            await send({"type": "http.response.body", "body": line, "more_body": True})
            self._body.replies_held(False)
            self._window.release()
            reply = await self._replies.get()
        arrival.cancel()
        await send({"type": "http.response.body"})

    async def _answer(self, line: bytes | XferError, number: int) -> bytes:
        try:
            if isinstance(line, XferError):
                raise line
            if not line.strip():
                raise InputError(f"line {number} is empty")
            # Whatever the batch's content type, each line is JSON.
            body = bodies.Body(line, f"{bodies.JSON}; charset={self._body.charset}")
            while True:
                try:
                    return result_line((await intake.transfer(self._service, body, self._query))[0])
                except QueueFull:
                    await asyncio.sleep(_PAUSE_SECONDS)
        except XferError as error:
            error.diagnostics = tuple(
                replace(each, line=number) if each.file == bodies.BODY and each.line else each
                for each in error.diagnostics
            )
            return json_line({"error": error.to_json()})
        except Exception as fault:
            log.exception("line %d of a batch failed", number)
            return json_line({"error": InternalError.of(fault).to_json()})
