"""A word's entries in the bilingual dictionary, and what speaks for each before any context is seen.

Word frequencies alone favour words of many meanings, whether or not the source's meaning is a usual one.
"""

from __future__ import annotations

import math
import os
import re
import unicodedata

from xfer.pipelines.definition import RANK, Pipeline, Program

# These are logarithms to base ten, as the frequencies' scores are.
_FIRST, _TWO_WAY, _COGNATE = math.log10(2), 2.0, 2.0
_LEAST_LIKENESS = 0.4
_FIELD = re.compile(rb"((?:[^\\/]|\\.)*)/", re.S)
_DICTIONARY = re.compile(r"(\w+)-(\w+)\.autobil\.bin")


def fields(word: bytes) -> list[bytes]:
    """The source and the translations of `^source/one/another$`."""
    return _FIELD.findall(word[1:-1] + b"/")


def reverse_lookup(pipeline: Pipeline) -> Program | None:
    """The bilingual lookup of the opposite direction, if its file stands beside the pipeline's."""
    for stage in pipeline.stages:
        if isinstance(stage, Program):
            folder, name = os.path.split(os.path.join(stage.folder or "", stage.command[-1]))
            named = _DICTIONARY.fullmatch(name)
            if named and os.path.isfile(path := os.path.join(folder, f"{named[2]}-{named[1]}.autobil.bin")):
                return Program(RANK, (stage.command[0], "-b", path), folder=stage.folder)
    return None


def prior(source: bytes, target: bytes, is_first: bool, back: bytes) -> float:
    """It favours the first entry, a cognate, and a translation whose entry `back` leads to the source."""
    ours, theirs = _letter_pairs(_lemma(source)), _letter_pairs(_lemma(target))
    likeness = 2 * len(ours & theirs) / (len(ours) + len(theirs) or 1)
    is_two_way = _lemma(source) in map(_lemma, fields(back)[1:])
    return _FIRST * is_first + _TWO_WAY * is_two_way + _COGNATE * likeness * (likeness >= _LEAST_LIKENESS)


def _lemma(field: bytes) -> str:
    return field.partition(b"<")[0].replace(b"#", b"").decode(errors="replace").lower()


def _letter_pairs(lemma: str) -> set[str]:
    plain = "".join(
        each for each in unicodedata.normalize("NFD", " " + lemma) if not unicodedata.combining(each)
    )
    return {plain[at : at + 2] for at in range(len(plain) - 1)}
