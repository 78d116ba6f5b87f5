"""The expressions of `<re>`, as automata with a state for each letter or class that is written."""

from __future__ import annotations

from dataclasses import dataclass

from xfer.formalisms.apertium.document import Element

_RESERVED = frozenset("()[]*?+-^\\|")


@dataclass(frozen=True)
class _Span:
    """The states that a subexpression can start and end in."""

    first: frozenset[int] = frozenset()
    last: frozenset[int] = frozenset()
    optional: bool = True


class Regex:
    """State 0 is the start. Every other state is entered by reading a character in its `ranges`."""

    def __init__(self, element: Element) -> None:
        self._element, self._text, self._at = element, element.text, 0
        self.ranges: list[list[tuple[int, int]]] = [[]]
        self.follows: list[set[int]] = [set()]
        whole = self._alternatives()
        if self._next():
            raise self._expected("the end")
        self.follows[0] |= whole.first
        self.ends = whole.last | {0} if whole.optional else whole.last

    def _next(self) -> str:
        return self._text[self._at : self._at + 1]

    def _take(self, char: str) -> bool:
        found = self._next() == char
        self._at += found
        return found

    def _expected(self, what: str) -> Exception:
        return self._element.error(f"expected {what} at character {self._at + 1} of this regular expression")

    def _alternatives(self) -> _Span:
        span = self._sequence()
        while self._take("|"):
            other = self._sequence()
            span = _Span(span.first | other.first, span.last | other.last, span.optional or other.optional)
        return span

    def _sequence(self) -> _Span:
        span = self._repetition()
        while self._next() not in ("", "|", ")"):
            other = self._repetition()
            self._link(span, other)
            span = _Span(
                span.first | other.first if span.optional else span.first,
                span.last | other.last if other.optional else other.last,
                span.optional and other.optional,
            )
        return span

    def _link(self, before: _Span, after: _Span) -> None:
        for state in before.last:
            self.follows[state] |= after.first

    def _repetition(self) -> _Span:
        span = self._term()
        sign = next((sign for sign in "*+?" if self._take(sign)), None)
        if sign in ("*", "+"):
            self._link(span, span)
        return _Span(span.first, span.last, span.optional or sign in ("*", "?"))

    def _term(self) -> _Span:
        if self._take("("):
            span = self._alternatives()
            if not self._take(")"):
                raise self._expected(")")
            return span
        if not self._take("["):
            code = self._letter()
            return self._state([(code, code)], False)
        negated = self._take("^")
        ranges: list[tuple[int, int]] = []
        while not ((ranges or negated) and self._take("]")):
            low = self._letter()
            high = self._letter() if self._take("-") else low
            if high < low:
                raise self._expected("a rising range")
            ranges.append((low, high))
        if negated:  # In lttoolbox this is the rest of Latin-1, and it matches the empty text too.
            ranges = [(code, code) for code in range(1, 256) if not any(a <= code <= b for a, b in ranges)]
        return self._state(sorted(ranges), negated)

    def _state(self, ranges: list[tuple[int, int]], optional: bool) -> _Span:
        states = frozenset([len(self.ranges)])
        self.ranges.append(ranges)
        self.follows.append(set())
        return _Span(states, states, optional)

    def _letter(self) -> int:
        escaped = self._take("\\")
        char = self._next()
        if not char or escaped != (char in _RESERVED):
            raise self._expected("one of ()[]*?+-^\\| after the backslash" if escaped else "a letter")
        self._at += 1
        return ord(char)
