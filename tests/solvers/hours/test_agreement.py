"""The rule-book and the checker share no logic, so each is the other's oracle."""

import re
from collections import Counter
from types import SimpleNamespace

import pytest

from schemas.hours import LAWS
from schemas.parsing import parse_fleet
from solvers.dispatch.breaches import WAITING, duty_breaches
from solvers.dispatch.checking.checker import plan_faults
from solvers.dispatch.clock import WEEK
from solvers.dispatch.duties import timetable
from solvers.dispatch.model import Rest, Route, Spell, Stop
from solvers.dispatch.periods import first_world
from solvers.dispatch.publishing import plan_document
from solvers.registry import mode_named
from tests.solvers.hours.highway import highway
from tests.solvers.hours.random_duties import LIMITS, RandomDuty, second

FAULTS = [
    r"V1 is (?P<by>\S+) minutes over the \S+ limit on .*, in (?P<route>R\d+)(?P<hours_of_service>)",
    r"V1 is (?P<by>\S+) over (?P<rule>\w+) by the end of (?P<route>R\d+)",
    r"route (?P<route>R\d+) is (?P<by>\S+) over (?P<rule>\w+)",
    r"route (?P<route>R\d+) is home (?P<by>\S+) minutes after the fleet's (?P<rule>end)",
    r"route (?P<route>R\d+) misses the (?P<rule>\w+) of (?P<order>\S+) by (?P<by>\S+) minutes",
    r"route (?P<route>R\d+) (?:works at \S+|loads (?P<order>\S+)), which (?P<rule>needs) .*",
    r"route (?P<route>R\d+) (?:pulls \d+ trailers|carries \d+ loads) .*(?P<room>)",
]
TOO_MANY = r"V1 begins \d+ routes in one period \((.*)\), and max_routes is (\d+)"
COUNTED = "max_weight", "max_route_distance", "max_week_distance", "max_route_legs"
UNMEASURED = "needs", "room", "max_routes"


def by_the_rule_book(duty, routes):
    """By route, rule and order: the worst excess, in the checker's units."""
    worst = {}
    for breach in duty_breaches(duty.world, duty.vehicle, routes):
        if breach.rule != WAITING:
            amount = 0 if breach.rule in UNMEASURED else breach.amount / (1 if breach.rule in COUNTED else 60)
            worst[breach.key] = max(amount, worst.get(breach.key, 0))
    return worst


def by_the_checker(duty, routes):
    duty.world.state.routes = routes
    plan, worst = plan_document(duty.world, "best").model_copy(update={"violations": []}), {}
    for fault in plan_faults(duty.world, plan):
        if too_many := re.fullmatch(TOO_MANY, fault):
            worst |= {(name, "max_routes", ""): 0 for name in too_many[1].split(", ")[int(too_many[2]) :]}
            continue
        found = next(filter(None, (re.fullmatch(pattern, fault) for pattern in FAULTS)), None)
        assert found, fault
        parts = found.groupdict()
        key = parts["route"], parts.get("rule") or found.lastgroup, parts.get("order") or ""
        worst[key] = max(float(parts.get("by", 0)), worst.get(key, 0))
    return worst


def test_the_rule_book_and_the_checker_find_the_same_faults_by_the_same_amounts():
    seen, clocks = Counter(), set()
    for seed in range(400):
        duty = RandomDuty(seed)
        found = by_the_rule_book(duty, duty.routes)
        assert found == by_the_checker(duty, duty.routes), f"seed {seed}"
        broken = {rule for _, rule, _ in found}
        seen.update([*broken, "illegal" if found else "legal", (duty.rule, "hours_of_service" in broken)])
        seen["over two weeks"] += duty.routes[-1].ends - duty.routes[0].begins > 2 * WEEK
        breaches = duty_breaches(duty.world, duty.vehicle, duty.routes)
        clocks |= {breach.site for breach in breaches if breach.rule == "hours_of_service"}
    assert min(seen["legal"], seen["illegal"]) >= 40
    assert min(seen[rule, is_broken] for rule in LAWS for is_broken in (False, True)) >= 20
    others = "max_route_legs", "pickup_window", "delivery_window", "end", "over two weeks"
    assert [rule for rule in (*LIMITS, *UNMEASURED, *others) if seen[rule] < 5] == []
    assert clocks >= {"drive", "shift", "break", "cycle", "fortnight", "six_days"}


def test_they_agree_on_an_eu_calendar_week_that_a_weekly_rest_does_not_renew():
    # Random duties seldom overrun this limit alone. The log has 50 hours of driving, and then 45 off.
    world = first_world(parse_fleet(highway([], {}, rule="eu", miles=[225])), mode_named("truckload"), 0)
    duty = SimpleNamespace(world=world, vehicle=world.state.vehicles["V1"])
    duty.vehicle.log = (Spell(second(0), second(3000), True),)
    stops = [Stop(site, id=f"R1-{i}") for i, site in enumerate(("0", "225", "0"))]
    for stop, time in zip(stops, (5700, 5925, 6195), strict=True):
        stop.arrive = stop.start = stop.depart = second(time)
    stops[2].road_rests = (Rest("break", second(5970), second(6015)),)
    routes, over = [Route(stops, "R1", "V1")], {("R1", "hours_of_service", ""): 3000 + 450 - 56 * 60}
    assert by_the_rule_book(duty, routes) == by_the_checker(duty, routes) == over


@pytest.mark.parametrize("rule", LAWS)
def test_a_timetable_keeps_the_hours_whatever_else_it_breaks(rule):
    kinds = set()
    for seed in range(100):
        duty = RandomDuty(seed, [rule], reads_late=False)
        routes, _ = timetable(duty.world, duty.vehicle, duty.untimed())
        assert [key for key in by_the_checker(duty, routes) if "hours_of_service" in key] == [], f"seed {seed}"
        kinds |= {rest.kind for route in routes for rest in route.rests}
    assert kinds == {"break", "daily", "weekly"}
