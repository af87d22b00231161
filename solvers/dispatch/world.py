"""A fleet at one moment: its document, its state, its roads, and its rules in seconds."""

import math
import time
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property, partial
from itertools import pairwise
from operator import attrgetter
from typing import Any, NamedTuple

from schemas import fleet as documents
from schemas.fleet import Fleet
from schemas.hours import HoursRule
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NEVER, Calendar, instant, seconds, span
from solvers.dispatch.mode import Mode
from solvers.dispatch.model import Moves, Order, Reading, Route, Stop, Terms, Vehicle
from solvers.dispatch.roads import Leg, Roads
from solvers.dispatch.state import State

FEW_LOADS = 25
_USUAL_FIRM_MINUTES = 60
USUAL_WAIT_MINUTES = 14 * 60
"""Under hours of service. With a weekly rest, it keeps a truck at one place for two days at most."""


def _most(limit: float | None) -> float:
    return math.inf if limit is None else limit


class Limits(NamedTuple):
    """A vehicle's own terms, and where it has none the fleet's."""

    max_weight: float
    room: float
    capacity: Mapping[str, float]
    max_distance: float
    max_seconds: int
    per_distance: float = 0
    per_hour: float = 0
    fixed_cost: float = 0


class Measure(NamedTuple):
    """One way in which a load fills a truck. `name` is that of a size."""

    rule: str
    name: str
    of_unit: Callable[[Order], float]
    limit: Callable[[Limits], float]


def _size(name: str) -> Measure:
    return Measure(
        "capacity", name, lambda order: order.size.get(name, 0), lambda own: own.capacity.get(name, math.inf)
    )


def _own(term: Any, rule: Any) -> Any:
    return rule if term is None else term


class World:
    def __init__(self, fleet: Fleet, mode: Mode, state: State, repeats: bool = False) -> None:
        self.fleet, self.mode, self.state = fleet, mode, state
        self.repeats = repeats
        """The plan is one standing week, which must fit when it is repeated."""
        self.orders = state.orders
        self.touched: set[str] = set()
        """Routes that have lost work in this step, and so may now combine with others."""
        self.notes: list[str] = []
        self.causes: list[str] = []
        """The events that this step has applied."""
        self.budget: Budget | None = None
        """The whole step's, if it has many loads to plan."""
        self.archived_orders: dict[str, Order] = {}
        """Those that have left the state in this step."""
        self.roads = Roads(fleet, state.added_sites, state.roadside_sites)
        self.calendar = Calendar(fleet.start, fleet.zone)
        self.end = instant(fleet.end) if fleet.end else NEVER
        rules = fleet.rules
        self.period_seconds = seconds(rules.period_minutes) if rules.period_minutes else mode.period_seconds
        self.turnaround, self.rest = seconds(rules.turnaround_minutes), seconds(rules.rest_minutes)
        self.freeze = seconds(rules.freeze_minutes)
        self.notice, self.holds_back = seconds(rules.notice_minutes), rules.departure == "late"
        self.firm = seconds(_own(rules.firm_minutes, _USUAL_FIRM_MINUTES * (fleet.clock == "wall")))
        self.firm_until = 0
        """While an improvement is sought: no route that leaves before this may be given work."""
        self._published = list(state.routes)
        self.max_shift_seconds = seconds(rules.max_shift_minutes)
        self.max_shift_driving = seconds(rules.max_shift_driving_minutes)
        self.max_week_seconds = seconds(rules.max_week_minutes)
        self.max_week_distance = _most(rules.max_week_distance)
        self.max_route_legs = _most(rules.max_route_legs)
        self.sound: dict[str, list[Route]] = {}
        """Duties that are known to break no rule."""
        self.memo: dict[object, Any] = {}
        """What planning has worked out from these facts, and may need again."""
        self._limits: dict[Terms, Limits] = {}

    @property
    def now(self) -> int:
        return self.state.now

    @property
    def earliest(self) -> int:
        return max(self.state.now, self.calendar.start)

    def called_from(self, vehicle: str, route: Route | None = None) -> int:
        """The soonest that it may be told to leave, on this route or on any. Work that it was given keeps its time."""
        if not (self.now and (self.notice or self.firm_until)):
            return 0
        on_the_road, expected = self._expected
        own, noticed = expected.get(vehicle, {}), self.now + self.notice * (vehicle not in on_the_road)
        given = own.values() if route is None else (own.get(name, NEVER) for name in route.carried() or [""])
        return min([max(noticed, self.firm_until), *given])

    @cached_property
    def _expected(self) -> tuple[set[str], dict[str, dict[str, int]]]:
        """By the last plan: the vehicles that are out, and by vehicle and order when the others leave."""
        expected: dict[str, dict[str, int]] = {}
        for route in sorted((each for each in self._published if each.begins >= self.now), key=lambda r: -r.begins):
            for vehicle in route.vehicle, "":
                expected.setdefault(vehicle, {}).update(dict.fromkeys(route.carried() or [""], route.begins))
        return {route.vehicle for route in self._published if route.begins < self.now < route.ends}, expected

    def set_firm_until(self, time: int) -> None:
        if time != self.firm_until:
            self.firm_until = time
            self.forget()

    def seconds_until(self, share: float) -> float | None:
        """Until so much of the step's time is gone. A few loads are planned in full whatever the clock says."""
        budget = self.budget
        if not budget or budget.iterations is not None or len(self.orders) <= FEW_LOADS:
            return None
        return budget.began + share * budget.seconds - time.monotonic()

    def is_pressed(self, share: float = 1) -> bool:
        return (self.seconds_until(share) or 0) < 0

    @property
    def has_listed_vehicles(self) -> bool:
        return self.fleet.vehicles is not None

    def day_of(self, moment: int) -> int:
        """Its period, or what would be that if the fleet had no end."""
        return self.calendar.period_at(moment, self.period_seconds)

    def homes(self) -> list[str]:
        if self.has_listed_vehicles:
            return list(dict.fromkeys(vehicle.home for vehicle in self.state.vehicles.values()))
        return self.default_homes()

    def home_of(self, vehicle: documents.Vehicle) -> str:
        return vehicle.home or self.fleet.depot or self.default_homes()[0]

    def enlisted(self, listed: documents.Vehicle, at: int) -> Vehicle:
        home = self.home_of(listed)
        return Vehicle(
            listed.id,
            home,
            features=tuple(listed.features),
            at=None if listed.at == home else listed.at,
            returns=listed.returns,
            max_routes=listed.max_routes,
            hours_of_service=listed.hours_of_service,
            team=listed.team,
            reading=Reading.of(max(at, self.calendar.start), listed.clocks, listed.team) if listed.clocks else None,
            terms=Terms(
                listed.max_weight,
                None if listed.capacity is None else tuple(sorted(listed.capacity.items())),
                listed.max_route_distance,
                listed.max_route_minutes,
                listed.trailers_per_tractor,
                listed.cost_per_distance,
                listed.fixed_cost,
                listed.cost_per_hour,
                listed.hours,
                tuple(sorted(map(span, listed.off))),
            ),
        )

    def hours_rule(self, vehicle: Vehicle) -> HoursRule | None:
        return vehicle.hours_of_service or self.fleet.rules.hours_of_service

    def max_routes(self, vehicle: Vehicle) -> float:
        return _most(vehicle.max_routes or self.fleet.rules.max_routes)

    def limits(self, vehicle: Vehicle) -> Limits:
        if (terms := vehicle.terms) not in self._limits:
            rules = self.fleet.rules
            self._limits[terms] = Limits(
                _most(_own(terms.max_weight, rules.max_weight)),
                self.mode.room(self.fleet, terms),
                dict(_own(terms.capacity, rules.capacity)),
                _most(_own(terms.max_route_distance, rules.max_route_distance)),
                seconds(_own(terms.max_route_minutes, rules.max_route_minutes)),
                _own(terms.cost_per_distance, rules.cost_per_distance),
                terms.cost_per_hour or 0,
                terms.fixed_cost or 0,
            )
        return self._limits[terms]

    def limits_on(self, route: Route) -> Limits:
        """Its vehicle's; if it has none yet, the widest."""
        vehicle = self.state.vehicles.get(route.vehicle)
        return self.limits(vehicle) if vehicle else self.widest

    @cached_property
    def widest(self) -> Limits:
        """What no vehicle exceeds. A method that knows only one kind of truck plans for this one."""
        weights, rooms, capacities, distances, times, *_ = zip(*map(self.limits, self.kinds), strict=True)
        names = set(capacities[0]).intersection(*capacities)
        capacity = {name: max(each[name] for each in capacities) for name in names}
        return Limits(max(weights), max(rooms), capacity, max(distances), max(times))

    @cached_property
    def measures(self) -> list[Measure]:
        room = Measure("room", "", partial(self.mode.room_for, self.fleet), attrgetter("room"))
        names = sorted({name for kind in self.kinds for name in self.limits(kind).capacity})
        weight = Measure("max_weight", "", attrgetter("weight"), attrgetter("max_weight"))
        return [weight, *[room] * (self.widest.room < math.inf), *map(_size, names)]

    @property
    def max_weight(self) -> float:
        return self.widest.max_weight

    @property
    def most_trailers(self) -> int:
        return int(self.widest.room)

    @property
    def max_route_distance(self) -> float:
        return self.widest.max_distance

    @property
    def max_route_seconds(self) -> int:
        return self.widest.max_seconds

    @property
    def longest_route_distance(self) -> float:
        """One route must also fit into a week, and into a shift."""
        return min(self.max_route_distance, self.max_week_distance)

    @property
    def longest_route_seconds(self) -> int:
        return min(self.max_route_seconds, self.max_shift_seconds, self.max_week_seconds - self.turnaround)

    @cached_property
    def dearest_distance(self) -> float:
        return max(self.limits(kind).per_distance for kind in self.kinds)

    def dearness(self, route: Route) -> float:
        """What a distance costs on its vehicle, as a share of what it does on the dearest."""
        vehicle = self.state.vehicles.get(route.vehicle)
        is_priced = vehicle and self.dearest_distance
        return max(1e-6, self.limits(vehicle).per_distance / self.dearest_distance) if vehicle and is_priced else 1

    def arrange(self, route: Route) -> bool:
        return self.mode.arrange(route, self.limits_on(route).room)

    def grace(self, order: Order) -> int:
        return int(_own(order.grace_seconds, seconds(self.fleet.rules.grace_minutes)))

    @cached_property
    def has_via(self) -> bool:
        routes = self.state.routes
        return self.mode.calls_at_home and (
            any(order.via for order in self.orders.values())
            or any(stop.via for route in routes for stop in route.stops)
        )

    @cached_property
    def has_site_hours(self) -> bool:
        return any(site.hours for site in self.roads.sites.values())

    @cached_property
    def minimizes_cost(self) -> bool:
        goal = self.state.goal or self.fleet.goal
        return goal.minimize == "cost" if goal else any(each.terms.states_a_cost for each in self.kinds)

    @cached_property
    def kinds(self) -> list[Vehicle]:
        """One rested truck of each kind at each home, and none that differs only in where it stands."""
        spare = [] if self.has_listed_vehicles and self.state.vehicles else self.default_homes()
        vehicles = [*(Vehicle("", home) for home in spare), *self.state.vehicles.values()]
        keys = ((v.home, v.features, v.returns, v.max_routes, v.hours_of_service, v.team, v.terms) for v in vehicles)
        return [vehicle.rested() for vehicle in dict(zip(keys, vehicles, strict=True)).values()]

    @cached_property
    def has_roamers(self) -> bool:
        return any(vehicle.roams for vehicle in self.state.vehicles.values())

    @property
    def has_needs(self) -> bool:
        if "needs" not in self.memo:
            self.memo["needs"] = any(each.needs for kind in (self.orders, self.roads.sites) for each in kind.values())
        return bool(self.memo["needs"])

    @cached_property
    def has_hours(self) -> bool:
        return any(map(self.hours_rule, self.kinds))

    @property
    def max_wait(self) -> int:
        usual = self.mode.max_wait_minutes or (USUAL_WAIT_MINUTES if self.has_hours else None)
        return seconds(usual if self.fleet.rules.max_wait_minutes is None else self.fleet.rules.max_wait_minutes)

    @cached_property
    def trucks_differ(self) -> bool:
        """Whether it matters which of a home's trucks runs a route, their other routes apart."""
        rules = {(self.hours_rule(kind), kind.team, self.max_routes(kind), kind.terms) for kind in self.kinds}
        has_readings = any(vehicle.reading for vehicle in self.state.vehicles.values())
        has_own = has_readings or any(kind.terms.hours or kind.terms.off for kind in self.kinds)
        return len(rules) > 1 or has_own or self.has_roamers or self.has_needs or self.minimizes_cost

    def forget(self) -> None:
        """After an event that may have changed orders, sites or vehicles."""
        self.memo.clear()
        for name in _DERIVED:
            vars(self).pop(name, None)

    def has_roads(self, route: Route) -> bool:
        return all(self.roads.leg(here.site, there.site) for here, there in pairwise(route.stops))

    def default_homes(self) -> list[str]:
        allowed = [home for home in self.fleet.rules.homes if not self.mode.home_fault(self.fleet, home)]
        return allowed or list(self.fleet.depots) or ([self.fleet.depot] if self.fleet.depot else self.site_ids())

    def site_ids(self) -> list[str]:
        return [site.id for site in [*self.fleet.sites, *self.state.added_sites]]

    def service_at(self, site: str) -> int:
        return round(60 * self.roads.sites[site].service_minutes)

    def service(self, stop: Stop) -> int:
        return self.service_at(stop.site) + self.handling(stop) if stop.load or stop.unload or stop.via else 0

    def handling(self, stop: Stop, orders: Mapping[str, Order] | None = None) -> int:
        """What its orders add to the site's own service."""
        orders = orders or self.orders
        total = via.seconds if stop.via and (via := orders[stop.via[0]].via_at(stop)) else 0
        for name in stop.load:
            total += orders[name].pickup_seconds
        for name in stop.unload:
            total += orders[name].delivery_seconds
        return total

    def drive(self, route: Route) -> Leg:
        return self.roads.drive([stop.site for stop in route.stops])

    def distance(self, routes: Iterable[Route]) -> float:
        return sum(self.drive(route).distance for route in routes)

    def weight(self, moves: Moves) -> float:
        return sum(self.orders[order].weight * quantity for order, quantity in moves.items())

    def distance_text(self, distance: float) -> str:
        return f"{round(distance, 1):,.10g} {self.fleet.units}"


_DERIVED = [name for name, each in vars(World).items() if isinstance(each, cached_property)]
