"""Decides which elements of a replacement refer to the match, and checks the new ones."""

from __future__ import annotations

from dataclasses import replace

from xfer.formalisms.sentrans.elements import Mistake
from xfer.formalisms.sentrans.syntax import Element, Part, root, units


def link(
    match: tuple[Element, ...], replacement: tuple[Element, ...]
) -> tuple[tuple[Element, ...], tuple[Part, ...]]:
    """The match, and the parts of the replacement.

    In `A- -B > C- -D`, the word that bears the affixes is not written, so it is added to both sides.
    """
    if len(units(match)) == 1 and match[0].kind == "p" != match[-1].kind and not root(match + replacement):
        match, replacement = _with_host(match), _with_host(replacement)
    parts = [_part(match, replacement, index) for index in range(len(replacement))]
    referred = {part.refers_to for part in parts}
    donors = (
        (index, each)
        for index, each in enumerate(match)
        if index not in referred and each.names and each == Element(each.kind, names=each.names, tag=each.tag)
    )
    for index, part in enumerate(parts):
        new = part.element
        if part.refers_to is None and new.kind in "rc" and new.form == "word" and not new.categories:
            donor = next((place for place, each in donors if each.kind == new.kind), None)
            if donor is None:
                name = (new.names or (new.has,))[0]
                message = f"the new root {name} needs a category declared with \\ca, as in N={name}"
                raise Mistake(message, new.offset)
            parts[index] = replace(part, donor=donor)
    return match, tuple(parts)


def _with_host(affixes: tuple[Element, ...]) -> tuple[Element, ...]:
    prefixes = tuple(each for each in affixes if each.kind == "p")
    return (*prefixes, Element(), *(each for each in affixes if each.kind != "p"))


def _part(match: tuple[Element, ...], replacement: tuple[Element, ...], index: int) -> Part:
    element = replacement[index]
    places = [place for place, each in enumerate(match) if each == element]
    earlier = replacement[:index].count(element)
    if earlier < len(places):
        return Part(element, places[earlier])
    if places and element.kind != "r":
        return Part(element, places[-1])
    faults = (
        (places, "is used more often than it is matched, and only an affix can be copied"),
        (element.optional, "is optional, and the match has no element written the same way"),
        (
            element.classes or element.pattern,
            "is not in the match, and a class or a pattern cannot be inserted",
        ),
        (element.tag, "is not in the match, and a new element cannot have a tag"),
        (element.negated or element.repeated or element.form == "gap", "is not in the match"),
        (not (element.names or element.has), "is not in the match, and a bare category cannot be inserted"),
    )
    for is_faulty, message in faults:
        if is_faulty:
            raise Mistake(f"{element.text} {message}", element.offset)
    return Part(element)
