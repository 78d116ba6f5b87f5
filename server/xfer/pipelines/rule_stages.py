"""A stage that is a rule set, and each such stage's share of a request."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import accumulate
from typing import TYPE_CHECKING, Any

from xfer import formalisms, formats
from xfer.engine import chains
from xfer.engine.runtime import Restorable, Runtime
from xfer.errors import Diagnostic, InputError, LimitError, RuleError, RunError, TimeLimitError, XferError
from xfer.formalisms import marks
from xfer.formats import STREAM
from xfer.jobs import Job, Result, Ruleset
from xfer.pipelines.definition import Request, Rules, StageError, Translation
from xfer.pipelines.processes import Clock
from xfer.pipelines.stamps import Stamps
from xfer.rulefiles.sources import DiskSources
from xfer.text.regexes import lazy

if TYPE_CHECKING:
    from xfer.formalisms.layers import Layer

_LONE_STOP = lazy(r"[^^]*(?:\^[^^$]*\{)?\^[^^$]*<sent>[^^]*")


class Inside:
    """A rule stage. Its rule set goes by the stage's name, in addresses, events and messages."""

    def __init__(self, rules: Rules, runtime: Runtime) -> None:
        self.name, self._rules, self._runtime = rules.name, rules, runtime
        self._plain = Job(
            from_format=rules.reads,
            to_format=rules.writes,
            file=f"<input of {rules.name}>",
            options=rules.options,
            best=1 if rules.best else None,
        )
        self.job = self._plain
        """Its share of the present request, without the input."""
        self._file = Request.file
        self.ruleset: Ruleset
        self._given: Ruleset | None = None
        self._compiled: tuple[Ruleset, str] | None = None
        """The rules of its own file, and their name if they declare none."""
        self._stamps: Stamps | None = None

    def compile(self) -> bool:
        """Bring a rule file up to date. Returns False if the mode's own program must run it instead."""
        if self._rules.path and not (self._stamps and self._stamps.are_current()):
            sources = DiskSources(self._rules.path)
            try:
                ruleset = Restorable.of(self._runtime.compile(sources), sources, None)
                self._compiled = ruleset, sources.default_name()
            except (RuleError, LimitError):
                if not self._rules.original:
                    raise
                self._compiled = None
            self._stamps = Stamps({self._rules.path, *map(sources.locate, sources.digests)})
        return not self._rules.path or self._compiled is not None

    def take(self, request: Request) -> None:
        self.job, self._file = self._plain, request.file
        ruleset, default_name = self._rules_for(request)
        if ruleset is not self._given:
            self._given, self.ruleset = ruleset, replace(ruleset, name=self.name)
            name = ruleset.name or default_name
            self.label = {"stage": self.name, "name": name, "revision": ruleset.revision}

    def _rules_for(self, request: Request) -> tuple[Ruleset, str]:
        if self.name in request.stand_ins:
            return request.stand_ins[self.name], self.name
        if self._compiled:
            return self._compiled
        if (stored := self._rules.stored or "") not in request.rulesets:
            raise InputError(
                f"the stage {self.name} runs the stored rule set {stored}, which only a server has; "
                "elsewhere, name its file with `rules`"
            )
        return request.rulesets[stored], stored

    @property
    def warnings(self) -> Sequence[Diagnostic]:
        """The compiler's, for a TOML file's rules. Those of a stored rule set were shown on loading it."""
        return self.ruleset.warnings if self._rules.path and not self._rules.original else ()

    def run(self, data: bytes, clock: Clock, translation: Translation) -> bytes:
        job = self._timed(clock)
        vars(job)["input"] = data
        try:
            result = self._runtime.run([self.ruleset], job)
            if self._rules.reads == STREAM and (result.trace or result.why or result.explain):
                _renumber(result, data.decode(errors="replace"))
            return self._note(result, translation)
        except (InputError, RunError, LimitError, TimeLimitError) as error:
            raise self._named(error, clock) from None

    def stream(self, blocks: Iterable[bytes], clock: Clock, translation: Translation) -> Iterator[bytes]:
        if not chains.streams_format([self.ruleset], self.job, self._rules.reads):
            yield self.run(b"".join(blocks), clock, translation)
            return
        earlier: list[BaseException] = []

        def watched() -> Iterator[bytes]:
            try:
                yield from blocks
            except XferError as error:
                earlier.append(error)
                raise

        try:
            for result in self._runtime.stream([self.ruleset], self._timed(clock), watched()):
                yield self._note(result, translation)
        except (InputError, RunError, LimitError, TimeLimitError) as error:
            raise error if earlier else self._named(error, clock) from None

    def follow(self, given: Layer, clock: Clock) -> Layer | None:
        """See `Formalism.follow`."""
        if (self._rules.reads, self._rules.writes) != (STREAM, STREAM):
            return None
        job = replace(self._timed(clock), trace=False, only=None, why=(), explain=())
        try:
            return self._runtime.follow(self.ruleset, job, given)
        except TimeLimitError:
            raise clock.error(self.name) from None

    def _timed(self, clock: Clock) -> Job:
        job = self.job.within(seconds := clock.left(self.name))
        if seconds == math.inf:
            vars(job)["timeout"] = None
        return job

    def _note(self, result: Result, translation: Translation) -> bytes:
        translation.warnings += result.warnings
        for report in result.reports() if result.trace or result.why or result.explain else ():
            del report["input_file"]  # That is the stage's name for its own input.
            if self._file != Request.file:
                report["input_file"] = self._file
        for field in ("trace", "why", "explain"):
            if (found := getattr(result, field)) is not None:
                named = [{"stage": self.name, **each} for each in found]
                setattr(translation, field, (getattr(translation, field) or []) + named)
        return result.text().encode(result.encoding)

    def _named(self, error: XferError, clock: Clock) -> XferError:
        if isinstance(error, TimeLimitError):
            return clock.error(self.name)
        if isinstance(error, InputError) and any(each.file == self.job.file for each in error.diagnostics):
            message = f"the stage {self.name} cannot read its input: {error.message}"
            return StageError(message, error.diagnostics, self.name)
        return type(error)(f"in the stage {self.name}: {error.message}", error.diagnostics)


def _renumber(result: Result, stream: str) -> None:
    """Count sentences as a reader does. Deformatting adds a period to a paragraph, even if it has one."""
    texts = (text for text, _ in formats.get(STREAM).sentences(stream))
    numbers = list(accumulate(int(not _LONE_STOP.fullmatch(text)) for text in texts))
    added = {at + 1 for at in range(1, len(numbers)) if numbers[at] == numbers[at - 1]}
    if result.why:  # Nobody asks why a rule did not apply to that period.
        answered = {each["rule"] for each in result.why if each.get("sentence") not in added}
        result.why = [
            each
            for each in result.why
            if each["applied"] or each.get("sentence") not in added or each["rule"] not in answered
        ]
    for report in result.reports():
        if "sentence" in report:
            report["sentence"] = numbers[min(report["sentence"], len(numbers)) - 1] or 1


def share(request: Request, stages: Sequence[Inside], outside: Sequence[str]) -> None:
    """Give each rule stage what the request addresses to it. `outside` names the other stages."""
    chain = [stage.ruleset for stage in stages]

    def places(written: int | str) -> tuple[Sequence[int], str]:
        address, _, rest = str(written).rpartition(":")
        if address in outside:
            raise InputError(f"the stage {address} is an outside program, so xfer cannot look into its rules")
        if not chain:
            raise InputError(
                f"{str(written)[:80]!r} is for rules, but the pipeline has only outside programs"
            )
        return marks.positions(address, chain) if address else range(len(chain)), rest

    def numbers(rules: Sequence[int | str]) -> list[list[int]]:
        found: list[list[int]] = [[] for _ in chain]
        for written in rules:
            named, digits = places(written)
            if not (digits.isascii() and digits.isdigit() and len(digits) < 10):
                raise InputError(f"a rule is named by its number, as in transfer:3, not {written!r:.80}")
            marks.check_number(int(digits), [chain[place] for place in named])
            for place in named:
                found[place] += [int(digits)] * (int(digits) <= chain[place].highest)
        return found

    options: list[dict[str, Any]] = [dict(stage.job.options) for stage in stages]
    for written in sorted(request.options, key=lambda name: ":" in name):  # An addressed option wins.
        named, name = places(written)
        takers = [place for place in named if _takes(chain[place], name)]
        for place in takers or named[:1]:  # If none takes it, the engine says so.
            options[place][name] = request.options[written]
    why, disable = numbers(request.why), numbers(request.disable)
    facts = _facts(request.explain)
    explains = [_explains_facts(ruleset) for ruleset in chain]
    if facts and not any(explains):
        raise InputError(
            f"explain: no stage of this pipeline has facts such as {facts[0]!r:.80}; name a word"
        )
    for place, stage in enumerate(stages):
        only = None
        if request.only:
            bits = marks.selected(request.only, place, chain)
            only = str([rule for rule, bit in enumerate(reversed(f"{bits:b}")) if bit == "1"])
        stage.job = replace(
            stage.job,
            options=options[place],
            why=why[place],
            disable=disable[place],
            trace=request.trace,
            only=only if request.trace or not place else None,
            explain=facts if explains[place] else (),
        )


def _facts(questions: Sequence[str]) -> list[str]:
    """The others are words of the translation."""
    if not questions:
        return []
    from xfer.engine.lineage import is_fact

    return list(filter(is_fact, questions))


def _explains_facts(ruleset: Ruleset) -> bool:
    formalism = formalisms.get(ruleset.formalism)
    return "explain" in formalism.serves and not formalism.explains_words


def _takes(ruleset: Ruleset, option: str) -> bool:
    formalism = formalisms.get(ruleset.formalism)
    return any(each.name == option for each in formalism.options) and option not in formalism.idle_options(
        ruleset
    )
