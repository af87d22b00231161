from itertools import pairwise, permutations

import pytest

from schemas.drafts import DraftRequest
from schemas.faults import validated
from solvers import drafting
from solvers.options import Options
from tests.solvers.carrier.yard import DAY, FULL, Yard, delivered, load, trucks, yards
from tests.solvers.runs import Run, at, loaded, minute, way, window

local = yards("local")
both_methods = yards("local", by_event=[False])
TWO = {"V1": {}, "V2": {}}
STAR = {"HUB": (0, 0), "A": (5, 0), "B": (0, 5), "C": (-5, 0), "D": (0, -5)}
CLUSTER = {"HUB": (0, 0), "A": (50, 0), "B": (50, 5), "C": (50, -5)}


@local
def test_one_truck_reloads_for_what_it_cannot_hold(yard):
    run = yard.run([load(site, site, weight=5) for site in "ABCD"], {"V1": {}}, FULL, places=STAR, end=at(600))
    assert (len(run.plan.routes), run.plan.unassigned) == (2, [])
    assert run.plan.summary.distance == pytest.approx(34.14, abs=0.01)


@local
def test_a_truck_goes_out_again_only_when_no_idle_one_can(yard):
    vehicles = {"cheap": {"cost_per_distance": 1}, "dear": {"fixed_cost": 500}, "small": {"max_weight": 1}}
    run = yard.run([load(site, site) for site in "ABD"], vehicles, FULL)
    assert (len(trucks(run)), set(trucks(run).values())) == (3, {"cheap", "dear"})


@both_methods
def test_a_truck_that_is_back_stays_home_while_another_is_idle(yard):
    run = yard.run([load("a")], TWO)
    run.send("pickup.requested", 200, **load("b", "B"))
    assert len(set(trucks(run).values())) == 2


@local
def test_with_max_routes_a_second_trip_may_save_a_truck(yard):
    vehicles = {name: {"fixed_cost": 500} for name in TWO}
    assert yard.run([load("a"), load("b", "B")], vehicles, FULL | {"max_routes": 2}).plan.summary.vehicles == 1


@local
@pytest.mark.parametrize("rules", [{}, {"max_shift_minutes": 600}, {"hours_of_service": "us-70-8"}], ids=str)
def test_a_week_of_orders_has_no_night_at_a_customer(yard, rules):
    days = [(day, site) for day in range(4) for site in "AB"]
    orders = [load(f"{site}{day}", site, day * DAY + 1300, day * DAY + 240) for day, site in days]
    sites = {site: {"hours": "Mo-Fr 09:00-12:00"} for site in "AB"}
    run = yard.run(orders, {"V1": {"hours": "Mo-Fr 07:00-17:00"}}, rules, sites, STAR, end=at(5 * DAY))
    assert (run.plan.unassigned, len(run.plan.routes)) == ([], 4)
    assert all(delivered(run, f"{site}{day}") // DAY == day for day, site in days)
    assert all(stop.arrive.date() == stop.depart.date() for route in run.plan.routes for stop in route.stops)


@local
def test_tomorrows_order_is_not_waited_for_at_the_customer(yard):
    run = yard.run(
        [load("a", "A", 300, 120), load("b", "B", DAY + 300, DAY + 120)], {"V1": {}}, places=STAR, end=at(2 * DAY)
    )
    assert sorted(map(way, run.plan.routes)) == [["HUB", "A", "HUB"], ["HUB", "B", "HUB"]]
    assert all(minute(stop.start) - minute(stop.arrive) <= 480 for route in run.plan.routes for stop in route.stops)


def test_an_order_is_split_where_that_saves_a_truck():
    run = Yard("local").run([load(s, s, weight=1, quantity=6) for s in "ABC"], None, {"max_weight": 9}, places=CLUSTER)
    assert run.plan.summary.distance == pytest.approx(210.5, abs=0.01)


@local
@pytest.mark.parametrize("room", [6, 12, 13])
def test_an_order_is_not_split_where_that_saves_nothing(yard, room):
    run = yard.run([load(f"o{i}", weight=1, quantity=6) for i in range(3)], None, {"max_weight": room})
    assert [count for route in run.plan.routes for count in loaded(route).values()] == [6, 6, 6]


@local
def test_an_order_that_no_truck_holds_whole_is_shared(yard):
    vehicles = {"van": {"capacity": {"pallets": 4}}, "truck": {"capacity": {"pallets": 10}}}
    run = yard.run([load("a", quantity=7, size={"pallets": 2})], vehicles)
    assert {route.vehicle: loaded(route)["a"] for route in run.plan.routes} == {"van": 2, "truck": 5}


@local
def test_other_calls_come_between_the_two_ends_of_an_order(yard):
    places = {"HUB": (0, 0), "A": (0, 10), "B": (10, 10), "C": (20, 10), "D": (20, 0)}
    run = yard.run([load("x", "C", **{"from": "A"}), load("y", "D", **{"from": "B"})], {"V1": {}}, places=places)
    assert [way(route) for route in run.plan.routes] == [["HUB", "A", "B", "C", "D", "HUB"]]


@local
def test_all_that_is_on_board_for_a_site_comes_off_at_the_first_call(yard):
    places = {"HUB": (0, 0), "P": (30, 0), "A": (35, 5), "B": (35, -5), "C": (40, 0)}
    run = yard.run([load(s, "P", weight=5, **{"from": s}) for s in "ABC"], {"V1": {}}, FULL, places=places)
    for route in run.plan.routes:
        aboard = 0
        for stop in route.stops:
            aboard += len(stop.load) - len(stop.unload)
            assert stop.site != "P" or not aboard


@local
def test_an_order_that_names_no_depot_goes_from_the_nearest(yard):
    orders = [load("d", "D"), load("a", "A", by=60), {"id": "named", "from": "HUB", "to": "B"}]
    places = {"HUB": (0, 0), "C": (120, 0), "A": (110, 0), "B": (0, 10), "D": (-10, 0)}
    run = yard.run(orders, {"west": {}, "east": {"home": "C"}}, places=places, depots=["HUB", "C"])
    assert trucks(run) == {"d": "west", "a": "east", "named": "west"}


def mixed_day(yard, **fields):
    """Two depots, trucks of two sizes, two pairs, and more than one trip each. Nothing leaves in the first hour."""
    ring = [(12, 3), (9, 14), (-4, 17), (-15, 6), (-11, -12), (5, -16), (52, 9), (47, -13), (66, 2), (30, 20)]
    places = {"HUB": (0, 0), "EAST": (50, 0)} | {f"S{i}": place for i, place in enumerate(ring)}
    orders = [load(f"o{i}", f"S{i}", weight=3) for i in range(10)]
    orders += [load("p", "S2", weight=1, **{"from": "S0"}), load("q", "S8", weight=1, **{"from": "S6"})]
    orders = [order | {"pickup_window": window(60, None)} for order in orders]
    vehicles = {"van": {"max_weight": 7}, "truck": {"max_weight": 10}, "east": {"home": "EAST", "max_weight": 10}}
    return Run(
        yard.document(orders, vehicles, places=places, depots=["HUB", "EAST"], **fields), Options(iterations=300)
    )


def assert_no_detour(run):
    """No other order of a route's calls is both shorter and able to load each order before it unloads it."""
    places = {site.id: complex(site.x, site.y) for site in run.fleet.sites}
    for route in run.plan.routes:
        for calls in permutations(route.stops[1:-1]):
            stops = [route.stops[0], *calls, route.stops[-1]]
            first = {move.order: i for i, stop in enumerate(stops) for move in stop.load}
            if all(first[move.order] < i for i, stop in enumerate(stops) for move in stop.unload):
                length = sum(abs(places[a.site] - places[b.site]) for a, b in pairwise(stops))
                is_heavier = any(stop.load for stop in calls)
                assert is_heavier or length > route.distance - 0.01


@both_methods
@pytest.mark.parametrize("limits", [{"distance_range": 25}, {"weight_range": 3}, {"stops_range": 1}], ids=str)
def test_balance_limits_are_met_with_mixed_trucks_depots_pairs_and_reloads(yard, limits):
    run = mixed_day(yard, goal={"limits": limits})
    assert (run.plan.unassigned, len(run.plan.routes) > 3) == ([], True)
    assert all(getattr(run.plan.summary, figure) <= most for figure, most in limits.items())
    assert_no_detour(run)


def draft(run, parent=None, **request):
    asked = validated(DraftRequest, {"from": parent and parent.number, **request})
    number = 1 + (parent.number if parent else 0)
    return drafting.make_draft(run.fleet, run.step.snapshot, None, asked, parent, number, Options(iterations=40))


def publish(run, chosen):
    assert run.send("draft.published", 1, **chosen.proposal.model_dump()).status == "applied"
    assert run.plan.unassigned == []
    assert run.plan.summary.distance == pytest.approx(chosen.figures["distance"], abs=0.01)


@both_methods
def test_a_mixed_fleets_draft_meets_its_goal_and_is_published_as_it_is(yard):
    run = mixed_day(yard)
    assert run.plan.summary.distance_range > 25
    fair = draft(run, goal={"limits": {"distance_range": 25}})
    publish(run, fair)
    assert (fair.misses, run.plan.summary.distance_range <= 25) == ({}, True)


@both_methods
def test_a_mixed_fleets_front_offers_tradeoffs_that_can_be_taken(yard):
    run = mixed_day(yard)
    front = draft(run, front="distance_range")
    spreads = [each.figures["distance_range"] for each in front.tradeoffs]
    assert (len(spreads) > 1, spreads) == (True, sorted(spreads, reverse=True))
    publish(run, draft(run, front, take=len(spreads)))
    assert run.plan.summary.distance_range <= spreads[-1] + 0.01


@both_methods
def test_a_mixed_fleets_route_can_be_turned_round_and_keeps_its_truck(yard):
    run = mixed_day(yard)
    before, routes = trucks(run), (plain := draft(run)).proposal.routes
    number = next(i for i, r in enumerate(routes) if len(r.stops) > 3 and not any(stop.load for stop in r.stops[1:]))
    sites = [stop.site for stop in routes[number].stops[-2:0:-1]]
    publish(run, draft(run, plain, reorder={"route": number + 1, "sites": sites}))
    assert (trucks(run), sites in [way(route)[1:-1] for route in run.plan.routes]) == (before, True)


@both_methods
@pytest.mark.parametrize(
    ("order", "fields"),
    [
        (load("a", by=150, grace_minutes=30), {}),
        (load("a"), {"sites": {"HUB": {"hours": "Tu 06:00-07:00"}, "A": {"hours": "Tu 20:00-22:00"}}}),
        (load("a", by=160, quantity=2), {"vehicles": {"V1": {"max_weight": 10}}}),
    ],
    ids=["late", "long wait", "served in part"],
)
@pytest.mark.parametrize("asked", [{}, {"goal": {"minimize": "distance_range"}}, {"front": "stops_range"}], ids=str)
def test_a_plan_that_had_to_give_way_can_be_drafted_and_published(yard, order, fields, asked):
    run = yard.run([order | {"pickup_window": window(100, None)}], **fields)
    before, same = run.plan, draft(run, **asked)
    assert run.send("draft.published", 1, **same.proposal.model_dump()).status == "applied"
    assert (run.plan.routes, run.plan.violations, same.routes[0].minutes >= 120) == (before.routes, [], True)


@both_methods
def test_a_cancelled_pickup_goes_back_from_the_depot_where_it_was_left(yard):
    vehicles = {"west": {}, "east": {"home": "C"}}
    places = {"HUB": (0, 0), "C": (120, 0), "A": (70, 0)}
    run = yard.run([{"id": "a", "from": "A"}], vehicles, places=places, depots=["HUB", "C"])
    run.send("order.cancelled", 90, order="a")
    assert [way(route) for route in run.plan.routes] == [["C", "A", "C"], ["C", "A", "C"]]


@both_methods
@pytest.mark.parametrize("last_day", [False, True])
def test_a_delayed_truck_does_not_spend_the_night_at_a_closed_door(yard, last_day):
    orders = [
        {"id": "a", "to": "A"},
        {"id": "back", "from": "A"},
        {"id": "c", "to": "C", "delivery_window": window(0, 600)},
    ]
    sites = {"A": {"hours": "Mo-Fr 20:00-21:30", "service_minutes": 10}}
    run = yard.run(orders, {"V1": {}}, sites=sites, end=at(DAY if last_day else 3 * DAY))
    run.send("vehicle.delayed", 30, vehicle="V1", minutes=60)
    assert (minute(run.plan.routes[0].stops[-1].arrive), run.plan.violations, run.plan.turned_back) == (300, [], ["a"])
    if last_day:
        assert {entry.order: entry.reason for entry in run.plan.unassigned} == {"a": "site_hours", "back": "no_vehicle"}
    else:
        assert (way(run.plan.routes[1]), minute(run.plan.routes[1].stops[1].arrive)) == (["HUB", "A", "HUB"], DAY)
