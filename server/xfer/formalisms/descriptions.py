"""What the formalisms declare, as data and as help text."""

from __future__ import annotations

from typing import Any

from xfer import formalisms
from xfer.formalisms.base import Formalism
from xfer.formalisms.options import Option


def as_json() -> list[dict[str, Any]]:
    return [
        {
            "name": each.name,
            "summary": each.summary,
            "reads": list(each.reads),
            "writes": list(each.writes),
            "serves": list(each.serves),
            "options": [
                {"name": one.name, "type": one.type.expected, "default": _default(one), "help": one.help}
                for one in each.options
            ],
        }
        for each in _listed()
    ]


def as_text() -> str:
    """It reads well both in a terminal and as Markdown."""
    lines = []
    for each in _listed():
        formats = f"Reads {', '.join(each.reads)}. Writes {', '.join(each.writes)}."
        lines += [f"{each.name}: {each.summary}. {formats}", ""]
        for one in each.options:
            default = "" if one.default is None else f"; default {_default(one)}"
            lines.append(f"- {one.name} ({one.type.expected}{default}): {one.help}")
        lines += [""] * bool(each.options)
    return "\n".join(lines)


def formats() -> list[str]:
    return list(dict.fromkeys(name for each in _listed() for name in (*each.reads, *each.writes)))


def _listed() -> list[Formalism]:
    return sorted(formalisms.every(), key=lambda each: each.family is not None)


def _default(option: Option) -> str | None:
    if option.default is None:
        return None
    return str(int(option.default) if isinstance(option.default, bool) else option.default)
