import pytest

from schemas.faults import BadInput
from schemas.parsing import parse_fleet, parse_plan
from solvers import engine
from tests.solvers.runs import at, fleet_document, solve, window

ORDERS = [{"id": "out", "to": "A", "weight": 10, "delivery_window": window(0, 100)}]
LATE = {"route": "R1", "rule": "delivery_window", "order": "out", "amount": 20, "cause": "vehicle.delayed e1"}


def faults(edit=lambda plan, stops: None, **fields):
    plan = solve(fleet_document(ORDERS, service=10)).model_dump(mode="json")
    edit(plan, plan["routes"][0]["stops"])
    fleet = parse_fleet(fleet_document(**{"orders": ORDERS, "service": 10, **fields}))
    return engine.check(fleet, parse_plan(plan, fleet.zone))


@pytest.mark.parametrize(
    ("edit", "fault"),
    [
        (
            lambda plan, stops: stops[1].update(arrive=at(40)),
            "route R1 drives from HUB to A in 30 minutes, but it takes 60",
        ),
        (lambda plan, stops: stops[1].update(start=at(75)), "route R1 has no time for its work at A"),
        (lambda plan, stops: stops[0].update(empties=2), "route R1 pulls 3 trailers from HUB to A"),
        (
            lambda plan, stops: stops[1].update(empties=0),
            "terminals gain or lose trailers, {'A': 1}, but the summary gives {}",
        ),
        (lambda plan, stops: stops[1].update(unload=[]), "route R1 ends with out on board"),
        (lambda plan, stops: stops[0].update(load=[]), "route R1 unloads out at A, but does not carry it"),
        (lambda plan, stops: stops[2].update(site="B"), "route R1 does not return to HUB"),
        (lambda plan, stops: stops[2].update(site="Z"), "'Z' is not a site of the fleet"),
        (lambda plan, stops: stops[2].update(id="R1-1"), "the stop id 'R1-1' is used 2 times"),
        (lambda plan, stops: plan["routes"][0].update(distance=1), "route R1 gives its distance as 1, but it is 120"),
        (lambda plan, stops: plan.update(routes=[]), "1 of out is neither delivered nor listed as unassigned"),
        (
            lambda plan, stops: plan.update(unassigned=[{"order": "out"}]),
            "out is both carried and listed as unassigned",
        ),
        (lambda plan, stops: plan["summary"].update(vehicles=2), "the summary gives vehicles as 2, but it is 1"),
    ],
)
def test_a_spoilt_plan_is_caught(edit, fault):
    assert fault in faults(edit)


def test_an_absurd_count_is_bad_input():
    with pytest.raises(BadInput, match=r"summary\.vehicles: should be less than 1000000000"):
        faults(lambda plan, stops: plan["summary"].update(vehicles=10**400))


def test_a_second_copy_of_a_route_carries_its_order_twice_on_a_busy_vehicle():
    def double(plan, stops):
        plan["routes"].append({**plan["routes"][0], "id": "R2", "stops": [{**s, "id": f"{s['id']}b"} for s in stops]})

    assert {"more of out is loaded than there is", "V1 starts R2 before it is back from R1 and turned round"} <= set(
        faults(double)
    )


@pytest.mark.parametrize(
    ("rule", "limit", "over"),
    [
        ("max_weight", 4, 6),
        ("max_route_distance", 100, 20),
        ("max_route_minutes", 100, 40),
        ("max_shift_minutes", 100, 40),
        ("max_shift_driving_minutes", 100, 20),
        ("max_week_distance", 100, 20),
        ("max_week_minutes", 100, 40),
    ],
)
def test_each_limit_is_checked(rule, limit, over):
    (fault,) = faults(rules={rule: limit})
    assert f"is {over} over {rule}" in fault


@pytest.mark.parametrize(
    ("listed", "accepted"),
    [([LATE], True), ([], False), ([LATE | {"amount": 5}], False), ([LATE | {"cause": ""}], False)],
)
def test_lateness_is_accepted_only_as_a_listed_violation_with_its_amount_and_cause(listed, accepted):
    found = faults(
        lambda plan, stops: plan.update(violations=listed), orders=[ORDERS[0] | {"delivery_window": window(0, 50)}]
    )
    assert found == ([] if accepted else ["route R1 misses the delivery_window of out by 20 minutes"])
