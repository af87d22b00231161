"""Fleets that never have a quiet moment, beside the same orders planned in peace.

The orders are for tomorrow, so no truck that gets one has left, and a plan made afresh is a fair yardstick. The reports
come from early trucks, whose routes are pinned and are left out of every figure.
"""

import time
from collections.abc import Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from itertools import count, pairwise
from statistics import mean
from typing import Any

import httpx

from benchmarks.busy_days import BusyDay, Driver, busy_day
from benchmarks.call_days import miles
from benchmarks.calls import checked, excess
from benchmarks.problems import MODES, Document, at
from benchmarks.rig import rig
from schemas.parsing import parse_fleet
from schemas.plan import Changes, Plan, Summary
from service.cli.terminal import Screen
from solvers import engine
from solvers.options import Options

ORDERS, FLEETS_AT_ONCE = 90, 4
PEACE_SECONDS = Options().time_limit_seconds

_KNOWN_SHARE = 0.25
_SAMPLED_SHARES = 0.55, 0.67, 0.79, 0.91
_BEAT_SECONDS = 1 / 6
"""An order, a report and a tick take turns, and each moves the fleet's clock on by a minute."""
_AFTER_SECONDS, _PATIENCE_SECONDS = 3, 30


@dataclass(frozen=True)
class Sample:
    version: int
    orders: int
    """How many of tomorrow's it reflects."""
    summary: Summary


@dataclass(frozen=True)
class Watched:
    day: BusyDay
    during: list[Sample]
    last_order: Sample
    afterwards: Sample
    improvements: list[int]
    """The drivers that each one changed."""


class _Stream:
    """One fleet's requests."""

    def __init__(self, api: httpx.Client, day: BusyDay) -> None:
        self._api, self._day, self._path = api, day, f"/v1/fleets/{day.fleet['id']}"
        api.put(self._path, json=day.fleet).raise_for_status()
        self._early = Plan.model_validate(self._get("plan", wait=_PATIENCE_SECONDS)).routes
        self._sequences: list[int] = []
        """Of the orders' events."""
        self._sampled: list[int] = []
        self._last_version = 0

    def _get(self, what: str, **query: int) -> Document:
        return dict(self._api.get(f"{self._path}/{what}", params=query).raise_for_status().json())

    def _post(self, *events: Document) -> int:
        return int(self._api.post(f"{self._path}/events", json=events).raise_for_status().json()["sequence"])

    def _open(self) -> None:
        pins = [{"id": f"pin-{each.id}", "type": "route.pinned", "data": {"route": each.id}} for each in self._early]
        known = self._day.orders[: round(_KNOWN_SHARE * len(self._day.orders))]
        last = self._post(*pins, *(call.event(0) for call in known))
        self._sequences += range(last - len(known) + 1, last + 1)
        self._get("plan", through=last, wait=_PATIENCE_SECONDS)

    def run(self) -> None:
        """It notes only versions' numbers, as fetching plans would take time from the service."""
        self._open()
        coming, drivers = self._day.orders[len(self._sequences) :], [Driver(route) for route in self._early]
        sampled_turns = {int(share * len(coming)) for share in _SAMPLED_SHARES}
        began = last_sent = time.monotonic()
        reflected = None
        for beat in count():
            time.sleep(max(0, began + beat * _BEAT_SECONDS - time.monotonic()))
            (turn, place), minutes = divmod(beat, 3), beat + 1
            if place == 0 and turn < len(coming):
                if turn in sampled_turns:
                    self._sampled.append(self._get("status")["version"])
                self._sequences.append(self._post(coming[turn].event(minutes)))
                last_sent = time.monotonic()
            else:
                report = drivers[turn % len(drivers)].report(minutes) if place == 1 else None
                event = report or {"type": "clock.advanced", "data": {}}
                self._post({"id": f"beat-{beat}", "time": at(minutes), **event})
            if len(self._sequences) < len(self._day.orders):
                continue
            status, now = self._get("status"), time.monotonic()
            if reflected is not None and now >= reflected + _AFTER_SECONDS:
                self._last_version = status["version"]
                return
            if reflected is None and status["through"] >= self._sequences[-1]:
                reflected = now
            if reflected is None and now > last_sent + _PATIENCE_SECONDS:
                raise RuntimeError(f"{self._path}: no plan reflects the last order: {status}")

    def result(self) -> Watched:
        self._require_applied()
        changes: list[Changes] = []
        while len(changes) < self._last_version:
            changes += map(Changes.model_validate, self._get("changes", after=len(changes))["changes"])
        changes = changes[: self._last_version]
        last = next(each for each in changes if any(cause.sequence == self._sequences[-1] for cause in each.events))
        # A version that only tightens the bound changes no route, and those before the first event are of early work.
        since = next(i for i, each in enumerate(changes) if each.events)
        improvements = [each.drivers_changed or 0 for each in changes[since:] if each.routes and not each.events]
        during = [self._sample(version) for version in self._sampled]
        return Watched(self._day, during, self._sample(last.version), self._sample(self._last_version), improvements)

    def _require_applied(self) -> None:
        after = 0
        while events := self._get("events", after=after, limit=1000)["events"]:
            after = events[-1]["sequence"]
            for event in events:
                if (event.get("outcome") or {}).get("status") in ("rejected", "ignored"):
                    raise RuntimeError(f"{self._path}: an event did not apply: {event}")

    def _sample(self, version: int) -> Sample:
        plan = Plan.model_validate(self._get(f"plans/{version}"))
        return Sample(version, sum(each <= plan.through for each in self._sequences), _tomorrow(self._day, plan))


def _tomorrow(day: BusyDay, plan: Plan) -> Summary:
    """The plan's figures without the early routes."""
    early, sites = {order["id"] for order in day.fleet["orders"]}, {site["id"]: site for site in day.fleet["sites"]}
    vehicles, distance, empty = set(), 0.0, 0.0
    for route in plan.routes:
        carried = {move.order for stop in route.stops for move in stop.load}
        if carried and carried <= early:
            continue
        if carried & early or route.stops[0].state != "planned":
            raise RuntimeError(f"{plan.fleet}, version {plan.version}: {route.id} has left, so peace is no yardstick")
        vehicles.add(route.vehicle)
        distance += route.distance
        aboard = 0
        for here, there in pairwise(route.stops):
            aboard += sum(move.quantity for move in here.load) - sum(move.quantity for move in here.unload)
            empty += 0 if aboard else miles(sites[here.site], sites[there.site])
    return Summary(distance=distance, empty_distance=empty, vehicles=len(vehicles), unassigned=plan.summary.unassigned)


def watch(days: Sequence[BusyDay]) -> list[Watched]:
    """All at once, on a service of their own, which has stopped when this returns."""
    with rig() as bench:
        api: Any = bench.api()
        pool: Any = bench.workers(1, improvers=1)
        streams = [_Stream(api.client(), day) for day in days]
        with ThreadPoolExecutor(len(streams)) as threads:
            list(threads.map(_Stream.run, streams))
        if faults := [*pool.logged("plan.fell_back"), *pool.logged("plan.failed"), *pool.logged("worker.died")]:
            raise RuntimeError(f"the workers failed: {faults}")
        return [stream.result() for stream in streams]


def in_peace(day: BusyDay, orders: int, seconds: float = PEACE_SECONDS) -> Summary:
    engine.warm_up()
    step = engine.first_plan(parse_fleet(day.in_peace(orders)), None, Options(time_limit_seconds=seconds))
    return checked(step).plan.summary


def one_mode(
    mode: str, seed: int = 0, rules: Document | None = None, orders: int = ORDERS, seconds: float = PEACE_SECONDS
) -> list[tuple[object, ...]]:
    """A row for the fleet's own figure, and for distance if that is another. `seconds` are for each plan in peace."""
    [watched] = watch([busy_day(mode, seed, orders, rules)])
    samples, changed = [*watched.during, watched.last_order, watched.afterwards], watched.improvements
    peace = {size: in_peace(watched.day, size, seconds) for size in {sample.orders for sample in samples}}
    drivers = (f"{mean(changed):.1f}", max(changed)) if changed else ("-", "-")
    counts = max(sample.summary.unassigned for sample in samples), len(changed), *drivers
    rows: list[tuple[object, ...]] = []
    for figure in dict.fromkeys((MODES[mode][2], "distance")):
        *during, last, afterwards = (excess(sample.summary, peace[sample.orders], figure) for sample in samples)
        excesses = (f"{each:+.1%}" for each in (mean(during), max(during), last, afterwards))
        rows.append(("", figure, *excesses) if rows else (mode, figure, *excesses, *counts))
    return rows


def fairness(rules: Document | None = None, orders: int = ORDERS, seconds: float = PEACE_SECONDS) -> tuple[object, ...]:
    fleets = watch([busy_day("local", seed, orders, rules) for seed in range(FLEETS_AT_ONCE)])
    excesses = (excess(each.afterwards.summary, in_peace(each.day, orders, seconds), "distance") for each in fleets)
    return (
        f"{FLEETS_AT_ONCE} local",
        ", ".join(str(len(each.improvements)) for each in fleets),
        ", ".join(f"{each:+.1%}" for each in excesses),
        sum(each.afterwards.summary.unassigned for each in fleets),
    )


def show(sections: Iterable[list[tuple[object, ...]]]) -> None:
    moments = ">Stream, mean", ">Worst", ">Last order", f">{_AFTER_SECONDS} s later"
    Screen().table(
        ("Fleet", "Over peace", *moments, ">Unassigned", ">Improvements", ">Drivers each", ">Most"), sections
    )


def main() -> None:
    show([one_mode(mode) for mode in MODES])
    headings = "Fleets on one improver", "Improvements of each", f"Distance over peace, {_AFTER_SECONDS} s later"
    Screen().table((*headings, ">Unassigned"), [[fairness()]])
