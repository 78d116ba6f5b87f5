"""Random rules and packed inputs, over so few words that rules meet facts and each other."""

from oracle.interpreter import conjunctions
from oracle.rules import Absent, Differ, Either, Equal, Keep, Member, Program, Rule, Take
from oracle.terms import ANY, Var, functor, make_list, show, variables

ARITY = {"p": 1, "q": 1, "r": 2, "S-T": 2, "flag": 0}
PREDICATES = ["p", "p", "p", "q", "q", "r", "r", "r", "S-T", "flag"]
VALUES = ["a", "a", "a", "b", "b", ("var", 0), ("var", 1), 3]
NODES = frozenset({("var", 0), ("var", 1)})
ANCHOR = {"context": "1", "fact": "nodes(var(0),var(1),in_use)"}
"""A fact that no rule matches. With it in the input, no new node can take a name in NODES."""
X, Y, Z, F = map(Var, "XYZF")


def _term(name, argument):
    arity = ARITY.get(name, 1)
    return (name, *(argument() for _ in range(arity))) if arity else name


def _context(rng, alternatives, depth=2):
    if not alternatives:
        return 1
    kind = rng.choice(["name"] * 5 + ["and", "or", "or", "not"]) if depth else "name"
    if kind == "name":
        return rng.choice(alternatives)
    width = 1 if kind == "not" else rng.choice([2, 2, 3])
    return (kind, *(_context(rng, alternatives, depth - 1) for _ in range(width)))


def packed_input(rng):
    """Choices and facts, as the API takes them."""
    choices, declared = [], []
    for letter in "ABCD"[: rng.choice([0, 1, 2, 2, 3, 3, 4])]:
        context = 1 if rng.random() < 0.35 else _context(rng, declared)
        alternatives = [f"{letter}{n + 1}" for n in range(rng.choice([1, 2, 2, 2, 3]))]
        choices.append({"alternatives": alternatives, "context": show(context)})
        declared += alternatives

    def value():
        return ("f", value()) if rng.random() < 0.15 else rng.choice(VALUES)

    facts = [
        {
            "context": show(1 if rng.random() < 0.4 else _context(rng, declared)),
            "fact": show(_term(rng.choice(PREDICATES), value)),
        }
        for _ in range(rng.randint(4, 10))
    ]
    return choices, facts


class _Rules:
    def __init__(self, rng, tables):
        self.rng = rng
        self.tables = tables
        self.locals = 0

    def chance(self, probability):
        return self.rng.random() < probability

    def pattern(self, names):
        def argument():
            if self.chance(0.04):
                return ("f", argument())
            if names and self.chance(0.72):
                return self.rng.choice(names)
            return ANY if self.chance(0.6) else self.rng.choice(VALUES)

        return _term(self.rng.choice(PREDICATES + self.tables), argument)

    def positive(self, names):
        pattern = self.pattern(names)
        return Keep(pattern) if functor(pattern) in ARITY and self.chance(0.35) else Take(pattern)

    def negative(self, bound, depth=1):
        self.locals += 1
        names = [*bound, Var(f"L{self.locals}")]
        conditions = [Take(self.pattern(names)) for _ in range(self.rng.choice([1, 1, 2]))]
        if depth and self.chance(0.1):
            conditions.append(self.negative(bound + _bound(conditions), 0))
        if depth and self.chance(0.1):
            conditions = [Either((tuple(conditions), (Take(self.pattern(bound)),)))]
        return Absent(tuple(conditions))

    def attachment(self, bound):
        left, right = self.rng.choice(bound), self.rng.choice(bound + VALUES[2:5])
        items = (self.rng.choice(VALUES), right)
        return self.rng.choice(
            [Differ(left, right)] * 2
            + [Equal(left, right), Equal(Var("E"), ("f", left)), Member(left, items), Member(Var("M"), items)]
        )

    def branch(self, bound):
        if self.chance(0.2):
            return (self.negative(bound),)
        return tuple(self.positive([X, Y]) for _ in range(self.rng.choice([1, 1, 2])))

    def left(self, given):
        conditions = [self.positive([X, X, Y, Z]) for _ in range(self.rng.choice([1, 1, 1, 2, 2, 3]))]
        if self.chance(0.08):
            conditions[0] = self.rng.choice([Take, Keep])((F, *self.rng.choice([(X,), (X, Y), (ANY, X)])))
        bound = given + _bound(conditions)
        if self.chance(0.25):
            conditions.append(Either(tuple(self.branch(bound) for _ in range(self.rng.choice([2, 2, 3])))))
        if self.chance(0.3):
            conditions.append(self.negative(bound))
        self.rng.shuffle(conditions)
        if bound and self.chance(0.2):
            conditions.append(self.attachment(bound))
        return tuple(conditions)

    def right(self, conditions, predicates):
        if self.chance(0.12):
            return ("stop",)
        names = _bound(conditions) * 3 + ([Var("N"), Var("N"), Var("O")] if self.chance(0.25) else [])

        def argument():
            value = self.rng.choice(names if names and self.chance(0.8) else VALUES)
            return self.rng.choice([("f", value), make_list([value])]) if self.chance(0.06) else value

        size = self.rng.choice([0, 1, 1, 1, 2, 2])
        return tuple(_term(self.rng.choice(predicates), argument) for _ in range(size))

    def recursive(self):
        """A rule that ends: it takes a term apart, or uses up facts that it does not add."""
        arrow = self.rng.choice(["*=>", "+*=>"])
        if self.chance(0.4):
            name = self.rng.choice("pq")
            return Rule((Take((name, ("f", X))), Keep(self.pattern_of_facts())), arrow, ((name, X),))
        left = (Keep(("p", X)), Take((self.rng.choice(["r", "S-T"]), X, Y)))
        left += self.rng.choice([(), (), (Take(("q", ANY)),), (self.negative([X, Y]),)])
        return Rule(left, arrow, (("p", Y), *self.right(left, ["flag", "out"])[: self.chance(0.3)]))

    def pattern_of_facts(self):
        return _term(self.rng.choice(PREDICATES), lambda: ANY)

    def rule(self):
        if self.chance(0.12):
            rule = self.recursive()
            return Rule(rule.left, rule.arrow, ("stop",)) if "stop" in rule.right else rule
        iterator = ()
        if self.chance(0.12):
            iterator = tuple(self.positive([X, Y]) for _ in range(self.rng.choice([1, 1, 2])))
        left = self.left(_bound(iterator))
        right = self.right(iterator + left, PREDICATES + ["out"] + [t for t in self.tables if t == "dyn"] * 2)
        if right != ("stop",) and any(isinstance(c, Take | Keep) and F in variables(c.pattern) for c in left):
            right += ((F, X, "b"),)
        return Rule(left, self.rng.choice(["==>"] * 4 + ["?=>"] * 3 + ["+==>", "+?=>"]), right, iterator)


def _bound(conditions):
    """The argument variables that every way of matching the conditions binds."""

    def binds(condition):
        match condition:
            case Take(term) | Keep(term) | Equal(term, _) | Member(term, _):
                return variables(term)
        return []

    sets = [{v for condition in flat for v in binds(condition)} for flat in conjunctions(conditions)]
    return sorted(set.intersection(*sets) - {F}, key=lambda variable: variable.name)


def program(rng):
    static = (("table", "a"), ("table", rng.choice(VALUES[3:]))) if rng.random() < 0.25 else ()
    dynamic = (("dyn", "b"),) if rng.random() < 0.25 else ()
    rules = _Rules(rng, sorted({functor(fact) for fact in static + dynamic}))
    return Program(
        tuple(rules.rule() for _ in range(rng.randint(1, 4))), static, dynamic, rng.random() < 0.93
    )
