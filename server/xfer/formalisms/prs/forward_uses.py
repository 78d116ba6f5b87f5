"""Names that mean something else than their writer thought, which shows only once every file is read."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING, NamedTuple

from xfer.formalisms.prs.checks import Finding
from xfer.formalisms.prs.expansion import Expander, Functor
from xfer.formalisms.prs.syntax import Pattern, Place, leaves
from xfer.terms import functor, name_of
from xfer.terms.notation import show
from xfer.text.slips import Names

if TYPE_CHECKING:
    from xfer.formalisms.prs.program import Instance


class Definition(NamedTuple):
    """The first definition of a macro or a table, and how many rules come before it."""

    kind: str
    place: Place
    after: int


class Mark(NamedTuple):
    word: str
    extends: bool
    place: Place
    after: int


def facts(
    rules: Sequence[Instance], first: Mapping[Functor, Definition], known: Expander
) -> Iterator[Finding]:
    """A macro or a table that a rule uses too early is an ordinary fact there."""
    late = {key: each for key, each in first.items() if each.after and not _wraps_itself(key, each, known)}
    seen = set()
    for number, (shape, _, _) in enumerate(rules[: max((each.after for each in late.values()), default=0)]):
        if shape in seen:
            continue
        seen.add(shape)
        for leaf in leaves((*shape.rule.conditions, *shape.rule.right)):
            if isinstance(leaf, Pattern) and (key := functor(leaf.term)) and key in late:
                kind, place, after = late[key]
                if number < after and leaf.mode in ("plain", "keep", "everywhere"):
                    verb = "declared" if kind == "table" else "defined"
                    message = f"the {kind} {show(key[0])} is {verb} only later, at {place.brief()}"
                    yield "warning", f"{message}, so here it is read as an ordinary fact", leaf.place


def _wraps_itself(key: Functor, definition: Definition, known: Expander) -> bool:
    """A macro that holds a fact of its own name leaves earlier rules a reason to mean that fact."""
    if definition.kind != "macro":
        return False
    body = leaves((*known.macros[key].left, *(known.macros[key].right or ())))
    return any(isinstance(leaf, Pattern) and functor(leaf.term) == key for leaf in body)


def marks(written: Sequence[Mark], rules: Sequence[Instance], known: Expander) -> Iterator[Finding]:
    """A bare word that names no template starts a set of rules, whatever it was meant to do."""
    meant = {mark.word for mark in written if mark.extends}
    doubtful = [mark for mark in written if mark.word not in meant]
    bare = Names(name for name, arity in known.templates if doubtful and not arity)
    arities = {name: arity for name, arity in known.templates if arity}
    for word, _, place, after in doubtful:
        following = rules[after].shape.call if after < len(rules) else None
        called = following is not None and name_of(following)
        if later := known.templates.get((word, 0)):
            reason = f"the template {show(word)} is defined only later, at {later.place.brief()}"
        elif (word, 0) in known.macros:
            reason = f"{show(word)} is a macro, which only a rule can call"
        elif word in arities and called != word:
            reason = f"the template {show(word)} takes {arities[word]} argument(s)"
        elif (near := bare.like(word)) and called != near[0]:
            reason = f"there is no template {show(word)} (did you mean {show(near[0])}?)"
        elif after == len(rules):
            yield "warning", f"{show(word)} is no template, and no rule follows for it to mark", place
            continue
        else:
            continue
        advice = f"if that is meant, write +{show(word)}"
        yield "warning", f"{reason}, so this only names a set of rules; {advice}", place
