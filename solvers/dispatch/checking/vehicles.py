"""The faults of each vehicle's routes taken together."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from schemas.plan import Route
from solvers.dispatch.checking.sheet import SLACK_SECONDS, Sheet, begins, ends
from solvers.dispatch.clock import WEEK


def vehicle_faults(sheet: Sheet) -> Iterator[str]:
    duties = defaultdict(list)
    for route in sorted(sheet.plan.routes, key=lambda route: (begins(route), ends(route))):
        duties[route.vehicle].append(route)
    for vehicle, routes in duties.items():
        if len({route.stops[0].site for route in routes}) > 1:
            yield f"{vehicle} has more than one home"
        since = sheet.plan.carried_over.since if sheet.plan.carried_over else None
        if (
            sheet.world.mode.one_route_a_vehicle
            and len(routes) > 1 + bool(since)
            and not (since and routes[-3].stops[0].start < since)
        ):
            yield f"{vehicle} has more than one route"
        for faults_of in _overlaps, _shift_faults, _week_faults, _work_while_down:
            yield from (f"{vehicle} {fault}" for fault in faults_of(sheet, routes))


def _overlaps(sheet: Sheet, routes: list[Route]) -> Iterator[str]:
    turnaround = 60 * sheet.rules.turnaround_minutes
    busy = [(begins(route), route) for route in routes]
    if sheet.world.repeats:
        busy = sorted(
            (((start - sheet.world.calendar.start) % WEEK, route) for start, route in busy), key=lambda at: at[0]
        )
        busy.append((busy[0][0] + WEEK, busy[0][1]))
    for (start, route), (next_start, following) in pairwise(busy):
        needed = ends(route) - begins(route) + (0 if following.stops[0].reported else turnaround)
        if start + needed > next_start + SLACK_SECONDS:
            yield f"starts {following.id} before it is back from {route.id} and turned round"


def _shift_faults(sheet: Sheet, routes: list[Route]) -> Iterator[str]:
    rules, on_duty_from, driving, last_end = sheet.rules, 0.0, 0, None
    for route in routes:
        if last_end is None or begins(route) - last_end + SLACK_SECONDS > 60 * rules.rest_minutes:
            on_duty_from, driving = begins(route), 0
        last_end = ends(route)
        driving += sum(haul.seconds or 0 for haul in sheet.hauls[route.id])
        for rule, figure, limit in (
            ("max_shift_minutes", last_end - on_duty_from, rules.max_shift_minutes),
            ("max_shift_driving_minutes", driving, rules.max_shift_driving_minutes),
        ):
            if over := sheet.excess(route, rule, figure / 60, limit):
                yield f"is {over:g} over {rule} by the end of {route.id}"


def _week_faults(sheet: Sheet, routes: list[Route]) -> Iterator[str]:
    world, rules = sheet.world, sheet.rules
    if rules.max_week_distance is None and rules.max_week_minutes is None:
        return
    distance: dict[int, float] = defaultdict(float)
    minutes: dict[int, float] = defaultdict(float)
    for route in routes:
        week = 0 if world.repeats else world.calendar.period_at(int(begins(route)), WEEK)
        distance[week] += sheet.distance(route)
        minutes[week] += (ends(route) - begins(route) + world.turnaround) / 60
        for rule, figure, limit in (
            ("max_week_distance", distance[week], rules.max_week_distance),
            ("max_week_minutes", minutes[week], rules.max_week_minutes),
        ):
            if over := sheet.excess(route, rule, figure, limit):
                yield f"is {over:g} over {rule} by the end of {route.id}"


def _work_while_down(sheet: Sheet, routes: list[Route]) -> Iterator[str]:
    vehicle = sheet.world.state.vehicles.get(routes[0].vehicle)
    if vehicle and vehicle.down:
        since, until = vehicle.down
        for route in routes:
            is_fact = route.broken_down or route.stops[0].reported
            if not is_fact and ends(route) > since and begins(route) < until and since < until:
                yield f"runs {route.id} while it is broken down"
