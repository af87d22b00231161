"""Improvement under a stream of events: nothing that a search finds is thrown away, and fleets take turns."""

import pytest

from schemas.parsing import parse_event, parse_fleet
from solvers import engine
from solvers.options import Options
from tests.solvers.runs import at, fleet_document, window
from workers.queues import FleetQueue
from workers.store.event_log import Sender
from workers.sweeper import sweep_improvements

LATER = {"pickup_window": window(100, None)}
REAL = {"can_improve": engine.can_improve, "search_options": Options(iterations=20)}


@pytest.fixture
def repairs(store):
    return FleetQueue(store.redis, "repair")


@pytest.fixture
def post(store, repairs):
    def append_and_queue(fleet_id, kind, **data):
        document = {"id": f"e{store.redis.incr('events')}", "type": kind, "time": at(5), "data": data}
        store.events.append(fleet_id, [parse_event(document, store.fleets.get(fleet_id).zone)], Sender())
        repairs.request(fleet_id)

    return append_and_queue


@pytest.fixture
def poorly_planned(store, repairs, post, work):
    """A and B share a route of 240 miles, and C has another. A with C, and B alone, would be 80 less."""

    def create(name):
        store.fleets.create(parse_fleet(fleet_document([{"id": s, "to": s, **LATER} for s in "AB"], id=name)))
        repairs.request(name)
        work(**REAL)
        for kind, data in ("route.pinned", {"route": "R1"}), ("job.requested", {"id": "C", "to": "C", **LATER}):
            post(name, kind, **data)
        work(**REAL)
        post(name, "route.unpinned", route="R1")
        work(**REAL)
        assert store.plans.newest(name).summary.distance == 480

    return create


def test_a_search_that_events_overtake_is_carried_onto_the_newest_plan(store, poorly_planned, post, work):
    def improve_while_an_order_comes(*arguments):
        post("night", "job.requested", id="D", to="D", quantity=2, **LATER)
        return engine.improve(*arguments)

    poorly_planned("night")
    work("improve", **REAL, improve=improve_while_an_order_comes)
    assert store.plans.newest("night").version == 3
    work(**REAL)
    plan = store.plans.newest("night")
    assert (plan.version, plan.through, plan.unassigned, plan.summary.distance) == (5, 4, [], 400 + 100)
    assert FleetQueue(store.redis, "improve").rq.count == 1


def test_busy_fleets_take_turns(store, poorly_planned, work):
    def never_quiet(fleet, *_):
        store.redis.rpush("turns", fleet.id)
        store.schedule.owe_improvement(fleet.id, True)

    for name in "abc":
        poorly_planned(name)
    work("improve", max_jobs=7, improve=never_quiet)
    assert b"".join(store.redis.lrange("turns", 0, -1)) == b"abcabca"


def test_a_fleet_takes_one_improver_at_a_time(store, poorly_planned, work):
    poorly_planned("night")
    with store.schedule.improvements.lease("night"):
        work("improve", **REAL)
    assert store.plans.newest("night").version == 3


def test_the_sweeper_takes_up_a_search_that_was_cut_off(store, repairs, poorly_planned, work):
    poorly_planned("night")
    improvements = FleetQueue(store.redis, "improve")
    improvements.rq.empty()
    with store.redis.pubsub() as an_improver:
        an_improver.subscribe(improvements.presence_channel)
        an_improver.get_message(timeout=5)
        sweep_improvements(store.schedule, repairs, improvements)
    work("improve", **REAL)
    assert store.plans.newest("night").summary.distance == 400
