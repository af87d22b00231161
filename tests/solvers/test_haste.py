"""With no time at all, every method still gives a whole and legal plan of its own."""

import pytest

from benchmarks import problems
from schemas.parsing import parse_fleet
from solvers import engine
from solvers.options import Options

NO_TIME = Options(time_limit_seconds=1e-6)
METHODS = [(mode, method) for mode in problems.MODES for method in ("best", "classic")] + [("linehaul", "lagrangian")]


def many_loads(mode, listed):
    document = problems.MODES[mode][0](20 if mode == "linehaul" else 60, 0)
    homes = document.get("rules", {}).get("homes") or [document.get("depot")]
    vehicles = [{"id": f"V{number}", "home": homes[number % len(homes)]} for number in range(150)]
    orders = [order | {"repeat": None} for order in document["orders"]]
    assert len(orders) > 25
    return document | {"orders": orders, "vehicles": vehicles if listed else None}


@pytest.mark.parametrize("listed", [True, False])
@pytest.mark.parametrize(("mode", "method"), METHODS)
def test_what_a_method_has_no_time_for_is_inserted(mode, method, listed):
    fleet = parse_fleet(many_loads(mode, listed) | {"method": method})
    step = engine.first_plan(fleet, None, NO_TIME)
    assert (step.warnings, step.plan.method, step.plan.unassigned) == ([], method, [])
    assert (engine.check(fleet, step.plan), step.plan.summary.trailer_imbalance) == ([], {})


@pytest.mark.parametrize("method", ["best", "classic"])
def test_priority_holds_with_no_time(method):
    document = problems.local(60, 0)
    orders = [
        order | {"weight": 1, "priority": 5 * (number % 6 == 0)} for number, order in enumerate(document["orders"])
    ]
    rules = {"max_weight": 10, "max_routes": 1}
    fleet = parse_fleet(document | {"orders": orders, "rules": rules, "vehicles": [{"id": "V1"}], "method": method})
    left = {entry.order for entry in engine.solve(fleet, NO_TIME).unassigned}
    assert not left & {order["id"] for order in orders if order["priority"]}
