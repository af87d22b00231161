from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from datetime import UTC, datetime

import pytest

from schemas.parsing import parse_fleet
from solvers import engine
from solvers.options import Options
from tests.fleets import night, parsed, pickup
from workers.store.event_log import Sender
from workers.store.plans import StalePlan

FLEET = parse_fleet(night())


@pytest.fixture
def next_step(store):
    store.fleets.create(FLEET)
    first = engine.first_plan(FLEET, None, Options())
    store.plans.publish(first, expected_version=0)

    def after(*documents):
        store.events.append("night", parsed(*documents), Sender())
        events = [entry.logged() for entry in store.events.read("night")]
        return engine.advance(FLEET, first.snapshot, events, None, Options())

    return after


def test_slow_worker_cannot_overwrite_a_newer_plan(store, next_step):
    slow, fast = next_step(pickup("a")), next_step(pickup("b"))
    store.plans.publish(fast, expected_version=1)
    with pytest.raises(StalePlan):
        store.plans.publish(slow, expected_version=1)
    assert store.plans.newest("night").through == 2
    assert store.plans.checkpoint("night").snapshot == fast.snapshot


def test_one_of_many_racing_publishers_wins(store, next_step):
    step = next_step(pickup("a"))

    def wins(snapshot):
        try:
            store.plans.publish(replace(step, snapshot=snapshot), expected_version=1)
        except StalePlan:
            return False
        return True

    snapshots = list("abcdefgh")
    with ThreadPoolExecutor(8) as publishers:
        winners = [snapshot for snapshot, won in zip(snapshots, publishers.map(wins, snapshots), strict=True) if won]
    assert winners == [store.plans.checkpoint("night").snapshot]


def test_a_fleet_stays_due_until_a_plan_reflects_its_whole_log(store, next_step):
    step = next_step(pickup("a"))
    store.events.append("night", parsed(pickup("b")), Sender())
    store.plans.publish(step, expected_version=1)
    assert store.schedule.due(datetime.now(UTC)) == ["night"]
    assert store.events.outcomes("night", [1, 2]) == [{"status": "applied", "version": 2}, None]
