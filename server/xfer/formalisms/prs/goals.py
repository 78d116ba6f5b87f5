"""Reads and writes the goal of a procedural attachment: terms in rule notation, with Prolog's operators."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial

from xfer.terms import List, Term, Var, is_number, list_of
from xfer.terms.notation import NotationError, Scanner
from xfer.text.composition import MARKS

# For each operator: its priority, and the highest priority of each operand.
INFIX = {
    name: (priority, priority - (kind[0] == "x"), priority - (kind[2] == "x"))
    for priority, kind, names in (
        (1100, "xfy", "; |"),
        (1050, "xfy", "-> *->"),
        (1000, "xfy", ","),
        (700, "xfx", r"= \= == \== @< @> @=< @>= =.. is =:= =\= < > =< >= =@= \=@="),
        (500, "yfx", r"+ - /\ \/ xor"),
        (400, "yfx", "* / // mod rem div rdiv << >>"),
        (200, "xfx", "**"),
        (200, "xfy", "^ :"),
    )
    for name in names.split()
}
PREFIX = {"\\+": 900, "-": 200, "+": 200, "\\": 200}

# A hyphen joins letters, as in `owns-pet`; before a digit, as in `%N-1`, or after one, it subtracts.
_LETTERS = rf"(?:[\w{MARKS}#$']|`[\s\S])"
_VARIABLE = re.compile(rf"%%?(?:{_LETTERS}|-(?=[^\W\d]))*")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+(?:[eE][-+]?[0-9]+)?)?(?![\w`#])")
_WORD = re.compile(rf"(?!'){_LETTERS}(?:{_LETTERS}|-(?=\w))*")
# Without spaces or variables, `+fin`, `3-sg` and `and/or` are atoms, as they are in a fact.
_JOINED = re.compile(
    rf"(?!')(?:{_LETTERS}|[-+*/&@?~])+(?:(?:::)?(?=\s*[,)\]}}|;])|(?<![-+*/&@?~])(?=\s+[^\s(]|[=\\]|->))"
)
_CONSTANTS = {
    "pi",
    "inf",
    "nan",
    "epsilon",
    "random",
    "random_float",
    "cputime",
    "max_integer",
    "min_integer",
}
_INDICATOR = re.compile(r"\w+//?[0-9]+")
_QUOTED = re.compile(r"'((?:[^'\\\n]|''|\\.)*)'")
_QUOTED_ESCAPE = re.compile(r"''|\\(.)")
_SYMBOL = re.compile(r"=\.\.|[-+*/\\^<>=~:?@&]+|[!;,|]")
_ENDS_OPERAND = (",", ")", "]", "}", "|", ";")


def read(scanner: Scanner, depth: int, limit: int = 1200) -> Term:
    """Read an expression whose priority is at most `limit`."""
    return climb(scanner, partial(_operand, scanner), (_SYMBOL, _WORD), depth, limit)


def climb(
    scanner: Scanner,
    operand: Callable[[int], tuple[Term, int]],
    tokens: tuple[re.Pattern[str], re.Pattern[str]],
    depth: int,
    limit: int,
) -> Term:
    """Join operands by `INFIX`. `operand` reads one at a depth, and `tokens` match a symbol and a word."""
    scanner.check_depth(depth)
    left, left_priority = operand(depth)
    symbol, word = tokens
    while True:
        token = symbol.match(scanner.text, scanner.position) or word.match(scanner.text, scanner.position)
        name = _operator(token[0]) if token else ""
        if name not in INFIX:
            return left
        priority, most_left, most_right = INFIX[name]
        if priority > limit or left_priority > most_left:
            return left
        scanner.advance(scanner.position + len(name))
        depth += 1
        right = climb(scanner, operand, tokens, depth, most_right)
        left, left_priority = (";" if name == "|" else name, left, right), priority


def _operator(token: str) -> str:
    """In `%X=-1` and `%X=+` the sign starts the operand."""
    return token[:-1] if token not in INFIX and token[-1] in "-+" else token


def _operand(scanner: Scanner, depth: int) -> tuple[Term, int]:
    start = scanner.position
    if variable := scanner.accept_pattern(_VARIABLE):
        return scanner.variable(variable[0], start), 0
    if (joined := _JOINED.match(scanner.text, start)) and _is_atom(joined[0]):
        scanner.advance(joined.end())
        return scanner.atom(joined[0], start), 0
    if number := scanner.accept_pattern(_NUMBER):
        return _number(number), 0
    if scanner.accept("("):
        inner = read(scanner, depth + 1)
        scanner.expect(")", "an operator or ')'")
        return inner, 0
    if scanner.accept("["):
        return _list(scanner, depth + 1), 0
    if quoted := scanner.accept_pattern(_QUOTED):
        name = _QUOTED_ESCAPE.sub(lambda it: {"n": "\n", "t": "\t", None: "'"}.get(it[1], it[1]), quoted[1])
    elif word := scanner.accept_pattern(_WORD):
        name = scanner.atom(word[0], start)
    elif not scanner.at((",", "|")) and (symbol := scanner.accept_pattern(_SYMBOL)):
        name = symbol[0]
        applied = scanner.text.startswith("(", symbol.end()) and name != "\\+"
        follower = _SYMBOL.match(scanner.text, scanner.position)
        alone = scanner.at(_ENDS_OPERAND) or (follower and follower[0] in INFIX and follower[0] not in PREFIX)
        if name in PREFIX and not applied and not alone:
            return (name, read(scanner, depth + 1, PREFIX[name])), PREFIX[name]
    else:
        raise scanner.expected("a term")
    if not scanner.accept("("):
        return name, 0
    arguments = _arguments(scanner, depth + 1)
    scanner.expect(")", "',' or ')'")
    return (name, *arguments), 0


def _is_atom(joined: str) -> bool:
    """Arithmetic, such as `2*pi`, and a predicate's `name/2` stay compounds."""
    words = [word for word in re.findall(r"\w+", joined) if not word.isdigit()]
    return not _CONSTANTS.issuperset(words) and not _INDICATOR.fullmatch(joined)


def _number(number: re.Match[str]) -> str:
    """A decimal in a goal is for arithmetic, however it is spelt."""
    if not number[1]:
        return number[0]
    usual = repr(float(number[0]))
    if not is_number(usual):
        raise NotationError("write this number as a quotient of integers", number.start())
    return usual


def _arguments(scanner: Scanner, depth: int) -> list[Term]:
    arguments = [read(scanner, depth, 999)]
    while scanner.accept(","):
        arguments.append(read(scanner, depth, 999))
    return arguments


def _list(scanner: Scanner, depth: int) -> Term:
    if scanner.accept("]"):
        return List()
    items = _arguments(scanner, depth)
    tail = read(scanner, depth, 999) if scanner.accept("|") else None
    scanner.expect("]", "',' or ']'")
    return list_of(*items, tail=tail)


def show(goal: Term, name: Callable[[Var], str], limit: int = 1200) -> str:
    """A goal as `read` reads it."""
    match goal:
        case Var():
            return name(goal)
        case str():
            return goal if is_number(goal) else _atom(goal)
        case List(items, tail):
            rest = "" if tail is None else " | " + show(tail, name, 999)
            return f"[{', '.join(show(item, name, 999) for item in items)}{rest}]"
        case (operator, left, right) if operator in INFIX and operator != "|":
            priority, most_left, most_right = INFIX[operator]
            gap = "" if operator == "," else " "
            text = f"{show(left, name, most_left)}{gap}{operator} {show(right, name, most_right)}"
        case ("\\+", operand):
            priority, text = 900, f"\\+ {show(operand, name, 900)}"
        case _:
            return f"{_atom(goal[0])}({', '.join(show(part, name, 999) for part in goal[1:])})"
    return text if priority <= limit else f"({text})"


def _atom(text: str) -> str:
    if re.fullmatch(r"[^\W\d]\w*", text) or text == "!":
        return text
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'").replace("\n", "\\n") + "'"
