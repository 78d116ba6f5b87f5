"""State facts and the history queue, between their JSON form and Prolog's."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from xfer.errors import InputError
from xfer.limits import Limits
from xfer.terms import List, Term, functor, notation
from xfer.terms.prolog import from_prolog, to_prolog
from xfer.text.composition import composed


def state(facts: Sequence[str] | None, limits: Limits) -> str:
    """A Prolog list of `state/1` facts. A bare term is put inside one."""
    if not facts:
        return "[]"
    terms = _terms(facts, "state", limits)
    return to_prolog(
        List(tuple(term if functor(term) == ("state", 1) else ("state", term) for term in terms))
    )


def history(entries: Sequence[Mapping[str, Any]] | None, limits: Limits) -> str:
    """A Prolog list for `prolog/prs/history.pl`."""
    if not entries:
        return "[]"
    terms = []
    for index, entry in enumerate(entries):
        field = f"history[{index}]"
        if not isinstance(entry, Mapping) or not {"id", "facts"} <= set(entry) <= {"id", "facts", "choices"}:
            raise InputError(
                f'{field}: expected an object with "id" and "facts", and at most "choices" besides'
            )
        (name,) = _terms([entry["id"]], f"{field}.id", limits)
        lists = (List(_terms(entry.get(key, ()), f"{field}.{key}", limits)) for key in ("facts", "choices"))
        terms.append(("entry", name, *lists))
    return composed(to_prolog(List(tuple(terms))))


def history_entry(name: str, facts: str, choices: str) -> dict[str, Any]:
    """The fields of a `history` record, as the reply has them."""
    return {
        "id": notation.of_prolog(name),
        "facts": list(map(notation.show, from_prolog(facts).items)),
        "choices": list(map(notation.show, from_prolog(choices).items)),
    }


def _terms(texts: Any, field: str, limits: Limits) -> tuple[Term, ...]:
    if not isinstance(texts, list | tuple) or not all(isinstance(text, str) for text in texts):
        raise InputError(f"{field}: expected strings in rule notation")
    terms = []
    for text in texts:
        try:
            terms.append(notation.parse(text, limits.max_nesting))
        except notation.NotationError as error:
            raise InputError(f"{field}: {error.message}, in {text[:80]!r}") from None
    return tuple(terms)
