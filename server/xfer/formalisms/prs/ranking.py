"""Asks `prolog/prs/ranking/report.pl` to rank, and writes the readings that it names."""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from xfer import formats
from xfer.errors import InputError
from xfer.formalisms.prs import events
from xfer.formats import json as json_format
from xfer.formats.words import WordFormat
from xfer.terms import List, Term, functor, notation
from xfer.terms.prolog import from_prolog, quote, to_prolog

if TYPE_CHECKING:
    from xfer.events import Best, Weight
    from xfer.formalisms.stages import Stage
    from xfer.formats.base import Document
    from xfer.jobs import Choice, Fact, Job, Result
    from xfer.limits import Limits
    from xfer.prolog_host.calls import Prolog, Reply

_SELECT_FORMS = "an alternative, has(FACT), or and(...), or(...) or not(...) of those"


def request(job: Job, limits: Limits, weighs_xml: bool) -> str:
    """The keys that ranking adds to a request, each followed by a comma."""
    alternatives, picks = _selections(job.select, limits)
    # XML has no `facts`, but this has the weights checked while their rules are known.
    switches = json.dumps([bool(job.probabilities or weighs_xml), bool(job.discriminants)])[1:-1]
    return (
        f"rank:rank({job.best or 0},{switches}),weigh:{json.dumps(bool(job.best and job.trace))},"
        f"select:[{','.join(alternatives)}],picks:[{','.join(picks)}],"
    )


def _selections(written: Sequence[str], limits: Limits) -> tuple[list[str], list[str]]:
    """As Prolog text: the conditions on the input's alternatives, and those on the result's facts."""
    alternatives: list[str] = []
    picks: list[str] = []
    for text in written:
        try:
            listed = notation.parse(f"[{text}]", limits.max_nesting + 8)
        except notation.NotationError:
            listed = List()
        if not isinstance(listed, List) or listed.tail is not None or not listed.items:
            raise InputError(f"select: {text[:80]!r} is not {_SELECT_FORMS}")
        for condition in _conjuncts(listed.items):
            kinds: set[str] = set()
            spelt = _condition(condition, kinds)
            if len(kinds) > 1:
                raise InputError(f"select: {text[:80]!r} has both alternatives and has(...) under or or not")
            (picks if "has" in kinds else alternatives).append(spelt)
    return alternatives, picks


def _conjuncts(terms: Iterable[Term]) -> Iterator[Term]:
    for term in terms:
        yield from _conjuncts(term[1:]) if isinstance(term, tuple) and term[0] == "and" else [term]


def _condition(term: Term, kinds: set[str]) -> str:
    match term:
        case str():
            kinds.add("alternative")
            return term if term in ("0", "1") else quote(term)
        case ("has", fact):
            kinds.add("has")
            return f"has({to_prolog(fact)})"
        case ("and" | "or" | "not" as operator, *parts) if operator != "not" or len(parts) == 1:
            return f"{operator}({','.join(_condition(part, kinds) for part in parts)})"
    raise InputError(f"select: {notation.show(term)[:80]} is not {_SELECT_FORMS}")


def score(text: str) -> float:
    """A number that Prolog wrote as an integer, or as a fraction such as `1r10`."""
    numerator, _, denominator = text.partition("r")
    top, bottom = int(numerator), int(denominator or 1)
    return top // bottom if bottom == 1 or abs(top) >> 53 > bottom else top / bottom


def finish(
    result: Result,
    reply: Reply,
    stages: Sequence[Stage],
    job: Job,
    document: Document,
    terms: Sequence[tuple[Term, Term]] | None,
) -> None:
    """Add what the job asks for. If there are best readings, they are the output of a text format."""
    best: list[Best] = []
    readings: list[Any] = []
    likely: dict[str, float] = {}
    result.discriminants = [] if job.discriminants else None
    for tag, *fields in reply.records:
        if tag == "probability":
            likely[notation.of_prolog(fields[0])] = float(fields[1])
        elif tag == "discriminant" and result.discriminants is not None:
            pick = f"has({(fact := notation.of_prolog(fields[0]))})"
            result.discriminants.append(
                {"fact": fact, "count": int(fields[1], 16), "select": pick, "reject": f"not({pick})"}
            )
        elif tag == "best":
            best.append({"score": score(fields[0]), "probability": float(fields[1])})
            readings.append(json.loads(fields[2]))
            if job.trace:
                best[-1]["weights"] = []
        elif tag == "weight":
            best[-1]["weights"].append(_weight(stages, *fields))
    if job.probabilities and result.format == "json":
        for each in result.facts or ():
            each["probability"] = likely.get(each["fact"], 1.0)
    elif job.probabilities:
        result.probabilities = [{"fact": fact, "probability": value} for fact, value in likely.items()]
    result.best = best if job.best else None
    if job.trace:
        _compare(best)
    if best:
        _write(result, best, readings, document, terms)


def _weight(stages: Sequence[Stage], fact: str, value: str, *sources: str) -> Weight:
    parsed: list[Any] = list(map(from_prolog, sources))
    rules = [events.rule(stages[int(index)].ruleset.name, rule, at) for _, index, rule, _, at in parsed]
    return {"fact": notation.of_prolog(fact), "weight": score(value), "rules": rules}


def _compare(best: Sequence[Best]) -> None:
    for winner, loser in zip(best, best[1:], strict=False):
        theirs, own = ({each["fact"]: each for each in one["weights"]} for one in (winner, loser))
        loser["lacks"] = [fact for fact in theirs if fact not in own]
        loser["adds"] = [fact for fact in own if fact not in theirs]


def _write(
    result: Result,
    best: Sequence[Best],
    readings: Sequence[Any],
    document: Document,
    terms: Sequence[tuple[Term, Term]] | None,
) -> None:
    start, facts = 0, result.facts or []
    for entry, reading in zip(best, readings, strict=True):
        if result.output is not None:
            entry["output"], start = result.output[start : start + reading], start + reading
            continue
        positions = sorted([position for group in reading for position in group])
        if result.format == "json":
            entry["facts"] = [facts[position]["fact"] for position in positions]
            continue
        alone = replace(result, choices=[], solutions=1, warnings=[])
        format = formats.get(result.format)
        if isinstance(format, WordFormat):
            own = [(terms or ())[position][1] for position in positions]
            format.write(alone, document, [("1", fact) for fact in own if functor(fact) != ("weight", 2)])
        else:
            spelt = [facts[position]["fact"] for position in positions]
            alone.facts = [
                {"context": "1", "fact": fact}
                for fact in spelt
                if result.format not in ("rws", "triples") or not _weighs(fact)
            ]
            format.write(alone, document)
        entry["output"] = alone.output or ""
        result.warnings += [warning for warning in alone.warnings if warning not in result.warnings]
    if result.output is None and result.format != "json":
        result.output = formats.joined(result.format, [entry["output"] for entry in best])
        result.facts = result.choices = None


def _weighs(fact: str) -> bool:
    return fact.startswith("weight(") and functor(notation.parse_output(fact)) == ("weight", 2)


def context_probabilities(
    prolog: Prolog,
    choices: Sequence[Choice],
    facts: Sequence[Fact],
    job: Job,
    limits: Limits,
    asked: list[str],
) -> list[float]:
    """The probability of each asked context, in a result with these choices and facts."""
    marked: list[Fact] = [{"context": each, "fact": f"asked({n})"} for n, each in enumerate(asked)]
    marked += [each for each in facts if _weighs(each["fact"])]
    term = json_format.document(marked, choices, None, replace(limits, max_nesting=10_000)).term
    goal = f"prs_transfer:probabilities({limits.max_choices},{job.timeout or 'none'})"
    found = {int(number): float(value) for _, number, value in prolog.call(goal, term, job.file).records}
    return [found.get(number, 1.0) for number in range(len(asked))]
