"""Compiles a rule or a macro into one clause, whose last two arguments are a difference list of output."""

from __future__ import annotations

from dataclasses import replace

from xfer.formalisms.apertium.code import Block, clause, if_else, listed
from xfer.formalisms.apertium.document import Element
from xfer.formalisms.apertium.program import PREDEFINED_PARTS, Rule, number
from xfer.formalisms.apertium.recursion import called
from xfer.formalisms.apertium.values import AFTER, BEFORE, Shared, Values
from xfer.terms.prolog import quote

_MOST_PARAMETERS = 1000
_PROLOGUE = "Env = env(Variables, _, Size, HasBound, _, _, _, KeepsCase)"


def rule_clause(shared: Shared, rule: Rule) -> tuple[str, bool]:
    """The clause, and whether it is simple: it never rejects itself, and stays inside its pattern."""
    actions, block = _Actions(shared, None), Block()
    end = actions.sequence(block, rule.action, "Out0", "Verdict")
    certain = 0 if actions.stage == "postchunk" else len(rule.pattern)
    words = listed((f"Word{position}" for position in range(actions.first_position, certain + 1)), "Words0")
    others = [
        f"next_word(Words{index}, {actions.missing}, Word{position}, Words{index + 1})"
        for index, position in enumerate(range(certain + 1, actions.last_position + 1))
    ]
    head = f"rule({rule.number}, {words}, Env, Verdict, Out0, Out)"
    is_simple = not any(map(_rejects, rule.action)) and (actions.stage == "postchunk" or not others)
    return clause(head, [_PROLOGUE, *others, *block.goals, f"{end} = Out"]), is_simple


def macro_clause(shared: Shared, macro: Element) -> str:
    """In a macro, `reject-current-rule` only ends the outermost instruction that it is in."""
    actions, block, out = _Actions(shared, _parameters(macro)), Block(), "Out0"
    for instruction in macro.children:
        out = actions.sequence(block, [instruction], out, actions.fresh("Verdict"))
    words = [f"Word{position}" for position in range(actions.first_position, _parameters(macro) + 1)]
    return clause(_macro_goal(macro, words, "Out0", "Out"), [_PROLOGUE, *block.goals, f"{out} = Out"])


def _parameters(macro: Element) -> int:
    return min(max(number(macro, "npar"), 0), _MOST_PARAMETERS)


def _macro_goal(macro: Element, words: list[str], before: str, after: str) -> str:
    return f"{quote('macro ' + macro.get('n'))}({', '.join([*words, 'Env', before, after])})"


def _verdict(element: Element) -> str | None:
    """What a `reject-current-rule` decides. With `shifting="-1"` the rule simply goes on."""
    count = 1 if element.get("shifting") == "yes" else number(element, "shifting")
    return f"shift({count})" if count > 0 else {0: "retry", -1: None}.get(count, "stop")


def _unguarded(option: Element, later: list[Element]) -> list[Element]:
    """An option's instructions up to its next test, and then a `choose` of what remains.

    Something remains only in a file that breaks the DTD, which Apertium runs in written order.
    """
    children = option.children
    if option.tag == "when" and (tests := option.select("test")):
        first = children.index(tests[0])
        children, later = children[:first], [replace(option, children=children[first:]), *later]
    return [*children, replace(option, tag="choose", children=later)] if later else children


def _rejects(element: Element) -> bool:
    return any(inner.tag == "reject-current-rule" for inner in element.walk())


class _Actions(Values):
    """A method that can write takes the variable for the rest of the output, and returns the new rest."""

    def sequence(self, block: Block, instructions: list[Element], out: str, verdict: str) -> str:
        for index, element in enumerate(instructions):
            match element.tag:
                case "let" | "modify-case":
                    self._assign(block, element)
                case "append":
                    self._append(block, element)
                case "out":
                    out = self._out(block, element, out)
                case "call-macro":
                    out = self._call_macro(block, element, out)
                case "reject-current-rule" if decided := _verdict(element):
                    block.goals.append(f"{verdict} = {decided}")
                    break
                case "choose":
                    options = [option for option in element.children if option.tag in ("when", "otherwise")]
                    out = self._choose(block, options, out, verdict)
                    if _rejects(element) and (rest := instructions[index + 1 :]):
                        then, otherwise = block.branch(), block.branch()
                        end = self.sequence(then, rest, out, verdict)
                        return self._join(block, [f"var({verdict})"], out, (then, end), (otherwise, out))
        return out

    def _choose(self, block: Block, options: list[Element], out: str, verdict: str) -> str:
        """The tests are compiled from first to last and joined from last to first, without recursion."""
        pending = []
        end = out
        for index, option in enumerate(options):
            if option.tag == "otherwise" or not option.children or option.children[0].tag != "test":
                end = self.sequence(block, _unguarded(option, options[index + 1 :]), out, verdict)
                break
            condition = self.condition(block, option.children[0])
            then, body = block.branch(), _unguarded(replace(option, children=option.children[1:]), [])
            pending.append((block, condition, (then, self.sequence(then, body, out, verdict))))
            block = block.branch()
        for outer, condition, taken in reversed(pending):
            block, end = outer, self._join(outer, condition, out, taken, (block, end))
        return end

    def _join(self, block: Block, condition: list[str], out: str, *branches: tuple[Block, str]) -> str:
        if any(end != out for _, end in branches):
            out = self.fresh("Out")
            for branch, end in branches:
                branch.goals.append(f"{out} = {end}")
        (then, _), (otherwise, _) = branches
        block.goals.append(if_else(condition, then.goals, otherwise.goals))
        block.known = {
            key: name
            for key, name in block.known.items()
            if then.known.get(key) == name == otherwise.known.get(key)
        }
        return out

    def _out(self, block: Block, element: Element, out: str) -> str:
        inside = [inner for each in element.select("chunk") for inner in each.select("lu")]
        self.spliced = {unit: self.fresh(AFTER) for unit in (*element.select("lu"), *inside)}
        self.is_output = True
        pieces = self.values(block, element.children).pieces
        self.is_output = False
        run: list[str] = []
        for piece in pieces:
            if piece.startswith(BEFORE):
                block.goals.append(f"{out} = {listed(run, piece)}")
                out, run = piece.replace(BEFORE, AFTER), []
            else:
                run.append(piece)
        block.goals.append(f"{out} = {listed(run, rest := self.fresh('Out'))}")
        return rest

    def _assign(self, block: Block, element: Element) -> None:
        if not (operands := self.operands(element, 2)):
            return
        target, value = operands[0], self.value(block, operands[1])
        text = self.atom(block, value.pieces)
        if target.tag == "var":
            if element.tag == "let":
                self._set_variable(block, "let_variable", target.get("n"), value.sources, text)
            else:
                cased = self.cased(block, text, self.variable(block, target.get("n")))
                self._set_variable(block, "append_variable", target.get("n"), [], cased)
        elif target.tag == "clip":
            word, part = self.word(number(target, "pos")), target.get("part")
            side = self.side(target, "sl" if element.tag == "let" else "tl")
            if element.tag == "modify-case":
                old = self.atom(block, self.part(block, word, side, part))
                text = self.call(block, "Cased", f"copy_case({text}, {old}")
            if part in self.program.attributes:
                goal = f"{quote('let ' + part)}({side}, {word}, {text})"
            elif part in PREDEFINED_PARTS:
                goal = f"set_part({'chcontent' if part == 'content' else part}, {side}, {word}, {text})"
            else:
                goal = "fail"
            if element.tag == "modify-case":
                goal = f"( KeepsCase == true ; {goal} )"
            block.goals.append(f"( {goal} -> true ; discarded(Env, {quote(element.tag)}, {element.line}) )")
            if element.tag == "let" and part in ("lem", "lemh", "whole") and value.sources:
                taking = f"take_lemma(Env, {word}, {listed(value.sources)})"
                block.goals.append(f"( HasBound == numbers -> {taking} ; true )")
            # Forget this side of every word, since two of a macro's parameters may be the same word.
            block.forget(str(side))

    def _append(self, block: Block, element: Element) -> None:
        name = element.get("n")
        reads_itself = any(inner.tag == "var" and inner.get("n") == name for inner in element.walk())
        for children in [[child] for child in element.children] if reads_itself else [element.children]:
            value = self.values(block, children)
            text = self.atom(block, [self.variable(block, name), *value.pieces])
            self._set_variable(block, "append_variable", name, value.sources, text)

    def _set_variable(self, block: Block, how: str, name: str, sources: list[str], text: str) -> None:
        index = self.shared.variable(name)
        goal = f"{how}(Env, {self.size}, {index}, {listed(sources)}, {text})"
        block.goals.append(f"( HasBound == false -> setarg({index}, Variables, {text}) ; {goal} )")
        block.forget("variable", str(index))

    def _call_macro(self, block: Block, element: Element, out: str) -> str:
        if not (macros := self.program.macros):
            self.refuse(element, f"the macro {element.get('n')} is not defined")
            return out
        macro = called(macros, element)
        count = _parameters(macro)
        given = [self.word(number(parameter, "pos")) for parameter in element.children]
        if self.stage == "transfer" and len(given) > count > 0:
            return out
        words = (given + [self.missing] * count)[:count]
        block.known.clear()
        rest = self.fresh("Out")
        goal = _macro_goal(macro, ["Word0", *words] if self.stage == "postchunk" else words, out, rest)
        if circle := self.shared.loops.get(element):
            place = f"at({quote(element.file.name)}, {element.line}, {element.column})"
            goal = f"recursing(Variables, {quote(circle)}, {place}, {goal})"
        if self.stage == "postchunk":
            goal = if_else([f"present({word})" for word in given], [goal], [f"{rest} = {out}"])
        block.goals.append(goal)
        return rest
