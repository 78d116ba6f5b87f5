"""Transfer options. A rule file sets them with `set_transfer_option`, and a job overrides them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from xfer.errors import InputError
from xfer.formalisms.options import SWITCH, TEXT, Option, ValueType, count
from xfer.limits import Limits

if TYPE_CHECKING:
    from xfer.terms import Term


def _term(value: Any, limits: Limits) -> Term:
    from xfer.terms import notation

    text = f"[{','.join(map(str, value))}]" if isinstance(value, list | tuple) else str(value)
    try:
        return notation.parse(text, limits.max_nesting)
    except notation.NotationError:
        raise ValueError from None


def _conflict_limit(value: Any, limits: Limits) -> str:
    match _term(value, limits):
        case ("ignore_after" | "fail_after" as kind, str(number)):
            return f"{kind}({count(0).read(number, limits)})"
    raise ValueError


def _facts(value: Any, limits: Limits) -> str:
    from xfer.terms import List, variables
    from xfer.terms.prolog import to_prolog

    facts = _term(value, limits)
    if not isinstance(facts, List) or facts.tail is not None or variables(facts):
        raise ValueError
    in_context = [
        item for item in facts.items if isinstance(item, tuple) and item[0] == "cf" and len(item) == 3
    ]
    if any(item[1] != "1" for item in in_context):
        raise ValueError
    return to_prolog(List(tuple(item[2] if item in in_context else item for item in facts.items)))


def _only_in_rules(value: Any, limits: Limits) -> None:
    raise InputError("the option fixed_query_order shapes the compiled rules, so set it in the rule file")


_LIMIT = ValueType("ignore_after(N) or fail_after(N)", _conflict_limit)
_FACTS = ValueType("a list of facts without variables or choices, such as [cf(1, mode(formal))]", _facts)

IN_RULE_FILES = {
    option.name: option
    for option in (
        Option("conflict_resolution", SWITCH, True, "split the readings where two matches consume one fact"),
        Option("conflict_resolution_limit", _LIMIT, "ignore_after(30)", "what to do with a larger conflict"),
        Option("enable_choice_probabilities", SWITCH, False, "give each XML element its probability"),
        Option("extra", _FACTS, "[]", "facts to add to the input"),
        Option("fixed_query_order", SWITCH, False, "match patterns in written order; only in a rule file"),
        Option("include_cstr", SWITCH, False, "show the c-structure to the rules"),
        Option("include_eqs", SWITCH, False, "show equalities to the rules"),
        Option("include_fstr_properties", SWITCH, False, "show the f-structure's properties to the rules"),
        Option("include_proj", SWITCH, True, "show projections to the rules"),
        Option("include_root_category", SWITCH, False, "show the root category to the rules"),
        Option("include_rule_traces", SWITCH, False, "add a fact for each application of a rule"),
        Option("keep_best", SWITCH, False, "drop the weights, and the alternatives that no best reading has"),
        Option("lower_case_attributes", SWITCH, False, "spell attributes in lower case, with _ for -"),
        Option("no_select", SWITCH, False, "keep all readings of an input that has select marks"),
        Option("normalize", SWITCH, True, "resolve equalities before the first rule"),
        Option("print_full_xml_choices", SWITCH, False, "write contexts in full in XML"),
        Option("prune_final_choice_space", SWITCH, True, "drop the choices that no output fact depends on"),
        Option("treat_subsumes_as_eq", SWITCH, True, "read subsumption as equality"),
        Option("write_rule_traces", SWITCH, False, "list each application of a rule in xfr output"),
        Option("xfr_history_limit", count(0), 10, "how many structures the history keeps"),
    )
}
IN_JOBS = (
    *(
        option._replace(type=SWITCH._replace(read=_only_in_rules)) if name == "fixed_query_order" else option
        for name, option in IN_RULE_FILES.items()
    ),
    Option("active", TEXT, None, "the rules to run, such as 'verbs ++ 7'"),
    Option("encoding", TEXT, None, "the encoding of input in bracket notation"),
)


def _as_prolog(value: object) -> str:
    return str(int(value) if isinstance(value, bool) else value)


DEFAULTS = {name: _as_prolog(option.default) for name, option in IN_RULE_FILES.items()}
"""As Prolog text, like the results of the functions below."""


def checked(name: str, value: Term) -> str:
    """The value that a rule file gives a known option. Raises ValueError, saying what would do."""
    from xfer.terms.notation import show

    kind = IN_RULE_FILES[name].type
    try:
        return _as_prolog(kind.read(show(value), Limits()))
    except ValueError:
        raise ValueError(f"{name} is {kind.expected}") from None


def overrides(given: Mapping[str, Any]) -> dict[str, str]:
    """Those of a job's options that take the place of the rule file's."""
    return {name: _as_prolog(value) for name, value in given.items() if name in DEFAULTS}
