"""Prometheus metrics. No label takes more than a bounded number of values, whatever is sent."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector, generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from starlette.responses import Response

from xfer.engine.workers.pool import Pool

MOST_RULESETS = 200
OTHER = "@other"
"""No rule set can have this name."""
_LONGEST_LABEL = 200
_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)


class Metrics:
    def __init__(self, pool: Pool) -> None:
        self._registry = registry = CollectorRegistry()
        registry.register(_PoolCollector(pool))
        ProcessCollector(registry=registry)
        self._requests = Counter("xfer_requests", "HTTP requests.", ["route", "status"], registry=registry)
        self._errors = Counter(
            "xfer_transfer_errors", "Transfers that failed.", ["ruleset", "code"], registry=registry
        )
        self._seconds = Histogram(
            "xfer_transfer_seconds",
            "The time of a transfer, with its wait for a worker.",
            ["ruleset"],
            buckets=_BUCKETS,
            registry=registry,
        )
        self._translation_errors = Counter(
            "xfer_translation_errors", "Translations that failed.", ["pipeline", "code"], registry=registry
        )
        self._translation_seconds = Histogram(
            "xfer_translation_seconds",
            "The time of a translation, with its wait for a worker.",
            ["pipeline"],
            buckets=_BUCKETS,
            registry=registry,
        )
        self._by_route: dict[tuple[str, int], Counter] = {}
        self._by_ruleset: dict[str, Histogram] = {}

    def answered(self, route: str, status: int) -> None:
        if (counter := self._by_route.get((route, status))) is None:
            counter = self._by_route[route, status] = self._requests.labels(route, status)
        counter.inc()

    def transferred(self, references: Sequence[str], seconds: float, error: str | None = None) -> None:
        """A name becomes a label once a transfer shows that it exists. A chain's label is `first,second`."""
        label = ",".join([reference.partition("@")[0] for reference in references])
        if label not in self._by_ruleset:
            ran = error in (None, "rule_failed", "timeout", "worker_lost")
            if not ran or len(self._by_ruleset) >= MOST_RULESETS or len(label) > _LONGEST_LABEL:
                label = OTHER
            self._by_ruleset[label] = self._seconds.labels(label)
        self._by_ruleset[label].observe(seconds)
        if error:
            self._errors.labels(label, error).inc()

    def translated(self, pipeline: str, seconds: float, error: str | None = None) -> None:
        label = OTHER if error == "unknown_pipeline" else pipeline
        self._translation_seconds.labels(label).observe(seconds)
        if error:
            self._translation_errors.labels(label, error).inc()

    def reply(self) -> Response:
        return Response(generate_latest(self._registry), media_type="text/plain; version=0.0.4")


class _PoolCollector(Collector):
    def __init__(self, pool: Pool) -> None:
        self._pool = pool

    def collect(self) -> Iterator[Metric]:
        yield GaugeMetricFamily("xfer_workers", "Prolog processes that the server keeps.", self._pool.size)
        yield GaugeMetricFamily("xfer_queue_length", "Calls that wait for a worker.", self._pool.queued)
        yield CounterMetricFamily("xfer_worker_restarts", "Workers that were replaced.", self._pool.restarts)
