"""Warnings about attributes and values that lt-comp passes over in silence."""

from __future__ import annotations

from collections.abc import Iterator

from xfer.errors import Diagnostic
from xfer.formalisms.apertium.document import Element

_ATTRIBUTES = {
    "dictionary": {"type"},
    "section": {"id", "type"},
    "e": {"r", "lm", "a", "i", "slr", "srl", "alt", "v", "vl", "vr", "w"},
    "g": {"i"},
    **{tag: {"n"} for tag in ("sdef", "pardef", "par", "s")},
}
_VALUES = {
    ("dictionary", "type"): (("standard",), "the dictionary is read as a standard one"),
    ("section", "type"): (("standard", "inconditional", "postblank", "preblank"), "its entries are used"),
    ("e", "i"): (("yes", "no"), "it does not leave the entry out"),
}


def oddities(root: Element) -> list[Diagnostic]:
    """One warning for each kind, where it first occurs."""
    found: dict[str, list[Element]] = {}
    for element in root.walk():
        if element.attributes and (element.tag != "s" or len(element.attributes) > 1):
            for message in _messages(element):
                found.setdefault(message, []).append(element)
    return [
        first.diagnostic("warning", f"{message} (and {len(others)} more like it)" if others else message)
        for message, (first, *others) in found.items()
    ]


def _messages(element: Element) -> Iterator[str]:
    tag = element.tag
    for name, value in element.attributes.items():
        if name not in _ATTRIBUTES.get(tag, ()):
            if name != "c" and ":" not in name and name != "xmlns":
                yield f"<{tag}> has no attribute {name}, so it has no effect"
        elif (tag, name) in _VALUES:
            values, effect = _VALUES[tag, name]
            if value not in values:
                yield f'{name}="{value}" is not {" or ".join(values)}; {effect}'
        elif name == "w" and ("_" in value or not value.isascii()):
            yield f'lt-comp does not read w="{value}" as xfer does; write it with the digits 0 to 9 alone'
        elif name == "w" and not any(child.tag in ("p", "i", "ig") for child in element.children):
            yield "a weight has no effect on an entry without a <p> or an <i>"
    if tag == "par" and (element.children or element.text.strip()):
        yield "what stands inside a <par> has no effect"
    if tag == "sdef" and element.get("n") == "ANY_CHAR":
        yield "<ANY_CHAR> is an ordinary tag here, while lt-proc lets it match any symbol"
