"""Makes matches, each with its words marked, of the records that Prolog has for one sentence."""

from __future__ import annotations

from collections.abc import Sequence
from functools import lru_cache
from operator import itemgetter
from typing import NamedTuple

from xfer.formalisms.prs import replies
from xfer.formalisms.queries import Mark, Match
from xfer.formats.wording import Word, Wording
from xfer.formats.xle_tokens import Token, Tokens
from xfer.terms import Term, subterms
from xfer.terms.notation import of_prolog, show
from xfer.terms.prolog import from_prolog

_UNBOUND = '"_"'
_LONGEST = 2000
"""A longer sentence is cut around each match. A stream without `<sent>` is one sentence, however long."""
_AROUND = 200


class _Value(NamedTuple):
    term: Term
    notation: str
    text: str
    nodes: tuple[Term, ...]
    """What in it may be a node: `var(3)`, or `dog:3` as triples have it."""


class _Words(dict[Term, Word | None]):
    """The words that have been asked for. Those that Prolog places are put in."""

    def __init__(self, wording: Wording) -> None:
        self._word = wording.word

    def __missing__(self, node: Term) -> Word | None:
        self[node] = word = self._word(node)
        return word


@lru_cache(8192)
def _value(text: str) -> _Value:
    term = replies.term(text)
    nodes = tuple(part for part in subterms(term) if type(part) is tuple and part[0] in ("var", ":"))
    notation = show(term)
    return _Value(term, notation, term if type(term) is str else notation, nodes)


def read(records: list[list[str]], variables: Sequence[str], wording: Wording, hidden: int) -> list[Match]:
    """In the order of their first words. `variables` has an empty name for each `%%`."""
    text, words, id = wording.text, _Words(wording), wording.id
    solutions = int(records[-1][2]) * hidden
    context, readings, tokens = "1", solutions, None
    found: list[tuple[int, Match]] = []
    if records[0][0] == "sentence":
        text = text or _value(records[0][1]).text
        listed = (fields for tag, *fields in records if tag == "token")
        tokens = Tokens(text, (Token(_value(form).text, int(start), int(end)) for form, start, end in listed))
    for tag, *fields in records:
        if tag == "in":
            context, readings = of_prolog(fields[0]).replace("`.`.`.", "..."), int(fields[1]) * hidden
        elif tag == "node" and tokens:
            node, names, places = map(from_prolog, fields)
            spans = [span for _, start, end in places.items for span in tokens.spans(int(start), int(end))]
            if names == "span":
                name = "/".join(dict.fromkeys(text[start:end] for start, end in spans))
            else:
                name = "/".join(each if type(each) is str else show(each) for each in names.items)
            words[node] = Word(name or show(node), tuple(spans))
        elif tag == "match":
            marked: dict[tuple[int, int], list[str]] = {}
            values, bindings, lines = {}, {}, []
            for name, field in zip(variables, fields, strict=False):
                if name and field != _UNBOUND:
                    value = _value(field)
                    word = words[value.term] if value.nodes else None
                    bindings[name], values[name] = value.notation, word.text if word else value.text
                    for span in word.spans if word else ():
                        marked.setdefault(span, []).append(name)
            facts = list(map(_value, fields[len(variables) :]))
            for fact in facts:
                for node in fact.nodes:
                    if word := words[node]:
                        lines.append(word.line)
                        for span in word.spans:
                            marked.setdefault(span, [])
            marks = _marks(marked)
            match: Match = {
                "file": "",
                "line": min(lines, default=0),
                "sentence": 0,
                "id": id,
                "text": text,
                "marks": marks,
                "values": values,
                "bindings": bindings,
                "facts": list(dict.fromkeys([fact.notation for fact in facts])),
                "context": context,
                "readings": readings,
                "solutions": solutions,
            }
            found.append((marks[0]["start"] if marks else len(text), match))
            if len(text) > _LONGEST:
                _shorten(match)
            context, readings = "1", solutions
    return [match for _, match in sorted(found, key=itemgetter(0))]


def _marks(marked: dict[tuple[int, int], list[str]]) -> list[Mark]:
    """In order. Those that overlap, as a chunk and its word do, become one."""
    marks: list[Mark] = []
    for (start, end), names in sorted(marked.items()):
        if marks and start < (last := marks[-1])["end"]:
            last["end"] = max(end, last["end"])
            last["variables"] += [name for name in names if name not in last["variables"]]
        else:
            marks.append({"start": start, "end": end, "variables": names})
    return marks


def _shorten(match: Match) -> None:
    text, marks = match["text"], match["marks"]
    start = max(0, marks[0]["start"] - _AROUND) if marks else 0
    end = (marks[-1]["end"] if marks else _AROUND) + _AROUND
    lead = "…" if start else ""
    match["text"] = lead + text[start:end] + ("…" if end < len(text) else "")
    for mark in marks:
        mark["start"] += len(lead) - start
        mark["end"] += len(lead) - start
