"""Makes a result of the records that Prolog replies with."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from xfer.errors import Diagnostic
from xfer.events import Where, located
from xfer.formalisms.prs import events, memory
from xfer.formalisms.stages import Stage
from xfer.jobs import Job, Result
from xfer.prolog_host.calls import Reply
from xfer.terms import Term
from xfer.terms.notation import of_prolog
from xfer.terms.prolog import from_prolog

_TRACE_IS_CUT = "the trace is cut short here, by the limit max_trace"
_SIMPLE = re.compile(r"\w+|var\([0-9]+\)|'[^'\\]*'")

_parsed = lru_cache(maxsize=4096)(from_prolog)


@lru_cache(maxsize=4096)
def _simple(text: str) -> Term | None:
    return from_prolog(text) if _SIMPLE.fullmatch(text) else None


def term(text: str) -> Any:
    """As `from_prolog`. Most facts are a few atoms and nodes, which need only be cut apart."""
    parts = tuple(map(_simple, text[:-1].replace("(", ",", 1).split(",")))
    return _parsed(text) if None in parts or text[-1] != ")" else parts


def place(where: Any) -> tuple[Any, ...]:
    """The file, line and column of a rule; nothing for `nowhere`."""
    return (where[1], int(where[2]), int(where[3])) if where != "nowhere" else ()


def read(
    reply: Reply,
    stages: Sequence[Stage],
    job: Job,
    sentence: Where | None = None,
    terms: list[tuple[Term, Term]] | None = None,
) -> Result:
    """With `terms`, the facts go there, each after its context, and are not spelt in rule notation."""
    result = Result(output=reply.output, history=None if job.history is None else [])
    facts, choices, readings, why = [], [], [], []
    for tag, *fields in reply.records:
        if tag == "fact" and terms is not None:
            terms.append((term(fields[0]), term(fields[1])))
        elif tag == "fact":
            facts.append({"context": of_prolog(fields[0]), "fact": of_prolog(fields[1])})
        elif tag == "choice":
            choices.append(
                {"alternatives": list(map(of_prolog, fields[1:])), "context": of_prolog(fields[0])}
            )
        elif tag == "solutions":
            result.solutions = int(fields[0], 16)
        elif tag == "state" and (fields or job.state is not None):
            result.state = list(map(of_prolog, fields))
        elif tag == "history":
            result.history = [*(result.history or ()), memory.history_entry(*fields)]
        elif tag == "reading":
            readings.append(list(map(of_prolog, fields)))
        elif tag == "event":
            stage = stages[int(fields[0])]
            event = events.event(stage.ruleset.name, *map(from_prolog, fields[1:]))
            stage.record(located(event, sentence))
        elif tag == "why":
            from xfer.formalisms.prs import answers

            answer = answers.answer(stages, *map(from_prolog, fields))
            why.append(located(answer, sentence))
        elif tag == "warning":
            message, where = map(from_prolog, fields)
            if message.endswith(_TRACE_IS_CUT) and stages[0].trace:
                stages[0].trace.is_cut = True
            else:
                result.warnings.append(Diagnostic("warning", message, *place(where)))
    if reply.output is None:
        result.facts, result.choices = facts, choices  # type: ignore[assignment]
    result.readings = None if job.readings is None else readings
    result.why = why or None
    return result
