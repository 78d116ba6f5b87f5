"""Utterances on their way to Prolog and back, in the flat form of `prolog/rws/graph.pl`."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator

from xfer.errors import XferError
from xfer.formats.rws import brackets
from xfer.formats.rws.brackets import Node
from xfer.formats.rws.encoding import decode_input
from xfer.terms import List
from xfer.terms.prolog import to_prolog


def flatten(root: Node) -> str:
    nodes, numbers, values = [root], {id(root): 1}, []
    for node in nodes:
        pairs = []
        for name, value in node.features.items():
            if id(value) not in numbers:
                nodes.append(value)
                numbers[id(value)] = len(nodes)
            pairs.append(f"p({to_prolog(name)},{numbers[id(value)]})")
        plain = f"f([{','.join(pairs)}])" if node.atom is None else f"a({to_prolog(node.atom)})"
        values.append(f"t({to_prolog(node.type)},{plain})" if node.type else plain)
    return f"[{','.join(values)}]"


def unflatten(flat: List) -> Node:
    nodes = [Node() for _ in flat.items]
    for node, value in zip(nodes, flat.items, strict=True):
        assert isinstance(value, tuple)
        if value[0] == "t":
            _, node.type, value = value
        if value[0] == "a":
            node.atom = value[1]
        else:
            node.features = {name: nodes[int(number) - 1] for _, name, number in value[1].items}
    return nodes[0]


def split(data: bytes, file: str) -> Iterator[tuple[str | bytes, int]]:
    """Each utterance of a batch with the comments above it. The encoding is not known yet."""
    try:
        return brackets.split(decode_input(data, file))
    except XferError:
        pass
    for encoding in ("euc_jp", "cp932"):
        with contextlib.suppress(UnicodeError):
            parts = [(text.encode(encoding), line) for text, line in brackets.split(data.decode(encoding))]
            if b"".join(part for part, _ in parts) == data:
                return iter(parts)
    return iter([(data, 1)])
