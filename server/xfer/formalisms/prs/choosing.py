"""Asks `prolog/prs/ranking/choosing.pl` what some picks leave of each stage, and reads its answer."""

from __future__ import annotations

from typing import Any

from xfer.errors import InputError
from xfer.formalisms.prs.ranking import score
from xfer.jobs import Choosing
from xfer.limits import Limits
from xfer.prolog_host.calls import Reply
from xfer.terms import notation
from xfer.terms.prolog import to_prolog


def request(choosing: Choosing, rulesets: int, limits: Limits) -> str:
    """The keys that choosing adds to a request, each followed by a comma."""
    if max([choosing.side, *(pick.stage for pick in choosing.picks)]) > rulesets:
        raise InputError(f"the stages of this chain are numbered from 0 to {rulesets}")
    limits.check("max_readings", choosing.reading, "the reading's number is too high")
    picks = []
    for pick in choosing.picks:
        try:
            claim = to_prolog(notation.parse(pick.claim, limits.max_nesting + 8))
        except notation.NotationError as error:
            raise InputError(f"the pick {pick.claim[:80]!r} is not a term: {error.message}") from None
        picks.append(f"{pick.stage}-{'has' if pick.holds else 'lacks'}({claim})")
    asked = f"choosing([{','.join(picks)}],{choosing.side},{choosing.reading})"
    return f"choosing:{asked},exports:{str(choosing.exports).lower()},"


def read(reply: Reply) -> tuple[dict[str, Any], Reply]:
    """The choice as JSON data, and the other records. Counts are text, since JavaScript would round them."""
    choice: dict[str, Any] = {"discriminants": []}
    stages: dict[int, dict[str, Any]] = {}
    facts: list[dict[str, Any]] = []
    others = []
    for record in reply.records:
        match record:
            case ["left", count]:
                choice["left"] = _decimal(count)
            case ["discriminant", claim, group, count, held, probability]:
                found = _claim("claim", claim, group, count) | {"held": held == "true"}
                found |= {} if probability == "none" else {"probability": float(probability)}
                choice["discriminants"].append(found)
            case ["reading", points, probability]:
                choice["reading"] = {"score": score(points), "probability": float(probability)}
            case ["stage", place, count, is_complete]:
                facts = []
                stages[int(place)] = {
                    "left": _decimal(count),
                    "complete": is_complete == "true",
                    "facts": facts,
                }
            case ["fact", fact, group, count]:
                facts.append(_claim("fact", fact, group, count))
            case ["words", place, *words]:
                stages[int(place)]["words"] = list(map(notation.of_prolog, words))
            case _:
                others.append(record)
    return choice | {"stages": [stages[place] for place in sorted(stages)]}, Reply(others, "")


def _claim(key: str, term: str, group: str, count: str) -> dict[str, Any]:
    return {key: notation.of_prolog(term), "group": int(group), "count": _decimal(count)}


def _decimal(hexadecimal: str) -> str:
    return str(int(hexadecimal, 16))
