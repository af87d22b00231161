"""The planners' workspace: each vehicle's duty, which only legal changes can enter."""

import copy
import math
from collections import ChainMap, Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, count

from schemas.plan import Bound
from solvers.dispatch import stock
from solvers.dispatch.breaches import WAITING, WINDOWS, Breach, duty_breaches, repeat_breaches, violated
from solvers.dispatch.clock import NEVER, WEEK, Span
from solvers.dispatch.deferring import is_ahead_of_its_day
from solvers.dispatch.duties import duties_of, time_duty, timetable
from solvers.dispatch.editing import has_purpose, is_overloaded, without, without_idle_stops
from solvers.dispatch.holding import at_earliest, held_back
from solvers.dispatch.layout import lacking, needs_at
from solvers.dispatch.model import Load, Order, Route, StandingWeek, Terms, Vehicle
from solvers.dispatch.opening import longest_open
from solvers.dispatch.orders import planned_from
from solvers.dispatch.progress import with_progress
from solvers.dispatch.world import World

_KINDS_TRIED = 12


class Board:
    def __init__(self, world: World, only: Iterable[str] | None = None) -> None:
        self.world = world
        self.vehicles = {name: world.state.vehicles[name] for name in (world.state.vehicles if only is None else only)}
        duties = duties_of(world.state.routes)
        self.duties = {name: [with_progress(world, route) for route in duties.get(name, [])] for name in self.vehicles}
        self.released = [route for route in world.state.routes if not route.vehicle]
        """Routes taken off their vehicles. Their loads are waiting, and a planner may reuse them whole."""
        self.touched, self.notes = set(world.touched), list(world.notes)
        self.bound: Bound | None = None
        self._holds = any(order.vehicle for order in world.orders.values())
        self.gain_per_driver = 0.0
        """What an improvement must gain for each driver whose work it changes."""
        self.goal = world.state.goal or world.fleet.goal
        self.standing_week = world.state.standing_week
        self._reserved: tuple[StandingWeek | None, dict[str, int]] = None, {}
        self.allowances: dict[tuple[str, str, str], float] = {}
        self.grace: dict[str, int] = {}
        """By order, how late its stops may be planned."""
        self.searched: dict[str, list[Route]] | None = None
        """The duties as the shared search left them, if it had tried all that was waiting on every vehicle."""
        self._held: dict[str, tuple[list[Route], list[Route]]] = {}
        """Each duty at its earliest times, and as it was held back."""
        self.may_wait = False
        """Whether `max_wait_minutes` gives way."""
        self.allow_present_breaches()

    def copy(self) -> "Board":
        twin = copy.copy(self)
        twin.vehicles, twin.duties, twin.allowances = dict(self.vehicles), dict(self.duties), dict(self.allowances)
        twin.released, twin.touched, twin.notes = list(self.released), set(self.touched), list(self.notes)
        return twin

    def only(self, names: Iterable[str]) -> "Board":
        """A view of some duties, to be measured and not changed."""
        part = copy.copy(self)
        part.duties = {name: self.duties.get(name, []) for name in names}
        return part

    @property
    def is_as_searched(self) -> bool:
        return self.searched is not None and all(self.searched.get(n) is duty for n, duty in self.duties.items())

    def adopt(self, trial: "Board") -> None:
        vars(self).update(vars(trial))

    def save(self, cause: str = "") -> None:
        """Writes the duties to the state. A cause is put on each route that was changed."""
        world, state = self.world, self.world.state
        before = {route.id: route for route in state.routes if route.vehicle in self.duties}
        if world.holds_back:
            self._hold_back(duties_of(before.values()))
        routes = [with_progress(world, route) for route in self.routes()]
        for i, route in enumerate(routes):
            if cause and (route.id not in before or before[route.id].stops != route.stops):
                routes[i] = replace(route, cause=cause)
        others = [route for route in state.routes if route.vehicle and route.vehicle not in self.duties]
        state.routes = [*others, *routes, *(replace(route, vehicle="") for route in self.released)]
        state.vehicles |= {
            name: vehicle for name, vehicle in self.vehicles.items() if self.duties[name] or name in state.vehicles
        }
        world.touched, world.notes = self.touched, self.notes

    def release_holds(self) -> None:
        """Where trucks are held back, planning must see how soon they could go."""
        for name, duty in self.duties.items() if self.world.holds_back else ():
            self.duties[name] = early = at_earliest(self.world, self.vehicles[name], duty)
            self._held[name] = early, duty
            if not violated(self.world, self.vehicles[name], duty):
                self.world.sound[name] = early

    def _hold_back(self, saved: Mapping[str, list[Route]]) -> None:
        """A duty whose work and earliest times are the same keeps its waits."""
        for name, duty in self.duties.items():
            early, held = self._held.get(name) or (saved.get(name, []),) * 2
            if [route.stops for route in duty] == [route.stops for route in early]:
                self.duties[name] = [replace(new, stops=old.stops) for old, new in zip(held, duty, strict=True)]
            else:
                self.duties[name] = held_back(self.world, self.vehicles[name], duty, self.home_by(name))

    def routes(self) -> list[Route]:
        return [route for duty in self.duties.values() for route in duty]

    def waiting(self, with_offers: bool = False) -> list[Load]:
        """Offers not yet accepted, and orders that wait for the next period, are no planner's business."""
        loads = stock.waiting(self.world, self.routes())
        return [
            load
            for load in loads
            if (with_offers or load.order.is_owed) and planned_from(self.world, load.order) <= self.world.now
        ]

    def breaches(self) -> Iterator[Breach]:
        for name, duty in self.duties.items():
            yield from violated(self.world, self.vehicles[name], duty)

    def allow_present_breaches(self) -> None:
        """What events have forced may stay, but no planner may add to it."""
        self.allowances = {}
        for breach in self.breaches():
            self.allowances[breach.key] = max(breach.amount, self.allowances.get(breach.key, 0))

    def late_orders(self) -> Counter[str]:
        """By how many seconds each misses a window, at most."""
        late = Counter[str]()
        for (_, rule, name), seconds in self.allowances.items():
            if rule in WINDOWS:
                late[name] = max(late[name], int(seconds))
        return late

    def allows(self, breach: Breach) -> bool:
        if breach.rule == WAITING:
            name = breach.route.vehicle
            present = duty_breaches(self.world, self.vehicles[name], self.duties[name]) if name in self.duties else ()
            return self.may_wait or any(each.rule == WAITING and each.amount >= breach.amount for each in present)
        grace = self.grace.get(breach.order, 0) if breach.rule in WINDOWS else 0
        return breach.amount <= max(grace, self.allowances.get(breach.key, 0))

    def with_grace(self, order: Order) -> Mapping[str, Order]:
        """The orders, with this one's windows as it may be planned."""
        if order.id not in self.grace:
            return self.world.orders

        def later(window: Span) -> Span:
            return window[0], min(NEVER, window[1] + self.grace[order.id])

        via = tuple(each._replace(window=later(each.window)) for each in order.via)
        own = replace(order, pickup=later(order.pickup), delivery=later(order.delivery), via=via)
        return ChainMap({order.id: own}, self.world.orders)

    def is_held(self, route: Route) -> bool:
        """Whether searches leave it as it is: an operator has put an order on it, or it is for a later day."""
        is_early = not self.may_wait and is_ahead_of_its_day(self.world, route)
        return is_early or (bool(self._holds) and self._held_elsewhere(route, ""))

    def _held_elsewhere(self, route: Route, vehicle: str) -> bool:
        return any(self.world.orders[name].vehicle not in ("", vehicle) for name in route.carried(route.locked))

    def has_room(self, vehicle: str) -> bool:
        """Whether it could be given another route, at some time."""
        world, truck, duty = self.world, self.vehicles[vehicle], self.duties[vehicle]
        if truck.down and truck.down[1] == NEVER:
            return False
        if not (world.fleet.end or world.mode.goes_out_once):
            return True
        opened = world.calendar.opening(world.state.period, world.period_seconds) if world.state.period else 0
        return sum(not route.locked or route.begins >= opened for route in duty) < world.max_routes(truck)

    def goes_out_again(self, vehicle: Vehicle, time: int) -> bool:
        """Whether a route at that time would be a second in one day, where that is a last resort."""
        world = self.world
        if not (world.mode.goes_out_once and self.duties.get(vehicle.id)) or world.max_routes(vehicle) < NEVER:
            return False
        return any(world.day_of(route.begins) == world.day_of(time) for route in self.duties[vehicle.id])

    def second_trips(self, duties: Mapping[str, Sequence[Route]] | None = None) -> int:
        world, count = self.world, 0
        for name, duty in (duties or self.duties).items() if world.mode.goes_out_once else ():
            if len(duty) > 1 and world.max_routes(self.vehicles[name]) == math.inf:
                count += len(duty) - len({world.day_of(route.begins) for route in duty})
        return count

    def home_by(self, vehicle: str) -> int:
        """In time for its standing jobs in the first week not yet planned, or no later than it is already."""
        week, world = self.standing_week, self.world
        if self._reserved[0] is not week:
            ends = world.calendar.opening(world.state.weeks_opened, WEEK) >= world.end
            self._reserved = week, {} if ends else week.first_unopened(world.calendar, world.state.weeks_opened)
        if vehicle not in self._reserved[1]:
            return NEVER - 1
        return max(
            [self._reserved[1][vehicle] - world.turnaround, *(r.ends for r in self.duties.get(vehicle, [])[-1:])]
        )

    def timed(self, vehicle: Vehicle, routes: Sequence[Route]) -> list[Route] | None:
        """The duty with its times, if it is legal."""
        if self._holds and vehicle.id and any(self._held_elsewhere(route, vehicle.id) for route in routes):
            return None
        duty, breaches = timetable(self.world, vehicle, routes)
        if duty and duty[-1].ends > self.home_by(vehicle.id):
            return None
        if not all(map(self.allows, chain(breaches, repeat_breaches(self.world, vehicle, duty)))):
            return None
        pins = ((old, new) for old, new in zip(routes, duty, strict=True) if old.pinned or old.locked)
        return (
            None
            if any((old.begins, old.stops[0].site) != (new.begins, new.stops[0].site) for old, new in pins)
            else duty
        )

    def refusals(self, vehicle: Vehicle, routes: Sequence[Route]) -> list[Breach]:
        duty, breaches = timetable(self.world, vehicle, routes)
        return [each for each in chain(breaches, repeat_breaches(self.world, vehicle, duty)) if not self.allows(each)]

    def alone(self, route: Route) -> Route | None:
        """The route with its times, if some kind of truck at its home could run it when rested: a team first.

        Of that truck's hours and days off, only how long it can be out counts.
        """
        world, kinds = self.world, self._plain_kinds(route.home)
        if len(kinds) > 1:
            needs = [need for stop in route.stops for need in needs_at(world, stop)] if world.has_needs else []
            able = (
                kind for kind in kinds if not (lacking(kind, needs) or is_overloaded(world, route, world.limits(kind)))
            )
            kinds = list({(k.team, k.returns, k.hours_of_service, k.terms[2:]): k for k in able}.values())
        for kind in kinds[:_KINDS_TRIED]:
            if duty := self.timed(kind.rested(route.stops[0].site) if route.base else kind, [route]):
                return duty[0]
        return None

    def _plain_kinds(self, home: str) -> list[Vehicle]:
        world = self.world
        if (key := ("plain kinds", home)) not in world.memo:
            kinds: dict[object, Vehicle] = {}
            for kind in (kind for kind in world.kinds if kind.home == home):
                minutes = min(world.limits(kind).max_seconds, longest_open(world, kind)) / 60
                terms = Terms(
                    *kind.terms[:3], minutes if minutes < NEVER / 60 else None, kind.terms.trailers_per_tractor
                )
                kinds[kind.features, kind.team, kind.returns, kind.hours_of_service, terms] = replace(kind, terms=terms)
            ranked = sorted(kinds.values(), key=lambda kind: (not kind.team, -world.limits(kind).max_seconds))
            world.memo[key] = ranked or [Vehicle("", home)]
        found: list[Vehicle] = world.memo[key]
        return found

    def replacing(self, old: Route, new: Route) -> list[Route] | None:
        duty = [new if route is old else route for route in self.duties[old.vehicle]]
        return self.timed(self.vehicles[old.vehicle], duty)

    def commit(self, vehicle: Vehicle, duty: list[Route]) -> None:
        self.vehicles[vehicle.id] = vehicle
        self.duties[vehicle.id] = duty

    def force(self, vehicle: str, routes: Iterable[Route], as_of: int | None = None) -> None:
        """For taking work off, which needs no one's leave. A route that cannot be run from its new start is freed."""
        duty, breaches = timetable(self.world, self.vehicles[vehicle], routes := list(routes), as_of)
        for old, new in zip(routes, duty, strict=True):
            if old.stops[0].site != new.stops[0].site and any(b.route is new and not self.allows(b) for b in breaches):
                self.released.append(old)
                return self.force(vehicle, [route for route in routes if route is not old], as_of)
        # A driver's clocks count from their last reading, or the fleet's start, even if older news has just come.
        truck = self.vehicles[vehicle]
        counted_from = truck.reading.at if truck.reading else self.world.calendar.start
        if as_of is not None and as_of < counted_from and self.world.hours_rule(truck):
            duty = time_duty(self.world, truck, duty, counted_from)
        marked = [with_progress(self.world, route) for route in duty]
        # A route pushed out of the past has not left after all, and may have to wait for a rest.
        if any(old.locked and not new.locked for old, new in zip(duty, marked, strict=True)):
            marked = time_duty(self.world, self.vehicles[vehicle], marked)
        self.duties[vehicle] = marked
        return None

    def another_vehicle(self, home: str) -> Vehicle | None:
        if self.world.has_listed_vehicles:
            return None
        first = len(self.vehicles) + 1
        return Vehicle(next(name for number in count(first) if (name := f"V{number}") not in self.vehicles), home)

    def release(self, vehicle: str, moves_by_position: Mapping[int, Mapping[str, int]], forced: bool = False) -> None:
        """Takes loads off routes of one duty, where they are not done, nor locked unless it is forced."""
        with_idle, trimmed, duty = [], [], self.duties[vehicle]
        for position, route in enumerate(duty):
            lighter = shorter = route
            if (moves := moves_by_position.get(position)) and not route.is_finished:
                lighter = without(route, moves, route.done if forced else route.locked)
                shorter = without_idle_stops(self.world, lighter)
                self.world.arrange(lighter)
                self.world.arrange(shorter)
                self.touched.add(route.id)
            # A later route that is taken to have begun did so from where this one ends.
            leads_on = route.stops[0].site != route.stops[-1].site and any(each.locked for each in duty[position + 1 :])
            if has_purpose(lighter) or leads_on:
                with_idle.append(lighter)
                trimmed.append(shorter)
            else:
                self.keep_delay(route)
        # On real roads, leaving a stop out can make a route longer or late.
        self.force(vehicle, trimmed if self.timed(self.vehicles[vehicle], trimmed) is not None else with_idle)

    def keep_delay(self, dropped: Route) -> None:
        """A truck that is held up at a route's first stop stays so without that route."""
        vehicle = self.vehicles[dropped.vehicle]
        if dropped.locked and dropped.stops[0].depart_after > vehicle.free_from:
            self.vehicles[vehicle.id] = replace(vehicle, free_from=dropped.stops[0].depart_after)

    def release_all(self) -> None:
        """Frees all that is not done, locked or pinned. A duty that is late stays: no other could take it as it is."""
        late = {breach.route.vehicle for breach in self.breaches() if breach.route.is_open} if self.allowances else ()
        for vehicle, duty in self.duties.items():
            if vehicle not in late and any(route.is_open for route in duty) and not any(map(self.is_held, duty)):
                self.released += [route for route in duty if route.is_free]
                kept = self.duties[vehicle] = [route for route in duty if not route.is_free]
                tails = {i: route.carried(route.locked) for i, route in enumerate(kept) if route.is_open}
                self.release(vehicle, tails)
