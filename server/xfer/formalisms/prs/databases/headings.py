"""Whether a table's first row looks like the names of its columns."""

from __future__ import annotations

import re
from collections.abc import Sequence

NUMBER = re.compile(r"[-+]?[0-9]+(?:[.,][0-9]+)*")

_NAME = re.compile(
    "(?:head)?word|lemma|lexeme|form|term|entry|stem|source|target|src|tgt|trg|[st]l|translation|gloss|meaning|"
    "pos|tag|category|type|class|gender|number|features?|predicate|id|key|value|name|weight|score|count|"
    "freq(?:uency)?|prob(?:ability)?|notes?|comments?|lang(?:uage)?|col(?:umn)?|field|noun|verb|singular|plural|"
    "english|french|german|spanish|italian|portuguese|dutch|swedish|norwegian|danish|finnish|russian|polish|"
    "czech|greek|turkish|arabic|hindi|chinese|japanese|korean|catalan|latin|"
    "eng?|fra?|deu?|es|spa|ita?|pt|nl|sv|ru|pl|zh|ja"
)


def is_likely(first: Sequence[str], others: Sequence[Sequence[str]]) -> bool:
    names = [field for field in first if field]
    if not names or any(map(NUMBER.fullmatch, names)):
        return False
    if all(_is_usual(name) for name in names) and len(set(names)) == len(names) and (others or names[1:]):
        return True
    columns = [
        values
        for position, name in enumerate(first)
        if name and (values := [row[position] for row in others if row[position:] and row[position]])
    ]
    if any(len(values) > 1 and all(map(NUMBER.fullmatch, values)) for values in columns):
        return True
    return all(name[0].isupper() for name in names) and any(
        sum(value[0].islower() for value in values) > 0.9 * len(values) for values in columns
    )


def _is_usual(name: str) -> bool:
    words = re.findall(r"[^\W\d_]+", name.lower())
    return bool(words) and all(map(_NAME.fullmatch, words))
