"""The text of a sentence that `reader.py` accepts. It is made of the forms, since `# text` may differ."""

from __future__ import annotations

import re

from xfer.formats.conllu.spacing import NO_SPACE
from xfer.formats.wording import Word, Wording
from xfer.terms import Term

_SENTENCE_ID = re.compile(r"^# *sent_id *= *(.*\S)", re.M)


def wording(source: str) -> Wording:
    text, words, others = "", dict[Term, Word](), []
    covered, spans = 0, ((0, 0),)
    for line, row in enumerate(source.split("\n")):
        if row.startswith("#") or "\t" not in row.strip():
            continue
        id, form, rest = row.split("\t", 2)
        id, start = id.strip(" "), len(text)
        if "." in id:
            start -= text.endswith(" ")
            others.append(Word(form, ((start, start),), line))
            continue
        if "-" in id or int(id) > covered:
            spans = ((start, start + len(form)),)
            text += form if NO_SPACE in rest else form + " "
        if "-" in id:
            covered = int(id.partition("-")[2])
            others.append(Word(form, spans, line))
        else:
            words["var", id] = Word(form, spans, line)
    words |= {("var", str(number)): word for number, word in enumerate(others, len(words) + 1)}
    named = _SENTENCE_ID.search(source)
    return Wording(text.removesuffix(" "), words.get, named[1] if named else None)
