"""The text of a sentence that `reader.py` accepts. It is made of the forms, since `# text` may differ."""

from __future__ import annotations

import re
from itertools import accumulate

from xfer.formats.conllu.spacing import NO_SPACE
from xfer.formats.wording import Word, Wording, number_of
from xfer.terms import Term

_SENTENCE_ID = re.compile(r"^# *sent_id *= *(.*\S)", re.M)
# It matches every line. One that is no row has an empty ID.
_LINES = re.compile(r"(?: *([0-9.-]+) *\t([^\t]*))?(.*)\n")


def wording(source: str) -> Wording:
    ids, forms, rests = zip(*_LINES.findall(source + "\n"), strict=True)
    parts = [
        form and (form if NO_SPACE in rest else form + " ") for form, rest in zip(forms, rests, strict=True)
    ]
    words = [line for line, id in enumerate(ids) if id.isdigit()]
    others = [] if "".join(ids).isdigit() else [line for line, id in enumerate(ids) if "-" in id or "." in id]
    token_of: dict[int, int] = {}
    for line in others:
        first, _, last = ids[line].partition("-")
        for hidden in words[int(first) - 1 : int(last)] if last else [line]:
            parts[hidden], token_of[hidden] = "", line
    text, starts, lines = "".join(parts), [0, *accumulate(map(len, parts))], words + others

    def word(node: Term) -> Word | None:
        if (number := number_of(node, len(lines))) is None:
            return None
        line = lines[number - 1]
        start = starts[shown := token_of.get(line, line)]
        if not parts[shown]:  # An empty node stands right after the word before it.
            start -= text[start - 1 : start] == " "
            return Word(forms[line], ((start, start),), line)
        return Word(forms[line], ((start, start + len(forms[shown])),), line)

    named = _SENTENCE_ID.search(source)
    return Wording(text.removesuffix(" "), word, named[1] if named else None)
