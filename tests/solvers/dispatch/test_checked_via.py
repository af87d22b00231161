import pytest

from tests.solvers.dispatch.written_plans import DAY, faults, marked, route, violation
from tests.solvers.runs import at, window

LOAD = {"id": "a", "from": "0", "to": "50", "via": [{"site": "10"}, {"site": "30"}]}
FIRST, SECOND, LAST = "to 10, call a#1", "to 30, call a#2", "to 50, unload a, to 0"
WHOLE = f"load a, {FIRST}, {SECOND}, {LAST}"
NO_FIRST, NO_SECOND = "delivers a without its via stop 1, at 10", "delivers a without its via stop 2, at 30"


def check(*routes, order=None, at_sites=None, **fields):
    """The faults, less the route that each begins with."""
    sites = {"10": {}, "30": {}, "40": {}, "50": {}} | (at_sites or {})
    others = [{"id": "V2"}, {"id": "V3"}]
    found = faults(*routes, orders=[LOAD | (order or {})], at_sites=sites, others=others, **fields)
    return [fault.split(" ", 2)[2] if fault.startswith("route") else fault for fault in found]


def broken(steps, start=0, number=1):
    return route(start, f"{steps}, unload a", f"R{number}", f"V{number}", broken_down=True)


def fetching(steps, start=200, name="R9"):
    return route(start, f"to 20, load a, {steps}", name, "V3")


@pytest.mark.parametrize(
    ("steps", "found"),
    [
        (WHOLE, []),
        (f"load a, to 10, {SECOND}, {LAST}", [NO_FIRST]),
        (f"load a, {FIRST}, {LAST}", [NO_SECOND]),
        (f"load a, {SECOND}, {FIRST}, {LAST}", ["makes the via stops of a out of order: 2, 1"]),
        (f"load a, {FIRST}, {FIRST}, {SECOND}, {LAST}", ["makes the via stops of a out of order: 1, 1, 2"]),
        (f"load a, to 20, call a#1, {SECOND}, {LAST}", ["makes via stop 1 of a at 20, but that is at 10"]),
        (f"load a, {FIRST}, {SECOND}, to 40, call a#3, {LAST}", ["makes via stop 3 of a, which has 2"]),
        (f"{WHOLE}, {FIRST}, to 0", ["makes a via stop of a at 10, but does not carry it"]),
        (f"{WHOLE}, call z#1", ["'z' is not an order of the fleet"]),
    ],
)
def test_a_load_makes_each_via_stop_in_order(steps, found):
    assert check(route(0, steps)) == found


def test_a_via_stop_is_a_stop_of_its_own_and_ends_a_leg():
    found = check(route(0, "load a, to 50, call a#1, unload a, to 0"), order={"via": [{"site": "50"}]})
    assert found == ["loads or unloads at 50, in a via stop of a"]
    assert check(route(0, WHOLE), rules={"max_route_legs": 4}) == []
    assert check(route(0, WHOLE), rules={"max_route_legs": 3}) == ["is 1 over max_route_legs"]


def test_a_via_stop_keeps_its_window_its_minutes_and_the_terms_of_its_site():
    def calling(work="work 0", site=None, plan=None, grace=0, **via):
        order = {"via": [{"site": "10", **via}], "grace_minutes": grace}
        return check(route(0, f"load a, {FIRST}, {work}, {LAST}"), order=order, at_sites={"10": site or {}}, plan=plan)

    assert calling(window=window(10, 10)) == calling("late 4", grace=5, window=window(0, 6)) == []
    assert calling(window=window(11, 20)) == ["is at 10 before the via_window of a opens"]
    assert calling("late 4", window=window(0, 6)) == ["misses the via_window of a by 4 minutes"]
    assert calling("late 4", plan={"violations": [violation("via_window", 4, order="a")]}, window=window(0, 6)) == []
    assert calling("work 12", {"service_minutes": 5}, minutes=7) == []
    assert calling("work 11", {"service_minutes": 5}, minutes=7) == ["has no time for its work at 10"]
    assert calling(site={"needs": ["liftgate"]}) == ["works at 10, which needs liftgate, and V1 lacks that"]
    assert calling(site={"hours": "Tu"}) == ["starts work at 10 at Mon 11 Jan 20:10, when it is closed"]


def test_a_cancelled_order_owes_no_more_via_stops():
    cancelled = {"type": "order.cancelled", "time": at(15), "data": {"order": "a"}}
    assert check(route(0, f"load a, {FIRST}, to 0, unload a"), events=[cancelled]) == []


@pytest.mark.parametrize(
    ("rest", "done", "found"),
    [
        ("to 40, call a#1, to 30, call a#2", 2, []),
        ("to 30, call a#2", 2, []),
        ("to 40", 2, []),
        ("to 40, call a#1", 2, [NO_SECOND]),
        ("to 30, call a#2", 0, ["makes via stop 1 of a at 10, but that is at 40"]),
    ],
)
def test_an_order_changed_on_board_has_an_end_of_its_new_list_left(rest, done, found):
    change = {"type": "order.changed", "time": at(15), "data": {"order": "a", "via": [{"site": "40"}, {"site": "30"}]}}
    assert check(marked(route(0, f"load a, {FIRST}, {rest}, {LAST}"), done, state="done"), events=[change]) == found


def test_a_rescue_owes_the_via_stops_that_were_not_made():
    after_one, before_any = broken(f"load a, {FIRST}, to 20"), broken("load a, to 20")
    assert check(after_one, fetching(f"{SECOND}, {LAST}")) == []
    assert check(after_one, fetching(f"{FIRST}, {SECOND}, {LAST}")) == []
    assert check(after_one, fetching(LAST)) == [NO_SECOND]
    assert check(before_any, fetching(f"{SECOND}, {LAST}")) == [NO_FIRST]
    assert check(after_one, broken(f"to 20, load a, {SECOND}, to 20", 50, 2), fetching(LAST)) == []
    assert check(after_one, broken("to 20, load a, to 30, to 20", 50, 2), fetching(f"{SECOND}, {LAST}")) == []


@pytest.mark.parametrize(("second_leaves", "found"), [(0, [NO_FIRST]), (300, [])])
def test_of_the_units_that_lie_at_a_site_the_least_advanced_counts(second_leaves, found):
    cut = broken(f"load a, {FIRST}, to 20"), broken("load a, to 20", second_leaves, 2)
    rescues = fetching(f"{SECOND}, {LAST}"), fetching(f"{FIRST}, {SECOND}, {LAST}", 500, "R10")
    assert check(*cut, *rescues, order={"quantity": 2}) == found


@pytest.mark.parametrize(("made", "found"), [({"a": {"20": 1}}, []), ({}, [NO_FIRST])])
def test_via_stops_made_in_a_closed_period_are_carried_over(made, found):
    carried = {"since": at(DAY), "through": 0, "orders": {"a": {"20": 1}}, "via_made": made}
    assert check(fetching(f"{SECOND}, {LAST}", DAY), plan={"carried_over": carried}) == found
