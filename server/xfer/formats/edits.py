"""What rules changed in a sentence, word by word."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NamedTuple, TypeAlias

from xfer.formats.readings import Readings
from xfer.formats.visible import Change, Predicate
from xfer.formats.words import in_order, node
from xfer.jobs import Choice, Result
from xfer.terms import Term, functor, notation

Property: TypeAlias = tuple[Any, ...]
"""A fact about a word, without the word: `("lemma", "dog")`."""
_Cells: TypeAlias = Mapping[Term, Sequence[Sequence[Any]]]

_POSITION, _BLANK = ("position", 2), ("blank", 2)
_PLACING = ("position", "blank", "bound_blank", "last_blank", "chunk", "in_chunk")


class Edit(NamedTuple):
    """What all of a word's alternatives have lost and gained, and what each now has besides."""

    gone: tuple[Property, ...]
    new: tuple[Property, ...]
    alternatives: tuple[tuple[Property, ...], ...]


def edits(
    change: Change,
    format: str,
    editable: Collection[Predicate],
    varying: Collection[Predicate],
    ambiguous: Iterable[str],
) -> dict[int, Edit] | None:
    """An edit for each word that may have changed, or None if words have moved. `change` gets warnings."""
    gone: dict[Term, list[Property]] = defaultdict(list)
    new: dict[Term, list[Property]] = defaultdict(list)
    of_words: list[tuple[Term, Any]] = []
    others: list[Any] = []
    fact: Any
    for facts, found in ((change.gone, gone), (change.new, new)):
        for fact in facts:
            if (fact[0], len(fact) - 1) in editable:
                found[fact[1]].append((fact[0], *fact[2:]))
            else:
                others.append(fact)
    for context, fact in change.open:
        if (key := (fact[0], len(fact) - 1)) in varying:
            of_words.append((context, fact))
        elif key in editable:
            return None
        else:
            others.append(fact)
    if any(fact[0] in _PLACING for fact in others):
        return None
    cells = _separate(change.choices, of_words)
    if cells is None or others:
        linked = (change.choices, of_words) if cells is None else ((), ())
        choices: list[Choice] = [
            {"alternatives": names, "context": notation.show(context)} for names, context in linked[0]
        ]
        readings = Readings(Result(choices=choices, warnings=change.warnings), format, linked[1])
        if cells is None:
            cells = readings.alternatives(_word)
        readings.left_out({fact for fact in others if (fact[0], len(fact)) != ("next", 3)})
    result = {}
    of_word: _Cells = cells
    for word in {*gone, *new, *cells, *[("var", number) for number in ambiguous]}:
        if not (number := _number(word)):
            return None
        own = tuple([tuple([(f[0], *f[2:]) for f in cell]) for cell in of_word.get(word, [()])])
        result[number] = Edit(tuple(gone.get(word, ())), tuple(new.get(word, ())), own)
    return result


def take_order(change: Change, count: int, varying: Collection[Predicate]) -> list[int] | None:
    """The numbers of the words in their new order, if every reading of `count` words has the same new one.

    What that accounts for is taken out of `change`: the positions, and the deleted words' analyses.
    """
    gone: list[Any] = [fact for fact in change.gone if functor(fact) == _POSITION]
    new: list[Any] = [fact for fact in change.new if functor(fact) == _POSITION]
    if not (gone or new):
        return None
    positions: dict[Term, Term] = {node(number): str(number) for number in range(1, count + 1)}
    for _, word, _ in gone:
        del positions[word]
    for _, word, place in new:
        if word in positions or not _number(word):
            return None
        positions[word] = place
    deleted = {word for _, word, _ in gone} - positions.keys()

    def stays(fact: Any) -> bool:
        key = fact[0], len(fact) - 1
        return key != _POSITION and not (key in varying and fact[1] in deleted)

    def removed(fact: Any) -> bool:
        return stays(fact) and (fact[1] not in deleted or fact[0] in _PLACING)

    change.gone = list(filter(removed, change.gone))
    change.new = list(filter(stays, change.new))
    change.open = [each for each in change.open if stays(each[1]) or functor(each[1]) == _POSITION]
    return list(map(_number, in_order(positions)))


def take_blanks(change: Change) -> dict[int, str]:
    """The blanks that have replaced others, by their words' numbers. They are taken out of `change`."""
    gone: list[Any] = [fact for fact in change.gone if functor(fact) == _BLANK]
    new: list[Any] = [fact for fact in change.new if functor(fact) == _BLANK]
    blanks = {word: blank for _, word, blank in new if isinstance(blank, str)}
    if not new or len(blanks) < len(new) or blanks.keys() != {word for _, word, _ in gone}:
        return {}
    change.gone = [fact for fact in change.gone if fact not in gone]
    change.new = [fact for fact in change.new if fact not in new]
    return {_number(word): blank for word, blank in blanks.items()}


@lru_cache(1024)
def _number(word: Term) -> int:
    """0 for a term that is no word's node."""
    match word:
        case ("var", str(number)) if number.isascii() and number.isdigit() and len(number) < 10:
            return int(number) * (number[0] != "0")
    return 0


def _word(fact: Any) -> Any:
    return fact[1]


def _separate(choices: Sequence[tuple[list[str], Term]], facts: Sequence[tuple[Term, Any]]) -> _Cells | None:
    """The facts of each word's alternatives, if each word depends on a plain choice of its own."""
    if any(context != "1" for _, context in choices):
        return None
    choice_of = {name: names for names, _ in choices for name in names}
    cells: dict[Term, dict[str, list[Term]]] = {}
    taken: set[str] = set()
    for context, fact in facts:
        names: Any = context[1:] if isinstance(context, tuple) and context[0] == "or" else (context,)
        if (own := cells.get(fact[1])) is None:
            if names[0] in taken or names[0] not in choice_of:
                return None
            own = cells[fact[1]] = {name: [] for name in choice_of[names[0]]}
            taken.update(own)
        for name in names:
            if name not in own:
                return None
            own[name].append(fact)
    return {word: list(own.values()) for word, own in cells.items()}
