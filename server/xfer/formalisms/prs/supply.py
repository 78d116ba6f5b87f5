"""Finds the patterns that nothing can match, because neither the format nor a rule makes such facts."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property

from xfer.errors import Diagnostic, InputError
from xfer.formalisms.prs import options
from xfer.formalisms.prs.expansion import Functor
from xfer.formalisms.prs.program import Program, Shape
from xfer.formalisms.prs.syntax import Pattern, Place, Rule, leaves
from xfer.formats import vocabulary
from xfer.terms import List, Term, Var, arguments, functor
from xfer.terms.notation import show
from xfer.terms.prolog import from_prolog
from xfer.text.slips import Names

_MOST_FINDINGS = 500


def check(chain: Sequence[tuple[Program, Mapping[str, object]]], format: str) -> list[Diagnostic]:
    """`chain` has each rule set, with the options that a job gives it."""
    if format == "xml":
        raise InputError("xml is only an output format")
    known = vocabulary.of(format)
    if known is None:
        return [
            Diagnostic("warning", f"{format} input can hold any predicate, so predicates are not checked")
        ]
    found: list[Diagnostic] = []
    handed = {*known.predicates, ("state", 1)}
    open_arities: set[int | None] = set()
    for program, given in chain:
        own = {name: options.checked(name, value) for name, value in program.options.items()}
        settings = options.DEFAULTS | own | options.overrides(given)
        stage = _Stage(program, settings, format, known, handed, open_arities)
        found += [place.diagnostic("warning", message) for message, place in stage.unmade()]
        handed, open_arities = handed | stage.extra | stage.made.keys(), open_arities | stage.computed.keys()
    if (left_out := len(found) - _MOST_FINDINGS) > 0:
        found[_MOST_FINDINGS:] = [Diagnostic("warning", f"{left_out} more warnings are not shown")]
    return found


class _Stage:
    def __init__(
        self,
        program: Program,
        settings: Mapping[str, str],
        format: str,
        known: vocabulary.Vocabulary,
        handed: set[Functor],
        open_arities: set[int | None],
    ) -> None:
        self.format, self.known, self.open_arities = format, known, open_arities
        self.folds = settings["lower_case_attributes"] == "1"
        self.extra = {key for fact in arguments(from_prolog(settings["extra"])) if (key := functor(fact))}
        self.extra |= {("in_set", 2)} if settings["include_rule_traces"] == "1" else set()
        self.given = handed | self.extra
        self.hidden: dict[Functor, tuple[str, str]] = {}
        for (option, value), predicates in vocabulary.SHOWN_BY.items() if format == "fs" else ():
            if settings[option] == value:
                self.given |= predicates
            else:
                self.hidden |= dict.fromkeys(predicates, (option, value))
        self.last: dict[Shape, int] = {}
        self.made: dict[Functor, int] = {}
        """The first rule that makes each predicate."""
        self.computed: dict[int | None, int] = {}
        """The first rule that makes facts whose predicate it computes, by their arity if that is known."""
        for number, (shape, _, _) in enumerate(program.rules, 1):
            if shape not in self.last:
                self._note(shape.rule, number)
            self.last[shape] = number
        self.first = {self._folded(key): 0 for key in self.given}
        """Where each predicate first is, as these rules spell it. The input is 0."""
        for key, number in self.made.items():
            self.first.setdefault(self._folded(key), number)

    def _note(self, rule: Rule, number: int) -> None:
        matched = {
            _outline(each.term) for each in leaves(rule.conditions, False) if isinstance(each, Pattern)
        }
        for leaf in leaves(rule.right):
            assert isinstance(leaf, Pattern)
            name, arity = _outline(leaf.term)
            if isinstance(name, str) and arity is not None:
                if "dynamic" not in leaf.mode:
                    self.made.setdefault((name, arity), number)
            elif name is None or (name, arity) not in matched:
                self.computed.setdefault(arity, number)

    def _folded(self, key: Functor) -> Functor:
        return (key[0].lower().replace("-", "_"), 2) if self.folds and key[1] == 2 else key

    def unmade(self) -> Iterator[tuple[str, Place]]:
        """A pattern of a template is in order if it can match at any of the calls."""
        reach: dict[tuple[Place, Functor], float] = {}
        for shape, number in self.last.items():
            rule = shape.rule
            positive = {id(leaf) for leaf in leaves(rule.conditions, negated=False)}
            feeds_itself = "*" in rule.arrow or rule.iterator is not None
            for leaf in leaves(rule.conditions):
                if isinstance(leaf, Pattern) and leaf.mode in ("plain", "keep"):
                    name, arity = _outline(leaf.term)
                    if isinstance(name, str) and arity is not None:
                        # A negation guards against what rules make, and may do so before any has.
                        last = number - 1 + feeds_itself if id(leaf) in positive else float("inf")
                        reach[leaf.place, (name, arity)] = max(
                            last, reach.get((leaf.place, (name, arity)), 0)
                        )
        for (place, key), last in reach.items():
            first = self.first.get(self._folded(key))
            if (first is None or first > last) and (message := self._complaint(key, last)):
                yield message, place

    def _complaint(self, key: Functor, last: float) -> str | None:
        name, arity = key
        shown, later = _shown(key), self.first.get(self._folded(key))
        is_computed = any(
            each in self.open_arities or (each in self.computed and self.computed[each] <= last)
            for each in (arity, None)
        )
        if key in self.hidden and not is_computed:
            return "rules see {} only if the option {} is {}".format(shown, *self.hidden[key])
        if arity == 2 and self.known.is_attribute(name.upper() if self.folds else name):
            near = None if later else self._usual_attribute(name)
            return near and f"no rule makes {shown}, and it is no usual attribute; did you mean {show(near)}?"
        near = None if later else self._similar(key)
        hint = f"; did you mean {near}?" if near else ""
        if is_computed:
            return near and f"only a rule that computes its predicates could make {shown}{hint}"
        if later:
            return (
                f"{self.format} input has no {shown}, and the first rule to make it is rule {later}, too late"
            )
        return f"neither {self.format} input nor a rule makes {shown}{hint}"

    @cached_property
    def _arities(self) -> dict[str, list[int]]:
        arities: dict[str, list[int]] = {}
        for name, arity in sorted({*self.given, *self.made, *((name, 2) for name in self.known.usual)}):
            arities.setdefault(name, []).append(arity)
        return arities

    @cached_property
    def _names(self) -> Names:
        return Names(self._arities)

    def _similar(self, key: Functor) -> str | None:
        names = [each for each in (key[0], *self._names.like(key[0])) if each in self._arities]
        name = next((each for each in names if each == key[0] or key[1] in self._arities[each]), None)
        if name := name or next(iter(names), None):
            return _shown((name, min(self._arities[name], key=lambda arity: abs(arity - key[1]))))
        if key[1] == 2 and self.known.is_attribute(key[0].upper()):
            return _shown((key[0].upper(), 2))
        return None

    def _usual_attribute(self, name: str) -> str | None:
        """Grammars name their own attributes, and in families such as NTYPE and VTYPE, or OBJ and OBJ2."""
        own = self._folded((name, 2))
        if not self.known.usual or any(own == self._folded((each, 2)) for each in self.known.usual):
            return None
        for other in self._names.like(name):
            is_family = other[0].lower() != name[0].lower() or name[-1].isdigit() or len(name) < 4
            if 2 in self._arities[other] and (other.lower() == name.lower() or not is_family):
                return self._folded((other, 2))[0]
        return None


def _outline(term: Term) -> tuple[str | Var | None, int | None]:
    """A fact's predicate and arity, as far as they are known. A variable stands for both."""
    match term:
        case ("qp", Var() | str() as name, List(items, None)):
            return name, len(items)
        case ("qp", Var() as name, _) | (Var() as name):
            return name, None
        case ("qp", _, _) | ("$splice", _):
            return None, None
    return functor(term) or (None, None)


def _shown(key: Functor) -> str:
    return f"{show(key[0])}/{key[1]}"
