import pytest

from tests.solvers.random_nights import MODES
from tests.solvers.runs import Run, fleet_document, window

LATER = {"pickup_window": window(100, 400)}
ORDERS = [{"id": "a", "to": "A", **LATER}, {"id": "c", "to": "C", **LATER}]


def carrier(run, order):
    return [route.vehicle for route in run.carriers(order)]


@pytest.mark.parametrize("mode", MODES)
def test_a_moved_order_stays_on_its_vehicle_until_the_hold_is_lifted(mode):
    run = Run(fleet_document(ORDERS, vehicles=3, mode=mode))
    assert run.send("order.moved", 1, order="a", vehicle="V3").status == "applied"
    run.send("replan.requested", 2, scope="full")
    run.improve()
    run.send("order.changed", 3, order="a", to="B")
    assert (carrier(run, "a"), run.plan.held_orders) == (["V3"], {"a": "V3"})
    run.send("order.moved", 4, order="a", vehicle=None)
    assert run.plan.held_orders == {}


def test_a_move_that_breaks_a_rule_is_refused_with_that_rule():
    orders = [{"id": site, "to": site, "quantity": 2, "pickup_window": window(100, 110)} for site in "AB"]
    run = Run(fleet_document(orders))
    outcome = run.send("order.moved", 1, order="A", vehicle=carrier(run, "B")[0])
    assert "cannot take A: pickup_window of B: HUB closes at Mon 11 Jan 21:50" in outcome.reason
    assert (run.changes.routes, run.plan.held_orders) == ([], {})


def test_a_load_on_board_cannot_be_moved():
    run = Run(fleet_document(ORDERS, vehicles=2))
    assert run.send("order.moved", 110, order="a", vehicle="V2").reason.startswith("a is on board")


def test_a_breakdown_ends_the_hold():
    run = Run(fleet_document(ORDERS, vehicles=2))
    run.send("order.moved", 1, order="a", vehicle="V2")
    run.send("vehicle.broke_down", 2, vehicle="V2")
    assert (carrier(run, "a"), run.changes.notes) == (["V1"], ["a is no longer held to V2: V2 is broken down"])
