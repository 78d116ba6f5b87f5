"""Read XLE's f-structure files, unpack them, and resolve equalities one reading at a time."""

import re
from dataclasses import dataclass
from functools import cache

from oracle.readings import unpack
from oracle.terms import CONS, NIL, functor, is_node, list_items, make_list

_TOKEN = re.compile(r"%[^\n]*|'(?:\\.|''|[^'\\])*'|-?\w+|\S", re.DOTALL)
_ESCAPE = re.compile(r"\\(.)|'(')", re.DOTALL)


@dataclass(frozen=True)
class FStructure:
    """`facts` are (context, term) pairs; a c-structure fact is wrapped as `cstr(Fact)`."""

    sentence: str
    properties: list
    choices: list
    selected: tuple
    facts: list

    def raw_readings(self, select=True):
        return unpack(self.choices, self.facts, self.selected if select else 1)

    def readings(self, select=True):
        return [resolve(reading) for reading in self.raw_readings(select)]


def read_term(text):
    """The first Prolog term. Variables are read as atoms; `'3'` and `3` stay different."""
    tokens = [token for token in _TOKEN.findall(text) if token[0] != "%"][::-1]

    def sequence(end):
        items = []
        while tokens[-1] != end:
            items.append(term())
            if tokens[-1] != end:
                assert tokens.pop() == ","
        tokens.pop()
        return items

    def term():
        token = tokens.pop()
        if token == "[":
            return make_list(sequence("]"))
        if re.fullmatch(r"-?[0-9]+", token):
            return int(token)
        if token[0] == "'":
            token = _ESCAPE.sub(lambda m: {"n": "\n", "t": "\t"}.get(m[1], m[1] or m[2]), token[1:-1])
        if tokens[-1] == "(":
            tokens.pop()
            return (token, *sequence(")"))
        return token

    return term()


def read(text):
    if isinstance(text, bytes):
        text = text.decode("utf-8")
    start = re.search(r"^fstructure\(", text, re.MULTILINE).start()
    _, sentence, *lists = read_term(text[start:])
    properties, choices, equivalences, constraints, cstructure = map(list_items, lists)
    defined = {entry[1]: entry[2] for entry in equivalences if entry[0] == "define"}

    def expand(context):
        if isinstance(context, tuple):
            return (context[0], *map(expand, context[1:]))
        return expand(defined[context]) if context in defined else context

    return FStructure(
        sentence,
        properties,
        [(list_items(alternatives), expand(context)) for _, alternatives, context in choices],
        ("and", *(expand(entry[1]) for entry in equivalences if entry[0] == "select")),
        [(expand(context), fact) for _, context, fact in constraints]
        + [(expand(context), ("cstr", fact)) for _, context, fact in cstructure],
    )


def resolve(reading):
    """Replace each node by the value of its class of equal nodes, or else by the class's lowest node."""
    equalities = {fact for fact in reading if fact[0] == "eq" and is_node(fact[1])}
    parent = {}

    def lowest(node):
        return lowest(parent[node]) if node in parent else node

    for _, left, right in equalities:
        if is_node(right) and lowest(left) != lowest(right):
            low, high = sorted([lowest(left), lowest(right)])
            parent[high] = low
    values = [(lowest(left), right) for _, left, right in equalities if not is_node(right)]
    value_of = dict(values)

    @cache
    def rename(term):
        if is_node(term):
            node = lowest(term)
            return rename(value_of[node]) if node in value_of else node
        return tuple(map(rename, term)) if isinstance(term, tuple) else term

    assert all(rename(node) == rename(value) for node, value in values), "a node has two values"
    return frozenset(map(rename, reading - equalities))


def _write(term):
    if isinstance(term, int):
        return str(term)
    if functor(term) in (CONS, NIL):
        return "[" + ",".join(map(_write, list_items(term))) + "]"
    if isinstance(term, str):
        return "'" + term.replace("\\", "\\\\").replace("'", "\\'") + "'"
    return f"{term[0]}({','.join(map(_write, term[1:]))})"


def write(reading):
    """A file that has just this reading."""
    constraints = sorted(f"cf(1,{_write(fact)})" for fact in reading if fact[0] != "cstr")
    cstructure = sorted(f"cf(1,{_write(fact[1])})" for fact in reading if fact[0] == "cstr")
    return "fstructure('',[],[],[],[\n{}],[\n{}]).\n".format(",\n".join(constraints), ",\n".join(cstructure))
