"""Whatever happens: every plan passes the checker, the past and promises stand, and no order is lost or doubled."""

from random import Random

import pytest

from solvers import engine
from solvers.options import Options
from tests.solvers.guarantees import GuardedRun
from tests.solvers.random_departures import eventful, punctual
from tests.solvers.random_nights import (
    MODES,
    random_carrier,
    random_carriers_event,
    random_event,
    random_fleet,
    random_order,
)
from tests.solvers.random_terms import random_own_event, random_own_fleet

KINDS = [
    (random_fleet, random_event, 1),
    (random_carrier, random_carriers_event, 5),
    (random_own_fleet, random_own_event, 2),
]


def play(mode, seed, steps=25, fleet_of=random_fleet, event_of=random_event, pace=1, carries=False):
    random = Random(seed)
    run, now = GuardedRun(fleet_of(random, mode), Options(iterations=2 if carries else 20)), 0
    found = None
    for _ in range(steps):
        events = []
        for _ in range(random.choice([1, 1, 1, 3])):
            now += pace * random.choice([0, 5, 20, 40, 90]) if random.random() < 0.995 else 7 * 24 * 60
            events.append(event_of(random, run, now, len(run.events) + len(events)))
        run.burst(events)
        if random.random() < 0.15 and engine.can_improve(run.fleet):
            run.improve()
        if carries and engine.can_improve(run.fleet):
            if not found:
                found = random.random() < 0.5 and run.search()
            elif random.random() < 0.6:
                run.carry()
                found = None


def play_with_departure_rules(mode, seed, steps=10):
    fleet_of, event_of, pace = KINDS[seed % 3]
    play(mode, seed, steps, punctual(fleet_of), eventful(event_of), pace / 2, carries=True)


def play_with_carries(mode, seed):
    """Orders that come one by one leave much to gain, and events then overtake the search."""
    random, now, (fleet_of, event_of, _) = Random(seed), 0, KINDS[2 * (seed % 4 == 3)]
    run = GuardedRun(punctual(fleet_of)(random, mode) | {"method": "best"}, Options(iterations=2))
    for _ in range(2):
        for _ in range(3):
            now += random.choice([0, 5, 20])
            run.send("pickup.requested", now, **random_order(random, mode, f"n{len(run.events)}", run.step.sites, now))
        if run.search():
            for _ in range(random.randint(1, 3)):
                now += random.choice([0, 5, 20, 60])
                run.burst([eventful(event_of)(random, run, now, len(run.events))])
            run.carry()
            run.improve()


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


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("mode", MODES)
def test_random_events_keep_every_guarantee_with_holds_notice_short_breakdowns_and_carried_improvements(mode, seed):
    play_with_departure_rules(mode, seed)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("mode", MODES)
def test_a_carried_improvement_keeps_every_guarantee(mode, seed):
    play_with_carries(mode, seed)
