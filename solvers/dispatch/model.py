"""Orders, vehicles and routes as planning holds them. Times are seconds since the epoch."""

from collections import Counter
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from schemas.hours import Clocks, HoursRule
from schemas.places import Position
from schemas.plan import OfferStatus, RestKind
from solvers.dispatch.clock import ALWAYS, NEVER, WEEK, Calendar, Span

Moves = dict[str, int]
"""Quantities by order id. Never changed in place, so copies of a stop may share them."""


def added(moves: Moves, more: Moves, sign: int = 1) -> Moves:
    total = dict(moves)
    for order, quantity in more.items():
        total[order] = total.get(order, 0) + sign * quantity
    return {order: quantity for order, quantity in total.items() if quantity > 0}


class Via(NamedTuple):
    site: str
    window: Span = ALWAYS
    seconds: int = 0


@dataclass(slots=True)
class Order:
    id: str
    origin: str
    destination: str
    quantity: int = 1
    weight: float = 0.0
    pickup: Span = ALWAYS
    delivery: Span = ALWAYS
    closed: tuple[Span, ...] = ()
    revenue: float | None = None
    answer_by: int | None = None
    offer: OfferStatus | None = None
    refusal: tuple[str, str] | None = None
    """Why an offer does not ride: a reason and its detail."""
    planned_from: int = 0
    vehicle: str = ""
    """The one that an operator has put it on."""
    promised: bool = False
    stranded: bool = False
    pickup_waived: bool = False
    turned_back: bool = False
    """Its truck found the destination closed, and takes it home."""
    changed: bool = False
    cancelled: bool = False
    kept: int = 0
    """Units of a cancelled order that had been delivered, and stay there."""
    opening_stock: dict[str, int] | None = None
    """Where archived routes left the units. Without it, all are at the origin."""
    ready: dict[str, int] = field(default_factory=dict)
    """When another route leaves units at a site that is not their goal."""
    from_stock: dict[str, int] = field(default_factory=dict)
    """By stop id, the units that need not wait for that, since they are there already."""
    by_way_of: str | None = None
    """Set only while a route is being found to bring it there."""
    cause: str = ""
    unapplied: tuple[int, ...] = ()
    standing: str | None = None
    """The weekly order of which this is an occurrence."""
    week: int = 0
    needs: tuple[str, ...] = ()
    size: dict[str, float] = field(default_factory=dict)
    pickup_seconds: int = 0
    delivery_seconds: int = 0
    priority: int = 0
    grace_seconds: int | None = None
    """None leaves it to the fleet's rule."""
    outsource_cost: float | None = None
    via: tuple[Via, ...] = ()
    via_made: dict[str, int] = field(default_factory=dict)
    """By the site where a breakdown left it, how many of those stops it had made."""
    customer: str | None = None
    references: dict[str, str] = field(default_factory=dict)
    notes: str | None = None
    from_depots: tuple[str, ...] = ()
    to_depots: tuple[str, ...] = ()
    """Where it names no `from`, or no `to`: the depots of which its vehicle's home serves as that end."""

    def place(self, site: str) -> str:
        """The site as the order's stock counts it: any depot that may be its origin or its destination is that."""
        return self.origin if site in self.from_depots else self.destination if site in self.to_depots else site

    def site_for(self, place: str, home: str) -> str:
        """Where a vehicle from this home finds that place."""
        return home if (self.from_depots or self.to_depots) and self.place(home) == place else place

    def via_at(self, stop: "Stop") -> Via | None:
        """None also for a stop that was made before the order's `via` changed."""
        number = stop.via[1] if stop.via else len(self.via)
        return self.via[number] if number < len(self.via) and self.via[number].site == stop.site else None

    @property
    def goal(self) -> str:
        return self.by_way_of or (self.origin if self.cancelled else self.destination)

    @property
    def opens(self) -> int:
        return max(self.pickup[0], self.delivery[0])

    @property
    def is_carried_over(self) -> bool:
        return self.opening_stock is not None

    @property
    def has_deadline(self) -> bool:
        return min(self.pickup[1], self.delivery[1], *(via.window[1] for via in self.via)) < NEVER

    @property
    def is_owed(self) -> bool:
        return self.offer in (None, "accepted", "withdrawn")


class Load(NamedTuple):
    """Units of an order that wait at a site for a route."""

    order: Order
    site: str
    quantity: int


class Worked(NamedTuple):
    begins: int
    ends: int
    driving: int
    distance: float


class Spell(NamedTuple):
    """A stretch on duty."""

    begins: int
    ends: int
    drives: bool


class Rest(NamedTuple):
    kind: RestKind
    begins: int
    ends: int


class Reading(NamedTuple):
    """A driver's clocks, as his logging device showed them."""

    at: int
    clocks: Clocks

    @staticmethod
    def of(at: int, clocks: Clocks, team: bool) -> "Reading":
        return Reading(at, Clocks(cycle=clocks.cycle) if team else clocks)


class Halt(NamedTuple):
    """A stop as it was before a breakdown that its truck waits out."""

    stop: str
    arrive: int
    arrive_after: int
    depart_after: int
    delay: int


class Terms(NamedTuple):
    """What a vehicle states for itself. None leaves it to the fleet's rule."""

    max_weight: float | None = None
    capacity: tuple[tuple[str, float], ...] | None = None
    max_route_distance: float | None = None
    max_route_minutes: float | None = None
    trailers_per_tractor: int | None = None
    cost_per_distance: float | None = None
    fixed_cost: float | None = None
    cost_per_hour: float | None = None
    hours: str | None = None
    off: tuple[Span, ...] = ()

    @property
    def states_a_cost(self) -> bool:
        return (self.cost_per_distance, self.fixed_cost, self.cost_per_hour) != (None, None, None)


_NO_TERMS = Terms()


@dataclass(slots=True)
class Vehicle:
    id: str
    home: str
    free_from: int = 0
    down: Span | None = None
    down_site: str | None = None
    down_position: Position | None = None
    interrupted: tuple["Route", ...] = ()
    """As they were before the breakdown: the routes that it was on, or was due to have begun."""
    history: tuple[Worked, ...] = ()
    """Archived routes that still count towards its shift and its week."""
    features: tuple[str, ...] = ()
    at: str | None = None
    """Where it stands before its first route that is not archived, if that is not its home."""
    returns: bool = True
    max_routes: int | None = None
    hours_of_service: HoursRule | None = None
    team: bool = False
    reading: Reading | None = None
    """The newest."""
    log: tuple[Spell, ...] = ()
    """Archived work that still counts towards its hours of service."""
    terms: Terms = _NO_TERMS
    halt: Halt | None = None
    """Set if its last breakdown only held up its route."""
    way_home: int = 0
    """The seconds that it drives after its repair, if that is made on the road and others take its work."""

    def rested(self, at: str | None = None) -> "Vehicle":
        """A nameless truck of its kind, with nothing behind it."""
        kind = self.features, None if at == self.home else at, self.returns, self.max_routes, self.hours_of_service
        return Vehicle("", self.home, 0, None, None, None, (), (), *kind, self.team, terms=self.terms)

    @property
    def back_at(self) -> int:
        """When it can work again after its last breakdown."""
        return self.down[1] + self.way_home if self.down else 0

    @property
    def roams(self) -> bool:
        """Whether a route of its may begin or end away from its home."""
        return bool(self.at) or not self.returns


@dataclass(slots=True)
class Stop:
    site: str
    load: Moves = field(default_factory=dict)
    unload: Moves = field(default_factory=dict)
    trailer_gain: int = 0
    """Trailers that the site is meant to gain here, to make good what a breakdown left or took."""
    empties: int = 0
    id: str = ""
    arrive: int = 0
    start: int = 0
    depart: int = 0
    arrive_after: int = 0
    depart_after: int = 0
    arrived_at: int | None = None
    completed_at: int | None = None
    implied: bool = False
    """Known to be done from a report on a later stop."""
    delay: int = 0
    """Under hours of service, the driving that delays have added to the leg before it."""
    road_rests: tuple[Rest, ...] = ()
    dock_rests: tuple[Rest, ...] = ()
    """On the way to it, and between its arrival and its start."""
    via: tuple[str, int] | None = None
    """The order on board that calls here, and the position of this stop in its `via`."""

    @property
    def works(self) -> bool:
        return bool(self.load or self.unload or self.via)

    @property
    def is_idle(self) -> bool:
        return not (self.load or self.unload or self.trailer_gain or self.via)

    @property
    def is_reported(self) -> bool:
        return self.implied or self.arrived_at is not None or self.completed_at is not None

    def copy(self) -> "Stop":
        # Planners copy stops by the million, and `replace` is five times slower.
        return Stop(
            self.site, self.load, self.unload, self.trailer_gain, self.empties, self.id,
            self.arrive, self.start, self.depart, self.arrive_after, self.depart_after,
            self.arrived_at, self.completed_at, self.implied, self.delay, self.road_rests, self.dock_rests, self.via,
        )  # fmt: skip

    def joined(self, other: "Stop") -> "Stop":
        both = self.copy()
        both.load, both.unload = added(self.load, other.load), added(self.unload, other.unload)
        both.trailer_gain += other.trailer_gain
        both.id = self.id or other.id
        return both


@dataclass(slots=True)
class Route:
    """A route on a board or in a state is never changed in place: edit a `copy`."""

    stops: list[Stop]
    id: str = ""
    vehicle: str = ""
    done: int = 0
    """How many of its stops are done."""
    locked: int = 0
    """How many are done or locked."""
    held_until: int = 0
    pinned: bool = False
    in_balance: bool = True
    broken_down: bool = False
    place_unconfirmed: bool = False
    cause: str = ""
    """The last event that forced a change on it."""
    stops_named: int = 0
    base: str = ""
    """Its vehicle's home, if it begins elsewhere."""
    named_at: int = 0
    """When it was first published, if an event brought it about."""

    @property
    def home(self) -> str:
        return self.base or self.stops[0].site

    @property
    def begins(self) -> int:
        return self.stops[0].start

    @property
    def ends(self) -> int:
        return self.stops[-1].depart

    @property
    def is_finished(self) -> bool:
        return self.done == len(self.stops)

    @property
    def is_free(self) -> bool:
        return not (self.locked or self.pinned)

    @property
    def is_open(self) -> bool:
        """Whether a planner may still add work to it."""
        return not self.pinned and self.locked < len(self.stops)

    def copy(self, stops: list[Stop] | None = None) -> "Route":
        return replace(self, stops=[stop.copy() for stop in (self.stops if stops is None else stops)])

    @property
    def rests(self) -> list[Rest]:
        return [rest for stop in self.stops for rest in (*stop.road_rests, *stop.dock_rests)]

    def carried(self, first: int = 0) -> Counter[str]:
        """What it loads from that stop on."""
        total: Counter[str] = Counter()
        for stop in self.stops[first:]:
            total.update(stop.load)
        return total

    def aboard(self, stops_served: int) -> Moves:
        moves: Moves = {}
        for stop in self.stops[:stops_served]:
            for name, quantity in stop.unload.items():
                if (left := moves.pop(name, 0) - quantity) > 0:
                    moves[name] = left
            for name, quantity in stop.load.items():
                moves[name] = moves.get(name, 0) + quantity
        return moves

    def work(self) -> list[tuple[str, Moves, Moves, int]]:
        """What a driver is asked to do, without the times."""
        return [(stop.site, stop.load, stop.unload, stop.empties) for stop in self.stops]


class Slot(NamedTuple):
    vehicle: str
    start: int


@dataclass(frozen=True, slots=True)
class StandingWeek:
    """Which truck runs each unit of each weekly order, and when it leaves in the fleet's week number `week`."""

    slots: dict[str, list[Slot]] = field(default_factory=dict)
    week: int = 0
    fewest_trucks: int = 0
    """A proven bound; zero once the orders have changed."""

    def without(self, order: str) -> "StandingWeek":
        return StandingWeek({name: slots for name, slots in self.slots.items() if name != order}, self.week)

    def first_unopened(self, calendar: Calendar, weeks_opened: int) -> dict[str, int]:
        """When each truck leaves on its first job of the weeks that are not yet planned."""
        firsts: dict[str, int] = {}
        for slot in (slot for slots in self.slots.values() for slot in slots):
            firsts[slot.vehicle] = min(slot.start, firsts.get(slot.vehicle, NEVER))
        return {name: calendar.later(start, (weeks_opened - self.week) * WEEK) for name, start in firsts.items()}

    def trucks(self) -> set[str]:
        return {slot.vehicle for slots in self.slots.values() for slot in slots}
