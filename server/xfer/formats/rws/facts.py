"""A feature structure as facts: `[[AGEN [[LABEL X]]]]` is `AGEN(var(0),var(1))` and `LABEL(var(1),X)`."""

from __future__ import annotations

from xfer.formats.rws.brackets import Node, nodes
from xfer.terms import Term
from xfer.terms.notation import show

ROOT = ("var", "0")
TYPE = "fs_type"


def terms_of(root: Node) -> list[Term]:
    """The root is `var(0)`. An empty structure is a node that no fact describes."""
    structures = [node for node in nodes(root) if node.atom is None]
    names: dict[Node, Term] = {node: ("var", str(number)) for number, node in enumerate(structures)}
    facts: list[Term] = []
    for node in structures:
        if node.type:
            facts.append((TYPE, names[node], node.type))
        for feature, value in node.features.items():
            if value.atom is None:
                facts.append((feature, names[node], names[value]))
            else:
                facts.append(
                    (feature, names[node], (TYPE, value.atom, value.type) if value.type else value.atom)
                )
    return facts


def facts_of(root: Node) -> list[str]:
    """The facts of a structure, in rule notation."""
    return [show(fact) for fact in terms_of(root)]
