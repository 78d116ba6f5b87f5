"""The server's pipelines: which there are, and getting them to its workers."""

from __future__ import annotations

import asyncio
import os
import pickle
import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property

from xfer import resources
from xfer.engine.workers.pool import Pool
from xfer.errors import LimitError, SetupError
from xfer.jobs import Ruleset
from xfer.pipelines import catalog, scorers
from xfer.pipelines.definition import Pipeline, Program, Translation
from xfer.service import translators
from xfer.service.languages import Pairs, long_code
from xfer.service.settings import Settings
from xfer.service.translators import Bounds, Order, Unprepared

MOST_TEXTS = 10_000


@dataclass
class Served:
    """A pipeline as its file now has it. Only the operator's folders are looked in."""

    pipeline: Pipeline
    pickled: bytes
    is_compiled: bool = False
    compiling: asyncio.Lock = field(default_factory=asyncio.Lock)

    @cached_property
    def analyser(self) -> Served:
        """Its programs as far as the analyser; or all of it, if it has none."""
        for place, stage in enumerate(stages := self.pipeline.stages):
            if not isinstance(stage, Program):
                break
            if stage.name == "analyser":
                start = replace(self.pipeline, stages=stages[: place + 1])
                return Served(start, pickle.dumps(start), is_compiled=True)
        return self


class Pipelines:
    def __init__(self, settings: Settings, pool: Pool) -> None:
        self._settings, self._pool = settings, pool
        self._bounds = Bounds(settings.max_pipelines, settings.max_body)
        self._catalog = catalog.Catalog(_folders(settings))
        self._pairs = Pairs(())
        self._served: dict[str, tuple[Pipeline, Served]] = {}
        self._models = _models(settings)

    def pairs(self) -> Pairs:
        """As the folders are now, so that a pair which has just been installed needs no restart."""
        if (names := frozenset(self._catalog.names())) != self._pairs.names:
            self._pairs = Pairs(names)
        return self._pairs

    def between(self, source: str, target: str) -> str:
        """The name of the pipeline for two language codes. The error names the package to install."""
        name = self._pairs.pipeline(source, target) or self.pairs().pipeline(source, target)
        return self.get(name or f"{long_code(source)}-{long_code(target)}"[:200]).pipeline.name

    def get(self, name: str) -> Served:
        pipeline, known = self._catalog.get(name), self._served.get(name)
        if not known or (known[0] is not pipeline and known[0] != pipeline):
            modelled = self._with_model(pipeline)
            known = self._served[name] = pipeline, Served(modelled, pickle.dumps(modelled))
        return known[1]

    def _with_model(self, pipeline: Pipeline) -> Pipeline:
        """A pipeline's own model goes before the server's."""
        language = long_code(pipeline.language or "")
        codes = [code for code in (language, language.partition("_")[0], "") if code in self._models]
        if pipeline.ranking.model or not codes:
            return pipeline
        ranking = replace(pipeline.ranking, model=self._models[codes[0]], folder=os.getcwd())
        return replace(pipeline, ranking=ranking)

    def check(self, texts: Sequence[str]) -> None:
        """Refuse more text than a request may have."""
        if len(texts) > MOST_TEXTS:
            raise LimitError(f"there are too many texts: the limit is {MOST_TEXTS}")
        if (size := sum(map(len, texts))) > (most := self._settings.max_text):
            raise LimitError(f"the text has {size} characters: the limit max_text is {most}")

    async def run(
        self, served: Served, order: Order, stored: Sequence[Ruleset], extra: float
    ) -> tuple[list[Translation], bytes]:
        """`stored` has the rule sets that the pipeline names, which may take `extra` seconds to load."""
        settings, pipeline = self._settings, served.pipeline
        timeout = min(order.request.timeout or settings.timeout, settings.timeout)
        rulesets = dict(zip(pipeline.stored, stored, strict=True))
        order = replace(order, request=replace(order.request, timeout=timeout, rulesets=rulesets))
        if not served.is_compiled:
            async with served.compiling:
                if not served.is_compiled:
                    await self._pool.prepare(translators.compile_rules, (pipeline,), settings.load_timeout)
                    served.is_compiled = True
        key, seconds = ("/translate", pipeline.name), timeout + settings.grace + extra
        arguments = (served.pickled, order, self._bounds)
        try:
            return await self._pool.work(key, translators.translate, (*arguments, False), seconds)
        except Unprepared:
            seconds += settings.load_timeout
            return await self._pool.work(key, translators.translate, (*arguments, True), seconds)


def _models(settings: Settings) -> dict[str, str]:
    """The model for each target language. The one for all the rest has an empty key."""
    models: dict[str, str] = {}
    for written in settings.model.split(",") if settings.model else ():
        named = re.fullmatch(r"([a-z]{2,3}(?:[_-]\w+)?)=(.*)", written)
        language, model = (long_code(named[1]), named[2]) if named else ("", written)
        scorers.locate(model, os.getcwd())
        if models.setdefault(language, model) != model:
            raise SetupError(f"--model names two models for {language or 'all'}; write each as LANGUAGE=FILE")
    return models


def _folders(settings: Settings) -> list[str]:
    own = [folder for folder in (settings.modes, settings.rules) if folder]
    if not settings.modes:
        return own + [each for each in catalog.installed() if not (own and each == resources.EXAMPLES)]
    if not os.path.isdir(settings.modes):
        raise SetupError(f"--modes names {settings.modes}, which is not a folder")
    return own
