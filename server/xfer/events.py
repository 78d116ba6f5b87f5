"""What a trace, a `why` question, an `explain` question and a ranking give back.

At run time these are plain dicts, and they go into a reply as they are. A formalism fills in those of the
optional fields that mean something for its rules.
"""

from typing import Literal, NotRequired, TypedDict, cast

Outcome = Literal["applied", "rejected", "outranked"]


class Call(TypedDict):
    """The call of a template that a rule was expanded from."""

    file: str
    line: int
    text: str


class Table(TypedDict):
    """A table of further actions that a rule ran."""

    kind: int
    number: int


class Rule(TypedDict):
    """Which rule an event or an answer is about."""

    ruleset: str
    rule: int
    """Its number in the rule set, from 1."""
    file: NotRequired[str]
    line: NotRequired[int]
    name: NotRequired[str]
    comment: NotRequired[str]
    call: NotRequired[Call]
    stage: NotRequired[str]
    """The pass that has the rule, in a rule set of several passes."""
    position: NotRequired[int]
    """The rule's number within that pass."""


class Event(Rule):
    """What one rule did at one match. A formalism may add fields."""

    outcome: Outcome
    outranked_by: NotRequired[int]
    """The rule that was applied instead."""
    context: NotRequired[str]
    """The readings in which the rule matched."""
    bindings: NotRequired[dict[str, str]]
    """The values of the rule's variables."""
    consumed: NotRequired[list[str]]
    kept: NotRequired[list[str]]
    added: NotRequired[list[str]]
    before: NotRequired[str]
    """The text that the rule matched."""
    after: NotRequired[str]
    """What the rule made of it."""
    notes: NotRequired[list[str]]
    log: NotRequired[list[str]]
    """The lines that the original program writes for this event."""
    sentence: NotRequired[int]
    """The sentence's number in the input, from 1."""
    utterance: NotRequired[str]
    """The label of the input structure."""
    output: NotRequired[int]
    """Which of that structure's outputs the event led to."""
    paradigm_entries: NotRequired[list[int]]
    """The entries of paradigms that a dictionary entry went through."""
    first: NotRequired[int]
    """The position of the first word or phrase that the rule matched."""
    last: NotRequired[int]
    """The position of the last."""
    sworks: NotRequired[list[list[int]]]
    """The word class, type, form and head word of each."""
    tables: NotRequired[list[Table]]


class Answer(Rule):
    """Whether a rule applied and, if it did not, why."""

    applied: bool
    message: str
    pattern: NotRequired[str | None]
    """The part of the rule at which the nearest match failed."""
    element: NotRequired[int]
    """That part's position in the rule, from 1."""
    bindings: NotRequired[dict[str, str]]
    """The values that the rule's variables had there."""
    closest: NotRequired[list[str]]
    """What the input had there instead."""
    consumed_by: NotRequired[int | None]
    """The rule that had already taken what this one needs."""
    would_apply: NotRequired[bool | None]
    """Whether this rule applies once that one is disabled. It is null if that could not be tried."""
    added_by: NotRequired[int | None]
    """The rule that adds what this one needs, but too late."""
    outranked_by: NotRequired[int]
    """The rule that was applied instead."""
    sentence: NotRequired[int]
    """The sentence's number in the input, from 1."""


class Derivation(TypedDict):
    """Where a fact of the output comes from."""

    fact: str
    steps: list[Event]
    """The events that led to it, in order."""
    input: list[str]
    """The facts that those events used and that no rule made."""


class Weight(TypedDict):
    """A part of a reading's score."""

    fact: str
    weight: float
    rules: list[Rule]
    """The rules that added the fact in this reading."""


class Best(TypedDict):
    """One of the highest-scoring readings. It has `facts` in JSON, and otherwise `output`."""

    score: float
    probability: float
    facts: NotRequired[list[str]]
    output: NotRequired[str]
    sentence: NotRequired[int]
    """The sentence's number, from 1, in an input of several."""
    weights: NotRequired[list[Weight]]
    """With a trace: what the score is the sum of."""
    lacks: NotRequired[list[str]]
    """With a trace: the weights of the reading before it that this one does not have."""
    adds: NotRequired[list[str]]
    """With a trace: its weights that the reading before it does not have."""


class Probability(TypedDict):
    """How likely it is that a reading has a fact."""

    fact: str
    probability: float
    sentence: NotRequired[int]


class Discriminant(TypedDict):
    """A fact that some readings have, and others do not."""

    fact: str
    count: int
    """How many readings have it."""
    select: str
    """Add this to a request's `select` to keep those readings."""
    reject: str
    """Add this instead to keep the others."""
    sentence: NotRequired[int]


def event_of(rule: Rule, outcome: Outcome = "applied") -> Event:
    """An event with only its required fields. Add others with `|`."""
    return cast(Event, {**rule, "outcome": outcome})


def answer_of(rule: Rule, message: str, applied: bool = False) -> Answer:
    """An answer with only its required fields. Add others with `|`."""
    return cast(Answer, {**rule, "applied": applied, "message": message})
