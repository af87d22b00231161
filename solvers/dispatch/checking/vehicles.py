"""The faults of each vehicle's routes taken together."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from schemas.plan import Route
from solvers.dispatch.checking.hours import hours_faults
from solvers.dispatch.checking.sheet import SLACK_SECONDS, Sheet, begins, ends
from solvers.dispatch.clock import WEEK


def vehicle_faults(sheet: Sheet) -> Iterator[str]:
    for vehicle, routes in sheet.duties.items():
        yield from _place_faults(sheet, routes)
        for faults_of in _too_many_routes, _overlaps, _shift_faults, _week_faults, _work_while_down, hours_faults:
            yield from (f"{vehicle} {fault}" for fault in faults_of(sheet, routes))


def _place_faults(sheet: Sheet, routes: list[Route]) -> Iterator[str]:
    vehicle = sheet.vehicles[routes[0].vehicle]
    stands = vehicle.at or vehicle.home
    for route in routes:
        first, last = route.stops[0].site, route.stops[-1].site
        if first != stands == vehicle.home:
            yield f"route {route.id} starts at {first}, which is not the home of {vehicle.id}"
        elif first != stands:
            yield f"route {route.id} starts at {first}, but {vehicle.id} stands at {stands}"
        if vehicle.returns and last != vehicle.home and not route.broken_down:
            yield f"route {route.id} does not return to {vehicle.home}"
        stands = vehicle.home if vehicle.returns and route.broken_down else last


def _too_many_routes(sheet: Sheet, routes: list[Route]) -> Iterator[str]:
    most = sheet.vehicles[routes[0].vehicle].max_routes or sheet.rules.max_routes
    if not most or len(routes) <= most:
        return
    periods = defaultdict(list)
    for route in routes:
        periods[sheet.period(route)].append(route.id)
    for names in periods.values():
        if len(names) > most and not any(sheet.listed(name, "max_routes") for name in names):
            yield f"begins {len(names)} routes in one period ({', '.join(names)}), and max_routes is {most}"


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
    if down := sheet.vehicles[routes[0].vehicle].down:
        since, until = down
        for route in routes:
            is_fact = route.broken_down or route.stops[0].reported
            if (
                not (is_fact or _waits_out(sheet, route, since, until))
                and ends(route) > since
                and begins(route) < until
                and since < until
            ):
                yield f"runs {route.id} while it is broken down"


def _waits_out(sheet: Sheet, route: Route, since: int, until: int) -> bool:
    """Whether it was under way, and stays on one leg or at one stop until the repair, or has reported since."""
    if begins(route) >= since:
        return False
    if any(stop.reported and stop.depart.timestamp() >= since for stop in route.stops):
        return True
    moves = (moment.timestamp() for stop in route.stops for moment in (stop.arrive, stop.depart))
    return not any(since < moment < until - SLACK_SECONDS for moment in moves)
