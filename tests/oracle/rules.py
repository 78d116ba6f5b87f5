"""Rules as data, and their text."""

from dataclasses import dataclass

from oracle.terms import make_list, show


@dataclass(frozen=True)
class Take:
    pattern: object


@dataclass(frozen=True)
class Keep:
    pattern: object


@dataclass(frozen=True)
class Absent:
    """No one match satisfies all the conditions."""

    conditions: tuple


@dataclass(frozen=True)
class Either:
    branches: tuple


@dataclass(frozen=True)
class Equal:
    """`right` is ground once the patterns have matched; `left` may be a new variable."""

    left: object
    right: object


@dataclass(frozen=True)
class Differ:
    left: object
    right: object


@dataclass(frozen=True)
class Member:
    element: object
    items: tuple


@dataclass(frozen=True)
class Rule:
    left: tuple
    arrow: str
    right: tuple
    iterator: tuple = ()


@dataclass(frozen=True)
class Program:
    rules: tuple
    static: tuple = ()
    dynamic: tuple = ()
    conflict_resolution: bool = True


def show_conditions(conditions):
    return ", ".join(map(show_condition, conditions))


def show_condition(condition):
    match condition:
        case Take(pattern):
            return show(pattern)
        case Keep(pattern):
            return f"+{show(pattern)}"
        case Absent((Take(pattern),)):
            return f"-{show(pattern)}"
        case Absent(conditions):
            return f"-({show_conditions(conditions)})"
        case Either(branches):
            return "(" + " | ".join(map(show_conditions, branches)) + ")"
        case Equal(left, right):
            return f"{{{show(left)} = {show(right)}}}"
        case Differ(left, right):
            return f"{{\\+ {show(left)} = {show(right)}}}"
        case Member(element, items):
            return f"{{member({show(element)}, {show(make_list(items))})}}"
    raise TypeError(condition)


def show_rule(rule):
    text = f"{show_conditions(rule.left)} {rule.arrow} {', '.join(map(show, rule.right)) or 0}"
    return f"{show_conditions(rule.iterator)} ** [ {text} ]." if rule.iterator else f"{text}."


def show_program(program):
    """A rule file. The conflict limit looks across readings, so it is set out of reach."""
    lines = ['" PRS (1.0) "', "ruleset = oracle."]
    lines.append(":- set_transfer_option(conflict_resolution_limit, fail_after(1000)).")
    if not program.conflict_resolution:
        lines.append(":- set_transfer_option(conflict_resolution, 0).")
    lines += [f"|- {show(fact)}." for fact in program.static]
    lines += [f"/- {show(fact)}." for fact in program.dynamic]
    lines += map(show_rule, program.rules)
    return "\n".join(lines) + "\n"
