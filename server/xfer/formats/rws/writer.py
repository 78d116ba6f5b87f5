"""The facts of a result as a feature structure."""

from __future__ import annotations

from collections import defaultdict

from xfer.errors import RunError
from xfer.formats.readings import Readings, brief
from xfer.formats.rws import brackets
from xfer.formats.rws.brackets import Node, Utterance
from xfer.formats.rws.facts import ROOT, TYPE, terms_of
from xfer.jobs import Result
from xfer.terms import Term, functor


def write(result: Result, original: Utterance | None) -> str:
    """The structure reachable from `var(0)`. Old features keep their order; new ones follow, sorted."""
    readings = Readings(result, "rws")
    facts = readings.settle()
    places = {_slot(fact): place for place, fact in enumerate(terms_of(original.root) if original else ())}
    about: dict[Term, list[Term]] = defaultdict(list)
    for fact in sorted(facts, key=lambda fact: (places.get(_slot(fact), len(places)), brief(fact))):
        if slot := _slot(fact):
            about[slot[1]].append(fact)
    nodes: dict[Term, Node] = {ROOT: Node()}
    written: dict[tuple[str, Term], Term] = {}
    waiting: list[Term] = [ROOT]
    for owner in waiting:
        for fact in about[owner]:
            assert isinstance(fact, tuple)
            name, value = _symbol(str(fact[0])), fact[2]
            if functor(value) == ("var", 1) and fact[0] != TYPE:
                if value not in nodes:
                    nodes[value] = Node()
                    waiting.append(value)
                node = nodes[value]
            elif atom := _atom(value):
                node = atom
            else:
                continue
            if (other := written.setdefault((name, owner), fact)) != fact:
                raise RunError(
                    f"a feature has one value in rws, but there are {brief(other)} and {brief(fact)}"
                )
            if fact[0] == TYPE:
                nodes[owner].type = _type(str(node.atom))
            else:
                nodes[owner].features[name] = node
    readings.left_out(set(facts) - set(written.values()))
    heading = f";;;No.{original.number}\n" if original and original.number else ""
    return f"{heading}{brackets.write(nodes[ROOT])}\n"


def _slot(fact: Term) -> tuple[Term, Term] | None:
    """The feature and the node of a fact of the form `FEATURE(Node, Value)`."""
    return (fact[0], fact[1]) if isinstance(fact, tuple) and len(fact) == 3 else None


def _atom(value: Term) -> Node | None:
    match value:
        case str():
            return Node(_symbol(value))
        case (name, str(atom), str(type)) if name == TYPE:
            return Node(_symbol(atom), type=_type(type))
    return None


def _type(text: str) -> str:
    return ":" + _symbol(text).removeprefix(":")


def _symbol(text: str) -> str:
    """A text that is not one symbol becomes a string."""
    if brackets.is_symbol(text):
        return brackets.fold(text)
    if "\n" in text or "\r" in text:
        raise RunError(f"rws cannot hold the line break of {text[:40]!r}")
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
