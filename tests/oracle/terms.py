"""Terms, and rule notation for them.

An atom is a `str`, an integer an `int`, and `f(a,b)` the tuple `("f", "a", "b")`. A list is a chain of
`CONS` cells that ends in `NIL`. A tuple whose functor is a `Var` is a `qp`.
"""

import re
from dataclasses import dataclass
from functools import cache

CONS, NIL = "[|]", "[]"


@dataclass(frozen=True)
class Var:
    name: str


ANY = Var("%")


def make_list(items, tail=NIL):
    for item in reversed(items):
        tail = (CONS, item, tail)
    return tail


def list_items(term):
    items = []
    while term != NIL:
        _, head, term = term
        items.append(head)
    return items


def subterms(term):
    yield term
    if isinstance(term, tuple):
        for part in term:
            yield from subterms(part)


def variables(term):
    return [part for part in subterms(term) if isinstance(part, Var) and part != ANY]


def is_node(term):
    return isinstance(term, tuple) and len(term) == 2 and term[0] == "var"


@cache
def nodes(term):
    return frozenset(filter(is_node, subterms(term)))


def functor(term):
    return term[0] if isinstance(term, tuple) else term


def substitute(term, bindings):
    if isinstance(term, tuple):
        return tuple(substitute(part, bindings) for part in term)
    return bindings.get(term, term) if isinstance(term, Var) else term


def match(pattern, ground, bindings):
    """The bindings extended so that the pattern equals the ground term, or None."""
    if pattern == ANY:
        return bindings
    if isinstance(pattern, Var):
        if pattern in bindings:
            return bindings if bindings[pattern] == ground else None
        return {**bindings, pattern: ground}
    if isinstance(pattern, tuple) and isinstance(ground, tuple) and len(pattern) == len(ground):
        for left, right in zip(pattern, ground, strict=True):
            bindings = match(left, right, bindings)
            if bindings is None:
                return None
        return bindings
    return bindings if pattern == ground else None


def standard_order(term):
    """A sort key for Prolog's standard order of ground terms."""
    if isinstance(term, int):
        return (0, term)
    if isinstance(term, str):
        return (1, term)
    return (2, len(term), term[0], [standard_order(argument) for argument in term[1:]])


def show(term):
    if isinstance(term, Var):
        return f"%{term.name}"
    if isinstance(term, int) or term == NIL:
        return str(term)
    if isinstance(term, str):
        return re.sub(r'([\s.,;|"`()\[\]])', r"`\1", term)
    if term[0] == CONS:
        items = []
        while functor(term) == CONS:
            items.append(show(term[1]))
            term = term[2]
        return "[" + ",".join(items) + ("" if term == NIL else f"|{show(term)}") + "]"
    arguments = ",".join(map(show, term[1:]))
    if isinstance(term[0], Var):
        return f"qp({show(term[0])},[{arguments}])"
    return f"{show(term[0])}({arguments})"


_TOKEN = re.compile(r"(?:`.|[^\s`,|()\[\]])+|\S", re.DOTALL)


@cache
def parse_all(text):
    """The terms of a text in rule notation. Commas between them are optional."""
    tokens = _TOKEN.findall(text)[::-1]

    def sequence(*ends):
        items = []
        while tokens and tokens[-1] not in ends:
            items.append(term())
            if tokens and tokens[-1] == ",":
                tokens.pop()
        return items, tokens.pop() if ends else None

    def term():
        token = tokens.pop()
        if token == "[":
            items, end = sequence("]", "|")
            return make_list(items, NIL if end == "]" else sequence("]")[0][0])
        assert token not in ",|()]", f"unexpected {token} in {text}"
        if re.fullmatch(r"0|-?[1-9][0-9]*", token):
            return int(token)
        name = Var(token[1:]) if token[0] == "%" else re.sub(r"`(.)", r"\1", token, flags=re.DOTALL)
        if tokens and tokens[-1] == "(":
            tokens.pop()
            return (name, *sequence(")")[0])
        return name

    return tuple(sequence()[0])


def parse(text):
    (term,) = parse_all(text)
    return term
