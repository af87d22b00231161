from dataclasses import replace

import pytest

from solvers.dispatch import blame, state
from solvers.dispatch.world import World
from solvers.registry import mode_named
from tests.solvers.runs import Run, at, fleet_document, window

pytestmark = pytest.mark.parametrize("mode", ["linehaul", "dedicated", "truckload", "local"])
DUE = [{"id": "c", "to": "C", "weight": 10, "pickup_window": window(0, 0), "delivery_window": window(None, 130)}]


def blamed(run):
    return [(each.rule, each.amount, each.cause) for each in run.plan.violations]


def event(kind, time, **data):
    return {"type": kind, "time": at(time), "data": data}


def play(run, events, together):
    for burst in [events] if together else [[each] for each in events]:
        run.burst(burst)


@pytest.mark.parametrize("together", [False, True])
def test_an_overweight_load_is_blamed_on_the_change_of_weight(mode, together):
    run = Run(fleet_document([DUE[0] | {"delivery_window": None}], 1, {"max_weight": 100}, mode=mode))
    events = [
        event("order.changed", 30, order="c", to="B"),
        event("order.changed", 40, order="c", weight=200),
        event("order.changed", 45, order="c", notes="ring first"),
        event("vehicle.delayed", 50, vehicle="V1", minutes=5),
    ]
    play(run, events, together)
    assert blamed(run) == [("max_weight", 100, "order.changed e2")]


@pytest.mark.parametrize("together", [False, True])
def test_lateness_is_blamed_on_what_last_made_it_worse(mode, together):
    run = Run(fleet_document(DUE, 1, mode=mode))
    events = [
        event("vehicle.delayed", 10, vehicle="V1", minutes=5),
        event("vehicle.delayed", 20, vehicle="V1", minutes=25),
        event("vehicle.delayed", 30, vehicle="V1", minutes=20),
        event("stop.arrived", 160, stop="R1-2"),
        event("stop.completed", 160, stop="R1-2"),
    ]
    play(run, events, together)
    assert blamed(run) == [("delivery_window", 30, "vehicle.delayed e3")]


def test_each_violation_of_a_route_has_its_own_cause(mode):
    run = Run(fleet_document(DUE, 1, {"max_weight": 100}, mode=mode))
    run.send("vehicle.delayed", 20, vehicle="V1", minutes=25)
    run.send("order.changed", 30, order="c", weight=150)
    assert sorted(blamed(run)) == [
        ("delivery_window", 15, "vehicle.delayed e1"),
        ("max_weight", 50, "order.changed e2"),
    ]


def test_a_late_order_keeps_its_cause_on_a_route_that_no_event_has_touched(mode):
    run = Run(fleet_document(DUE, 2, mode=mode))
    run.send("vehicle.delayed", 20, vehicle="V1", minutes=25)
    world = World(run.fleet, mode_named(mode), state.load(run.step.snapshot))
    world.state.routes = [replace(route, id="R9", vehicle="V2", cause="") for route in world.state.routes]
    assert [(each.route, each.cause) for each in blame.violations(world)] == [("R9", "vehicle.delayed e1")]
    world.state.violations = []
    assert [each.cause for each in blame.violations(world)] == [""]
