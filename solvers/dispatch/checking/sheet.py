"""A plan document laid out for checking."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator
from itertools import islice, pairwise
from operator import itemgetter
from typing import NamedTuple

from schemas.fleet import Rules
from schemas.plan import Move, Plan, Route, Stop
from solvers.dispatch.model import Order, Terms, Vehicle, Via
from solvers.dispatch.world import World

SLACK_SECONDS = 1


class Haul(NamedTuple):
    here: Stop
    there: Stop
    aboard: dict[str, int]
    distance: float
    seconds: int | None
    """None where there is no road."""


class Limits(NamedTuple):
    """What holds for one vehicle: its own terms, else the fleet's rules."""

    max_weight: float | None
    capacity: dict[str, float]
    max_route_distance: float | None
    max_route_minutes: float | None
    trailers_per_tractor: int

    @staticmethod
    def of(own: Terms, rules: Rules) -> "Limits":
        return Limits(
            rules.max_weight if own.max_weight is None else own.max_weight,
            rules.capacity if own.capacity is None else dict(own.capacity),
            rules.max_route_distance if own.max_route_distance is None else own.max_route_distance,
            rules.max_route_minutes if own.max_route_minutes is None else own.max_route_minutes,
            own.trailers_per_tractor or rules.trailers_per_tractor,
        )


def quantities(moves: list[Move]) -> dict[str, int]:
    total: dict[str, int] = {}
    for move in moves:
        total[move.order] = total.get(move.order, 0) + move.quantity
    return total


def after(aboard: dict[str, int], stop: Stop) -> dict[str, int]:
    """What is on board as the truck leaves."""
    left = dict(aboard)
    for move in stop.unload:
        if (held := left.pop(move.order, 0)) > move.quantity:
            left[move.order] = held - move.quantity
    for move in stop.load:
        left[move.order] = left.get(move.order, 0) + move.quantity
    return left


def opening_stock(order: Order) -> dict[str, int]:
    return {order.origin: order.quantity} if order.opening_stock is None else order.opening_stock


def begins(route: Route) -> float:
    return route.stops[0].start.timestamp()


def ends(route: Route) -> float:
    return route.stops[-1].depart.timestamp()


def works(stop: Stop) -> bool:
    return bool(stop.load or stop.unload or stop.via)


def may_predate_change(order: Order, stop: Stop) -> bool:
    """Whether the stop may have been made on terms that the order no longer has."""
    return order.changed and stop.state == "done"


def is_stranded(route: Route, stop: Stop) -> bool:
    return route.broken_down and stop is route.stops[-1]


def unlisted(world: World, name: str, first_site: str | None) -> Vehicle:
    """A vehicle of a fleet that lists none is based where it starts, if vehicles may be based there."""
    homes = world.default_homes()
    return Vehicle(name, first_site if first_site and first_site in homes else homes[0])


class Sheet:
    def __init__(self, world: World, plan: Plan) -> None:
        self.world, self.plan, self.rules = world, plan, world.fleet.rules
        self.hauls = {route.id: list(self._hauls(route)) for route in plan.routes}
        self.rests = {
            route.id: sorted((rest.start.timestamp(), rest.end.timestamp()) for rest in route.rests)
            for route in plan.routes
        }
        self.duties: dict[str, list[Route]] = defaultdict(list)
        for route in sorted(plan.routes, key=lambda route: (begins(route), ends(route))):
            self.duties[route.vehicle].append(route)
        self.vehicles = {name: self._vehicle(routes[0]) for name, routes in self.duties.items()}
        self.limits = {name: Limits.of(vehicle.terms, self.rules) for name, vehicle in self.vehicles.items()}
        self._listed: dict[tuple[str, str], dict[str | None, float]] = defaultdict(dict)
        for listed in sorted(plan.violations, key=lambda listed: listed.amount):
            if listed.cause:
                self._listed[listed.route, listed.rule][listed.order] = listed.amount

    def _vehicle(self, first: Route) -> Vehicle:
        return self.world.state.vehicles.get(first.vehicle) or unlisted(self.world, first.vehicle, first.stops[0].site)

    def _hauls(self, route: Route) -> Iterator[Haul]:
        aboard: dict[str, int] = {}
        for here, there in pairwise(route.stops):
            if here.load or here.unload:
                aboard = after(aboard, here)
            leg = self.world.roads.leg(here.site, there.site)
            yield Haul(here, there, aboard, leg.distance if leg else 0, leg.seconds if leg else None)

    def distance(self, route: Route) -> float:
        return sum(haul.distance for haul in self.hauls[route.id])

    def weight(self, moves: dict[str, int]) -> float:
        return sum(self.world.orders[order].weight * quantity for order, quantity in moves.items())

    def service(self, route: Route, stop: Stop) -> float:
        """The seconds that the plan must allow for a stop's work. What is reported took as long as it took."""
        if not works(stop) or is_stranded(route, stop) or stop.reported:
            return 0
        orders = self.world.orders
        own = [(orders[name], orders[name].pickup_seconds) for name in {move.order for move in stop.load}]
        own += [(orders[name], orders[name].delivery_seconds) for name in {move.order for move in stop.unload}]
        if stop.via and (via := self.via(stop)):
            own.append((orders[stop.via.order], via.seconds))
        at_site = 60 * self.world.roads.sites[stop.site].service_minutes
        return at_site + sum(seconds for order, seconds in own if seconds and not may_predate_change(order, stop))

    def via(self, stop: Stop) -> Via | None:
        """The one that the stop claims to be, if its order has so many."""
        if not stop.via:
            return None
        asked = self.world.orders[stop.via.order].via
        return asked[stop.via.number - 1] if stop.via.number <= len(asked) else None

    def period(self, route: Route) -> int:
        """The one in which it begins."""
        world = self.world
        return 0 if world.fleet.end else world.calendar.period_at(int(begins(route)), world.period_seconds)

    def resting(self, route: Route, since: float, until: float) -> float:
        rests, seconds = self.rests[route.id], 0.0
        for start, end in islice(rests, bisect_right(rests, since, key=itemgetter(1)), None):
            if start >= until:
                break
            seconds += min(end, until) - max(start, since)
        return seconds

    def listed(self, route: str, rule: str) -> dict[str | None, float]:
        """By order, the amounts by which the plan owns up to breaking the rule."""
        return self._listed.get((route, rule), {})

    def excess(self, route: Route, rule: str, figure: float, limit: float | None, order: str | None = None) -> float:
        """How far the figure is over its limit, unless the plan owns up to that much."""
        slack = 1e-6 if rule.endswith(("distance", "weight", "capacity")) else SLACK_SECONDS / 60
        if limit is None or figure <= limit + slack:
            return 0
        owned = self.listed(route.id, rule).get(order)
        return 0 if owned is not None and figure - limit <= owned + 0.05 else round(figure - limit, 2) or 0.01
