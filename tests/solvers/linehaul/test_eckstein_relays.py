"""Relays, in the first plan and through events."""

from random import Random

import pytest

from solvers.options import Options
from tests.solvers import test_random_events
from tests.solvers.linehaul.test_eckstein import BRIEF, lagrangian, trailers
from tests.solvers.random_nights import random_fleet
from tests.solvers.runs import Run, minute, solve


def junction(relays, service=0, counts=(0, 2), **fields):
    """Two triples bring six trailers to a junction, from which three spurs each want two."""
    spurs = [("HUB", "J", 100), ("J", "A", 30), ("J", "B", 30), ("J", "C", 30)]
    return lagrangian(
        trailers(dict.fromkeys("ABC", counts)),
        sites=[{"id": site, "service_minutes": service} for site in ["HUB", "J", *"ABC"]],
        travel={"lanes": [{"from": a, "to": b, "distance": miles, "both_ways": True} for a, b, miles in spurs]},
        rules={"trailers_per_tractor": 3, "relays": relays},
        **fields,
    )


def handled_at_junction(plan, moves):
    return [(route, stop) for route in plan.routes for stop in route.stops if stop.site == "J" and getattr(stop, moves)]


def assert_left_before_collected(plan):
    [(_, left)], [(_, collected)] = handled_at_junction(plan, "unload"), handled_at_junction(plan, "load")
    assert left.unload == collected.load
    assert left.depart <= collected.start


@pytest.mark.parametrize("counts", [(0, 2), (2, 0)])
def test_a_relay_saves_a_trip_down_a_spur(counts):
    plan = solve(junction(True, 10, counts), BRIEF)
    assert plan.summary.distance == 580
    assert_left_before_collected(plan)


def test_without_relays_no_trailer_changes_tractors():
    plan = solve(junction(False), BRIEF)
    assert (plan.summary.distance, handled_at_junction(plan, "unload")) == (640, [])
    assert plan.summary.bound.value <= 580


def test_a_delay_holds_up_the_tractor_that_collects():
    run = Run(junction(True, 10), BRIEF)
    [(leaver, _)], [(collector, before)] = (handled_at_junction(run.plan, moves) for moves in ("unload", "load"))
    assert leaver.vehicle != collector.vehicle
    run.send("vehicle.delayed", 50, vehicle=leaver.vehicle, minutes=300)
    assert_left_before_collected(run.plan)
    assert minute(handled_at_junction(run.plan, "load")[0][1].start) > minute(before.start) + 200


def test_a_relayed_trailer_is_still_delivered_when_its_first_tractor_breaks_down():
    run = Run(junction(True, 10), BRIEF)
    [(leaver, _)] = handled_at_junction(run.plan, "unload")
    run.send("vehicle.broke_down", 30, vehicle=leaver.vehicle, site="HUB")
    assert run.plan.unassigned == []


def random_night(relays):
    def fleet(random, mode):
        document = random_fleet(random, mode)
        return document | {"method": "lagrangian", "rules": document["rules"] | {"relays": relays}}

    return fleet


def random_junction(random, mode):
    counts, progress = random.choice([(0, 2), (2, 0), (2, 2)]), random.choice(["estimated", "reported"])
    return junction(True, random.choice([0, 10]), counts, vehicles=random.choice([None, 3]), progress=progress)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("fleet", [random_night(False), random_night(True), random_junction])
def test_random_events_keep_every_guarantee(fleet, seed):
    test_random_events.play("linehaul", seed, steps=15, fleet_of=fleet)


@pytest.mark.parametrize("seed", range(6))
def test_never_serves_less_than_kim(seed):
    document = random_night(seed % 2 == 0)(Random(seed), "linehaul")
    ours, kims = (solve(document | {"method": name}, Options(iterations=10)) for name in ("lagrangian", "classic"))
    assert ours.summary.unassigned <= kims.summary.unassigned
