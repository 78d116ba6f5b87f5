"""Finds the pipelines that sentences are tested on, and translates with them, here or on a server."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from xfer.engine.local import LocalEngine
from xfer.errors import Diagnostic, InputError
from xfer.formalisms import catalog as rule_files
from xfer.jobs import Ruleset
from xfer.pipelines import catalog
from xfer.pipelines.definition import Pipeline, Request, Rules, Translation, UnknownPipeline
from xfer.pipelines.translator import Translator
from xfer.regression.remote import RemoteEngine
from xfer.regression.reports import Fired
from xfer.rulefiles.sources import DiskSources

_SECONDS = 60


@dataclass(frozen=True)
class Subject:
    """A pipeline under test. It has no definition if only the server knows it."""

    name: str
    definition: Pipeline | None


@dataclass
class Bench:
    local: LocalEngine
    server: RemoteEngine | None
    report: Callable[[Iterable[Diagnostic]], None]
    write: Callable[[str, bytes], None] | None
    """Replaces a file. It is None unless results are to be accepted."""
    fired: Fired | None
    """None unless coverage is wanted."""
    pipeline: str | None = None
    """Stands in for the pipeline that the cases name."""
    directory: str | None = None
    rules: Sequence[str] = ()
    """Files that stand in for the stored rule sets of the same names."""
    _compiled: dict[str, Ruleset] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self._translator = Translator(self.local)

    def close(self) -> None:
        self._translator.close()

    def warn(self, message: str, file: str | None = None) -> None:
        self.report([Diagnostic("warning", message, file)])

    def subject(self, name: str, folder: str) -> Subject:
        """What a file in `folder` means by `name`."""
        try:
            found = self.find(self.pipeline, ".") if self.pipeline else self.find(name, folder)
        except UnknownPipeline:
            if not self.server:
                raise
            return Subject(self.pipeline or name, None)
        return Subject(found.name, found)

    def find(self, name: str, folder: str) -> Pipeline:
        if name.endswith((".toml", ".mode")):
            return catalog.find(os.path.normpath(os.path.join(folder, name)))
        near = [self.directory] if self.directory else [folder, catalog.Nearby(os.path.join(folder, ".."))]
        return catalog.Catalog([*near, *catalog.installed()]).get(name)

    def translate(self, subject: Subject, text: str, format: str, file: str) -> Translation:
        wants_trace = self.fired is not None
        seconds = _SECONDS + text.count("\0")  # A corpus has a null character after each sentence.
        request = Request(text, format=format, stages=True, trace=wants_trace, timeout=seconds, file=file)
        if self.server:
            translation = self.server.translate(subject.name, request)
        else:
            assert subject.definition
            stored = {name: self._stand_in(subject.definition, name) for name in subject.definition.stored}
            translation = self._translator.translate(subject.definition, replace(request, rulesets=stored))
        self.report(translation.warnings)
        if self.fired is not None:
            applied = [event for event in translation.trace or () if event["outcome"] == "applied"]
            for stage, ruleset in self._rule_stages(subject, translation):
                self.fired.of(ruleset).update(
                    event["rule"] for event in applied if event.get("stage") == stage
                )
        return translation

    def _rule_stages(self, subject: Subject, translation: Translation) -> Iterator[tuple[str, Ruleset]]:
        """The stages that ran rules of which there is a copy here."""
        pipeline, found = subject.definition, {}
        stages = {each.name: each for each in pipeline.stages if isinstance(each, Rules)} if pipeline else {}
        for ran in translation.rulesets:
            ruleset = None
            if pipeline and (stage := stages.get(ran["stage"])):
                if stage.original and pipeline.file.endswith(".toml"):
                    continue  # The hundreds of rules in the mode that it extends would bury its own.
                with contextlib.suppress(InputError):
                    ruleset = (
                        self._compile(stage.path)
                        if stage.path
                        else self._stand_in(pipeline, stage.stored or "")
                    )
            if ruleset and ruleset.revision == ran["revision"]:
                found[ran["stage"]] = ruleset
            else:
                self.warn(f"coverage leaves out {ran['name']}@{ran['revision']}, which only the server has")
        return zip(found, self.local.told_apart(list(found.values())), strict=True)

    def _stand_in(self, pipeline: Pipeline, reference: str) -> Ruleset:
        """Without a server there is no store, so a stored rule set comes from a file."""
        name, _, revision = reference.partition("@")
        beside = rule_files.candidates(os.path.dirname(pipeline.file) or ".", depth=0)
        named = [path for path in beside if os.path.splitext(os.path.basename(path))[0] == name]
        for ruleset in map(self._compile, [*self.rules, *named]):
            if ruleset.name == name and revision in ("", ruleset.revision):
                return ruleset
        raise InputError(
            f"{pipeline.name} uses the stored rule set {reference}: name its file with -r, or use --server"
        )

    def _compile(self, path: str) -> Ruleset:
        if path not in self._compiled:
            self._compiled[path] = self.local.compile(DiskSources(path))
        return self._compiled[path]
