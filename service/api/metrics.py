"""/metrics, read from the store, so that any API process reports all the workers."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from datetime import UTC, datetime
from itertools import accumulate
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.concurrency import run_in_threadpool
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.exposition import CONTENT_TYPE_PLAIN_0_0_4, generate_latest
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from service.api.access import caller, operator
from service.api.backend import TheBackend
from service.api.problems import documented
from solvers.registry import MODES
from workers.queues import FleetQueue, Work
from workers.store import tallies
from workers.store.connection import Store
from workers.store.health import FleetHealth, fleet_health

router = APIRouter(tags=["health"])

_WORKS: tuple[Work, ...] = "repair", "improve"
_HISTOGRAMS: dict[tallies.Name, str] = {
    "event_to_plan_seconds": "From storing an event to publishing a plan that reflects it.",
    "solve_seconds": "Making and checking one published plan.",
}
_COUNTERS: dict[tallies.Name, tuple[str, str, Iterable[str]]] = {
    "plan_failures": ("Attempts that ended with no plan.", "mode", MODES),
    "plan_fallbacks": ("Answers of a planner that were set aside for a simpler one.", "mode", MODES),
    "webhook_attempts": ("Attempts to deliver a message.", "result", ("delivered", "failed")),
}
_FLEET_GAUGES: dict[str, tuple[str, Callable[[list[float]], float]]] = {
    "backlog_events": ("Stored events that no plan reflects yet.", sum),
    "backlog_age_seconds": ("How long the oldest of those has waited.", max),
    "unassigned_orders": ("Units that the newest plan leaves unserved.", sum),
    "gap_ratio": ("How far the newest plan may lie above the best, as a share of its figure.", max),
    "failing_fleets": ("Fleets whose last attempt to plan failed or is overdue.", sum),
    "failing_webhooks": ("Webhooks whose last attempt failed.", sum),
    "webhook_backlog_plans": ("Plans that the furthest behind webhook has not been told of.", max),
}


class _Figures(Collector):
    def __init__(self, store: Store, by_fleet: bool) -> None:
        self._store, self._labels = store, ["mode", "fleet"] if by_fleet else ["mode"]

    def collect(self) -> Iterator[Metric]:
        yield from self._tallied()
        yield from self._of_fleets(fleet_health(self._store, datetime.now(UTC)))
        yield from self._of_store()

    def _tallied(self) -> Iterator[Metric]:
        stored = tallies.read(self._store.redis)
        for name, meaning in _HISTOGRAMS.items():
            histogram = HistogramMetricFamily(f"hostler_{name}", meaning, labels=["mode"])
            for mode in MODES:
                parts = stored[name].get(mode, {})
                counts = accumulate(parts.get(str(bound), 0) for bound in tallies.BUCKETS_SECONDS)
                bounds = map(floatToGoString, tallies.BUCKETS_SECONDS)
                histogram.add_metric([mode], list(zip(bounds, counts, strict=True)), parts.get("sum", 0))
            yield histogram
        for name, (meaning, label, values) in _COUNTERS.items():
            counter = CounterMetricFamily(f"hostler_{name}", meaning, labels=[label])
            for value in values:
                counter.add_metric([value], stored[name].get(value, {}).get("sum", 0))
            yield counter

    def _of_fleets(self, fleets: list[FleetHealth]) -> Iterator[Metric]:
        for name, (meaning, combine) in _FLEET_GAUGES.items():
            gauge, groups = GaugeMetricFamily(f"hostler_{name}", meaning, labels=self._labels), defaultdict(list)
            for fleet in fleets:
                if (value := getattr(fleet, name)) is not None:
                    groups[tuple(getattr(fleet, label) for label in self._labels)].append(value)
            for labels, values in groups.items():
                gauge.add_metric(labels, combine(values))
            yield gauge

    def _of_store(self) -> Iterator[Metric]:
        redis = self._store.redis
        jobs = GaugeMetricFamily("hostler_queued_jobs", "Fleets that wait for a worker.", labels=["work"])
        workers = GaugeMetricFamily("hostler_workers", "Workers that are connected.", labels=["work"])
        for work in _WORKS:
            jobs.add_metric([work], FleetQueue(redis, work).rq.count)
            workers.add_metric([work], FleetQueue(redis, work).worker_count())
        yield from (jobs, workers)
        memory: Any = redis.info("memory")
        yield GaugeMetricFamily("hostler_store_memory_bytes", "What the store holds.", memory["used_memory"])
        most = memory.get("maxmemory") or math.inf
        yield GaugeMetricFamily("hostler_store_memory_limit_bytes", "The store's maxmemory.", most)


class MetricsResponse(Response):
    media_type = "text/plain"


@router.get(
    "/metrics",
    response_class=MetricsResponse,
    responses=documented({401: "A key was sent, and is unknown.", 403: "Not an operator's.", 503: "No store."}),
)
async def get_metrics(request: Request, backend: TheBackend) -> Response:
    """For Prometheus. Figures are by mode, and name no fleet unless an operator key is sent."""
    if by_fleet := "Authorization" in request.headers:
        await operator(await caller(request))
    text = await run_in_threadpool(generate_latest, _Figures(backend.store, by_fleet))
    return Response(text, media_type=CONTENT_TYPE_PLAIN_0_0_4)
