"""What counts as another spelling of a word, and the wording of the hints that `prolog/prs/why` finds."""

from __future__ import annotations

import unicodedata
from typing import Any

from xfer.formalisms.prs.events import opened
from xfer.terms import arguments, functor
from xfer.terms.notation import show
from xfer.text.composition import code_points
from xfer.text.lookalikes import as_seen

_QUOTES = "'\"`\u2018\u2019\u201a\u201c\u201d\u201e\u00ab\u00bb"
_JOINERS = str.maketrans("- ", "__")


def skeleton(word: str) -> str:
    """What is left of a word without its quotes, letter case, accents and invisible characters."""
    return _plain_letters(_unquoted(word).casefold()).translate(_JOINERS)


def _unquoted(word: str) -> str:
    return word[1:-1] if len(word) > 2 and word[0] in _QUOTES and word[-1] in _QUOTES else word


def _plain_letters(word: str) -> str:
    if word.isascii():
        return word
    parts = unicodedata.normalize("NFKD", as_seen(word))
    return "".join(
        char for char in parts if unicodedata.category(char) != "Cf" and not "\u0300" <= char <= "\u036f"
    )


def of_repair(wanted: Any, repair: Any, found: Any) -> str:
    fact, (name, arity) = show(opened(found)), functor(found) or ("", 0)
    match repair:
        case ("spelling", pairs):
            differences = (_difference(written, other) for _, written, other in dict.fromkeys(pairs.items))
            return f"there is {fact}: {'; '.join(differences)}"
        case "swapped":
            return f"there is {fact}, with the arguments swapped"
        case "arity":
            own = len(arguments(wanted))
            return f"there is {fact}: {show(name)} has {arity} argument{'s' * (arity != 1)} there, not {own}"
        case "undeclared":
            return f"there is {fact} in a table, but that is declared after this rule"
    return f"there is {fact}, with the similar predicate {show(name)}"


def _difference(written: Any, found: Any) -> str:
    one, other = (each if isinstance(each, str) else show(each) for each in (written, found))
    pair, kinds = f"{show(written)} and {show(found)}", []
    if (_unquoted(one) == one) != (_unquoted(other) == other) or _unquoted(one) == _unquoted(other):
        kinds.append("quotes, which are part of an atom")
    one, other = _unquoted(one), _unquoted(other)
    if _plain_letters(one).translate(_JOINERS) != _plain_letters(other).translate(_JOINERS):
        kinds.append("letter case")
    one, other = one.lower(), other.lower()
    if one.translate(_JOINERS) != other.translate(_JOINERS):
        kinds.append(f"Unicode spelling ({_own_letters(one, other)} against {_own_letters(other, one)})")
    elif one != other:
        kinds.append("a hyphen, an underscore or a space")
    return f"{pair} differ in {' and in '.join(kinds)}"


def _own_letters(word: str, other: str) -> str:
    """The code points of the part that two words do not share."""
    while word and other and word[0] == other[0]:
        word, other = word[1:], other[1:]
    while word and other and word[-1] == other[-1]:
        word, other = word[:-1], other[:-1]
    return code_points(word) or "nothing"


def of_option(change: Any, facts: Any, applies: str) -> str:
    """What a rerun with another option showed."""
    there = ", ".join(show(opened(fact)) for fact in facts.items)
    match change:
        case ("option", "no_select", _):
            how, where = "with the option no_select=1", "is in a reading that the input's select removed"
        case ("option", name, value):
            how = f"with the option {name}={value}"
            where = f"is hidden by {name}={1 - int(value)}"
        case "unselected":
            how, where = "without `select`", "is in a reading that the request's `select` removed"
        case _:
            how, where = "when every rule is switched on", "needs a rule that is switched off"
    if applies == "true":
        return (f"{there} {where}; " if there else "") + f"the rule applies {how}"
    return f"{there} {where}; but the rule does not apply {how} either"
