"""The separate structures in the files of a batch."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from xfer import formalisms
from xfer.errors import Diagnostic, XferError
from xfer.jobs import Result, Ruleset


class Input(NamedTuple):
    """One structure, which starts on `line` of `file`."""

    text: str | bytes
    file: str
    line: int
    number: int = 1
    """Its place among the file's structures."""
    format: str | None = None
    """That of its file, if that has been settled."""

    def place(self, result: Result) -> None:
        """Make the lines and sentences of a result's reports count from the start of the file."""
        for report in result.reports():
            if "sentence" in report or self.number > 1:
                if (sentence := report.get("sentence", 1)) == 1:
                    report.setdefault("input_line", 1)
                report["sentence"] = sentence + self.number - 1
            if "input_line" in report:
                report["input_line"] += self.line - 1

    def locate(self, diagnostic: Diagnostic) -> Diagnostic:
        """Lines count from the start of the file, and a message about a rule says which input it is for."""
        where = self.file if self.line == 1 else f"{self.file}:{self.line}"
        if diagnostic.file is None:
            return replace(diagnostic, file=where)
        if diagnostic.file == self.file:
            return replace(diagnostic, line=diagnostic.line and diagnostic.line + self.line - 1)
        if diagnostic.file.startswith(self.file + ": "):
            return replace(diagnostic, file=where + diagnostic.file.removeprefix(self.file))
        return replace(diagnostic, message=f"{diagnostic.message} (input {where})")

    def blame(self, error: XferError) -> XferError:
        """The same error, located in this input."""
        error.diagnostics = tuple(map(self.locate, error.diagnostics or [Diagnostic("error", error.message)]))
        return error


def inputs(
    chain: Sequence[Ruleset],
    paths: Iterable[str],
    read: Callable[[str], tuple[str, bytes]],
    format: str | None,
) -> Iterator[Input | XferError]:
    """The structures in some files, each read whole. An error stands in for a file that cannot be read."""
    for path in paths:
        try:
            name, data = read(path)
        except XferError as error:
            yield error
        else:
            yield from in_blocks(chain[0].formalism, name, [data], format)


def in_blocks(
    formalism: str, file: str, blocks: Iterable[bytes], format: str | None
) -> Iterator[Input | XferError]:
    """The structures of one file of any size. An error stands in for what cannot be read of it."""
    try:
        for number, (text, line) in enumerate(formalisms.get(formalism).documents(blocks, file, format), 1):
            yield Input(text, file, line, number)
    except XferError as error:
        yield error
