"""Checks the rule that a `why` answer blames by disabling it, and looks for one where none is known."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from contextlib import suppress

from xfer.engine import misspellings
from xfer.engine.reruns import Reruns
from xfer.errors import TimeLimitError, XferError
from xfer.events import Answer
from xfer.formalisms.stages import Stage


def check(reruns: Reruns, answers: Sequence[Answer]) -> None:
    """Complete the answers. What matters most comes first, since the time may run out."""
    shares = _by_stage(reruns.stages, answers)
    for stage, own in shares:
        _try_blamed(reruns, stage, own)
    for stage, own in shares:
        _try_others(reruns, stage, own)
    with suppress(XferError):
        for stage, own in shares:
            misspellings.add_hints(reruns, stage, own)


def _by_stage(stages: Sequence[Stage], answers: Sequence[Answer]) -> list[tuple[Stage, list[Answer]]]:
    """Each stage's answers about enabled rules that did not apply. Stages of one name answer in turn."""
    shares: list[tuple[Stage, list[Answer]]] = [(stage, []) for stage in stages]
    turns: Counter[tuple[str, int]] = Counter()
    for answer in answers:
        name, rule = key = answer["ruleset"], answer["rule"]
        asked = [share for share in shares if share[0].ruleset.name == name and rule in share[0].why]
        stage, own = asked[turns[key] % len(asked)]
        turns[key] += 1
        if not answer["applied"] and rule not in stage.disabled:
            own.append(answer)
    return shares


def _try_blamed(reruns: Reruns, stage: Stage, answers: Sequence[Answer]) -> None:
    blaming: dict[int, list[Answer]] = defaultdict(list)
    for answer in answers:
        if (blamed := answer.get("consumed_by")) and "would_apply" not in answer:
            blaming[blamed].append(answer)
    for blamed, group in blaming.items():
        try:
            verdicts: Sequence[bool | None] = _apply_without(reruns, stage, group, blamed)
        except XferError as error:
            verdicts = [None] * len(group)
            problem = "the time ran out" if isinstance(error, TimeLimitError) else error.message
        for answer, verdict in zip(group, verdicts, strict=True):
            answer["would_apply"] = verdict
            if verdict is None:
                answer["message"] += f"; whether it applies without rule {blamed} is not known: {problem}"
            elif verdict:
                answer["message"] += f"; it applies once rule {blamed} is disabled"
            else:
                answer["message"] += f"; but disabling rule {blamed} does not make it apply"


def _try_others(reruns: Reruns, stage: Stage, answers: Sequence[Answer]) -> None:
    """Disable each rule that ran, in turn, until every answer has its cause."""
    open_answers = [a for a in answers if not a.get("would_apply") and reruns.formalism.may_be_hindered(a)]
    try:
        for suspect in reruns.ran(stage) if open_answers else ():
            group = [each for each in open_answers if suspect not in (each["rule"], each.get("consumed_by"))]
            try:
                verdicts = _apply_without(reruns, stage, group, suspect) if group else []
            except TimeLimitError:
                raise
            except XferError:
                continue  # Without the suspect the job fails, so no rule applies.
            for answer, verdict in zip(group, verdicts, strict=True):
                if verdict:
                    answer["consumed_by"], answer["would_apply"] = suspect, True
                    answer["message"] += f"; it applies once rule {suspect} is disabled"
            open_answers = [each for each in open_answers if not each.get("would_apply")]
    except XferError:
        for answer in open_answers:
            answer["message"] += "; the search for a rule that hinders it was given up"


def _apply_without(reruns: Reruns, stage: Stage, answers: Sequence[Answer], suspect: int) -> list[bool]:
    """A formalism answers either once for each sentence, or once for the whole input."""
    again = reruns.answers(stage, list({each["rule"]: None for each in answers}), [suspect])
    counts = Counter(each["rule"] for each in again)

    def key(answer: Answer) -> tuple[int, int | None]:
        return answer["rule"], answer.get("sentence") if counts[answer["rule"]] > 1 else None

    applied = {key(each) for each in again if each["applied"]}
    return [key(each) in applied for each in answers]
