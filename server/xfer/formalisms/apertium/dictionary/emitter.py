"""A dictionary as Prolog facts, which serve both directions and every variant."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby, zip_longest

from xfer.formalisms.apertium.dictionary.details import Details
from xfer.formalisms.apertium.dictionary.letters import folded
from xfer.formalisms.apertium.dictionary.reader import Dictionary, Entry, Pair, Side
from xfer.formalisms.apertium.dictionary.regex import Regex
from xfer.formalisms.base import Compiled
from xfer.terms.prolog import quote

_PREDICATES = [
    "file/1",
    "tag/2",
    "entry/5",
    "comment/2",
    "paradigm/2",
    "lemma/3",
    "stem/3",
    "stem_length/2",
    "first_use/5",
    "weighed_by/3",
    "follows/2",
    "letters/3",
]
_DIRECTIONS = ("lr", "rl")


def emit(dictionary: Dictionary, file: str) -> Compiled:
    sections = sorted({entry.section for entry in dictionary.entries if entry.section})
    regexes = dict.fromkeys(part for e in dictionary.entries for part in e.parts if isinstance(part, Regex))
    facts = [f"file({quote(file)})"]
    facts += [f"tag({quote(tag)},{number})" for number, tag in enumerate(dictionary.tags, 1)]
    starts, states = {}, 0
    for regex in regexes:
        starts[regex] = states
        facts += _automaton(regex, states)
        states += len(regex.ranges)
    for entry in dictionary.entries:
        if entry.section:
            home = f"section({sections.index(entry.section)})"
        else:
            home = f"paradigm({quote(entry.paradigm)})"
            facts.append(f"paradigm({quote(entry.paradigm)},{entry.number})")
        parts = ",".join(_part(part, starts) for part in entry.parts)
        place = f"{entry.element.line}:{entry.element.column}"
        facts.append(f"entry({entry.number},{home},{place},[{','.join(_conditions(entry))}],[{parts}])")
        if comment := entry.element.get("c"):
            facts.append(f"comment({entry.number},{quote(comment)})")
    for direction in _DIRECTIONS:
        entries = [entry for entry in dictionary.entries if _may_serve(entry, direction)]
        facts += _index(entries, direction)
        facts += _first_uses(entries, direction)
        facts += _weighers(entries, direction)
    grouped: dict[str, list[str]] = {predicate.partition("/")[0]: [] for predicate in _PREDICATES}
    for fact in facts:
        grouped[fact[: fact.index("(")]].append(fact + ".\n")
    clauses = "".join(
        "".join(group) or f":- dynamic({predicate}).\n"
        for predicate, group in zip(_PREDICATES, grouped.values(), strict=True)
    )
    details = Details(file=file, tags=list(dictionary.tags))
    return Compiled("", len(dictionary.entries), clauses, tuple(dictionary.warnings), details)


def _automaton(regex: Regex, start: int) -> Iterator[str]:
    for state, ranges in enumerate(regex.ranges):
        yield from (f"letters({start + state},{low},{high})" for low, high in ranges)
        yield from (f"follows({start + state},{start + other})" for other in sorted(regex.follows[state]))
        if state in regex.ends:
            yield f"follows({start + state},end)"


def _part(part: Pair | Regex | str, starts: dict[Regex, int]) -> str:
    if isinstance(part, Pair):
        weight = f"{part.weight:.17e}" if part.weight else "0"
        return f"p({_side(part.left)},{_side(part.right)},{weight})"
    return f"re({starts[part]})" if isinstance(part, Regex) else f"par({quote(part)})"


def _side(side: Side) -> str:
    pieces = []
    for length, symbols in groupby(side, len):
        run = list(symbols)
        pieces += [quote("".join(run))] if length == 1 else [f"s({quote(tag)})" for tag in run]
    return f"[{','.join(pieces)}]"


def _conditions(entry: Entry) -> tuple[str, ...]:
    attributes = entry.element.attributes
    conditions = ["ignored"] if attributes.get("i") == "yes" else []
    if restriction := attributes.get("r"):
        conditions.append(f"r({restriction.lower()})" if restriction in ("LR", "RL") else "r(neither)")
    for name in ("alt", "v", "vl", "vr"):
        if value := attributes.get(name):
            conditions.append(f"{name}([{','.join(map(quote, value.split()))}])")
    return tuple(conditions)


def _may_serve(entry: Entry, direction: str) -> bool:
    return entry.element.get("i") != "yes" and entry.element.get("r") in ("", direction.upper())


def _index(entries: list[Entry], direction: str) -> Iterator[str]:
    """Index each entry by its whole lemma if a tag follows that, or else by the text that it starts with."""
    lengths = set()
    for entry in entries:
        if entry.section:
            text, is_whole = _beginning(entry, direction)
            # Index it under the empty stem, where the run time looks for entries that start with a blank.
            if text.startswith(" "):
                text, is_whole = "", False
            if not is_whole:
                lengths.add(len(text))
            yield f"{'lemma' if is_whole else 'stem'}({quote(folded(text))},{direction},{entry.number})"
    yield from (f"stem_length({direction},{length})" for length in sorted(lengths))


def _beginning(entry: Entry, direction: str) -> tuple[str, bool]:
    text = ""
    for part in entry.parts:
        if not isinstance(part, Pair):
            break
        for symbol in part.left if direction == "lr" else part.right:
            if len(symbol) > 1:
                return text, True
            text += symbol
    return text, False


def _with_needs(entries: list[Entry]) -> Iterator[tuple[Entry, tuple[str, ...]]]:
    """Each entry, with the conditions and paradigms that could keep it out of use."""
    certain_paradigms: set[str | None] = set()
    for entry in entries:
        needs = (
            *(condition for condition in _conditions(entry) if not condition.startswith("r(")),
            *(part for part in entry.parts if isinstance(part, str) and part not in certain_paradigms),
        )
        if not needs:
            certain_paradigms.add(entry.paradigm)
        yield entry, needs


def _weighers(entries: list[Entry], direction: str) -> Iterator[str]:
    """Entries share the pairs that they start with, and the first to have a pair gives it its weight.
    Where a weight lies inside a lemma, the index would not bring that first entry along."""
    weighted = {
        (entry.section, *pairs)
        for entry in entries
        if entry.section and isinstance(first := next(iter(entry.parts), None), Pair) and first.weight
        for pairs, is_end in _starts(entry, direction)
        if is_end
    }
    if not weighted:
        return
    firsts: dict[object, dict[tuple[str, ...], int]] = {start: {} for start in weighted}
    for entry, needs in _with_needs(entries):
        for pairs, _ in _starts(entry, direction):
            if (earlier := firsts.get((entry.section, *pairs))) is not None:
                yield from (f"weighed_by({entry.number},{direction},{other})" for other in earlier.values())
                if () not in earlier:
                    earlier.setdefault(needs, entry.number)


def _starts(entry: Entry, direction: str) -> Iterator[tuple[list[tuple[str, str]], bool]]:
    """One growing list of the entry's pairs before its first tag, and whether a part ends there."""
    pairs = []
    for part in entry.parts:
        if not isinstance(part, Pair):
            return
        own = list(_aligned(part, direction))
        for count, pair in enumerate(own, 1):
            if len(pair[0]) > 1:
                return
            pairs.append(pair)
            yield pairs, count == len(own)


def _first_uses(entries: list[Entry], direction: str) -> Iterator[str]:
    """Where each pair of symbols is first used. That depends on the variant, so the first use under each
    set of conditions is listed, up to one in an entry that is always in use."""
    settled: set[tuple[str, str]] = set()
    listed: set[object] = set()
    for entry, needs in _with_needs(entries):
        for pair in _pairs(entry, direction):
            if pair not in settled and (pair, needs) not in listed:
                listed.add((pair, needs))
                if not needs:
                    settled.add(pair)
                symbols = ",".join(map(_symbol, pair))
                yield f"first_use({symbols},{direction},{len(listed)},{entry.number})"


def _pairs(entry: Entry, direction: str) -> Iterator[tuple[str, str]]:
    for part in entry.parts:
        if isinstance(part, Pair):
            yield from _aligned(part, direction)
        elif isinstance(part, Regex):
            for ranges in part.ranges:
                yield from ((chr(code), chr(code)) for low, high in ranges for code in range(low, high + 1))


def _aligned(part: Pair, direction: str) -> Iterator[tuple[str, str]]:
    read, written = (part.left, part.right) if direction == "lr" else (part.right, part.left)
    return zip_longest(read, written, fillvalue="")


def _symbol(symbol: str) -> str:
    return quote(symbol) if len(symbol) > 1 else str(ord(symbol or "\0"))
