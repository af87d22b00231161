"""The rules that timed routes break, and by how much. Planners and published violations both read this."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from solvers.dispatch.clock import NEVER, WEEK, duration_text
from solvers.dispatch.duties import Shift, worked
from solvers.dispatch.model import Route, Vehicle, Worked
from solvers.dispatch.timing import delivery_hours, pickup_hours
from solvers.dispatch.world import World

_TOLERANCE = 1e-9
UNTIMED_RULES = frozenset({"max_weight", "max_route_distance", "max_week_distance", "max_route_legs"})


class Breach(NamedTuple):
    """`rule` is the field that is broken. `amount` is in seconds, except for the `UNTIMED_RULES`."""

    route: Route
    rule: str
    amount: float
    order: str = ""
    site: str = ""
    limit: float = 0

    @property
    def key(self) -> tuple[str, str, str]:
        return self.route.id, self.rule, self.order


def legs_of(route: Route) -> int:
    """A site that is only driven through ends no leg."""
    sites = [stop.site for stop in route.stops if stop.works or stop is route.stops[0] or stop is route.stops[-1]]
    return sum(here != there for here, there in pairwise(sites))


def route_breaches(world: World, route: Route) -> Iterator[Breach]:
    weight = heaviest = 0.0
    for stop in route.stops:
        for rule, moves, hours_of, sign in (
            ("delivery_window", stop.unload, delivery_hours, -1),
            ("pickup_window", stop.load, pickup_hours, 1),
        ):
            for name, quantity in moves.items():
                order = world.orders[name]
                weight += sign * order.weight * quantity
                may_close = (
                    order.pickup[1] < stop.start or order.delivery[1] < stop.start or order.closed or order.ready
                )
                closes = hours_of(order, stop).closes if may_close else NEVER
                if stop.start > closes:
                    yield Breach(route, rule, stop.start - closes, name, stop.site, closes)
        heaviest = max(heaviest, weight)
    for rule, figure, limit in (
        ("max_weight", heaviest, world.max_weight),
        ("max_route_distance", world.drive(route).distance, world.max_route_distance),
        ("max_route_minutes", route.ends - route.begins, world.max_route_seconds),
        ("max_route_legs", legs_of(route) if world.max_route_legs < NEVER else 0, world.max_route_legs),
        ("end", route.ends, world.end),
    ):
        if figure > limit + _TOLERANCE:
            yield Breach(route, rule, figure - limit, limit=limit)


def duty_breaches(world: World, vehicle: Vehicle, routes: Sequence[Route]) -> Iterator[Breach]:
    shift = Shift(world, vehicle.history)
    weeks = _Weeks(world)
    for work in vehicle.history:
        weeks.add(work)
    for route in routes:
        yield from route_breaches(world, route)
        work = worked(world, route)
        shift.add(work)
        week_distance, week_seconds = weeks.add(work)
        for rule, figure, limit in (
            ("max_shift_minutes", shift.ends - shift.begins, world.max_shift_seconds),
            ("max_shift_driving_minutes", shift.driving, world.max_shift_driving),
            ("max_week_distance", week_distance, world.max_week_distance),
            ("max_week_minutes", week_seconds, world.max_week_seconds),
        ):
            if figure > limit + _TOLERANCE:
                yield Breach(route, rule, figure - limit, limit=limit)
    if world.repeats and routes:
        yield from _overlaps_when_repeated(world, routes)


class _Weeks:
    """A route counts towards the week in which it begins."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._counts = world.max_week_distance < NEVER or world.max_week_seconds < NEVER
        self._distance: dict[int, float] = {}
        self._seconds: Counter[int] = Counter()

    def add(self, work: Worked) -> tuple[float, int]:
        if not self._counts:
            return 0, 0
        week = 0 if self._world.repeats else self._world.calendar.period_at(work.begins, WEEK)
        self._distance[week] = self._distance.get(week, 0) + work.distance
        self._seconds[week] += work.ends - work.begins + self._world.turnaround
        return self._distance[week], self._seconds[week]


def _overlaps_when_repeated(world: World, routes: Sequence[Route]) -> Iterator[Breach]:
    placed = sorted((((route.begins - world.calendar.start) % WEEK, route) for route in routes), key=lambda at: at[0])
    for (begins, route), (next_begins, _) in pairwise([*placed, (placed[0][0] + WEEK, placed[0][1])]):
        overlap = begins + route.ends - route.begins + world.turnaround - next_begins
        if overlap > 0:
            yield Breach(route, "repeat", overlap)


def describe(world: World, breach: Breach) -> str:
    limit, reached, when = breach.limit, breach.limit + breach.amount, world.calendar.text
    match breach.rule:
        case "pickup_window" | "delivery_window":
            return f"{breach.site} closes at {when(int(limit))}; the earliest start there is {when(int(reached))}"
        case "end":
            return f"the fleet ends at {when(int(limit))}; the earliest return is {when(int(reached))}"
        case "repeat":
            return f"it runs {duration_text(breach.amount)} into the same vehicle's work when the week repeats"
        case "max_route_legs":
            return f"it has {reached:g} legs; max_route_legs is {limit:g}"
        case "max_weight":
            return f"the load weighs {reached:,.10g}; max_weight is {limit:,.10g}"
        case "max_route_distance" | "max_week_distance":
            return f"it takes {world.distance_text(reached)}; {breach.rule} is {world.distance_text(limit)}"
    return f"it takes {duration_text(reached)}; {breach.rule} allows {duration_text(limit)}"
