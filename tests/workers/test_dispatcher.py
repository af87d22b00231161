import json
import os
import signal
import zlib
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from schemas.parsing import parse_fleet
from solvers import engine
from solvers.options import Options
from tests.fleets import carried, event, night, parsed, pickup
from tests.running import eventually
from workers.queues import FleetQueue
from workers.store import names
from workers.store.event_log import Sender
from workers.sweeper import sweep


@pytest.fixture
def repairs(store):
    return FleetQueue(store.redis, "repair")


@pytest.fixture
def improvements(store):
    return FleetQueue(store.redis, "improve")


@pytest.fixture
def post(store, repairs):
    store.fleets.create(parse_fleet(night()))
    repairs.request("night")

    def append_and_queue(*documents):
        store.events.append("night", parsed(*documents), Sender())
        repairs.request("night")

    return append_and_queue


def progress(store, fleet_id="night"):
    status = store.fleets.status(fleet_id)
    return status.version, status.through


def swept(store, repairs):
    return sweep(store.schedule, repairs, datetime.now(UTC))


def always(_fleet):
    return True


def next_version(fleet, snapshot, now, options):
    return engine.advance(fleet, snapshot, [], now, options)


def test_a_burst_costs_one_job_and_one_replan(store, repairs, post, work):
    for i in range(12):
        post(pickup(f"e{i}"))
    assert repairs.rq.count == 1
    work()
    assert progress(store) == (2, 12)
    assert carried(store.plans.newest("night").model_dump()) >= {f"order-e{i}" for i in range(12)}
    assert swept(store, repairs) == []


def test_a_job_is_json_and_carries_only_the_fleet(store, repairs, post):
    [job] = repairs.rq.jobs
    assert json.loads(zlib.decompress(store.redis.hget(job.key, "data"))) == [
        "workers.tasks.repair",
        None,
        ["night"],
        {},
    ]


def test_a_job_that_runs_again_changes_nothing(store, repairs, post, work):
    work()
    repairs.request("night")
    work()
    assert progress(store) == (1, 0)


def test_an_event_that_comes_during_a_replan_is_planned_next(store, post, work):
    def advance_while_an_event_comes(*arguments):
        store.events.append("night", parsed(pickup("b")), Sender())
        return engine.advance(*arguments)

    post(pickup("a"))
    work(advance=advance_while_an_event_comes)
    assert progress(store) == (3, 2)


def test_the_sweeper_queues_a_killed_job_once_its_lease_lapses(store, repairs, post, work):
    post(pickup("a"))
    work(advance=lambda *_: os.kill(os.getpid(), signal.SIGKILL))
    assert (progress(store), repairs.rq.count) == ((1, 0), 0)
    assert eventually(lambda: swept(store, repairs)) == ["night"]
    work()
    assert progress(store) == (2, 1)


def test_the_sweeper_replaces_a_lost_job_but_not_a_waiting_one(store, repairs, post):
    assert swept(store, repairs) == []
    repairs.rq.pop_job_id()
    assert swept(store, repairs) == ["night"]
    assert repairs.rq.count == 1


def test_a_leased_fleet_is_left_to_its_holder(store, repairs, post, work):
    with store.schedule.lease("night", seconds=60) as won:
        work()
        assert (won, progress(store), swept(store, repairs)) == (True, (0, 0), [])
    assert swept(store, repairs) == ["night"]


def test_a_lease_is_renewed_while_it_is_held(store):
    lease = names.of_fleet("night", "lease")
    with store.schedule.lease("night", seconds=2):
        store.redis.pexpire(lease, 600_000)
        assert eventually(lambda: 0 < store.redis.pttl(lease) <= 2000)


def test_a_crashing_planner_is_reported_and_holds_up_only_its_fleet(store, repairs, post, work):
    def crash_on_night(fleet, *arguments):
        return 1 / 0 if fleet.id == "night" else engine.first_plan(fleet, *arguments)

    store.fleets.create(parse_fleet(night(id="other")))
    repairs.request("other")
    work(first_plan=crash_on_night)
    assert store.fleets.status("night").failure == "ZeroDivisionError: division by zero"
    assert (progress(store), progress(store, "other")) == ((0, 0), (1, 0))
    eventually(lambda: swept(store, repairs))
    work()
    assert (progress(store), store.fleets.status("night").failure) == ((1, 0), None)


def test_a_fleet_is_woken_without_an_event_when_its_time_has_come(store, repairs, post, work):
    wake_at = datetime.now(UTC) - timedelta(hours=1)
    work(max_jobs=1, first_plan=lambda *arguments: replace(engine.first_plan(*arguments), wake_at=wake_at))
    assert progress(store) == (2, 0)
    assert swept(store, repairs) == []


def test_the_sweeper_watches_the_time_to_wake(store, repairs, post, work):
    wake_at = datetime.now(UTC) + timedelta(hours=1)
    work(first_plan=lambda *arguments: replace(engine.first_plan(*arguments), wake_at=wake_at))
    assert (progress(store), swept(store, repairs)) == ((1, 0), [])
    assert sweep(store.schedule, repairs, wake_at) == ["night"]


def test_a_change_is_followed_by_ever_longer_searches_and_then_by_none(store, improvements, post, work):
    def note_the_limit(fleet, snapshot, now, options):
        store.redis.rpush("limits", options.time_limit_seconds)
        return next_version(fleet, snapshot, now, options)

    work(can_improve=always)
    assert (progress(store), improvements.rq.count) == ((1, 0), 1)
    work("improve", can_improve=always, improve=note_the_limit, search_options=Options(time_limit_seconds=9))
    assert (progress(store), list(map(float, store.redis.lrange("limits", 0, -1)))) == ((4, 0), [1, 3, 9])
    post(event("no-effect", "order.cancelled", order="never-ordered"), event("tick", "clock.advanced"))
    work(can_improve=always)
    assert (progress(store), improvements.rq.count) == ((5, 2), 0)


def test_nothing_is_queued_for_a_fleet_that_cannot_be_improved(store, improvements, post, work):
    work(can_improve=lambda _: False)
    assert (progress(store), improvements.rq.count) == ((1, 0), 0)
