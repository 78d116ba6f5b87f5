"""Unpack a choice space by enumeration, and compare readings up to the names of new nodes."""

from collections import Counter, defaultdict

from oracle.terms import functor, is_node, list_items, nodes, parse, parse_all, show


def holds(context, true):
    """Whether a context holds when exactly the alternatives in `true` do."""
    match context:
        case 0 | 1:
            return context == 1
        case ("and", *parts):
            return all(holds(part, true) for part in parts)
        case ("or", *parts):
            return any(holds(part, true) for part in parts)
        case ("not", part):
            return not holds(part, true)
    assert isinstance(context, str), f"not a context: {context}"
    return context in true


def names(context):
    if isinstance(context, tuple):
        return {name for part in context[1:] for name in names(part)}
    return {context} - {0, 1}


def assignments(choices):
    """The true alternatives of each reading. A choice is a pair: alternatives, context."""
    found, declared = [frozenset()], set()
    for alternatives, context in choices:
        assert names(context) <= declared, f"{context} names a later or unknown alternative"
        assert alternatives and declared.isdisjoint(alternatives), f"bad alternatives: {alternatives}"
        declared.update(alternatives)
        found = [
            extended
            for true in found
            for extended in ([true | {name} for name in alternatives] if holds(context, true) else [true])
        ]
    return found


def unpack(choices, facts, selected=1):
    """The list of readings in which `selected` holds. A fact is a pair: context, term."""
    by_context = defaultdict(set)
    for context, fact in facts:
        by_context[context].add(fact)
    declared = {name for alternatives, _ in choices for name in alternatives}
    assert all(names(context) <= declared for context in by_context), "a fact has an unknown context"
    return [
        frozenset().union(*(group for context, group in by_context.items() if holds(context, true)))
        for true in assignments(choices)
        if holds(selected, true)
    ]


def unpack_json(choices, facts):
    return unpack(
        [(choice["alternatives"], parse(choice["context"])) for choice in choices],
        [(parse(fact["context"]), parse(fact["fact"])) for fact in facts],
    )


def unpack_text(text):
    """The readings of a text in the `facts` format."""
    terms = parse_all(text)
    choices = [(list_items(term[1]), term[2]) for term in terms if functor(term) == "choice"]
    facts = [term[1:] if functor(term) == "cf" else (1, term) for term in terms if functor(term) != "choice"]
    return unpack(choices, facts)


def unpack_result(result):
    """The readings of a transfer's result, which must be as many as it says."""
    if result.solutions == 0:
        assert result.facts == []
        return []
    readings = unpack_json(result.choices, result.facts)
    assert len(readings) == result.solutions
    return readings


def _rename(term, new_names):
    if is_node(term):
        return new_names.get(term, term)
    return tuple(_rename(part, new_names) for part in term) if isinstance(term, tuple) else term


def anonymous(reading, old_nodes):
    """The reading with each new node named after the facts around it (colour refinement).

    Nodes that nothing tells apart get one name, so the facts that hold them are counted.
    """
    touched = [fact for fact in reading if not nodes(fact) <= old_nodes]
    around = defaultdict(list)
    for fact in touched:
        for node in nodes(fact) - old_nodes:
            around[node].append(fact)
    colours = dict.fromkeys(around, "new")
    for _ in range(min(len(around), 5)):
        views = {
            node: tuple(sorted(show(_rename(fact, colours | {node: "self"})) for fact in facts))
            for node, facts in around.items()
        }
        colours = {node: f"new{hash(view):x}" for node, view in views.items()}
    counted = Counter(_rename(fact, colours) for fact in touched)
    return reading.difference(touched) | {("times", n, fact) for fact, n in counted.items()}


def bag(readings, old_nodes):
    """A multiset of readings that does not depend on how new nodes are numbered."""
    return Counter(anonymous(reading, old_nodes) for reading in readings)


def nodes_of(readings):
    return frozenset().union(*map(nodes, frozenset().union(*readings)))


def difference(actual, expected):
    """A short account of how two bags of readings differ; empty if they do not."""
    extra, missing = list(actual - expected), list(expected - actual)
    if not extra and not missing:
        return ""
    summary = f"{actual.total()} readings for {expected.total()}: {len(extra)} extra, {len(missing)} missing"
    one = extra[0] if extra else missing[0]
    other = min((missing if extra else []) or [frozenset()], key=lambda reading: len(reading ^ one))
    unexpected, lacking = (one - other, other - one) if extra else ((), one)
    return (
        f"{summary}\nunexpected: {sorted(map(show, unexpected))[:20]}"
        f"\nlacking: {sorted(map(show, lacking))[:20]}"
    )
