"""Compiles a replacement to the plan that `prolog/sentrans/replacement.pl` carries out."""

from __future__ import annotations

from itertools import takewhile

from xfer.formalisms.sentrans.sequences import Sequences
from xfer.formalisms.sentrans.syntax import Part, Program, Rule, root, units


def plan(rule: Rule, program: Program, code: Sequences) -> str:
    parts = list(rule.replacement or ())
    groups = units(rule.match)
    slots = [number for number, unit in enumerate(groups, 1) for _ in unit]
    inner = [number for number, unit in enumerate(groups, 1) if unit[0].form != "edge"] or [1]
    first, last = groups[inner[0] - 1], groups[inner[-1] - 1]
    opening = inner[0] if not root(first) and first[0].kind == "s" else None
    closing = inner[-1] if not root(last) and last[-1].kind == "p" else None

    strips = {}
    for index, element in enumerate(rule.match):
        if element.kind != "r" and element.names is not None and not element.negated:
            names = f"is({code.atom(element.names[0])})" if len(element.names) == 1 else None
            names = names or f"in(Module:{code.members(element.names)})"
            way = "hole" if slots[index] in (opening, closing) else "close"
            strips[index] = f"strip({slots[index]}, {element.kind}, {names}, {way}, Found{index})"

    def term(part: Part) -> str:
        new = part.element
        if part.refers_to is not None:
            if new.kind == "r":
                return f"span({slots[part.refers_to]})"
            found = f"Found{part.refers_to}" if part.refers_to in strips else "none"
            return f"affix({found}, {slots[part.refers_to]})"
        name = (new.names or (new.has or "",))[0]
        if new.form == "mark":
            return f"mark({'f' if name in program.marks['bpunc'] else 'n'}, {code.atom(name)})"
        if new.kind in "ps":
            return f"affix(m({new.kind}, {code.atom(name)}, '', []), 0)"
        category = (
            code.atom((new.categories or ("",))[0]) if part.donor is None else f"of({slots[part.donor]})"
        )
        return f"{'word' if new.kind == 'r' else 'compound'}({code.atom(name)}, {category})"

    def terms(some: list[Part]) -> str:
        return f"[{', '.join(map(term, some))}]"

    has_new_root = any(part.refers_to is None and part.element.kind == "r" for part in parts)
    is_insertion = any(part.refers_to is not None and part.element.kind == "r" for part in parts[1:])
    passes_capital = has_new_root and not (parts[0].refers_to is None and is_insertion)
    head, tail = [], []
    if opening:
        suffixes = list(takewhile(lambda part: part.element.kind == "s", parts))
        head, parts = [f"host({opening}, s, {terms(suffixes)})"], parts[len(suffixes) :]
    if closing:
        prefixes = list(takewhile(lambda part: part.element.kind == "p", parts[::-1]))[::-1]
        tail, parts = [f"host({closing}, p, {terms(prefixes)})"], parts[: len(parts) - len(prefixes)]
    laid = ", ".join([*head, *map(term, parts), *tail])
    flags = f"{bool(parts)}, {passes_capital}".lower()
    return f"plan([{', '.join(strips.values())}], [{laid}], {flags})"
