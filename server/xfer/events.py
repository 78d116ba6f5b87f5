"""What a trace, a `why` question, an `explain` question and a ranking give back.

At run time these are plain dicts, and they go into a reply as they are. A formalism fills in those of the
optional fields that mean something for its rules.
"""

from typing import Literal, NotRequired, TypedDict, TypeVar, cast

Outcome = Literal["applied", "rejected", "outranked"]
Status = Literal["added", "passed", "consumed", "removed", "absent", "unknown"]
"""What became of a fact. docs/workbench.md explains each."""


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


class Where(TypedDict):
    """Which part of the input something is about."""

    input_file: NotRequired[str]
    """The input's name, if it has one."""
    input_line: NotRequired[int]
    """The line on which the sentence starts; for Apertium's rules, the line of the match."""
    sentence: NotRequired[int]
    """The sentence's number in the input, from 1."""
    sentence_id: NotRequired[str]
    """What the input calls that sentence, such as its `sent_id`."""


class Event(Rule, Where):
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


class Unmet(TypedDict):
    """A condition that a rule's nearest match does not meet."""

    pattern: str
    """The condition as written."""
    within: NotRequired[str]
    """The alternatives that it stands in."""
    reason: Literal["missing", "other_reading", "stopped", "blocked", "failed"]
    message: str
    fact: NotRequired[str]
    """The fact that the match lacks."""
    closest: list[str]
    """The most similar facts that are there; for a negation, those that block it."""
    consumed_by: NotRequired[int]
    would_apply: NotRequired[bool | None]
    added_by: NotRequired[int]
    made_by: NotRequired[int]
    """The rule that added a fact which blocks the negation."""
    ruleset: NotRequired[str]
    """The earlier rule set that has the rule named here, if it is not the same one."""


class Cause(TypedDict):
    """A rule without which another applies."""

    ruleset: str
    rule: int


class Answer(Rule, Where):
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
    hints: NotRequired[list[str]]
    """Near misses, such as a name that differs only in letter case."""
    unmet: NotRequired[list[Unmet]]
    """Every condition that the nearest match does not meet, in written order."""
    met: NotRequired[int]
    """How many conditions it meets."""
    untested: NotRequired[list[str]]
    """The conditions that need a value which an unmet one would have given."""
    causes: NotRequired[list[Cause]]
    """The rule applies once any one of these is disabled."""
    move_before: NotRequired[int | None]
    """The rule applies if it is moved to just before this one."""
    move_after: NotRequired[int | None]
    """The rule applies if it is moved to just after this one."""
    advice: NotRequired[list[str]]
    """What else the reruns showed, in words."""
    gave_up: NotRequired[bool]
    """Whether a search reached its bound, so that there may be a nearer match or another cause."""


class Step(TypedDict):
    """What a rule, or a stage without one, did to a word."""

    stage: str
    before: str
    """The word as the stage got it, or the chunk that it was in. For a new word, the rule's whole match."""
    after: str
    """The word as the stage left it, or the chunk that it was then in."""
    word: NotRequired[str]
    """The word itself, if `after` is a chunk."""
    program: NotRequired[str]
    """The outside program that is this stage. Its own rules cannot be seen."""
    rule: NotRequired[int]
    file: NotRequired[str]
    line: NotRequired[int]
    comment: NotRequired[str]
    call: NotRequired[Call]
    consumed: NotRequired[list[str]]
    added: NotRequired[list[str]]


class Word(TypedDict):
    """A word of the output, and how it was made."""

    text: str
    start: int
    """The offset of its first character in the output, in code points from 0."""
    end: int
    """The offset after its last."""
    origin: Literal["input", "rule", "unknown"]
    """Whether the steps begin with the input, with a rule that wrote the word, or where the track is lost."""
    source: list[str]
    """The words of the input that it comes from."""
    steps: list[Step]
    """In order. A stage is left out if it ran no rule on the word and left it as it was."""
    note: NotRequired[str]
    """Why the steps do not begin with the input."""


class Derivation(Where):
    """Where a fact or a word of the output comes from, or why it is not there."""

    fact: str
    """The fact or the word that was asked about."""
    status: Status
    consumed: NotRequired[list[Event]]
    """The events that consumed the fact, in some readings or in all."""
    closest: NotRequired[list[str]]
    """For a word that the output lacks: those that are most like it."""
    words: NotRequired[list[Word]]
    """For a word: each place where the output has it."""
    stage: NotRequired[str]
    """In a pipeline, the stage that a fact was looked for in."""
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


_Report = TypeVar("_Report", bound=Where)


def event_of(rule: Rule, outcome: Outcome = "applied") -> Event:
    """An event with only its required fields. Add others with `|`."""
    return cast(Event, {**rule, "outcome": outcome})


def answer_of(rule: Rule, message: str, applied: bool = False, place: Where | None = None) -> Answer:
    """An answer with only its required fields. Add others with `|`."""
    return cast(Answer, {**rule, "applied": applied, "message": message, **(place or {})})


def located(report: _Report, place: Where | None) -> _Report:
    """A copy that also has the fields of `place`."""
    return cast(_Report, {**report, **(place or {})})


def where_of(report: Where) -> Where:
    """Only the fields that say where."""
    return cast(Where, {name: value for name, value in report.items() if name in Where.__annotations__})
