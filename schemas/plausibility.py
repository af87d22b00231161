"""What a fleet may state, and can hardly mean. Stored fleets must keep opening, so these are warnings, not faults."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from difflib import get_close_matches
from functools import lru_cache
from itertools import chain, islice
from statistics import median_low
from typing import NamedTuple, Protocol

from schemas.events import NewSite
from schemas.faults import shown
from schemas.fleet import Fleet
from schemas.opening_hours import open_spans
from schemas.places import Site
from schemas.plan import Notice
from schemas.road_doubts import MOST_OF_A_KIND, road_doubts

Point = tuple[float, float]

_EARTH_RADIUS = {"mi": 3959, "km": 6371}
# In radians: 3,000 miles are more than a continent's width, and 500 more than a local day's drive.
_CONTINENT, _REGION = 3000 / 3959, 500 / 3959
_FEWEST_FOR_A_CLUSTER = 4
_WEEK = 7 * 86_400


class Doubt(NamedTuple):
    code: str
    detail: str
    part: str
    """`sites`, `vehicles`, `orders` or `travel`."""
    names: tuple[str, ...]
    """The entry's id, or a leg's two ends."""
    field: str


class Load(Protocol):
    @property
    def size(self) -> Mapping[str, float]: ...


class Truck(Protocol):
    @property
    def capacity(self) -> Mapping[str, float] | Iterable[tuple[str, float]] | None: ...

    @property
    def hours(self) -> str | None: ...


def warnings_about(
    fleet: Fleet,
    added_sites: Sequence[NewSite] = (),
    orders: Mapping[str, Load] | None = None,
    vehicles: Mapping[str, Truck] | None = None,
) -> Iterator[Notice]:
    for doubt in doubts(fleet, added_sites, orders, vehicles):
        yield Notice(code=doubt.code, detail=doubt.detail, vehicle=doubt.names[0] if doubt.part == "vehicles" else None)


def doubts(
    fleet: Fleet,
    added_sites: Sequence[NewSite] = (),
    orders: Mapping[str, Load] | None = None,
    vehicles: Mapping[str, Truck] | None = None,
) -> Iterator[Doubt]:
    """`orders` and `vehicles` are by id, and the fleet's own unless they are given."""
    sites = [*fleet.sites, *added_sites]
    orders = {order.id: order for order in fleet.orders} if orders is None else orders
    vehicles = {vehicle.id: vehicle for vehicle in fleet.vehicles or []} if vehicles is None else vehicles
    yield from _few(chain(_off_the_map(fleet, sites), _off_the_plane(sites)))
    for code, detail, leg, figure in road_doubts(fleet.travel, added_sites):
        yield Doubt(code, detail, "travel", leg, figure)
    yield from _few(_misspelt_sizes(fleet, orders, vehicles))
    yield from _few(_never_open(fleet, sites, vehicles))


def _few(found: Iterator[Doubt]) -> list[Doubt]:
    first = list(islice(found, MOST_OF_A_KIND))
    if more := sum(1 for _ in found):
        first[-1] = first[-1]._replace(detail=f"{first[-1].detail} (and {more:,} more like it)")
    return first


def _off_the_map(fleet: Fleet, sites: Sequence[Site]) -> Iterator[Doubt]:
    points = {site.id: (site.lat, site.lon) for site in sites if site.lat is not None and site.lon is not None}

    def doubt(name: str, cause: str) -> Doubt:
        lat, lon = points[name]
        detail = f"{shown(name)} is at lat {lat:g}, lon {lon:g}, {cause}; correct its lat and lon"
        return Doubt("doubtful_position", detail, "sites", (name,), "lat")

    on_land = {name: point for name, point in points.items() if max(map(abs, point)) >= 1}
    for name in points:
        if name not in on_land:
            yield doubt(name, "in the ocean, where a failed look-up of an address puts it")
    if len(on_land) < 2:
        return
    # Of two sites, neither is the odd one, so the depot is trusted.
    centre = _middle(on_land) if len(on_land) > 2 else on_land.get(fleet.depot or "", next(iter(on_land.values())))
    arcs = {name: _arc(point, centre) for name, point in on_land.items()}
    spread = median_low(arcs.values())
    is_local = fleet.mode == "local" and len(arcs) >= _FEWEST_FOR_A_CLUSTER
    for name, arc in arcs.items():
        is_stray = arc > max(_REGION, 25 * spread) if is_local else False
        if is_stray or arc > max(_REGION if 0 in points[name] else _CONTINENT, 3 * spread):
            yield doubt(name, f"some {arc * _EARTH_RADIUS[fleet.units]:,.0f} {fleet.units} from the other sites")


def _off_the_plane(sites: Sequence[Site]) -> Iterator[Doubt]:
    points = {site.id: (site.x, site.y) for site in sites if site.x is not None and site.y is not None}
    if len(points) < _FEWEST_FOR_A_CLUSTER:
        return
    centre = _middle(points)
    radii = {name: math.dist(point, centre) for name, point in points.items()}
    furthest = max(5000, 50 * median_low(radii.values()))
    for name, (x, y) in points.items():
        if radii[name] > furthest:
            detail = f"{shown(name)} is at x {x:.10g}, y {y:.10g}, far from the other sites; correct its x and y"
            yield Doubt("doubtful_position", detail, "sites", (name,), "x")


def _middle(points: Mapping[str, Point]) -> Point:
    return median_low(a for a, _ in points.values()), median_low(b for _, b in points.values())


def _arc(here: Point, there: Point) -> float:
    lat, to_lat, turn = math.radians(here[0]), math.radians(there[0]), math.radians(here[1] - there[1])
    cosine = math.sin(lat) * math.sin(to_lat) + math.cos(lat) * math.cos(to_lat) * math.cos(turn)
    return math.acos(max(-1, min(1, cosine)))


def _misspelt_sizes(fleet: Fleet, orders: Mapping[str, Load], vehicles: Mapping[str, Truck]) -> Iterator[Doubt]:
    """A size that a capacity does not name is unlimited, so a slip on either side lifts the limit."""
    sized = {size: name for name, order in reversed(list(orders.items())) for size in order.size}
    held = {size: name for name, truck in reversed(list(vehicles.items())) for size in dict(truck.capacity or ())}
    limited = (*fleet.rules.capacity, *held)
    reported = set()
    for size, name in sized.items():
        if size not in limited and (meant := _nearly(size, limited)):
            reported.add(meant)
            detail = f"order {shown(name)} has the size {shown(size)}, which no capacity limits"
            yield Doubt("doubtful_size", f"{detail}; did you mean {shown(meant)}?", "orders", (name,), f"size.{size}")
    for size, name in held.items():
        if size not in sized and size not in reported and (meant := _nearly(size, tuple(sized))):
            detail = f"{shown(name)} has a capacity in {shown(size)}, which no order has; did you mean {shown(meant)}?"
            yield Doubt("doubtful_size", detail, "vehicles", (name,), f"capacity.{size}")


@lru_cache(1024)
def _nearly(name: str, others: tuple[str, ...]) -> str | None:
    # `tank 1` is no slip for `tank 2`. No fleet means more than a few names, and each pair takes time.
    digits = re.findall(r"\d", name)
    rivals = {other.casefold(): other for other in others[:50] if re.findall(r"\d", other) == digits}
    return next((rivals[close] for close in get_close_matches(name.casefold(), rivals, 1, 0.75)), None)


def _never_open(fleet: Fleet, sites: Sequence[Site], vehicles: Mapping[str, Truck]) -> Iterator[Doubt]:
    stated = [("sites", site.id, site.hours) for site in sites if site.hours]
    stated += [("vehicles", name, truck.hours) for name, truck in vehicles.items() if truck.hours]
    for part, name, hours in stated:
        if not _opens(hours, fleet.timezone, int(fleet.start.timestamp())):
            detail = f"{shown(name)} has the hours {shown(hours)}, which never open in the year from the fleet's start"
            yield Doubt("never_open", f"{detail}; correct them, or leave them out", part, (name,), "hours")


@lru_cache(2**13)
def _opens(hours: str, zone: str, start: int) -> bool:
    return any(open_spans(hours, zone, start, start + weeks * _WEEK) for weeks in (1, 53))
