from itertools import permutations

import pytest

from tests.solvers.runs import Run, at, fleet_document, minute, times, way, window

TRAVEL = {"sites": ["HUB", "A", "B"], "distance": [[0, 65, 60], [60, 0, 65], [65, 60, 0]]}
TWO = [{"id": "a", "to": "A"}, {"id": "b", "to": "B"}]
either_progress = pytest.mark.parametrize("progress", ["reported", "estimated"])


def triangle(orders=TWO, mode="local", scale=1, **fields):
    """The plan calls at B, as R1-2, and then at A."""
    travel = TRAVEL | {"distance": [[scale * each for each in row] for row in TRAVEL["distance"]]}
    document = fleet_document(orders, 1, mode=mode, travel=travel, **fields)
    run = Run(document | {"sites": [{"id": name} for name in TRAVEL["sites"]]})
    assert way(run.route("R1"))[:3] == ["HUB", "B", "A"]
    return run


def tell(run, *reports):
    outcomes = [run.send(f"stop.{kind}", time, stop=f"R1-{number}") for kind, time, number in reports]
    assert [outcome.reason for outcome in outcomes if outcome.status != "applied"] == []


def numbers(run):
    return [int(stop.id[3:]) for stop in run.route("R1").stops]


@either_progress
@pytest.mark.parametrize("mode", ["local", "linehaul"])
@pytest.mark.parametrize(
    "reports", list(permutations([("completed", 0, 1), ("completed", 65, 3), ("completed", 130, 2)]))
)
def test_stops_are_shown_in_the_order_driven_however_their_reports_come(mode, progress, reports):
    run = triangle(mode=mode, progress=progress)
    tell(run, *reports)
    assert (numbers(run), times(run.route("R1")), run.plan.unassigned) == ([1, 3, 2, 4], [0, 65, 130, 195], [])
    assert (run.plan.summary.distance, run.plan.summary.trailer_imbalance) == (195, {})


@either_progress
def test_a_stop_that_was_only_implied_is_open_again_when_the_driver_gets_there(progress):
    run = triangle(progress=progress, service=10)
    run.send("clock.advanced", 1)
    tell(run, ("completed", 85, 3), ("arrived", 150, 2))
    assert [stop.state for stop in run.route("R1").stops] == ["done", "done", "locked", "planned"]
    assert (numbers(run), run.route("R1").stops[2].reported) == ([1, 3, 2, 4], ["arrived"])
    tell(run, ("completed", 170, 2))
    assert times(run.route("R1"), "arrive")[2:] == [150, 235]


def test_a_driver_may_leave_a_stop_unserved_and_come_back():
    run = triangle(progress="reported")
    tell(run, ("arrived", 60, 2), ("completed", 125, 3), ("completed", 190, 2))
    assert (numbers(run), times(run.route("R1"))[1:]) == ([1, 3, 2, 4], [125, 190, 255])


def test_lateness_from_the_new_order_is_blamed_on_its_report():
    run = triangle([TWO[0], TWO[1] | {"delivery_window": window(None, 100)}], progress="reported")
    tell(run, ("completed", 65, 3), ("arrived", 130, 2))
    assert [(each.order, each.amount, each.cause) for each in run.plan.violations] == [("b", 30, "stop.arrived e2")]


def test_no_stop_is_reached_after_it_was_completed():
    run = triangle(progress="reported")
    tell(run, ("completed", 60, 2))
    assert run.send("stop.arrived", 200, stop="R1-2").status == "rejected"


def test_no_stop_is_made_after_the_routes_reported_end():
    run = triangle(progress="reported")
    tell(run, ("completed", 65, 3), ("arrived", 125, 4))
    outcome = run.send("stop.completed", 200, stop="R1-2")
    assert (outcome.status, outcome.reason.partition("; ")[2]) == ("rejected", "R1 had ended by Mon 11 Jan 22:05")


@pytest.mark.parametrize("mode", ["local", "truckload"])
def test_nothing_is_delivered_before_it_is_collected(mode):
    run = triangle([{"id": "x", "from": "B", "to": "A"}], mode, progress="reported")
    tell(run, ("completed", 65, 3))
    outcome = run.send("stop.completed", 130, stop="R1-2")
    assert outcome.reason.endswith("x cannot be delivered at A before it is collected")


def test_a_dedicated_truck_takes_no_backhaul_on_top_of_its_load():
    run = triangle([TWO[1], {"id": "back", "from": "A", "revenue": 500}], "dedicated", progress="reported")
    tell(run, ("completed", 65, 3))
    assert run.send("stop.completed", 130, stop="R1-2").reason.endswith("no room for what it loads at A")


@either_progress
@pytest.mark.parametrize("told", [[(100, 4), (300, 2)], [(100, 4), (300, 2), (200, 5)], [(300, 2), (100, 4)]])
def test_a_full_load_moves_with_its_other_end(progress, told):
    loads = [{"id": "x", "from": "A", "to": "C"}, {"id": "y", "from": "B", "to": "D"}]
    run = Run(fleet_document(loads, 1, mode="truckload", progress=progress))
    planned = way(run.route("R1"))
    tell(run, *(("completed", time, number) for time, number in told))
    assert way(run.route("R1")) == [planned[i] for i in (0, 3, 4, 1, 2, 5)]
    assert [stop.state for stop in run.route("R1").stops][3:5] == ["done", "locked"]


def test_empties_follow_the_order_driven():
    run = triangle([TWO[1], {"id": "in", "from": "A"}], "linehaul", progress="reported")
    assert [stop.empties for stop in run.route("R1").stops] == [0, 1, 0, 0]
    tell(run, ("completed", 65, 3), ("completed", 130, 2))
    assert [stop.empties for stop in run.route("R1").stops][:2] == [0, 0]
    # A had no empty left for it, which another route makes good or the plan owns up to.
    assert run.plan.summary.trailer_imbalance in ({}, {"A": -1})


@either_progress
@pytest.mark.parametrize("kind", ["arrived", "completed"])
def test_rests_follow_the_order_driven(progress, kind):
    run = triangle(scale=7, progress=progress, rules={"hours_of_service": "us-70-8"}, end=at(4000))
    tell(run, ("completed", 0, 1), (kind, 455, 3), (kind, 1540, 2))
    assert (numbers(run), run.plan.violations) == ([1, 3, 2, 4], [])
    assert any(rest.kind == "daily" and 455 <= minute(rest.start) < 1540 for rest in run.route("R1").rests)
