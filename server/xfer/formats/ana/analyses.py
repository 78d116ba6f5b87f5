"""One reading of a word: its values in the fields of a record, and its facts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence

from xfer.errors import RunError
from xfer.formats.ana.syntax import NAME
from xfer.formats.readings import brief
from xfer.formats.words import in_order, set_once, text_of
from xfer.terms import Term

_TEXTS = {"d": "decomposition", "u": "underlying"}
_SLOTTED = {"cat": "morpheme_cat", "p": "property", "fd": "feature"}
FACTS = {
    *((name, 2) for name in ("cat", "failure", *_TEXTS.values())),
    *((name, 3) for name in ("root", "prefix", "suffix", *_SLOTTED.values())),
    ("compound", 4),
}


def facts(word: Term, values: Mapping[str, str], failed: bool) -> list[Term]:
    """A mistake in `\\a` is a ValueError."""
    found: list[Term] = [(name, word, values[marker]) for marker, name in _TEXTS.items() if values[marker]]
    slots: list[Term] = []
    category, _, categories = values["cat"].replace("\t", " ").strip(" ").partition(" ")
    if failed:
        found.append(("failure", word, values["a"]))
    else:
        counts: dict[str, int] = defaultdict(int)
        for kind, *names in _morphemes(values["a"]):
            counts[kind] += 1
            if kind == "root":
                category = category or names[0]
            place = () if kind == "root" else (str(counts[kind]),)
            found.append((kind, word, *place, *names))
            slots.append((kind, *place) if place else kind)
    if category:
        found.append(("cat", word, category))
    for marker, name in _SLOTTED.items():
        for index, part in enumerate((categories if marker == "cat" else values[marker]).split("=")):
            slot = slots[index] if index < len(slots) else ("extra", str(index + 1 - len(slots)))
            found += [(name, word, slot, each) for each in NAME.findall(part)]
    return list(dict.fromkeys(found))


def _morphemes(analysis: str) -> list[tuple[str, ...]]:
    names = NAME.findall(analysis)
    found: list[tuple[str, ...]] = []
    while "<" in names:
        start = names.index("<")
        end = names.index(">") if ">" in names else 0
        inside = names[start + 1 : end]
        if not inside or len(inside) % 2 or "<" in inside:
            raise ValueError("roots are written < Category root >, with a category for each")
        found += [("prefix", name) for name in names[:start]]
        for pair in zip(inside[::2], inside[1::2], strict=True):
            found.append(("compound" if any(each[0] == "root" for each in found) else "root", *pair))
        names = names[end + 1 :]
    if not found or ">" in names:
        raise ValueError("an analysis is written PREFIX < Category root > SUFFIX, or %0%word% for a failure")
    return found + [("suffix", name) for name in names]


def values(word: Term, own: Sequence[Term], like: Mapping[str, str]) -> dict[str, str]:
    """The fields of a reading that has a root or a failure. `like` is the input's most similar reading."""
    rows: dict[str, list[tuple[Term, ...]]] = defaultdict(list)
    for fact in own:
        assert isinstance(fact, tuple)
        rows[fact[0]].append(fact[2:])

    def one(name: str, column: int = 0) -> str:
        seen: dict[Term, Term] = {}
        for row in rows[name]:
            set_once(seen, word, row[column], name)
        return text_of(seen.get(word, ""))

    found = {marker: one(name) for marker, name in _TEXTS.items()}
    slots: list[Term] = []
    if rows["failure"]:
        if any(rows[kind] for kind in ("root", "prefix", "compound", "suffix")):
            raise RunError(f"{brief(word)} has both a failure and morphemes; remove the one or the others")
        found["a"] = one("failure")
    else:
        rows["root"] = [("1", one("root"), one("root", 1))]
        names: list[str] = []
        for kind, bracket in (("prefix", ["<"]), ("root", []), ("compound", [">"]), ("suffix", [])):
            for _, place, *parts in _ordered(kind, rows[kind]):
                names += [_name(part, word) for part in parts]
                slots.append(kind if kind == "root" else (kind, place))
            names += bracket
        found["a"] = " ".join(names)
    for marker, name in _SLOTTED.items():
        found[marker] = _slotted(word, slots, rows[name], like.get(marker, ""))
    category = one("cat") and _name(one("cat"), word)
    if not rows["morpheme_cat"]:
        implied = not like.get("cat") and category == one("root", 1)
        found["cat"] = "" if implied else category
    elif category:
        found["cat"] = f"{category} {found['cat']}"
    else:
        raise RunError(f"{brief(word)} has a morpheme_cat, so it needs a cat")
    return found


def _ordered(kind: str, rows: Sequence[tuple[Term, ...]]) -> list[tuple[Term, ...]]:
    by_term: dict[Term, tuple[Term, ...]] = {(kind, *row): (kind, *row) for row in rows}
    return [by_term[term] for term in in_order({term: row[1] for term, row in by_term.items()})]


def _slotted(word: Term, slots: list[Term], rows: Sequence[tuple[Term, ...]], old: str) -> str:
    """The value of `\\p` or `\\fd`, morpheme by morpheme. What belonged to a deleted morpheme is dropped."""
    if not rows and not old:
        return ""
    order = {name: index for index, name in enumerate(NAME.findall(old.replace("=", " ")))}
    names: dict[Term, list[str]] = defaultdict(list)
    extras = 0
    for slot, name in rows:
        match slot:
            case ("extra", str(number)) if number.isascii() and number.isdigit() and len(number) < 4:
                extras = max(extras, int(number))
            case "root" | ("prefix" | "compound" | "suffix", _):
                pass
            case _:
                raise RunError(
                    f"{brief(slot)} names no morpheme of {brief(word)}; "
                    "write root, prefix(Place), compound(Place) or suffix(Place)"
                )
        names[slot].append(_name(name, word, "="))
    return "=".join(
        " ".join(sorted(names[slot], key=lambda name: (order.get(name, len(order)), name)))
        for slot in [*slots, *(("extra", str(number + 1)) for number in range(extras))]
    )


def _name(term: Term, word: Term, separator: str = " ") -> str:
    text = text_of(term)
    if not NAME.fullmatch(text) or separator in text or text in ("<", ">"):
        raise RunError(f"ana cannot hold {text[:40]!r} as a name in the analysis of {brief(word)}")
    return text
