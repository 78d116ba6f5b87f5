"""Finds the macros that call themselves. That is legal, so long as it ends."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from xfer.formalisms.apertium.document import Element

_MOST_NAMED = 5


def called(macros: Mapping[str, Element], call: Element) -> Element:
    """For a name that it does not know, Apertium calls the file's first macro."""
    return macros.get(call.get("n")) or min(macros.values(), key=lambda each: (each.line, each.column))


def loops(macros: Mapping[str, Element]) -> dict[Element, str]:
    """A `call-macro` on each circle of calls, with words that name the circle."""

    def calls(macro: Element) -> Iterator[Element]:
        return (element for element in macro.walk() if element.tag == "call-macro")

    found: dict[Element, str] = {}
    seen: set[Element] = set()
    for start in sorted(macros.values(), key=lambda each: (each.line, each.column)):
        if start in seen:
            continue
        seen.add(start)
        path, depths = [(start, calls(start))], {start: 0}
        while path:
            if (call := next(path[-1][1], None)) is None:
                del depths[path.pop()[0]]
            elif (macro := called(macros, call)) in depths:
                others = path[depths[macro] + 1 : depths[macro] + _MOST_NAMED + 2]
                found[call] = _circle(macro, [each for each, _ in others])
            elif macro not in seen:
                seen.add(macro)
                depths[macro] = len(path)
                path.append((macro, calls(macro)))
    return found


def _circle(macro: Element, others: list[Element]) -> str:
    names = ", ".join(f"`{each.get('n')}`" for each in others[:_MOST_NAMED])
    more = " and others" if len(others) > _MOST_NAMED else ""
    return f"the macro `{macro.get('n')}` calls itself" + (f" through {names}{more}" if others else "")
