"""What a vehicle, a site or an order states for itself. The fleet starts on a Monday at 20:00 in Chicago."""

import pytest

from tests.solvers.dispatch.written_plans import DAY, faults, marked, route, violation
from tests.solvers.runs import at, window

LOAD = {"id": "a", "from": "0", "to": "50"}
DELIVERY = "load a, work 10, to 50, unload a, work 10, to 0"
ROUND = "to 50, to 0"


def owning(*violations):
    return {"violations": violations}


@pytest.mark.parametrize(
    ("rule", "figure"), [("max_weight", 30), ("max_route_distance", 100), ("max_route_minutes", 120)]
)
def test_a_vehicle_has_its_own_limit_in_place_of_the_rule(rule, figure):
    def check(own, ruled, *listed):
        fields = {"orders": [LOAD | {"weight": 30}], "plan": owning(*listed)}
        return faults(route(0, DELIVERY), truck={rule: own}, rules={rule: ruled}, **fields)

    assert check(figure, 1) == check(figure - 5, None, violation(rule, 5)) == []
    assert check(figure - 5, 1000) == check(None, figure - 5) == [f"route R1 is 5 over {rule}"]
    assert check(0, None) == [f"route R1 is {figure} over {rule}"]


@pytest.mark.parametrize(
    ("own", "listed", "found"),
    [
        (None, [], ["route R1 is 2 over its capacity in pallets"]),
        ({"pallets": 8}, [], []),
        ({}, [], []),
        ({"cube": 0.99}, [], ["route R1 is 0.01 over its capacity in cube"]),
        ({"cube": 0.5, "pallets": 5}, [violation("capacity", 3)], []),
        ({"cube": 0.5, "pallets": 5}, [violation("capacity", 1)], ["route R1 is 3 over its capacity in pallets"]),
    ],
)
def test_sizes_count_for_each_unit_against_one_whole_capacity(own, listed, found):
    orders = [LOAD | {"quantity": 2, "size": {"pallets": 4, "cube": 0.5}}]
    written = route(0, "load a, load a, to 50, unload a, unload a, to 0")
    fields = {"mode": "local", "orders": orders, "rules": {"capacity": {"pallets": 6}}, "plan": owning(*listed)}
    assert faults(written, truck={"capacity": own}, **fields) == found


@pytest.mark.parametrize(("own", "ruled", "allowed"), [(2, 1, True), (1, 2, False), (None, 1, False)])
def test_a_tractor_pulls_its_own_number_of_trailers(own, ruled, allowed):
    written = route(0, "load a, load a, to 50, unload a, unload a, to 0")
    fields = {"orders": [LOAD | {"quantity": 2}], "plan": {"summary": {"trailer_imbalance": {"50": 2}}}}
    truck, rules = {"trailers_per_tractor": own}, {"trailers_per_tractor": ruled}
    found = faults(written, mode="linehaul", truck=truck, rules=rules, **fields)
    assert found == ([] if allowed else ["route R1 pulls 2 trailers from 0 to 50"])


@pytest.mark.parametrize(
    ("hours", "zone", "beyond"),
    [
        ("Mo 20:00-21:40", None, 0),
        ("24/7", None, 0),
        ("Mo 20:00-21:30", None, 10),
        ("Mo 20:10-23:00", None, 100),
        ("Mo 20:00-20:30,20:40-23:00", None, 70),
        ("Mo 21:00-22:40", "America/New_York", 0),
        ("Mo 20:00-21:40", "America/New_York", 60),
    ],
)
def test_a_route_lies_in_one_open_span_of_its_vehicle_in_the_zone_of_its_home(hours, zone, beyond):
    found = faults(route(0, ROUND), truck={"hours": hours}, at_sites={"0": {"timezone": zone}})
    assert found == ([f"route R1 runs {beyond} minutes beyond the hours of V1"] if beyond else [])


@pytest.mark.parametrize(
    ("off", "past"), [((0, 100), 0), ((200, None), 0), ((190, 300), 10), ((None, 110), 100), ((120, 130), 80)]
)
def test_a_route_may_touch_time_off_but_not_overlap_it(off, past):
    found = faults(route(100, ROUND), truck={"off": [window(*off)]})
    assert found == ([f"route R1 runs {past} minutes past the time when V1 is off"] if past else [])


@pytest.mark.parametrize("rule", ["vehicle_hours", "off"])
def test_either_violation_owns_up_to_closed_hours_and_time_off(rule):
    truck = {"hours": "Tu 08:00-09:00", "off": [window(0, 50)]}
    assert faults(route(0, ROUND), truck=truck, plan=owning(violation(rule))) == []


def test_work_starts_while_its_site_is_open():
    def check(hours, written=None, orders=(LOAD,), zone=None, **fields):
        sites = {"50": {"hours": hours, "timezone": zone}}
        return faults(written or route(0, DELIVERY), orders=orders, at_sites=sites, **fields)

    assert check("21:00-22:00") == check("08:00-21:00") == check("22:00-22:05", zone="America/New_York") == []
    closed = ["route R1 starts work at 50 at Mon 11 Jan 21:00, when it is closed"]
    assert check("21:01-22:00") == check("08:00-20:59") == check("Tu") == closed
    assert check("Tu", plan=owning(violation("site_hours"))) == []
    assert check("Tu", marked(route(0, DELIVERY), 2, reported=["implied"])) == []
    assert check("Tu", route(0, "load a, to 50, unload a", broken_down=True)) == []
    assert check("Tu", route(0, ROUND), orders=()) == []


@pytest.mark.parametrize(("loading", "unloading", "short_at"), [(12, 16, []), (11, 16, ["0"]), (12, 15, ["50"])])
def test_an_order_adds_its_minutes_once_to_a_stop(loading, unloading, short_at):
    orders = [LOAD | {"id": name, "pickup_minutes": 1, "delivery_minutes": 3} for name in "ab"]
    orders[0]["quantity"] = 2
    steps = f"load a, load a, load b, work {loading}, to 50, unload a, unload a, unload b, work {unloading}, to 0"
    found = faults(route(0, steps), mode="local", orders=orders, service=10)
    assert found == [f"route R1 has no time for its work at {site}" for site in short_at]


def test_minutes_added_by_a_change_are_not_asked_of_a_stop_that_is_done():
    change = {"type": "order.changed", "time": at(30), "data": {"order": "a", "pickup_minutes": 20}}
    assert faults(marked(route(0, DELIVERY), 1, state="done"), orders=[LOAD], events=[change]) == []
    assert faults(route(0, DELIVERY), orders=[LOAD], events=[change]) == ["route R1 has no time for its work at 0"]


MISSED = "route R1 misses the delivery_window of a by 20 minutes"


@pytest.mark.parametrize(
    ("own", "ruled", "stated", "listed", "found"),
    [
        (None, 20, 20, 0, []),
        (20, 0, 20.02, 0, []),
        (0, 20, 20, 0, [MISSED]),
        (15, 0, 20, 5, [MISSED]),
        (15, 0, 20, 20, []),
        (None, 0, 0, 20, []),
        (20, 0, 0, 0, ["route R1 gives late_minutes at 50 as 0, but it is 20"]),
        (None, 0, 5, 20, ["route R1 gives late_minutes at 50 as 5, but it is 20"]),
    ],
)
def test_lateness_is_stated_and_needs_a_violation_beyond_the_grace(own, ruled, stated, listed, found):
    orders = [LOAD | {"delivery_window": window(0, 30), "grace_minutes": own}]
    plan = owning(violation("delivery_window", listed, order="a")) if listed else {}
    written = route(0, f"load a, to 50, unload a, late {stated}, to 0")
    assert faults(written, orders=orders, rules={"grace_minutes": ruled}, plan=plan) == found


def test_late_minutes_is_the_largest_lateness_and_grace_opens_no_window_sooner():
    def check(steps, pickup):
        back = {"id": "b", "from": "50", "to": "0", "pickup_window": window(*pickup)}
        written = route(0, f"load a, to 50, unload a, load b, {steps}, unload b")
        return faults(written, orders=[LOAD | {"delivery_window": window(0, 45)}, back], rules={"grace_minutes": 30})

    assert check("late 10, to 0", (0, 40)) == []
    assert check("late 5, to 0", (0, 40)) == ["route R1 gives late_minutes at 50 as 5, but it is 10"]
    assert check("late 5, to 0", (55, 60)) == ["route R1 is at 50 before the pickup_window of b opens"]
    assert faults(route(0, "to 50, late 5, to 0")) == ["route R1 gives late_minutes at 50 as 5, but it is 0"]


@pytest.mark.parametrize("stated", [0, 10])
def test_a_late_pickup_may_say_so_after_a_breakdown_has_lifted_its_window(stated):
    written = route(10, f"load a, late {stated}, to 20, unload a", broken_down=True)
    plan = {"unassigned": [{"order": "a", "reason": "no_vehicle"}]}
    orders = [LOAD | {"pickup_window": window(0, 0), "grace_minutes": 10}]
    assert faults(written, orders=orders, plan=plan, at_sites={"50": {}}) == []


DEPOTS = {"mode": "local", "depots": ["0", "500"], "at_sites": {"450": {}}}
OUT_AND_BACK = [{"id": "a", "to": "450", "pickup_window": window(0, 600)}, {"id": "b", "from": "450"}]


def test_an_end_that_an_order_leaves_out_is_the_home_of_its_vehicle():
    def check(start, steps, mile, **fields):
        return faults(route(start, steps, mile=mile), orders=OUT_AND_BACK, **DEPOTS, **fields)

    steps, away = "load a, to 450, unload a, load b, to 500, unload b", {"truck": {"home": "500"}}
    assert check(0, steps, 500, **away) == check(0, steps, 500, listed=False) == []
    assert check(610, steps, 500, **away) == ["route R1 misses the pickup_window of a by 10 minutes"]
    assert check(0, f"to 500, {steps}, to 0", 0) == [
        "route R1 loads a at 500, which is not the home of V1",
        "route R1 unloads b at 500, which is not the home of V1",
    ]


def test_a_load_stranded_at_a_depot_may_be_fetched_from_another():
    cut = route(0, "load a, to 490, to 500, unload a", "R1", "V2", mile=500, broken_down=True)
    fetch, fields = "to 500, load a, to 450, unload a, to 0", {"orders": OUT_AND_BACK[:1], **DEPOTS}
    assert faults(cut, route(200, fetch, "R2"), others=[{"id": "V2", "home": "500"}], **fields) == []
    carried = {"since": at(DAY), "through": 0, "orders": {"a": {"500": 1}}, "pickups_waived": ["a"]}
    assert faults(route(DAY, fetch), plan={"carried_over": carried}, **fields) == []


@pytest.mark.parametrize("mode", ["dedicated", "truckload", "local"])
def test_a_route_may_drive_through_other_sites_and_its_home(mode):
    written = route(0, "load a, to 20, to 0, to 50, unload a, to 0")
    assert faults(written, mode=mode, orders=[LOAD], rules={"max_route_legs": 2}) == []


@pytest.mark.parametrize(
    ("truck", "fields", "cost"),
    [
        ({}, {}, 300 * 2),
        ({"cost_per_distance": 0}, {}, 0),
        ({"cost_per_distance": 3, "cost_per_hour": 60}, {}, 300 * 3 + 310),
        ({"fixed_cost": 1000}, {}, 600 + 2000),
        ({"fixed_cost": 1000}, {"end": at(2 * DAY)}, 600 + 1000),
    ],
)
def test_the_cost_is_fixed_by_period_and_by_distance_and_by_hours_less_rests(truck, fields, cost):
    def check(summary):
        routes = route(0, "to 50, work 10, break 30, to 0"), route(200, ROUND, "R2"), route(DAY, ROUND, "R3")
        return faults(*routes, truck=truck, rules={"cost_per_distance": 2}, plan={"summary": summary}, **fields)

    assert check({"cost": cost}) == check({}) == []
    assert check({"cost": cost + 1}) == [f"the summary gives cost as {cost + 1}, but it is {cost}"]


@pytest.mark.parametrize(
    ("terms", "minimize", "reason", "cost", "found"),
    [
        ({"outsource_cost": 70}, "cost", "outsourced", 140, []),
        ({"outsource_cost": 70}, "cost", "window", 140, []),
        ({"outsource_cost": 0}, "cost", "outsourced", 0, []),
        ({"outsource_cost": 70, "revenue": 5, "answer_by": at(60)}, "cost", "window", 0, []),
        ({"outsource_cost": 70}, "distance", "window", 0, []),
        ({"outsource_cost": 70}, "distance", "outsourced", 0, ["the fleet does not minimize cost"]),
        ({}, "cost", "outsourced", 0, ["has no outsource_cost"]),
    ],
)
def test_outsourcing_is_priced_and_allowed_only_where_cost_is_minimized(terms, minimize, reason, cost, found):
    plan = {"unassigned": [{"order": "a", "quantity": 2, "reason": reason}], "summary": {"cost": cost}}
    orders = [LOAD | {"to": "500", "quantity": 2} | terms]
    assert faults(orders=orders, goal={"minimize": minimize}, plan=plan) == [f"a is outsourced, but {f}" for f in found]
