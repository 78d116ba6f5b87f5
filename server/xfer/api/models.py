"""The wire types. Requests are checked against these; replies are only described by them."""

from __future__ import annotations

from itertools import islice
from typing import Annotated, Any, Literal, TypeVar

from pydantic import BaseModel, ConfigDict, Discriminator, Field, JsonValue, Tag, model_validator, with_config
from pydantic_core import PydanticCustomError

from xfer import formalisms
from xfer.api.event_types import Answer, Best, Derivation, Discriminant, Event, Probability, Word
from xfer.formalisms import descriptions
from xfer.jobs import Job

_FORMATS = ", ".join(f"`{name}`" for name in descriptions.formats())
_FORMALISMS = ", ".join(f"`{name}`" for name in formalisms.names())

# Tags name the members of a union. They start with "<", which keeps them out of an error's location.
_TEXT, _OTHER = Tag("<text>"), Tag("<other>")
_IS_TEXT = Discriminator(lambda value: "<text>" if isinstance(value, str) else "<other>")

_T = TypeVar("_T")
# Checking stops at the first wrong item: a report on each would take a hundred times the list's size.
Items = Annotated[list[_T], Field(fail_fast=True)]
_MOST_KEYS = 20

RuleNumber = Annotated[
    Annotated[str, Field(pattern=r"^.+:[0-9]{1,9}$"), _TEXT] | Annotated[int, Field(ge=1), _OTHER], _IS_TEXT
]
Context = Annotated[str, Field(description="`1`, `0`, an alternative, or `and`, `or`, `not` of contexts.")]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class _Documented(Strict):
    model_config = ConfigDict(use_attribute_docstrings=True)


def _refusal(message: str) -> PydanticCustomError:
    return PydanticCustomError("request", message)


class _InContext(_Documented):
    context: Context = "1"

    @model_validator(mode="before")
    @classmethod
    def _numbers_are_contexts(cls, data: Any) -> Any:
        if isinstance(data, dict) and len(data) > _MOST_KEYS:  # These are enough to refuse it.
            data = dict(islice(data.items(), _MOST_KEYS))
        if isinstance(data, dict) and type(context := data.get("context")) is int and context in (0, 1):
            return {**data, "context": str(context)}
        return data


class Choice(_InContext):
    """Inside `context`, exactly one of the alternatives is true."""

    alternatives: Items[str]


class Fact(_InContext):
    """A fact in rule notation, and the readings that have it."""

    fact: str
    probability: float | None = None
    """In reply to `probabilities`: that of the readings that have it."""


class LoadRequest(_Documented):
    """Rules to compile: either `source`, or `files`."""

    name: str | None = Field(None, min_length=1)
    """By default, the name that the rules declare, else that of the entry file."""
    formalism: str | None = Field(None, description=f"One of {_FORMALISMS}; by default, told from content.")
    source: str | None = None
    """The text of a rule file."""
    files: dict[str, str] | None = None
    """Texts by relative path, which can include only each other."""
    base64: dict[str, str] | None = None
    """Files as bytes, beside `files` or in its place: those that are binary, or in another encoding."""
    entry: str | None = None
    """The file or folder to start from, by default the first; or what diagnostics call `source`."""
    replaces: str | None = Field(None, min_length=1, max_length=200)
    """Load only if this is the name's current revision, or with `none`, if the name is free."""


class TransferRequest(_Documented):
    """One input, either `facts` or `input`. A reply with `ruleset` added is a valid request."""

    ruleset: Annotated[Annotated[str, _TEXT] | Annotated[Items[str], Field(min_length=1), _OTHER], _IS_TEXT]
    """A name, `name@revision`, or a list of them to run in order."""
    facts: Items[Annotated[Annotated[str, _TEXT] | Annotated[Fact, _OTHER], _IS_TEXT]] | None = None
    """Facts in rule notation. A bare text holds in every reading."""
    choices: Items[Choice] | None = None
    """The choices that the contexts of `facts` name."""
    nogood: str | None = None
    """A context: the readings to leave out."""
    input: str | None = None
    """A text in any format."""
    from_format: str | None = Field(
        None, alias="from", description=f"One of {_FORMATS}; by default, told from content."
    )
    to_format: str | None = Field(
        None, alias="to", description=f"One of {_FORMATS}; by default, the input's format."
    )
    options: dict[str, JsonValue] | None = None
    """Transfer options, such as `no_select`, or `t2x:null_flush` for one stage."""
    state: Items[str] | None = None
    """The `state` of an earlier reply."""
    history: Items[dict[str, JsonValue]] | None = None
    """The `history` of an earlier reply."""
    disable: Items[RuleNumber] | None = None
    """Numbers of rules to skip. `t2x:3` is rule 3 of one stage of the chain."""
    readings: int | None = Field(None, ge=0)
    """Also return up to this many unpacked readings."""
    why: Items[RuleNumber] | None = None
    """Numbers of rules to explain."""
    only: str | None = None
    """The rules whose events a trace keeps, such as `verbs ++ 7`."""
    explain: Items[str] | None = None
    """Output facts to follow back to the input."""
    timeout: float | None = Field(None, gt=0)
    """Seconds. The server's own limit applies if it is lower."""
    best: int | None = Field(None, ge=1)
    """Return up to this many of the readings with the highest sums of `weight(Key, Number)`."""
    probabilities: bool | None = None
    """Give each fact its probability."""
    select: Items[str] | None = None
    """Keep only the readings in which these hold: contexts over the input's alternatives, or `has(FACT)`."""
    discriminants: bool | None = None
    """Also return the facts that split the readings, the most telling first."""

    @model_validator(mode="before")
    @classmethod
    def _accept_a_reply(cls, data: Any) -> Any:
        """Leave out what only reports on an earlier transfer, and take its output as the input."""
        if not isinstance(data, dict):
            return data
        request = {name: value for name, value in data.items() if not is_report(name, value)}
        if "output" in request and "input" not in request:
            request["input"] = request.pop("output")
        return request

    @model_validator(mode="after")
    def _one_input(self) -> TransferRequest:
        if (self.facts is None) == (self.input is None):
            raise _refusal("give either `facts` or `input`")
        if self.facts is None and (self.choices or self.nogood):
            raise _refusal("`choices` and `nogood` go with `facts`, not with `input`")
        return self

    def chain(self) -> list[str]:
        names = [self.ruleset] if isinstance(self.ruleset, str) else self.ruleset
        return [name.strip() for several in names for name in several.split(",")]

    def job(self, trace: bool, raw: bytes | str | None = None) -> Job:
        """The job to run. `raw` stands for `input`, since only its reader knows how to decode it."""
        return Job(
            input=self.input if raw is None else raw,
            facts=None
            if self.facts is None
            else [f if isinstance(f, str) else {"context": f.context, "fact": f.fact} for f in self.facts],
            choices=[{"alternatives": c.alternatives, "context": c.context} for c in self.choices or ()],
            nogood=self.nogood,
            from_format=self.from_format,
            to_format=self.to_format,
            options=self.options or {},
            state=self.state,
            history=self.history,
            disable=self.disable or (),
            readings=self.readings,
            trace=trace,
            why=self.why or (),
            only=self.only,
            explain=self.explain or (),
            timeout=self.timeout,
            best=self.best,
            probabilities=bool(self.probabilities),
            select=self.select or (),
            discriminants=bool(self.discriminants),
        )


class PipelineRequest(_Documented):
    """A text to follow through a pipeline. A rule is addressed by its stage, as in `transfer:12`."""

    pipeline: str
    """Its name, such as `eng-spa`."""
    input: str
    format: str = "txt"
    """The text's format, such as `html`."""
    mark_unknown: bool = True
    options: dict[str, JsonValue] | None = None
    """Options of rule stages, as `STAGE:NAME`."""
    disable: Items[RuleNumber] | None = None
    why: Items[RuleNumber] | None = None
    only: str | None = None
    explain: Items[str] | None = None
    timeout: float | None = Field(None, gt=0)


# Most are also fields of a request, but there they hold numbers, switches or texts.
_REPORTS = {"rulesets": dict, "warnings": dict, "trace": dict, "why": dict, "explain": dict, "readings": list}
_REPORTS |= {"best": dict, "probabilities": dict, "discriminants": dict}


def is_report(name: str, value: object) -> bool:
    if name in _REPORTS:
        return isinstance(value, list) and all(isinstance(item, _REPORTS[name]) for item in value)
    return name == "solutions"


class Diagnostic(_Documented):
    """A message about a place in a file. Lines and columns count from 1."""

    severity: Literal["error", "warning"]
    message: str
    file: str | None
    line: int | None
    column: int | None
    excerpt: str | None
    """The line, and under it a caret."""


class Error(_Documented):
    code: str
    """Stable, for programs."""
    message: str
    diagnostics: list[Diagnostic]


class ErrorReply(_Documented):
    error: Error


class RulesetReference(_Documented):
    name: str
    revision: str
    """A hash of the content."""


class RulesetReply(RulesetReference):
    formalism: str
    rules: int
    """The number of rules after expansion."""
    warnings: list[Diagnostic]


class LoadReply(RulesetReply):
    also_loaded: list[RulesetReply] | None = None
    """The other files of the upload whose names differ from the entry's only in their extensions."""


class RulesetDetail(RulesetReply):
    revisions: list[str]
    """Every revision of this name. The last is the current one."""


class RulesetFiles(RulesetReference):
    formalism: str
    entry: str
    files: dict[str, str]
    """By path, those that are plain UTF-8 with Unix line ends."""
    base64: dict[str, str]
    """The bytes of the others."""


class RulesetList(_Documented):
    rulesets: list[RulesetReply]


class OptionReply(_Documented):
    name: str
    type: str
    """The values that it takes, in words."""
    default: str | None
    help: str


class FormalismReply(_Documented):
    name: str
    summary: str
    reads: list[str]
    writes: list[str]
    serves: list[str]
    """The fields of a request that it acts on, beyond those that all formalisms do."""
    options: list[OptionReply]


class FormalismList(_Documented):
    formalisms: list[FormalismReply]


class Deleted(_Documented):
    name: str
    deleted: list[str]
    """The revisions that were removed."""


class Status(_Documented):
    status: Literal["ok"]


# A formalism may add fields to these.
_OPEN = with_config(ConfigDict(extra="allow", use_attribute_docstrings=True))
_OPEN(Event)
_OPEN(Answer)


class TransferReply(_Documented):
    """It has `choices` and `facts` in reply to `facts` or to `"to": "json"`, and otherwise `output`."""

    rulesets: list[RulesetReference]
    choices: list[Choice] | None = None
    facts: list[Fact] | None = None
    nogood: str | None = None
    """The readings that `stop` removed, where the choices alone cannot say it."""
    output: str | None = None
    solutions: int
    """The exact number of readings, however large."""
    warnings: list[Diagnostic]
    readings: list[list[str]] | None = None
    state: list[str] | None = None
    history: list[dict[str, Any]] | None = None
    why: list[Answer] | None = None
    explain: list[Derivation] | None = None
    best: list[Best] | None = None
    """Best first. `output` is then these readings, one after another."""
    probabilities: list[Probability] | None = None
    """Beside `output`, the facts that only some readings have."""
    discriminants: list[Discriminant] | None = None


class TraceReply(TransferReply):
    trace: list[Event]


class StageOutput(_Documented):
    name: str
    output: str


class StageRuleset(RulesetReference):
    stage: str


class PipelineReply(_Documented):
    pipeline: str
    text: str
    """The translation."""
    stages: list[StageOutput]
    rulesets: list[StageRuleset]
    warnings: list[Diagnostic]
    trace: list[Event]
    why: list[Answer] | None = None
    explain: list[Derivation] | None = None
    words: list[Word] | None = None
    """Each word of `text`, with the steps that made it."""
