import pytest

from tests.solvers.runs import Run, at, fleet_document, loaded, reasons, times, way, window

LATER = {"pickup_window": window(100, None)}


def unloads(route):
    return [(stop.site, move.order) for stop in route.stops for move in stop.unload]


def test_a_new_order_changes_only_the_route_that_takes_it():
    run = Run(fleet_document([{"id": site, "to": site, "quantity": 2, **LATER} for site in "ABD"]))
    before = run.plan
    run.send("pickup.requested", 10, id="late", **{"from": "A"})
    (changed,) = run.carriers("late")
    assert (run.changes.vehicles, run.changes.assigned, run.changes.distance_change) == ([changed.vehicle], ["late"], 0)
    assert [route for route in run.plan.routes if route != changed] == [r for r in before.routes if r.id != changed.id]


def test_a_new_order_never_pushes_out_a_planned_one():
    run = Run(fleet_document([{"id": "first", "to": "C", "pickup_window": window(100, 100)}], vehicles=1))
    run.send("job.requested", 10, id="bigger", to="B", quantity=2, pickup_window=window(100, 100))
    assert loaded(run.route("R1"))["first"] == 1
    assert set(reasons(run.plan).items()) == {("bigger", "no_vehicle")}


def test_a_replan_that_gains_nothing_changes_nothing():
    run = Run(fleet_document([{"id": site, "to": site, **LATER} for site in "ABCD"]))
    before = run.plan.routes
    run.send("replan.requested", 10, scope="full")
    assert (run.plan.routes, run.changes.vehicles) == (before, [])


@pytest.mark.parametrize(
    ("event", "data", "distance"), [("clock.advanced", {}, 400), ("route.pinned", {"route": "R1"}, 480)]
)
def test_a_full_replan_gains_what_repairs_left_unless_the_route_is_pinned(event, data, distance):
    run = Run(fleet_document([{"id": site, "to": site, **LATER} for site in "AB"]))
    run.send("job.requested", 1, id="C", to="C", **LATER)
    assert run.plan.summary.distance == 480
    run.send(event, 2, **data)
    run.send("replan.requested", 3, scope="full")
    assert (run.plan.summary.distance, [route.id for route in run.plan.routes]) == (distance, ["R1", "R2"])


def test_a_cancelled_order_that_has_not_left_takes_its_route_with_it():
    run = Run(fleet_document([{"id": "out", "to": "A", **LATER}]))
    run.send("order.cancelled", 10, order="out")
    assert (run.plan.routes, run.plan.unassigned, run.changes.routes[0].kind) == ([], [], "removed")
    assert run.send("order.cancelled", 11, order="out").status == "ignored"


def test_a_cancelled_delivery_on_board_comes_back_to_the_hub():
    run = Run(fleet_document([{"id": "out", "to": "A"}]))
    run.send("order.cancelled", 30, order="out")
    assert (way(run.route("R1")), unloads(run.route("R1"))) == (["HUB", "A", "HUB"], [("HUB", "out")])


def test_a_cancelled_pickup_on_the_last_leg_is_taken_back_by_a_later_route():
    run = Run(fleet_document([{"id": "in", "from": "A"}]))
    run.send("order.cancelled", 70, order="in")
    assert (unloads(run.route("R2")), times(run.route("R2"))[0]) == ([("A", "in")], 120)
    run.send("vehicle.delayed", 80, vehicle="V1", minutes=30)
    assert times(run.route("R2"))[0] == 150


def test_a_load_on_board_follows_its_new_destination():
    run = Run(fleet_document([{"id": "out", "to": "A"}]))
    run.send("order.changed", 30, order="out", to="C")
    assert (way(run.route("R1")), unloads(run.route("R1"))) == (["HUB", "A", "C", "HUB"], [("C", "out")])


@pytest.mark.parametrize("quantity", [1, 5])
def test_a_changed_quantity_is_what_is_carried(quantity):
    run = Run(fleet_document([{"id": "out", "to": "A", "quantity": 3, **LATER}]))
    run.send("order.changed", 10, order="out", quantity=quantity)
    assert sum(loaded(route)["out"] for route in run.plan.routes) == quantity


@pytest.mark.parametrize(
    ("kind", "time", "data", "reason"),
    [
        ("order.cancelled", 70, {"order": "out"}, "out has been delivered"),
        ("order.cancelled", 10, {"order": "nope"}, "'nope' is not an open order of this fleet"),
        ("order.changed", 10, {"order": "out", "from": "B"}, "out has been collected at HUB"),
        (
            "order.changed",
            10,
            {"order": "out", "quantity": 1},
            "2 of out has been collected; cancel the order to send it back",
        ),
        ("job.requested", 10, {"id": "out", "to": "B"}, "the order 'out' already exists; order.changed changes it"),
        ("route.pinned", 10, {"route": "R9"}, "'R9' is not a route of the current plan"),
        ("vehicle.added", 10, {"id": "V7", "home": "A"}, "data.home: a linehaul vehicle is based at the depot, 'HUB'"),
    ],
)
def test_an_event_that_cannot_apply_is_rejected_and_blocks_none_after_it(kind, time, data, reason):
    run = Run(fleet_document([{"id": "out", "to": "A", "quantity": 2}]))
    run.burst(
        [{"type": kind, "time": at(time), "data": data}, {"type": "job.requested", "data": {"id": "next", "to": "D"}}]
    )
    assert [(outcome.status, outcome.reason) for outcome in run.step.outcomes.values()] == [
        ("rejected", reason),
        ("applied", None),
    ]
    assert run.changes.assigned == ["next"]


def test_an_added_site_and_vehicle_are_put_to_use():
    run = Run(fleet_document(vehicles=0))
    run.send("site.added", 1, id="E", lanes=[{"from": "HUB", "to": "E", "distance": 33, "both_ways": True}])
    run.send("job.requested", 2, id="out", to="E")
    run.send("vehicle.added", 3, id="spare")
    assert [(route.vehicle, route.distance) for route in run.plan.routes] == [("spare", 66)]
