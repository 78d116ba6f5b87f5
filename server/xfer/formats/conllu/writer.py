"""The facts of a result as a CoNLL-U sentence."""

from __future__ import annotations

import re
from collections import defaultdict
from itertools import pairwise

from xfer.errors import RunError
from xfer.formats.conllu.reader import COLUMNS, Original, features, items
from xfer.formats.conllu.spacing import NO_SPACE, Word, touch
from xfer.formats.readings import Readings, brief
from xfer.formats.words import in_order, set_once, text_of
from xfer.terms import Term

_BREAK = re.compile("[\t\n\r]")
_LOOSE_TEXT = re.compile(r"\s*text\s*=")
_SINGLE = ("form", "lemma", "upos", "xpos")


def write(readings: Readings, carried: object) -> str:
    original = carried if isinstance(carried, Original) else Original()
    lines = _Writer(readings, original).lines()
    if lines == sorted(original.lines, key=lambda line: not line.startswith("#")):
        return original.text + "\n" * (bool(lines) * missing_ends(original.text))
    return "".join(f"{line}\n" for line in lines) + "\n" if lines else ""


def missing_ends(text: str) -> int:
    """A blank line must end the sentence, or it would run into the first one of the next file."""
    return max(0, 2 - text[len(text.rstrip()) :].count("\n"))


class _Writer:
    def __init__(self, readings: Readings, original: Original) -> None:
        self.readings, self.original = readings, original
        self.values: dict[str, dict[Term, Term]] = defaultdict(dict)
        self.lists: dict[tuple[str, Term], list[str]] = defaultdict(list)
        self.heads: dict[Term, Term] = {}
        self.enhanced: dict[Term, list[tuple[Term, Term]]] = defaultdict(list)
        self.empty: set[Term] = set()
        self.comments: dict[Term, list[str]] = {}
        self.places: dict[Term, Term] = {}
        self.described: set[Term] = set()
        self.ids: dict[Term, str] = {}
        readings.left_out([fact for fact in readings.settle() if not self._take(fact)])

    def _take(self, fact: Term) -> bool:
        match fact:
            case ("position" | "form" | "lemma" | "upos" | "xpos" as name, word, value):
                set_once(self.values[name], word, value, name)
            case ("feat" | "misc" as name, word, *parts) if 1 <= len(parts) <= 2:
                texts = list(map(text_of, parts))
                if "|" in "".join(texts) or (len(texts) == 2 and "=" in texts[0]):
                    raise RunError(f"conllu cannot hold the | or = in {brief(fact)}")
                self.lists[name, word].append("=".join(texts))
            case ("dep", head, relation, word):
                set_once(self.heads, word, head, "head")
                set_once(self.values["dep"], word, relation, "relation")
            case ("edep", head, relation, word):
                self.enhanced[word].append((head, relation))
            case ("empty", word):
                self.empty.add(word)
            case ("token", word, first, last):
                set_once(self.values["first"], word, first, "first word")
                set_once(self.values["last"], word, last, "last word")
            case ("comment", place, *parts) if 1 <= len(parts) <= 2:
                self.places[fact], self.comments[fact] = place, list(map(text_of, parts))
                return True
            case ("next", _, _):
                return True
            case _:
                return False
        self.described.add(word)
        return True

    def lines(self) -> list[str]:
        order = self._numbered()
        for word in self.described - {*self.ids, *self.original.rows, *self.values["first"]}:
            raise RunError(f"the new word {brief(word)} needs a fact position(Word, Place)")
        self._close_gaps(order)
        rows = [self._row(word) for word in order]
        self._check_tree()
        return [*self._comments(rows), *map("\t".join, rows)]

    def _numbered(self) -> list[Term]:
        """Assign the IDs, and return the words and multiword tokens that get a line."""
        order = in_order(self.values["position"])
        whole = part = 0
        for word in order:
            whole, part = (whole, part + 1) if word in self.empty else (whole + 1, 0)
            self.ids[word] = f"{whole}.{part}" if part else str(whole)
        covered: set[int] = set()
        for token, first in self.values["first"].items():
            ends = [self.ids.get(end, "") for end in (first, self.values["last"][token])]
            span = range(int(ends[0]), int(ends[1]) + 1) if all(map(str.isdigit, ends)) else range(0)
            old = self.original.rows.get(token, [""])[0].split("-")
            resized = len(old) == 2 and len(span) != int(old[1]) - int(old[0]) + 1
            if len(span) < 2 or resized or covered & set(span) or token in self.ids:
                name = brief(self.values["form"].get(token, token))
                self.readings.warn(
                    f"the multiword token {name} is left out: its words are no longer together"
                )
                continue
            covered.update(span)
            self.ids[token] = "-".join(ends)
            order.insert(order.index(first), token)
        return order

    def _close_gaps(self, order: list[Term]) -> None:
        """Mend the spacing where deleted words stood, unless the rules have changed it themselves."""
        rows = self.original.rows
        old = [word for word, row in rows.items() if row[0].isdigit()]
        if all(word in self.ids for word in old):
            return
        new = [word for word in order if self.ids[word].isdigit()]
        following = dict(zip(new, [*new[1:], None], strict=False))
        tokens = {row[0].partition("-")[2]: word for word, row in rows.items() if "-" in row[0]}

        def as_it_was(word: Term) -> Word:
            return Word(rows[word][1], NO_SPACE in items(rows[tokens.get(rows[word][0], word)][9]))

        kept = [place for place, word in enumerate(old) if word in self.ids]
        for start, end in pairwise([*kept, len(old)]):
            left, right = old[start], old[end] if end < len(old) else None
            if end == start + 1 or following.get(left, left) != right:
                continue
            carrier = token if (token := tokens.get(rows[left][0], left)) in self.ids else left
            misc = self.lists["misc", carrier]
            if (NO_SPACE in misc) == (NO_SPACE in items(rows[carrier][9])):
                before, *deleted = map(as_it_was, old[start:end])
                touches = touch(before, deleted, None if right is None else as_it_was(right))
                misc[:] = [item for item in misc if item != NO_SPACE] + [NO_SPACE] * touches

    def _row(self, word: Term) -> list[str]:
        old = self.original.rows.get(word, ["_"] * len(COLUMNS))
        if word not in self.values["form"] and word not in self.empty:
            raise RunError(f"the word {brief(word)} has no form; to delete a word, delete its position")
        row = [
            self.ids[word],
            *(text_of(self.values[name].get(word, "_")) for name in _SINGLE),
            features_cell(self.lists["feat", word], old[5]),
            self._head(word),
            text_of(self.values["dep"].get(word, "_")),
            list_cell(self._enhanced(word), old[8]),
            misc_cell(self.lists["misc", word], old[9]),
        ]
        for column, cell in zip(COLUMNS, row, strict=True):
            if not cell or _BREAK.search(cell):
                raise RunError(f"conllu cannot hold {cell[:40]!r} as the {column} of {self._name(word)}")
        return row

    def _name(self, word: Term) -> str:
        form = self.values["form"].get(word)
        return brief(word) if form is None else f"{text_of(form)[:40]!r} ({brief(word)})"

    def _head(self, word: Term) -> str:
        head = self.heads.get(word, "_")
        if head == "_":
            had_none = self.original.rows.get(word, [""] * 7)[6] == "_"
            if word not in self.heads and self.heads and self.ids[word].isdigit() and not had_none:
                self.readings.warn(f"{self._name(word)} has no head")
            return "_"
        if head != "root" and not self.ids.get(head, "").isdigit():
            raise RunError(f"{self._name(word)} depends on {self._name(head)}, which is not among the words")
        return "0" if head == "root" else self.ids[head]

    def _enhanced(self, word: Term) -> list[str]:
        found = []
        for head, relation in self.enhanced[word]:
            id = "0" if head == "root" else self.ids.get(head, "-")
            if "-" in id:
                self.readings.warn(
                    f"an enhanced dependency of {self._name(word)} is left out: {self._name(head)} is gone"
                )
            elif "|" in (name := text_of(relation)):
                raise RunError(f"conllu cannot hold the | in the relation {brief(relation)}")
            else:
                found.append((list(map(int, id.split("."))), f"{id}:{name}"))
        return [item for _, item in sorted(found)]

    def _check_tree(self) -> None:
        roots = [word for word in self.ids if self.heads.get(word) == "root"]
        if len(roots) > max(1, sum(row[6] == "0" for row in self.original.rows.values())):
            self.readings.warn(f"the sentence has several roots: {', '.join(map(self._name, roots))}")
        walks: dict[Term, Term] = {}
        for start in self.ids:
            word = start
            while word in self.heads and word not in walks:
                walks[word], word = start, self.heads[word]
            if walks.get(word) == start and word in self.heads:
                self.readings.warn(f"the dependencies form a cycle through {self._name(word)}")

    def _comments(self, rows: list[list[str]]) -> list[str]:
        """The comment lines. `# text` is rebuilt from the words, unless the rules have set it."""
        lines, text = [], _surface(rows)
        is_stale = text != _surface(list(self.original.rows.values()))
        for fact in in_order(self.places):
            parts = self.comments[fact]
            is_old_text = parts == ["text", self.original.comments.get("text")] or (
                _LOOSE_TEXT.match(parts[0]) and f"#{parts[0]}" in self.original.lines
            )
            if is_stale and is_old_text:
                parts = ["text", text]
            lines.append(f"#{parts[0]}" if len(parts) == 1 else f"# {parts[0]} = {parts[1]}")
            if "\n" in lines[-1] or "\r" in lines[-1]:
                raise RunError(f"conllu cannot hold the line break in the comment {lines[-1][:60]!r}")
        return lines


def list_cell(new: list[str], old: str) -> str:
    return old if set(new) == set(items(old)) else "|".join(new) if new else "_"


def features_cell(new: list[str], old: str) -> str:
    """Sorted as Universal Dependencies asks, with the values of one feature between commas."""
    values: dict[str, list[str]] = defaultdict(list)
    wanted = {each for item in new for each in features(item)}
    if wanted == set(features(old)):
        return old
    for item in sorted(wanted, key=lambda item: (item.lower().split("="), item)):
        name, equals, value = item.partition("=")
        values[name + equals].append(value)
    return "|".join(name + ",".join(each) for name, each in values.items()) or "_"


def misc_cell(new: list[str], old: str) -> str:
    """Items keep their order, and new ones come last."""
    was = items(old)
    return list_cell(sorted(new, key=lambda item: (was.index(item) if item in was else len(was), item)), old)


def _surface(rows: list[list[str]]) -> str:
    text, hidden = "", 0
    for row in rows:
        first, _, last = row[0].partition("-")
        if "." not in first and int(first) > hidden:
            text += row[1] + ("" if NO_SPACE in items(row[9]) else " ")
            hidden = int(last or first)
    return text.rstrip(" ")
