"""A chain of stages with their options, as Prolog takes it."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from xfer.formalisms import marks
from xfer.formalisms.prs import options
from xfer.formalisms.prs.details import details_of
from xfer.formalisms.stages import Stage
from xfer.text.composition import is_composed

_MOST_KEPT = 64
_SHOWS_ALL = ("include_rule_traces", "write_rule_traces")


class Links(NamedTuple):
    text: str
    keys: tuple[str, ...]
    options: Mapping[str, str]
    """Those of the last rule set."""
    respells: bool
    """Whether the rule files or the options have letters that are not composed."""
    needs_all: bool
    """Whether the options call for every fact of every sentence."""


_kept: dict[tuple[str, ...], Links] = {}


def of(stages: Sequence[Stage]) -> Links:
    """Most jobs run their rule sets as they are, and share one answer."""
    if any(stage.given or stage.disabled or stage.why for stage in stages):
        return _links(stages)
    keys = tuple([stage.ruleset.key for stage in stages])
    if keys not in _kept:
        if len(_kept) >= _MOST_KEPT:
            _kept.clear()
        _kept[keys] = _links(stages)
    return _kept[keys]


def _links(stages: Sequence[Stage]) -> Links:
    details = [details_of(stage.ruleset) for stage in stages]
    settings = [
        options.DEFAULTS | own["options"] | options.overrides(stage.given)
        for stage, own in zip(stages, details, strict=True)
    ]
    text = f"[{','.join([_link(stages, place, values) for place, values in enumerate(settings)])}]"
    needs_all = (
        any(stage.why for stage in stages)
        or any(own["extra"] != "[]" or any(own[name] == "1" for name in _SHOWS_ALL) for own in settings)
        or any(own["lower_case_attributes"] == "1" for own in settings[1:])
    )
    respells = any(own["respells"] for own in details) or not is_composed(text)
    return Links(text, tuple(stage.ruleset.key for stage in stages), settings[-1], respells, needs_all)


def _link(stages: Sequence[Stage], place: int, settings: Mapping[str, str]) -> str:
    values = dict(settings)
    limit = values.pop("conflict_resolution_limit")
    values["conflicts"] = limit if values.pop("conflict_resolution") == "1" else "off"
    values["inactive"], values["why"] = _inactive(stages, place), str(list(stages[place].why))
    return (
        f"{stages[place].ruleset.key}-_{{{','.join([f'{name}:{value}' for name, value in values.items()])}}}"
    )


def _inactive(stages: Sequence[Stage], place: int) -> str:
    """The rules not to run, as a Prolog list of From-To ranges."""
    stage, rules = stages[place], 0
    if (active := stage.option("active")) is not None:
        rules = (2 << stage.ruleset.highest) - 2 & ~marks.selected(active, place, [s.ruleset for s in stages])
    for number in stage.disabled:
        rules |= 1 << number
    runs = re.finditer("1+", f"{rules:b}"[::-1]) if rules else ()
    return f"[{','.join(f'{run.start()}-{run.end() - 1}' for run in runs)}]"
