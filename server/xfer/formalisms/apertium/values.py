"""Compiles the values and conditions of one rule or macro."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property

from xfer.errors import Diagnostic
from xfer.formalisms.apertium import recursion
from xfer.formalisms.apertium.code import Block, Reading, any_of, conjunction, if_else, listed
from xfer.formalisms.apertium.document import Element
from xfer.formalisms.apertium.program import PREDEFINED_PARTS, Program, number
from xfer.terms.prolog import quote

EMPTY = "''"
BEFORE, AFTER = "Before", "After"
"""Variables with these stems and the same number hold a spliced unit as a difference list."""

_SIDES = {"sl": 1, "tl": 3, "ref": 5}
_SEARCHES = {
    "begins-with": "sub_atom({}, 0, _, _, {})",
    "ends-with": "sub_atom({}, _, _, 0, {})",
    "contains-substring": "sub_atom({}, _, _, _, {})",
}
_LIST_TESTS = ("in", "begins-with-list", "ends-with-list")
_UNITS = {
    "transfer": ("lu", "mlu", "chunk"),
    "interchunk": ("chunk",),
    "postchunk": ("lu", "mlu", "lu-count"),
}


@dataclass
class Shared:
    """What the clauses of one file have in common."""

    program: Program
    variables: dict[str, int] = field(default_factory=dict)
    mistakes: list[Diagnostic] = field(default_factory=list)

    @cached_property
    def loops(self) -> dict[Element, str]:
        return recursion.loops(self.program.macros)

    def variable(self, name: str) -> int:
        """A variable's argument number. As in Apertium, a variable that is not defined starts empty."""
        return self.variables.setdefault(name, len(self.variables) + 1)


@dataclass
class Value:
    """Pieces of text in a row, and the words and variables whose word-bound blanks go with them."""

    pieces: list[str] = field(default_factory=list)
    sources: list[str] = field(default_factory=list)

    def add(self, other: Value) -> None:
        self.pieces += other.pieces
        self.sources += other.sources


class Values:
    def __init__(self, shared: Shared, parameters: int | None) -> None:
        """`parameters` is a macro's number of words; a rule's words are not known until it runs."""
        self.shared = shared
        self.program = shared.program
        self.stage = shared.program.stage
        self.parameters = parameters
        self.first_position = 0 if self.stage == "postchunk" else 1
        self.last_position = 0
        self.size = str(parameters) if self.stage == "postchunk" and parameters is not None else "Size"
        self.missing = "w('', '', '', '', '', '', 0)" if self.stage == "transfer" else "w('', '', '', 0)"
        self.is_output = False
        self.spliced: dict[Element, str] = {}
        """The units that go straight into the output, each with the variable for what follows it."""
        self._names: Counter[str] = Counter()

    def fresh(self, stem: str) -> str:
        self._names[stem] += 1
        return f"{stem}{self._names[stem]}"

    def word(self, position: int) -> str:
        if position < self.first_position or position > (
            1000 if self.parameters is None else self.parameters
        ):
            return self.missing
        self.last_position = max(self.last_position, position)
        return f"Word{position}"

    def side(self, element: Element, default: str = "tl") -> int:
        return _SIDES.get(element.get("side"), _SIDES[default]) if self.stage == "transfer" else 1

    def operands(self, element: Element, count: int) -> list[Element] | None:
        if len(element.children) >= count:
            return element.children[:count]
        self.refuse(element, f"<{element.tag}> needs {'an element' if count == 1 else 'two elements'} inside")
        return None

    def refuse(self, element: Element, message: str) -> None:
        self.shared.mistakes.append(element.diagnostic("error", message))

    def read(self, block: Block, reading: Reading, stem: str, goal: str) -> str:
        """The Prolog variable that holds a value.

        Unless the block has read the value already, this adds `goal`, completed with that variable as its
        last argument.
        """
        if reading not in block.known:
            block.known[reading] = self.call(block, stem, goal)
        return block.known[reading]

    def call(self, block: Block, stem: str, goal: str) -> str:
        block.goals.append(f"{goal}, {(name := self.fresh(stem))})")
        return name

    def cased(self, block: Block, model: str, text: str) -> str:
        name = self.fresh("Cased")
        block.goals.append(f"( KeepsCase == true -> {name} = {text} ; copy_case({model}, {text}, {name}) )")
        return name

    def atom(self, block: Block, pieces: list[str]) -> str:
        pieces = [piece for piece in pieces if piece != EMPTY] or [EMPTY]
        if len(pieces) == 1 and not pieces[0].startswith("Unit"):
            return pieces[0]
        return self.call(block, "Text", f"atomic_list_concat({listed(pieces)}")

    def text(self, block: Block, element: Element) -> str:
        return self.atom(block, self.value(block, element).pieces)

    def variable(self, block: Block, name: str) -> str:
        index = str(self.shared.variable(name))
        return self.read(block, ("variable", index), "Var", f"arg({index}, Variables")

    def argument(self, block: Block, word: str, side: int, offset: int) -> str:
        stem = ("Lemma", "Tail", "Content")[offset]
        return self.read(block, (str(side), word, str(offset)), stem, f"arg({side + offset}, {word}")

    def part(self, block: Block, word: str, side: int, part: str) -> list[str]:
        def argument(offset: int) -> str:
            return self.argument(block, word, side, offset)

        if word == self.missing or (part not in self.program.attributes and part not in PREDEFINED_PARTS):
            return []
        if part == "content" and self.stage != "interchunk" and part not in self.program.attributes:
            part = "chcontent"
        if part in self.program.attributes:
            return [self._attribute(block, (str(side), word, "part", part), part, argument(1))]
        if part == "tags":
            goal = f"tags({argument(1)}"
        elif part == "whole":
            return [argument(offset) for offset in range(2 if self.stage == "transfer" else 3)]
        elif self.stage != "transfer":
            goal = f"chunk_part({part}, {word}"
        elif part == "lem":
            return [argument(0)]
        elif part == "lemh":
            goal = f"lemma_head({argument(0)}"
        elif part == "lemq":
            goal = f"lemma_queue({argument(0)}, {argument(1)}"
        else:
            goal = f"side_part({part}, {argument(0)}, {argument(1)}"
        return [self.read(block, (str(side), word, "part", part), "Clip", goal)]

    def _attribute(self, block: Block, reading: Reading, name: str, tail: str) -> str:
        if reading not in block.known:
            clip = block.known[reading] = self.fresh("Clip")
            table = quote(f"clips of {name}")
            learn = f"learn_clip({table}, {quote(name)}, {tail}, {clip})"
            block.goals.append(f"( {table}({tail}, {clip}) -> true ; {learn} )")
        return block.known[reading]

    def values(self, block: Block, elements: list[Element]) -> Value:
        whole = Value()
        for element in elements:
            whole.add(self.value(block, element))
        return whole

    def value(self, block: Block, element: Element) -> Value:
        match element.tag:
            case "lit":
                return Value([quote(element.get("v"))])
            case "lit-tag":
                return Value([quote(f"<{element.get('v').replace('.', '><')}>")])
            case "var":
                name = element.get("n")
                return Value([self.variable(block, name)], [str(self.shared.variable(name))])
            case "b":
                return Value([self.call(block, "Blank", f"{'next' if self.is_output else 'peek'}_blank(Env")])
            case "concat":
                return self.values(block, element.children)
            case "clip":
                return self._clip(block, element)
            case "case-of" | "get-case-from":
                return self._case(block, element)
            case tag if tag not in _UNITS[self.stage]:
                self.refuse(element, f"<{tag}> is not a value in <{self.stage}> rules")
                return Value()
            case "lu-count":
                return Value([self.call(block, "Count", "atomic_list_concat([Size]")])
            case "chunk":
                return self._chunk(block, element)
        return self._unit(block, element)

    def _clip(self, block: Block, element: Element) -> Value:
        word, side, part = self.word(number(element, "pos")), self.side(element), element.get("part")
        pieces = self.part(block, word, side, part)
        if self.stage == "transfer" and (link := element.get("link-to")):
            found, tag = self.atom(block, pieces), self.fresh("Link")
            block.goals.append(f"( {found} == '' -> {tag} = '' ; {tag} = {quote(f'<{link}>')} )")
            return Value([tag])
        return Value(pieces, [word] if part in ("lem", "lemh", "whole") and side != _SIDES["ref"] else [])

    def _case(self, block: Block, element: Element) -> Value:
        word, sources, name = self.word(number(element, "pos")), [], self.fresh("Cased")
        if element.tag == "case-of":
            model = self.atom(block, self.part(block, word, self.side(element), element.get("part")))
            goal = f"case_of({model}, {name})"
        else:
            model = self.atom(block, self.part(block, word, 1, "lem"))
            inner = self.values(block, self.operands(element, 1) or [])
            text, sources = self.atom(block, inner.pieces), inner.sources
            goal = f"( KeepsCase == true -> {name} = {text} ; copy_lemma_case({model}, {text}, {name}) )"
        block.goals.append(f"( present({word}) -> {goal} ; {name} = '' )")
        return Value([name], sources)

    def _unit(self, block: Block, element: Element) -> Value:
        units = [
            self.values(block, lu.children) for lu in ([element] if element.tag == "lu" else element.children)
        ]
        sources = listed(source for unit in units for source in unit.sources)
        common = f"Env, {self.size}, {self.word(1)}, {sources}"
        if element.tag == "lu":
            goal = f"lu({common}, {listed(units[0].pieces)}"
        else:
            goal = f"mlu({self.stage}, {common}, {listed(listed(unit.pieces) for unit in units)}"
        if element not in self.spliced or not units[0].pieces:
            return Value([self.call(block, "Unit", goal)])
        pieces, rest, text = units[0].pieces, self.spliced[element], self.fresh("Unit")
        is_plain = ["HasBound == false", f"{pieces[0]} \\== ''", "Env = env(_, _, _, _, _, false, _, _)"]
        plain = listed(["'^'", *pieces, "'$'"], rest)
        start = rest.replace(AFTER, BEFORE)
        block.goals.append(
            if_else(is_plain, [f"{start} = {plain}"], [f"{goal}, {text})", f"{start} = [{text}|{rest}]"])
        )
        return Value([start])

    def _chunk(self, block: Block, element: Element) -> Value:
        if self.stage == "interchunk":
            return Value(["'^'", *self.values(block, element.children).pieces, "'$'"])
        if element.get("name"):
            name = quote(element.get("name"))
        elif element.get("namefrom"):
            name = self.variable(block, element.get("namefrom"))
        else:
            self.refuse(element, "<chunk> needs a name or a namefrom")
            return Value()
        if case := element.get("case"):
            name = self.cased(block, self.variable(block, case), name)
        pieces = ["'^'", name]
        for child in element.children:
            if child.tag == "tags":
                tags = [value for tag in child.select("tag") for value in tag.children]
                pieces += [*self.values(block, tags).pieces, "'{'"]
            else:
                pieces += self.value(block, child).pieces
        return Value([*pieces, "'}$'"])

    def condition(self, always: Block, element: Element) -> list[str]:
        """The goals that test a condition.

        Reads that happen whatever the outcome go into `always`, so that later tests can use them.
        """
        if element.tag in ("and", "test", "not") and element.children:
            goals = self.condition(always, element.children[0])
            if element.tag == "not":
                return [f"\\+ ( {conjunction(goals)} )"]
            later = Block(goals, dict(always.known))
            for child in element.children[1:] if element.tag == "and" else ():
                tests = self.condition(later, child)
                later.goals += tests
            return later.goals
        if element.tag == "or" and element.children:
            branches = [self.condition(always, element.children[0])]
            for child in element.children[1:]:
                tests = self.condition(branch := always.branch(), child)
                branches.append(branch.goals + tests)
            return [any_of(branches)]
        if element.tag == "equal" or element.tag in _SEARCHES or element.tag in _LIST_TESTS:
            return [self._comparison(always, element)]
        return ["true" if element.tag == "and" else "fail"]

    def _comparison(self, block: Block, element: Element) -> str:
        caseless = element.get("caseless") == "yes"

        def operand(child: Element) -> str:
            if caseless and child.tag == "lit":
                return quote(child.get("v").lower())
            text = self.text(block, child)
            return self.read(block, ("lower", text), "Lower", f"lower({text}") if caseless else text

        if not (operands := self.operands(element, 2)):
            return "fail"
        left = operand(operands[0])
        if element.tag not in _LIST_TESTS:
            return _SEARCHES.get(element.tag, "{} == {}").format(left, operand(operands[1]))
        table, name = "lower_item" if caseless else "list_item", quote(operands[1].get("n"))
        if element.tag == "in":
            return f"{table}({left}, {name})"
        item = self.fresh("Item")
        return f"{table}({item}, {name}), " + _SEARCHES[element.tag.removesuffix("-list")].format(left, item)
