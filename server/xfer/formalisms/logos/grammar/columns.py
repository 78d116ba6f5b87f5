"""The numbers on one line of the text notation, whether they stand in fixed columns or with spaces."""

from __future__ import annotations

import re
from collections.abc import Iterator
from functools import lru_cache
from typing import NamedTuple

PATTERN_FIELDS = (("word class", 2), ("type", 3), ("form", 2))

_WORD = re.compile(r"[^\s#]+|#")
_REMARK = re.compile(r"#|/\*|\(?[^\W\d_]{2}(?![0-9-]+$)")
_NUMBER = re.compile("-?[0-9]+")
_EXACT = re.compile("=(-?[0-9]{1,5})")
_PARAMETER = re.compile("[Aa](0[1-9]|[1-9][0-9])")
_BRACKETS = re.compile(r"\s*\(\s*(-?\d{1,5})[\s,]+(-?\d{1,5})[\s,]+(-?\d{1,5})\s*\)", re.A)


class LineError(Exception):
    """A mistake at an offset of the line that is being read."""

    def __init__(self, message: str, at: int) -> None:
        super().__init__(message)
        self.message, self.at = message, at


class Number(NamedTuple):
    value: int
    at: int
    exact: bool = False
    """Written with `=`, as in `=999`: a plain value of any width, never an end mark or a parameter."""

    def marks(self, value: int) -> bool:
        return self.value == value and not self.exact


def _is_remark(text: str) -> bool:
    """Whether text is a remark. Numbers with a typing error among them are not one."""
    return next(_words(text, 0), None) is None


@lru_cache(maxsize=4096)
def action_numbers(line: str, wide: bool) -> tuple[Number, ...]:
    """The values of a VTR line. With `wide`, four or five digits by themselves are one constant."""
    numbers = []
    for word, at in _words(line, 0):
        if word[0] == "=":
            numbers.append(_exact(word, at))
        elif _NUMBER.fullmatch(word) and (len(word) < 3 or (wide and len(word) < 6 and word[0] != "-")):
            numbers.append(Number(int(word), at))
        else:
            for part, start in _cut(word, at, 3, "VTR"):
                if parameter := _PARAMETER.fullmatch(part):
                    numbers.append(Number(-1000 - int(parameter[1]), start))
                else:
                    numbers.append(_number(part, start, "a number or a parameter such as A01"))
    return tuple(numbers)


def tagset_numbers(line: str) -> list[Number]:
    numbers = []
    blanked = re.sub(r"(?i)^\s*tagset\s*=|[{}]", lambda found: " " * len(found[0]), line)
    for word, at in _words(blanked, 0):
        if word[0] == "=":
            numbers.append(_exact(word, at))
        elif word[0] == "-":
            raise LineError("expected a tagset line: each -02 in the pattern needs one", at)
        else:
            parts = _cut(word, at, 4, "tagset") if len(word) > 4 else [(word, at)]
            numbers += [_number(part, start, "a number") for part, start in parts]
    return numbers


def spaced_numbers(line: str, start: int) -> list[Number]:
    """Numbers with spaces or commas between them."""
    return [_exact("=" + word, at) for word, at in _words(line.replace(",", " "), start)]


def pattern_numbers(line: str, start: int = 0) -> list[Number]:
    """Three values for each element of an SP line."""
    if _BRACKETS.match(line, start):
        return _bracketed(line, start)
    numbers: list[Number] = []
    for word, at in _words(line, start):
        width = PATTERN_FIELDS[len(numbers) % 3][1]
        if word[0] == "=":
            numbers.append(_exact(word, at))
        elif re.fullmatch("-0[1-9]", word) or (len(word) < width and _NUMBER.fullmatch(word)):
            numbers.append(Number(int(word), at))
        else:
            done = 0
            while done < len(word):
                name, width = PATTERN_FIELDS[len(numbers) % 3]
                part = word[done : done + width]
                if len(part) < width or not _NUMBER.fullmatch(part):
                    message = f"expected a {name} of {width} characters in the pattern, not {part!r}"
                    raise LineError(message, at + done)
                numbers.append(Number(int(part), at + done))
                done += width
    if not numbers:
        raise LineError("expected a pattern, such as 01 -01 -1", len(line) - len(line.lstrip()))
    if len(numbers) % 3:
        message = f"the pattern's last element has no {PATTERN_FIELDS[len(numbers) % 3][0]}"
        raise LineError(message, numbers[-1].at)
    return numbers


def _bracketed(line: str, at: int) -> list[Number]:
    numbers = []
    while element := _BRACKETS.match(line, at):
        numbers += [Number(int(element[field]), element.start(field)) for field in (1, 2, 3)]
        at = element.end()
    rest = line[at:].lstrip()
    if not _is_remark(rest) and not re.match(r"-?\d+ [A-Za-z]{2}", rest):
        raise LineError("expected an element such as (14 -1 1)", len(line) - len(rest))
    return numbers


def _words(line: str, start: int) -> Iterator[tuple[str, int]]:
    """The words before a remark, which starts with `#`, `/*` or two letters."""
    for word in _WORD.finditer(line, start):
        if _REMARK.match(word[0]):
            return
        yield word[0], word.start()


def _cut(word: str, at: int, width: int, kind: str) -> list[tuple[str, int]]:
    if len(word) % width:
        message = f"{word[:30]!r} does not divide into {kind} values of {width} characters"
        raise LineError(message + ("" if re.search("[0-9]", word) else "; start a remark with #"), at)
    return [(word[start : start + width], at + start) for start in range(0, len(word), width)]


def _number(part: str, at: int, expected: str) -> Number:
    if not _NUMBER.fullmatch(part):
        raise LineError(f"expected {expected}, not {part!r}", at)
    return Number(int(part), at)


def _exact(word: str, at: int) -> Number:
    found = _EXACT.fullmatch(word)
    if not found or not -32768 <= int(found[1]) <= 32767:
        raise LineError(f"expected a number from -32768 to 32767, not {word[1:30]!r}", at)
    return Number(int(found[1]), at, exact=True)
