"""What a rule did that its writer may not expect: to spaces, word-bound blanks and the words of a chunk.

The output is Apertium's. A note only points at it, and is made from what the rule read and wrote.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from xfer.formalisms.apertium.expressions import expression
from xfer.formalisms.apertium.words import split_sides

_BOUND = r"\[\[(?:[^\\\]]++|\\.|\](?!\]))*+\]\]"
_PART = expression(
    rf"(?P<head>\^(?:[^\\^${{]++|\\.)*+\{{)|(?P<end>\}}\$)"
    rf"|(?P<bound>{_BOUND})?\^(?P<word>(?:[^\\$]++|\\.)*+)\$|\[(?:[^\\\]]++|\\.)*+\]|\\?."
)
_BOUNDS = expression(_BOUND)
_LEMMA = expression(rf"(?:{_BOUND})?[*@]?((?:[^\\<#]++|\\.)*+)")
_JOINT = expression(r"(?<=>)\+")


class Blanks(NamedTuple):
    """What became of the blanks between the matched words."""

    written: Sequence[str] = ()
    """Those that a `<b/>` took."""
    left: Sequence[str] = ()
    pieces: Sequence[str] = ()
    """The output, in which each blank is a piece of its own."""


class _Word(NamedTuple):
    text: str
    lemma: str
    """Of the translation, if the word has one, and in lower case."""
    bound: str
    gap: str
    """The blank before it."""
    places: range
    """From the end of the word before, to its own start."""


class _Text:
    """The words of a piece of stream, taken out of their chunks."""

    def __init__(self, text: str, has_sides: bool = False) -> None:
        self.words: list[_Word] = []
        self.inside: set[int] = set()
        """The offsets within a word or a chunk's head."""
        self.ending, end = "", 0
        for part in _PART.finditer(text):
            if part["word"] is not None:
                side = split_sides(part["word"])[:2][-1] if has_sides else part["word"]
                places = range(end, part.start() + 1)
                self.words.append(
                    _Word(f"^{part['word']}$", _lemma(side), part["bound"] or "", self.ending, places)
                )
                self.ending, end = "", part.end()
            elif not part["head"] and not part["end"]:
                self.ending += part[0]
                continue
            self.inside.update(range(part.start() + 1, part.end()))


def notes(stage: str, before: str, after: str, blanks: Blanks) -> list[str]:
    """The notes on a rule that made `after` of `before`."""
    if stage != "postchunk" and not blanks.pieces and not blanks.left and "[[" not in before:
        return []
    read, wrote = _Text(before, stage == "transfer"), _Text(after)
    found = [*_lost_spaces(read, wrote, blanks), *_moved_spaces(read, wrote), *_lost_bounds(read, after)]
    found += [
        f"no <b/> writes the blank {blank!r}, so it is moved behind the rule's output"
        for blank in blanks.left
        if blank not in ("", " ")
    ]
    if stage == "postchunk":
        found += [*_chunk_edges(read), *_left_out(read, wrote)]
    return found


def _lemma(text: str) -> str:
    return found[1].strip().lower() if (found := _LEMMA.match(text)) else ""


def _has_space(blank: str) -> bool:
    return any(map(str.isspace, blank))


def _is_punctuation(word: _Word) -> bool:
    return bool(word.lemma) and not any(map(str.isalnum, word.lemma))


def _lost_spaces(read: _Text, wrote: _Text, blanks: Blanks) -> Iterator[str]:
    """Each `<b/>` takes the next blank that was matched, even an empty one that belongs elsewhere."""
    tight = [blank for blank in blanks.written if not _has_space(blank)]
    places: list[int] = []
    offset = 0
    for piece in blanks.pieces:
        if len(places) < len(tight) + (piece == "") and piece in tight and offset not in wrote.inside:
            places.append(offset)
        offset += len(piece)
    if len(places) != len(tight):  # An empty variable looks the same, so the places are not certain.
        return
    touched = {(left.lemma, right.lemma) for left, right in pairwise(read.words) if not _has_space(right.gap)}
    for left, right in pairwise(wrote.words):
        if (
            any(place in right.places for place in places)
            and not _has_space(right.gap)
            and left.lemma[-1:].isalnum()
            and right.lemma[:1].isalnum()
            and (left.lemma, right.lemma) not in touched
        ):
            yield (
                f"the space between {left.text} and {right.text} is lost: "
                "the <b/> there writes the next blank of the match, which has no space"
            )


def _moved_spaces(read: _Text, wrote: _Text) -> Iterator[str]:
    pairs = list(pairwise(read.words))
    touching = [(left, right) for left, right in pairs if not _has_space(right.gap)]
    counts = Counter(word.lemma for word in read.words)
    for left, right in pairwise(wrote.words):
        if not _has_space(right.gap):
            continue
        for first, second in touching:
            keeps_first = first.lemma == left.lemma and counts[left.lemma] == 1
            keeps_second = second.lemma == right.lemma and counts[right.lemma] == 1
            if keeps_second and (keeps_first or _is_punctuation(second)):
                yield f"a space lands before {right.text}, which had none before it"
            elif keeps_first and _is_punctuation(first):
                yield f"a space lands after {left.text}, which had none after it"


def _formats(bound: str) -> set[str]:
    return {each.strip() for each in bound[2:-2].split(";")} - {""}


def _lost_bounds(read: _Text, after: str) -> Iterator[str]:
    kept = {each for bound in _BOUNDS.findall(after) for each in _formats(bound)}
    for word in read.words:
        if _formats(word.bound) - kept:
            yield (
                f"the word-bound blank {word.bound} of {word.text} is dropped: "
                "no word that the rule writes has that formatting"
            )


def _chunk_edges(read: _Text) -> Iterator[str]:
    if read.words and read.words[0].gap:
        yield f"the blank {read.words[0].gap!r} before the chunk's first word is moved behind the chunk"
    if read.words and read.ending:
        yield f"the blank {read.ending!r} after the chunk's last word is lost"


def _left_out(read: _Text, wrote: _Text) -> Iterator[str]:
    """A word that is only replaced, or is joined to another, is not left out."""
    lemmas = [_lemma(part) for word in wrote.words for part in _JOINT.split(word.text[1:-1])]
    if len(lemmas) >= len(read.words):
        return
    spare, missing = Counter(lemmas), []
    for word in read.words:
        spare[word.lemma] -= 1
        if spare[word.lemma] < 0:
            missing.append(word)
    new = [lemma for lemma, count in spare.items() if count > 0]
    if missing := [word for word in missing if not any(word.lemma in lemma for lemma in new)]:
        named = (" or " if new else " and ").join(word.text for word in missing)
        yield f"the rule leaves out {named}: it writes {len(lemmas)} of the chunk's {len(read.words)} words"
