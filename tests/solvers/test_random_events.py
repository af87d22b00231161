"""Whatever happens: every plan passes the checker, the past and promises stand, and no order is lost or doubled."""

from collections import Counter
from random import Random

import pytest

from solvers import engine
from solvers.options import Options
from tests.solvers.random_nights import MODES, random_carrier, random_carriers_event, random_event, random_fleet
from tests.solvers.random_terms import random_own_event, random_own_fleet
from tests.solvers.runs import Run, loaded, way

CORRECTS_ESTIMATES = {"stop.arrived", "stop.completed", "vehicle.delayed", "vehicle.broke_down", "vehicle.repaired"}
TAKES_NOTHING_AWAY = {"pickup.requested", "replan.requested", "site.added", "vehicle.added", "backhaul.offered"}


def facts(stop):
    return stop.id, stop.site, stop.arrive, stop.start, stop.depart, stop.load, stop.unload, stop.empties


def assert_the_past_stands(before, after, now, estimates, corrected):
    for name in before.keys() | after.keys():
        old, new = before.get(name), after.get(name)
        if (old or new).vehicle in corrected or (new or old).vehicle in corrected:
            continue
        done = [stop for stop in old.stops if stop.state == "done" or (estimates and stop.depart < now)] if old else []
        assert [facts(stop) for stop in (new.stops if new else []) if stop.state == "done"] == list(map(facts, done))
        if old and new and estimates:
            assert [(r.start, r.end) for r in old.rests if r.end < now] == [
                (r.start, r.end) for r in new.rests if r.end < now
            ]
        if done:
            assert (new.vehicle, way(new)[: len(done) + 1]) == (old.vehicle, way(old)[: len(done) + 1])


def assert_promises_stand(before, after, run):
    yielding = {offer.order for offer in before.offers if offer.status != "accepted"}
    was, still = (sum(map(loaded, routes), Counter()) for routes in (before.routes, after.values()))
    outranked = {entry.order for entry in run.plan.unassigned if entry.reason in ("priority", "outsourced")}
    assert (was - still).keys() <= yielding | outranked
    for old in before.routes:
        if old.pinned:
            assert list(map(facts, after[old.id].stops)) == list(map(facts, old.stops))


def assert_only_changed_drivers_are_told(before, after, run, events):
    def feed(routes, vehicle):
        own = (route for route in routes if route.vehicle == vehicle)
        return {route.id: [(*facts(stop), stop.reported) for stop in route.stops] + route.rests for route in own}

    changed = {name for name in run.step.vehicles if feed(before.routes, name) != feed(after.values(), name)}
    rebriefed = {event["data"].get("order") for event in events if event["data"].keys() & {"notes", "via"}}
    orders = {name for route in after.values() for name in loaded(route) if {name, name.partition("@")[0]} & rebriefed}
    readers = {route.vehicle for route in after.values() if orders & loaded(route).keys()}
    assert changed <= set(run.changes.vehicles) <= changed | readers


def play(mode, seed, steps=25, fleet_of=random_fleet, event_of=random_event, pace=1):
    random = Random(seed)
    run, now = Run(fleet_of(random, mode), Options(iterations=20)), 0
    for _ in range(steps):
        before, events = run.plan, []
        for _ in range(random.choice([1, 1, 1, 3])):
            now += pace * random.choice([0, 5, 20, 40, 90]) if random.random() < 0.995 else 7 * 24 * 60
            events.append(event_of(random, run, now, len(run.events) + len(events)))
        run.burst(events)
        after = {route.id: route for route in [*run.plan.routes, *run.step.archived]}
        kinds = {event["type"] for event in events}
        owners = {stop.id: route.vehicle for route in before.routes for stop in route.stops}
        reports = [event["data"] for event in events if event["type"] in CORRECTS_ESTIMATES]
        corrected = {data.get("vehicle") or owners.get(data["stop"]) for data in reports}
        # Correcting a breakdown also corrects what others were assumed to have fetched from it.
        if corrected & {route.vehicle for route in before.routes if route.broken_down} or None in corrected:
            corrected = set(run.step.vehicles)
        if len(events) == 1 or kinds <= TAKES_NOTHING_AWAY:
            earlier = {route.id: route for route in before.routes}
            assert_the_past_stands(earlier, after, run.plan.as_of, run.fleet.progress == "estimated", corrected)
        if kinds <= TAKES_NOTHING_AWAY:
            assert_promises_stand(before, after, run)
        assert_only_changed_drivers_are_told(before, after, run, events)
        assert (run.plan.version, run.plan.through) == (before.version + 1, len(run.events))
        if random.random() < 0.15 and engine.can_improve(run.fleet):
            before = run.plan
            after = {route.id: route for route in run.improve().plan.routes}
            assert_the_past_stands({route.id: route for route in before.routes}, after, before.as_of, False, set())
            assert_promises_stand(before, after, run)
        for route in run.plan.routes:
            ahead = {move.order for stop in route.stops if stop.state == "planned" for move in stop.load}
            assert {run.plan.held_orders.get(order, route.vehicle) for order in ahead} <= {route.vehicle}
        assert all(entry.reason != "not_planned" for entry in run.plan.unassigned)


@pytest.mark.parametrize("seed", range(16))
@pytest.mark.parametrize("mode", MODES)
def test_random_events_keep_every_guarantee(mode, seed):
    play(mode, seed)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("mode", MODES)
def test_random_events_keep_every_guarantee_under_hours_of_service(mode, seed):
    play(mode, seed, 20, random_carrier, random_carriers_event, pace=5)


@pytest.mark.parametrize("seed", [1, 2, 5])
@pytest.mark.parametrize("mode", MODES)
def test_random_events_keep_every_guarantee_with_a_carriers_own_terms(mode, seed):
    play(mode, seed, 12, random_own_fleet, random_own_event, pace=3)
