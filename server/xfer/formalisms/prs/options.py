"""Transfer options. A rule file sets them with `set_transfer_option`, and a request overrides them."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from xfer.errors import InputError
from xfer.terms import List, Term, notation, variables
from xfer.terms.prolog import to_prolog

SWITCHES = {
    "conflict_resolution": "1",
    "fixed_query_order": "0",
    "include_cstr": "0",
    "include_eqs": "0",
    "include_fstr_properties": "0",
    "include_proj": "1",
    "include_root_category": "0",
    "include_rule_traces": "0",
    "lower_case_attributes": "0",
    "no_select": "0",
    "normalize": "1",
    "print_full_xml_choices": "0",
    "prune_final_choice_space": "1",
    "treat_subsumes_as_eq": "1",
}
DEFAULTS = SWITCHES | {
    "conflict_resolution_limit": "ignore_after(30)",
    "extra": "[]",
    "xfr_history_limit": "10",
}
"""Every option, with its value as Prolog text."""

_TRUTH = {"1": "1", "true": "1", "yes": "1", "on": "1", "0": "0", "false": "0", "no": "0", "off": "0"}


def checked(name: str, value: Term) -> str:
    """The value of a known option as Prolog text. Raises ValueError, saying what would do."""
    match name, value:
        case _, str(word) if name in SWITCHES and word.lower() in _TRUTH:
            return _TRUTH[word.lower()]
        case "conflict_resolution_limit", ("ignore_after" | "fail_after" as kind, str(n)) if _is_count(n):
            return f"{kind}({int(n)})"
        case "conflict_resolution_limit", _:
            raise ValueError(f"{name} is ignore_after(N) or fail_after(N)")
        case "xfr_history_limit", str(n) if _is_count(n):
            return str(int(n))
        case "xfr_history_limit", _:
            raise ValueError(f"{name} is a whole number")
        case "extra", List(items, None) if not variables(value):
            return to_prolog(List(tuple(map(_extra_fact, items))))
        case "extra", _:
            raise ValueError(f"{name} is a list of facts without variables, such as [cf(1, mode(formal))]")
    raise ValueError(f"{name} is 0 or 1")


def requested(options: Mapping[str, Any], max_nesting: int) -> tuple[dict[str, str], list[str]]:
    """The known options of a request as Prolog text, and a warning for each unknown one."""
    values, warnings = {}, []
    for name, value in options.items():
        if name == "active":
            continue
        if name == "fixed_query_order":
            raise InputError(f"the option {name} shapes the compiled rules, so set it in the rule file")
        if name not in DEFAULTS:
            warnings.append(unknown(name))
            continue
        text = f"[{','.join(map(str, value))}]" if isinstance(value, list | tuple) else str(value)
        try:
            values[name] = checked(name, notation.parse(text, max_nesting))
        except notation.NotationError as error:
            raise InputError(f"the option {name} cannot be read: {error.message}") from None
        except ValueError as error:
            raise InputError(f"the option {error}, not {text[:60]!r}") from None
    return values, warnings


def unknown(name: str) -> str:
    import difflib

    close = difflib.get_close_matches(name, DEFAULTS, 1)
    return f"there is no option {name}, so it is ignored" + (f"; did you mean {close[0]}?" if close else "")


def _is_count(text: str) -> bool:
    return text.isascii() and text.isdigit() and len(text) < 10


def _extra_fact(item: Term) -> Term:
    match item:
        case ("cf", "1", fact):
            return fact  # type: ignore[no-any-return]
        case ("cf", _, _):
            raise ValueError("extra holds facts of the true context only: cf(1, Fact)")
    return item
