import pytest

from tests.solvers.dispatch.written_plans import DAY, faults, route, violation
from tests.solvers.runs import at

LOAD = {"id": "a", "from": "0", "to": "50"}
DELIVERY = "load a, work 10, to 50, unload a, work 10, to 0"
ROUND = "to 50, to 0"


@pytest.mark.parametrize(
    ("mode", "origin", "found"),
    [
        ("truckload", "0", ["route R1 carries 2 loads from 20 to 50"]),
        ("dedicated", "0", ["route R1 shares the truck with a full load from 20 to 50"]),
        ("dedicated", "10", []),
        ("local", "0", []),
    ],
)
def test_what_may_share_a_trailer_depends_on_the_mode(mode, origin, found):
    orders = [LOAD | {"from": origin}, {"id": "b", "from": "20", "to": "50"}]
    steps = f"to {origin}, load a, to 20, load b, to 50, unload a, unload b, to 0"
    assert faults(route(0, steps), orders=orders, mode=mode) == found


def test_an_order_needs_its_features_unless_the_plan_owns_up():
    def check(features, *listed):
        orders = [LOAD | {"needs": ["reefer", "hazmat"]}]
        return faults(route(0, DELIVERY), orders=orders, truck={"features": features}, plan={"violations": listed})

    lacking = ["route R1 loads a, which needs hazmat, and V1 lacks that"]
    assert check(["hazmat", "reefer"]) == check(["reefer"], violation("needs", order="a")) == []
    assert check(["reefer"]) == check(["reefer"], violation("needs")) == lacking


def test_a_site_needs_its_features_only_where_the_truck_works():
    gated = {"at_sites": {"50": {"needs": ["liftgate"]}}}
    lacking = ["route R1 works at 50, which needs liftgate, and V1 lacks that"]
    assert faults(route(0, DELIVERY), orders=[LOAD], **gated) == lacking
    assert faults(route(0, DELIVERY), orders=[LOAD], truck={"features": ["liftgate"]}, **gated) == []
    assert faults(route(0, DELIVERY), orders=[LOAD], plan={"violations": [violation("needs")]}, **gated) == []
    assert faults(route(0, ROUND), **gated) == []
    assert faults(route(0, "load a, to 50, unload a", broken_down=True), orders=[LOAD], **gated) == []


@pytest.mark.parametrize(
    ("truck", "routes", "found"),
    [
        ({"at": "500"}, [route(0, "to 0", mile=500), route(600, ROUND, "R2")], []),
        ({"at": "500"}, [route(0, ROUND)], ["route R1 starts at 0, but V1 stands at 500"]),
        ({"at": "500"}, [route(0, "to 450, to 500", mile=500)], ["route R1 does not return to 0"]),
        ({}, [route(0, "to 0", mile=500)], ["route R1 starts at 500, which is not the home of V1"]),
        ({"returns": False}, [route(0, "to 50"), route(60, "to 90", "R2", mile=50)], []),
        (
            {"returns": False},
            [route(0, "to 50"), route(60, ROUND, "R2")],
            ["route R2 starts at 0, but V1 stands at 50"],
        ),
        ({}, [route(0, "to 50", broken_down=True), route(60, ROUND, "R2")], []),
        ({"returns": False}, [route(0, "to 50", broken_down=True), route(60, "to 90", "R2", mile=50)], []),
    ],
)
def test_a_route_begins_where_its_vehicle_stands(truck, routes, found):
    assert faults(*routes, truck=truck) == found


@pytest.mark.parametrize("mile", [0, 50])
def test_archived_routes_have_moved_a_vehicle(mile):
    carried = {"since": at(DAY), "through": 0, "vehicles_at": {"V1": str(mile)}}
    truck = {"at": "500", "returns": False}
    assert faults(route(DAY, "to 90", mile=mile), truck=truck, plan={"carried_over": carried}) == []


@pytest.mark.parametrize(
    ("second_starts", "fields", "allowed"),
    [
        (200, {}, True),
        (200, {"mode": "local"}, True),
        (DAY, {"rules": {"max_routes": 1}}, True),
        (DAY, {"rules": {"max_routes": 1}, "end": at(2 * DAY)}, False),
        (200, {"mode": "local", "rules": {"max_routes": 2}}, True),
        (200, {"rules": {"max_routes": 1}}, False),
        (200, {"rules": {"max_routes": 2}, "truck": {"max_routes": 1}}, False),
        (200, {"rules": {"max_routes": 1}, "plan": {"violations": [violation("max_routes", name="R2")]}}, True),
    ],
)
def test_routes_are_counted_by_period(second_starts, fields, allowed):
    found = faults(route(0, ROUND), route(second_starts, ROUND, "R2"), **fields)
    assert found == ([] if allowed else ["V1 begins 2 routes in one period (R1, R2), and max_routes is 1"])


def resting(*rests, reported=False):
    """The truck leaves at 10, is at its stop from 700 to 1400, working for the first 10, and is home at 1450."""
    written = route(0, "load a, work 10, via 20, work 640, to 50, unload a, work 700, to 0")
    written["rests"] = [{"kind": kind, "start": at(start), "end": at(end)} for kind, start, end in rests]
    written["stops"][1]["reported"] = ["arrived"] * reported
    found = faults(written, orders=[LOAD], service=10, rules={"hours_of_service": "us-70-8"})
    return [fault for fault in found if fault.startswith("route")]


@pytest.mark.parametrize(
    ("rests", "fault"),
    [
        ([("break", 60, 30)], "ends before it starts"),
        ([("break", 30, 60), ("break", 50, 80)], "starts before the one before it ends"),
        ([("break", 100, 130), ("break", 30, 60)], "starts before the one before it ends"),
        ([("break", 1450, 1480)], "is not within the route"),
        ([("break", 1390, 1400.1)], "is partly on the road and partly at 50"),
        ([("daily", 30, 629)], "is called daily, but lasts 599 minutes of 600"),
        ([("weekly", 30, 630)], "is called weekly, but lasts 600 minutes of 2040"),
        ([("break", 705, 735)], "rests during its work at 50"),
        ([("daily", 30, 680)], "drives from 0 to 50 in 40 minutes, but it takes 50"),
    ],
)
def test_a_misplaced_or_misnamed_rest_is_caught(rests, fault):
    assert resting(*rests)[-1].endswith(fault)


def test_rests_may_lie_on_a_leg_and_at_a_stop_and_a_report_overrides_them():
    assert resting(("daily", 30, 670), ("break", 710, 1400)) == []
    assert resting(("daily", 30, 735), reported=True) == []
