"""Why a transfer rule did not apply."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from xfer.events import Answer, Rule, answer_of, where_of
from xfer.formalisms.apertium.details import details_of, rule_of
from xfer.formalisms.apertium.trace import History, Word
from xfer.formalisms.stages import Stage
from xfer.formats.apertium import syntax
from xfer.jobs import Ruleset
from xfer.prolog_host.calls import Prolog
from xfer.terms.prolog import from_prolog, quote

_MOST_TIES = 500
"""So many equally near matches are looked at for a hint."""
_MOST_SHOWN = 3
"""A category of more items than this is only named."""


class Item(NamedTuple):
    """A `cat-item`, with `*` for a wildcard."""

    lemma: str
    tags: tuple[str, ...]

    def __str__(self) -> str:
        return ("" if self.lemma == "*" else self.lemma) + "".join(f"<{tag}>" for tag in self.tags)


def items(prolog: Prolog, ruleset: Ruleset, categories: Iterable[str]) -> Mapping[str, list[Item]]:
    found = defaultdict(list)
    goal = f"apertium_patterns:category_items({ruleset.key},[{','.join(map(quote, set(categories)))}])"
    for _, category, lemma, tags in prolog.call(goal).records:
        found[from_prolog(category)].append(Item(from_prolog(lemma), tuple(from_prolog(tags).items)))
    return found


def answers(prolog: Prolog, stage: Stage, history: History) -> list[Answer]:
    rules = details_of(stage.ruleset)["rules"]
    known = items(prolog, stage.ruleset, (name for each in stage.why for name in rules[each - 1]["pattern"]))
    return [_answer(stage, history, number, known) for number in stage.why]


def _answer(stage: Stage, history: History, number: int, known: Mapping[str, list[Item]]) -> Answer:
    rule, rules = rule_of(stage.ruleset, number), details_of(stage.ruleset)["rules"]
    pattern = rules[number - 1]["pattern"]
    if number in stage.disabled:
        return answer_of(rule, "the rule is disabled")
    if event := history.events.get((number, "applied")):
        return answer_of(rule, f"the rule applied to {event['before']}", True, where_of(event))
    if event := history.events.get((number, "rejected")):
        message = f"the rule matched {event['before']}, and rejected itself"
        return answer_of(rule, message, place=where_of(event))
    if event := history.events.get((number, "outranked")):
        winner = event["outranked_by"]
        is_longer = len(rules[winner - 1]["pattern"]) > len(pattern)
        reason = "matches more words" if is_longer else "comes first"
        message = f"the rule matched {event['before']}, but rule {winner} {reason}"
        return answer_of(rule, message, place=where_of(event)) | {
            "pattern": pattern[0],
            "consumed_by": winner,
        }
    misses = _nearest(history.words, pattern)
    if misses and not misses[0].unmet:
        return _passed_over(rule, pattern, misses[0], history)
    hinted = ((miss, list(_hints(miss, pattern, known))) for miss in misses)
    miss, hints = next((pair for pair in hinted if pair[1]), (misses[0] if misses else None, []))
    answer = _missed(rule, pattern, miss, known, bool(hints))
    return answer | {"hints": hints} if hints else answer


class _Match(NamedTuple):
    start: int
    words: Sequence[Word]
    """Fewer than the pattern has items, if a pause comes first."""
    unmet: Sequence[int]
    """The indexes of the items that have no word in their category."""


def _nearest(words: Sequence[Word], pattern: Sequence[str]) -> list[_Match]:
    """The matches with the fewest unmet items; of those, the ones that lack the fewest words."""
    best: list[_Match] = []
    least = (len(pattern) + 1, 0)
    for start in range(len(words)):
        window = words[start : start + len(pattern)]
        window = window[: next((at for at, word in enumerate(window) if not word.text), None)]
        unmet = [
            at for at, name in enumerate(pattern) if at >= len(window) or name not in window[at].categories
        ]
        if window and (cost := (len(unmet), -len(window))) <= least:
            best, least = best if cost == least else [], cost
            if len(best) < _MOST_TIES:
                best.append(_Match(start, window, unmet))
    return best


def _passed_over(rule: Rule, pattern: Sequence[str], match: _Match, history: History) -> Answer:
    first, text = match.words[0], f"the rule matches {' '.join(word.text for word in match.words)}"
    answer = answer_of(rule, f"{text}, but it was not tried there", place=first.place) | {
        "pattern": pattern[0]
    }
    if (taker := history.taken_by.get(match.start)) is None:
        return answer
    return answer | {"message": f"{text}, but rule {taker} had taken {first.text}", "consumed_by": taker}


def _missed(
    rule: Rule, pattern: Sequence[str], miss: _Match | None, known: Mapping[str, list[Item]], has_hint: bool
) -> Answer:
    def category(at: int) -> str:
        own = known[pattern[at]]
        return pattern[at] + (f" ({' or '.join(map(str, own))})" if len(own) <= _MOST_SHOWN else "")

    if miss is None or (len(miss.unmet) == len(pattern) and not has_hint):
        message = f"no word is in the category {category(0)}"
        return answer_of(rule, message) | {"pattern": pattern[0], "element": 1, "closest": []}
    texts = [word.text for word in miss.words]
    problems = [
        f"{texts[at]} is not in the category {category(at)}"
        if at < len(texts)
        else f"no word is left for {pattern[at]}"
        for at in miss.unmet
    ]
    message = ("" if len(pattern) == 1 else f"the nearest match is {' '.join(texts)}, but ") + ", and ".join(
        problems
    )
    return answer_of(rule, message, place=miss.words[0].place) | {
        "pattern": pattern[miss.unmet[0]],
        "element": miss.unmet[0] + 1,
        "closest": [texts[at] for at in miss.unmet if at < len(texts)],
    }


def _hints(miss: _Match, pattern: Sequence[str], known: Mapping[str, list[Item]]) -> Iterator[str]:
    """Slips in a `cat-item` that no other spelling of the input would mend."""
    for at in (at for at in miss.unmet if at < len(miss.words)):
        head = miss.words[at].text.partition("^")[2].removesuffix("$").partition("{")[0]
        source, *targets = (syntax.analysis(side)[0] for side in syntax.sides(head))
        for item in known[pattern[at]] if not source.tail else ():
            if slip := _slip(item, source, targets):
                yield f"{item} in the category {pattern[at]} {slip}"
                break


def _slip(item: Item, source: syntax.Analysis, targets: Sequence[syntax.Analysis]) -> str | None:
    is_open, lemma = item.tags[-1:] == ("*",), source.lemma.lower()
    tags = item.tags[: -1 if is_open else None]
    starts_alike, has_more = source.tags[: len(tags)] == tags, len(source.tags) > len(tags)
    if not (tags and starts_alike):
        return None
    if is_open != has_more and item.lemma in ("*", lemma):
        if is_open:
            return f"needs a further tag, since * stands for one or more; add an item {'.'.join(tags)}"
        return f"allows no further tag; write {'.'.join(tags)}.*"
    if is_open == has_more and item.lemma.lower() == lemma:
        return f"has a capital, but patterns see lemmas in lower case; write {lemma}"
    if is_open == has_more and any(item.lemma == each.lemma.lower() for each in targets):
        return f"names the translation, but patterns see the source lemma, {lemma}"
    return None
