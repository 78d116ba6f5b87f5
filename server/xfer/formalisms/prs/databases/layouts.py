"""A source as `external_db` lists it: a file's name, or `table(File, Option, ...)`."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from xfer.formalisms.prs.databases.records import Layout, separator
from xfer.formalisms.prs.syntax import Mistake, Place
from xfer.terms import Term
from xfer.terms.notation import show

_OPTIONS = "header, no_header, skip(Lines), sheet(Name) or separator(Character)"


def read(source: Term, place: Place) -> tuple[Term, Layout]:
    if not (isinstance(source, tuple) and source[0] == "table"):
        return source, Layout()
    given: dict[str, Any] = {}
    for option in source[2:]:
        name, value = _option(option, place)
        if given.setdefault(name, value) != value:
            raise Mistake(f"this table has two values for {name}; list the file once for each", place)
    return source[1], Layout(**given)


def _option(option: Term, place: Place) -> tuple[str, object]:
    match option:
        case "header" | "no_header":
            return "header", option == "header"
        case ("skip", str(lines)) if lines.isascii() and lines.isdigit() and len(lines) < 10:
            return "skip", int(lines)
        case ("sheet", str(name)):
            return "sheet", name
        case ("separator", str(name)):
            try:
                return "separator", separator(name)
            except ValueError as error:
                raise Mistake(str(error), place) from None
    raise Mistake(f"an option of a table is {_OPTIONS}, but this is {show(option)}", place)


def written(path: str, layout: Mapping[str, Any]) -> Term:
    options: list[Term] = [(name, str(value)) for name, value in layout.items() if value and name != "header"]
    if layout["header"] is not None:
        options.append("header" if layout["header"] else "no_header")
    return ("table", path, *options) if options else path
