"""Compares JSON outputs by their values. What the expected output leaves out is not compared."""

from __future__ import annotations

import json
from collections.abc import Iterator
from typing import Any

from xfer.errors import InputError
from xfer.formalisms.logos.input import json_input

_SHOWN = 8


def difference(expected: str, actual: str, file: str) -> list[str]:
    """A line for each difference. `file` holds `expected`."""
    wanted, found = (list(json_input.values(text, file)) for text in (expected, actual))
    for value, offset in wanted:
        if not (isinstance(value, dict) and (value.get("passes") or "opadr" in value or value.get("res"))):
            raise InputError.at("expected an object with `passes`, `opadr` or `res`", file, expected, offset)
    if len(wanted) != len(found):
        return [f"expected {len(wanted)} sentence(s), but there are {len(found)}"]
    return [
        f"sentence {number}: {line}"
        for number, ((one, _), (other, _)) in enumerate(zip(wanted, found, strict=True), 1)
        for line in differences(one, other)
    ]


def differences(wanted: Any, found: Any, path: str = "") -> Iterator[str]:
    if isinstance(wanted, dict) and isinstance(found, dict):
        for key, value in wanted.items():
            place = f"{path}.{key}".lstrip(".")
            if key not in found:
                yield f"{place} is missing"
            elif place == "input" and isinstance(value, str):
                yield from differences(value.split(), found[key].split(), place)
            else:
                yield from differences(value, found[key], place)
    elif isinstance(wanted, list) and isinstance(found, list) and wanted != found:
        pairs = enumerate(zip(wanted, found, strict=False))
        at = next((at for at, (one, other) in pairs if one != other), min(len(wanted), len(found)))
        yield f"{path} from item {at + 1}: expected {_part(wanted, at)}, found {_part(found, at)}"
    elif wanted != found:
        yield f"{path}: expected {json.dumps(wanted)[:80]}, found {json.dumps(found)[:80]}"


def _part(items: list[Any], start: int) -> str:
    shown = " ".join(json.dumps(item, ensure_ascii=False) for item in items[start : start + _SHOWN])
    return shown + " ..." * (len(items) > start + _SHOWN) or "no more"
