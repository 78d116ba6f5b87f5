"""Which of Apertium's programs can serve one text after another, and what makes them remember one.

Under `-z` a program answers each text that a NUL ends. Most then start afresh. The exceptions:

- The transfer programs keep their variables, and so does `rtx-proc` if its rules have any.
- The HMM tagger meets words whose set of possible tags it was not trained on. If a known set includes that
  one and is smaller than the set for unknown words, it takes the place of the latter for good.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeVar

_T = TypeVar("_T")

_FORGETFUL = ("lt-proc", "hfst-proc", "cg-proc", "lrx-proc", "lsx-proc", "apertium-pretransfer")
_FILTERS = ("apertium-posttransfer", "apertium-wblank-attach", "apertium-wblank-detach")
_NEW_CLASS = re.compile(rb"^New ambiguity class: \{(.*)\}$", re.M)


@dataclass(frozen=True)
class Habit:
    flags: tuple[str, ...] = ("-z",)
    """What makes the program answer one text after another."""
    remembers: Callable[[bytes], bool] | None = None
    """Whether a text has changed the program, given what that printed on standard error."""


def is_by_word(command: Sequence[str]) -> bool:
    """Whether a program copies blanks, and answers each word whatever its neighbours are."""
    return (
        os.path.basename(command[0]) == "lt-proc" and len(command) == 3 and command[1] in ("-b", "-g", "-n")
    )


def of(command: Sequence[str], folder: str | None) -> Habit | None:
    """None for a program that must be started anew for each text."""
    program, data = os.path.basename(command[0]), os.path.join(folder or "", command[-1])
    if program in _FORGETFUL or program in _FILTERS:
        return Habit()
    try:
        if program == "apertium-tagger":
            return _tagger("".join(word for word in command if word.startswith("-")), data)
        if program == "rtx-proc" and not _sets_variables(_Numbers(data)):
            return Habit()
    except (OSError, StopIteration, IndexError, ValueError):
        pass  # It is no file that xfer can read. The program itself will say if that matters.
    return None


class _Numbers:
    """A compiled file of Apertium's. The first two bits of a number say how many more bytes it has."""

    def __init__(self, path: str) -> None:
        with open(path, "rb") as file:
            self._bytes = iter(file.read())

    def one(self) -> int:
        more, value = divmod(next(self._bytes), 64)
        for _ in range(more):
            value = value << 8 | next(self._bytes)
        return value

    def many(self, item: Callable[[], _T]) -> list[_T]:
        return [item() for _ in range(self.one())]

    def string(self) -> list[int]:
        return self.many(self.one)


def _tagger(flags: str, model: str) -> Habit | None:
    if set(flags) - set("-gpfmz"):  # It is not the HMM tagger. The perceptron goes a sentence at a time.
        return Habit() if set(flags) <= set("-gpfmzx") else None
    file = _Numbers(model)
    open_class = file.string()
    file.many(lambda: (file.one(), file.one()))  # Forbidden sequences.
    tags = ["".join(map(chr, name)).encode(errors="replace") for name in file.many(file.string)]
    if any(number >= len(tags) for _, number in file.many(lambda: (file.string(), file.one()))):
        return None  # The tagger could not print the name of such a tag.
    file.many(lambda: (file.one(), file.string()))  # Enforced sequences.
    file.many(file.string)  # Preferences.
    file.many(lambda: (file.string(), file.one()))  # Constants.
    classes = [each for each in file.many(file.string) if len(each) < len(open_class)]
    smaller = [{tags[tag] for tag in each if tag < len(tags)} for each in classes]

    def remembers(errors: bytes) -> bool:
        met = [set(names.split(b",")) for names in set(_NEW_CLASS.findall(errors))]
        return any(new <= known for new in met for known in smaller)

    return Habit(("-z", "-d"), remembers)


def _sets_variables(file: _Numbers) -> bool:
    """Whether the bytecode of `rtx-proc`'s rules stores a string or a chunk in a variable."""
    file.one()
    rules = file.many(lambda: (file.one(), file.string())[1])
    for code in rules + file.many(file.string):
        at = 0
        while at < len(code):
            if code[at] in map(ord, "$6k"):  # `k` is a jump of later versions, whose length is not known.
                return True
            at += 2 + code[at + 1] if code[at] == ord("s") else 2 if code[at] in map(ord, "ijJ?") else 1
    return False
