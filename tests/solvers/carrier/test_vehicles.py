import pytest

from tests.solvers.carrier.yard import DAY, FULL, Yard, delivered, every_method, everywhere, load, trucks, why, yards
from tests.solvers.runs import at, loaded, minute, reasons, times, window

LIMITS = [
    ("max_weight", 5, 10, "weight", "the load weighs 10; max_weight is 5"),
    ("capacity", {"pallets": 3}, {"cube": 1}, "capacity", "it would have 4 pallets on board; the capacity is 3"),
    ("max_route_distance", 100, 120, "limit", "it takes 120 mi; max_route_distance is 100 mi"),
    ("max_route_minutes", 100, 120, "limit", "it takes 2 h 00 min; max_route_minutes allows 1 h 40 min"),
]
PALLETS = load("a", size={"pallets": 4})


@everywhere
@pytest.mark.parametrize(("field", "small", "enough"), [each[:3] for each in LIMITS])
def test_a_vehicles_own_limit_stands_in_place_of_the_rule(yard, field, small, enough):
    assert trucks(yard.run([PALLETS], {"plain": {}, "own": {field: enough}}, {field: small})) == {"a": "own"}
    assert trucks(yard.run([PALLETS], {"own": {field: small}, "plain": {}}, {field: enough})) == {"a": "plain"}


@every_method
@pytest.mark.parametrize(("field", "small", "enough", "reason", "detail"), LIMITS)
def test_an_order_beyond_a_limit_says_so_and_goes_once_a_larger_truck_is_added(
    yard, field, small, enough, reason, detail
):
    run = yard.run([PALLETS], {"small": {field: small}})
    assert why(run) == {"a": (reason, detail)}
    run.send("vehicle.added", 5, id="large", **{field: enough})
    assert trucks(run) == {"a": "large"}


@yards("linehaul", "local")
def test_each_size_fills_a_truck_by_itself(yard):
    def routes(cube):
        orders = [load(name, size={"pallets": 1, "cube": cube}) for name in "ab"]
        return len(yard.run(orders, rules={"capacity": {"pallets": 10, "cube": 100}}).plan.routes)

    assert (routes(50), routes(51)) == (1, 2)


@yards("linehaul")
def test_each_tractor_pulls_its_own_number_of_trailers(yard):
    tractors = {"single": {"trailers_per_tractor": 1}, "triple": {"trailers_per_tractor": 3}}
    run = yard.run([load("a", quantity=4)], tractors, {"max_routes": 1}, end=at(DAY))
    assert {route.vehicle: loaded(route)["a"] for route in run.plan.routes} == {"single": 1, "triple": 3}


@everywhere
def test_a_route_lies_within_one_span_of_its_vehicles_hours(yard):
    run = yard.run([load("a")], {"V1": {"hours": "Mo 20:00-21:30; Tu 06:00-18:00"}})
    assert times(run.plan.routes[0]) == [600, 660, 720]


@everywhere
def test_a_vehicles_hours_are_in_the_zone_of_its_home(yard):
    run = yard.run([load("a")], {"V1": {"hours": "Tu 06:00-18:00"}}, sites={"HUB": {"timezone": "America/New_York"}})
    assert delivered(run, "a") == 600


@everywhere
def test_no_route_overlaps_time_off(yard):
    assert times(yard.run([load("a")], {"V1": {"off": [window(119, 300)]}}).plan.routes[0]) == [300, 360, 420]
    assert trucks(yard.run([load("a", by=90)], {"V1": {"off": [window(119, 300)]}, "V2": {}})) == {"a": "V2"}


@every_method
@pytest.mark.parametrize(
    ("terms", "detail"),
    [
        (
            {"off": [window(0, 300)]},
            "the only vehicle is off when it could go, from Mon 11 Jan 20:00 to Mon 11 Jan 22:00",
        ),
        (
            {"hours": "Tu 06:00-18:00"},
            "the only vehicle is off duty when it could go, from Mon 11 Jan 20:00 to Mon 11 Jan 22:00",
        ),
        (
            {"hours": "Mo-Su 20:00-21:00"},
            "its route takes 2 h 00 min, and the only vehicle is on duty for 1 h 00 min at most",
        ),
    ],
)
def test_an_order_that_no_vehicle_is_on_duty_for_says_so(yard, terms, detail):
    assert why(yard.run([load("a", by=200)], {"V1": terms})) == {"a": ("vehicle_hours", detail)}


@every_method
def test_a_delay_past_a_vehicles_hours_is_a_violation(yard):
    run = yard.run([load("a")], {"V1": {"hours": "Mo-Su 20:00-22:30"}})
    run.send("vehicle.delayed", 10, vehicle="V1", minutes=45)
    assert [(each.rule, each.amount) for each in run.plan.violations] == [("vehicle_hours", 15)]


@everywhere
def test_hours_and_limits_hold_for_a_truck_that_stands_elsewhere_under_hours_of_service(yard):
    away = {"at": "D", "returns": False, "hours": "Tu 06:00-18:00", "max_weight": 10}
    run = yard.run([load("a")], {"small": {}, "away": away}, {"max_weight": 5, "hours_of_service": "us-70-8"})
    assert (trucks(run), times(run.plan.routes[0])[:3]) == ({"a": "away"}, [600, 650, 710])


@every_method
def test_a_vehicle_keeps_its_terms_in_later_periods(yard):
    run = yard.run([load("a")], {"V1": {"hours": "Mo-Su 06:00-18:00", "max_weight": 10}}, FULL | {"max_weight": 5})
    run.send("clock.advanced", 63 * DAY - 60)
    run.send("pickup.requested", 63 * DAY - 60, **load("b"))
    run.send("pickup.requested", 63 * DAY - 60, **load("c", weight=11))
    # By then the clocks have gone forward.
    assert (delivered(run, "b"), reasons(run.plan)) == (63 * DAY + 600, {"c": "weight"})


@every_method
def test_an_idle_truck_takes_the_order_that_a_cheaper_one_with_an_overdue_report_would_be_late_for(yard):
    vehicles = {"cheap": {"cost_per_distance": 1}, "dear": {"cost_per_distance": 2}}
    run = yard.run([load("a")], vehicles, {"max_routes": 2}, progress="reported", end=at(DAY))
    run.send("pickup.requested", 600, **load("b", "B", by=690))
    assert trucks(run) == {"a": "cheap", "b": "dear"}


@yards("truckload", by_event=[False])
def test_a_truck_that_stays_out_keeps_its_way_to_a_begun_route_when_an_earlier_order_is_cancelled(yard):
    orders = [load("a", by=60), load("c", "C", **{"from": "A"}, pickup_window=window(600, 700))]
    run = yard.run(orders, {"V1": {"returns": False}}, {"max_route_minutes": 100}, progress="reported", end=at(DAY))
    run.send("order.cancelled", 650, order="a")
    assert trucks(run) == {"c": "V1"}


@yards("dedicated", by_event=[False])
def test_stranded_loads_share_the_one_route_that_is_left_to_fetch_them(yard):
    orders = [{"id": name, "from": "C"} for name in "xy"]
    run = yard.run(orders, {"V1": {}, "V2": {}}, {"max_routes": 1}, end=at(DAY))
    run.send("vehicle.broke_down", 180, vehicle="V1", site="A")
    assert run.plan.unassigned == []


def test_a_fleet_with_trucks_to_spare_has_only_one_of_a_kind_that_was_added():
    run = Yard("local").run([load("a", "A", by=700), load("b", "B", by=700)], rules=FULL | {"max_route_minutes": 100})
    run.send("vehicle.added", 1, id="long", max_route_minutes=200, max_routes=1)
    assert [entry.reason for entry in run.plan.unassigned] == ["no_vehicle"]


def test_time_off_before_a_reading_is_not_the_break_that_the_reading_shows_to_be_due():
    run = Yard("local").run([], {"V1": {}}, {"hours_of_service": "eu", "speed": 12})
    run.send("job.requested", 100, id="far", to="B")
    run.send("clocks.reported", 80, vehicle="V1", clocks={"break": 74})
    assert [(rest.kind, minute(rest.start), minute(rest.end)) for rest in run.plan.routes[0].rests][:1] == [
        ("break", 174, 204)
    ]


@pytest.mark.parametrize("mode", ["linehaul", "truckload"])
def test_routes_do_not_queue_for_one_truck_while_others_like_it_stand_idle(mode):
    vehicles = {"V1": {}, "V2": {}, "V3": {}, "small": {"max_weight": 1}}
    run = Yard(mode).run([load(site, site) for site in "ABD"], vehicles, FULL | {"max_route_distance": 160})
    assert [minute(route.stops[0].depart) for route in run.plan.routes] == [0, 0, 0]
