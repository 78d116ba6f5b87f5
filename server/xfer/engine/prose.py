"""Notices a sentence that is given to rules, which read only what an analyser has made of one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from xfer.errors import Diagnostic, InputError
from xfer.formats import STREAM
from xfer.jobs import Job, Result
from xfer.text.regexes import lazy

ADVICE = (
    "this looks like plain text, but rules read analysed words; to go from text to text, "
    "use `xfer translate PAIR` or the route /translate"
)
_SEEN = 2000
_SYNTAX = lazy(r"\w\(|[\[\]{}<>^\\\t=_%|]|\A\s*[(#;]")
_TWO_WORDS = lazy(r"[^\W\d]{2},? +[^\W\d]|\A\W*[^\W\d]+[.!?。]\s*\Z")


def is_prose(data: str | bytes) -> bool:
    """Whether an input starts with words, and with none of the marks that the formats use."""
    head = data[:_SEEN] if isinstance(data, str) else data[:_SEEN].decode(errors="replace")
    return not _SYNTAX.search(head) and bool(_TWO_WORDS.search(head))


def advised(error: InputError, job: Job) -> InputError:
    """The error of reading a job's input. If that is plain text, the error also points to translation."""
    is_about_input = any(each.file == job.file for each in error.diagnostics)
    if not (is_about_input and job.input and is_prose(job.input)):
        return error
    diagnostics = [replace(each, message=f"{each.message}; {ADVICE}") for each in error.diagnostics[:1]]
    return InputError(f"{error.message}; {ADVICE}", [*diagnostics, *error.diagnostics[1:]])


def warn(result: Result, data: str | bytes | None, file: str) -> None:
    """To an Apertium stream, plain text is one long blank, which passes through without an error."""
    if result.format == STREAM and data and is_prose(data):
        result.warnings.append(Diagnostic("warning", ADVICE, file))


def watched(
    stream: Callable[[Iterable[bytes]], Iterator[Result]], blocks: Iterable[bytes], file: str
) -> Iterator[Result]:
    """The results of a stream. The first has the warning, if the input starts as plain text."""
    head = bytearray()

    def seen() -> Iterator[bytes]:
        for block in blocks:
            head.extend(block[: _SEEN - len(head)])
            yield block

    for number, result in enumerate(stream(seen())):
        if not number:
            warn(result, bytes(head), file)
        yield result
