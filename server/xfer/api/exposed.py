"""The service as HTTP callers see it."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from time import perf_counter

from xfer.api import paths
from xfer.api.metrics import Metrics
from xfer.errors import XferError
from xfer.jobs import Job, Result
from xfer.pipelines.definition import Translation
from xfer.service.server import Service
from xfer.service.translators import Order


class ExposedService(Service):
    """Each transfer and translation is measured, and its outcome names no path of the server."""

    @cached_property
    def metrics(self) -> Metrics:
        return Metrics(self.pool)

    async def transfer(self, references: Sequence[str], job: Job) -> Result:
        start = perf_counter()
        try:
            result = await super().transfer(references, job)
        except XferError as error:
            self.metrics.transferred(references, perf_counter() - start, error.code)
            paths.hide_in_error(error)
            raise
        self.metrics.transferred(references, perf_counter() - start)
        paths.hide_in_result(result)
        return result

    async def translate(self, pipeline: str, order: Order) -> tuple[list[Translation], bytes]:
        start = perf_counter()
        try:
            translations, document = await super().translate(pipeline, order)
        except XferError as error:
            self.metrics.translated(pipeline, perf_counter() - start, error.code)
            raise
        self.metrics.translated(pipeline, perf_counter() - start)
        for translation in translations:
            paths.hide_in_result(translation)
        return translations, document
