import pytest

from tests.solvers.runs import at, fleet_document, solve, times, window

FULL = [{"id": f"{way}-{site}", way: site, "quantity": 2} for site in "AB" for way in ("to", "from")]


def test_service_takes_time_only_where_something_is_loaded_or_unloaded():
    (route,) = solve(fleet_document([{"id": "out", "to": "A"}], service=20)).routes
    assert (times(route, "arrive"), times(route)) == ([0, 80, 160], [20, 100, 160])


def test_a_route_leaves_late_enough_not_to_wait_on_the_way():
    (route,) = solve(fleet_document([{"id": "out", "to": "A", "delivery_window": window(200, 300)}])).routes
    assert times(route, "arrive") == times(route) == [140, 200, 260]


def test_a_route_waits_on_the_way_when_an_earlier_window_closes():
    order = {"id": "out", "to": "A", "pickup_window": window(0, 50), "delivery_window": window(200, 300)}
    (route,) = solve(fleet_document([order])).routes
    assert (times(route, "arrive"), times(route, "start")) == ([50, 110, 260], [50, 200, 260])


def test_nothing_is_delivered_in_a_closed_span():
    (route,) = solve(
        fleet_document([{"id": "out", "to": "A", "no_delivery": [window(30, 90), window(80, 150)]}])
    ).routes
    assert times(route, "start")[1] == 150


@pytest.mark.parametrize("limit", [{"max_shift_minutes": 250}, {"max_shift_driving_minutes": 250}])
def test_a_vehicle_rests_before_a_route_that_would_overrun_its_shift(limit):
    plan = solve(fleet_document(FULL, vehicles=1, rules={**limit, "rest_minutes": 500}))
    first, second = plan.routes
    assert times(second)[0] - times(first)[-1] == 500


def test_times_follow_the_matrix_of_minutes_each_way():
    travel = {"sites": ["HUB", "A"], "distance": [[0, 10], [12.5, 0]], "minutes": [[0, 30], [45, 0]]}
    (route,) = solve(
        fleet_document([{"id": "out", "to": "A"}], places={"HUB": (0, 0), "A": (1, 1)}, travel=travel)
    ).routes
    assert (route.distance, times(route)) == (22.5, [0, 30, 75])


def test_distances_between_towns_are_great_circles_times_the_circuity():
    sites = [{"id": "HUB", "lat": 40, "lon": -90}, {"id": "A", "lat": 41, "lon": -90}]
    (route,) = solve(fleet_document([{"id": "out", "to": "A"}], sites=sites, units="km")).routes
    assert route.distance == pytest.approx(2 * 111.2 * 1.2, abs=0.1)


@pytest.mark.parametrize(
    ("order", "fields", "reason", "detail"),
    [
        (
            {"delivery_window": window(0, 40)},
            {},
            "window",
            "A closes at Mon 11 Jan 20:40; the earliest start there is Mon 11 Jan 21:00",
        ),
        ({"weight": 50}, {"rules": {"max_weight": 45}}, "weight", "the load weighs 50; max_weight is 45"),
        ({}, {"rules": {"max_route_distance": 100}}, "limit", "it takes 120 mi; max_route_distance is 100 mi"),
        ({}, {"rules": {"max_shift_minutes": 90}}, "limit", "it takes 2 h 00 min; max_shift_minutes allows 1 h 30 min"),
        ({}, {"end": at(100)}, "end", "the fleet ends at Mon 11 Jan 21:40; the earliest return is Mon 11 Jan 22:00"),
        (
            {},
            {"travel": {"lanes": [{"from": "HUB", "to": "A", "distance": 5}]}},
            "no_road",
            "there is no road from A to HUB",
        ),
        (
            {},
            {"vehicles": 0},
            "no_vehicle",
            "it needs a route of 120 mi; no vehicle (0 listed) has the room or the hours",
        ),
    ],
)
def test_an_unassigned_order_has_its_reason_with_figures(order, fields, reason, detail):
    (entry,) = solve(fleet_document([{"id": "out", "to": "A", **order}], **fields)).unassigned
    assert (entry.order, entry.reason, entry.detail) == ("out", reason, detail)
