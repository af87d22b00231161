"""Whether the parts of a fleet, and the events sent to it, agree with each other."""

import math
from collections.abc import Collection, Iterable, Iterator, Sequence
from statistics import median

from schemas import events, limits
from schemas.faults import InputFault, shown
from schemas.fleet import Fleet, Vehicle
from schemas.hours import LAWS, Clocks, HoursRule
from schemas.opening_hours import lacks_holidays
from schemas.orders import Order, OrderTerms
from schemas.places import Lane, Position, Site
from schemas.zone_places import place_of_zone

_FAR_DEGREES = 10

Faults = Iterator[InputFault]


def fleet_faults(fleet: Fleet) -> Faults:
    sites = {site.id for site in fleet.sites}
    yield from _repeats("sites[{}].id", [site.id for site in fleet.sites])
    yield from _repeats("vehicles[{}].id", [vehicle.id for vehicle in fleet.vehicles or []])
    yield from _repeats("orders[{}].id", [order.id for order in fleet.orders])
    yield from _unknown_site("depot", fleet.depot, sites)
    if fleet.depot is None and fleet.mode != "truckload":
        yield InputFault("depot", f"is required in a {fleet.mode} fleet")
    if fleet.end and fleet.end <= fleet.start:
        yield InputFault("end", f"{fleet.end.isoformat()} is not after start, {fleet.start.isoformat()}")
    for i, home in enumerate(fleet.rules.homes):
        yield from _unknown_site(f"rules.homes[{i}]", home, sites)
    yield from _depot_faults(fleet, sites)
    for i, vehicle in enumerate(fleet.vehicles or []):
        yield from _within(f"vehicles[{i}]", _vehicle_faults(vehicle, fleet, sites))
    weekly = {order.id for order in fleet.orders if order.repeat}
    for i, order in enumerate(fleet.orders):
        yield from _within(f"orders[{i}]", _order_faults(order, fleet, sites))
        if order.id.rpartition("@")[0] in weekly:
            yield InputFault(f"orders[{i}].id", f"{shown(order.id)} has the form of a weekly order's occurrence")
    if (total := sum(order.quantity for order in fleet.orders)) > limits.MAX_TOTAL_QUANTITY:
        yield InputFault("orders", f"quantities add up to {total}; the limit is {limits.MAX_TOTAL_QUANTITY}")
    centre = _centre(fleet)
    for i, site in enumerate(fleet.sites):
        yield from _swapped(f"sites[{i}]", site, centre)
        yield from _holiday_faults(f"sites[{i}].hours", site.hours, site, fleet)
    yield from _all_swapped(fleet, centre)
    yield from _travel_faults(fleet, sites)


def event_faults(event: events.Event, fleet: Fleet, sites: Collection[str], vehicles: Collection[str] | None) -> Faults:
    """`sites` and `vehicles` are the ids known before this event; with `None` any vehicle passes."""
    data = event.data
    if (vehicle := events.vehicle_named(event)) and vehicles is not None and vehicle not in vehicles:
        yield InputFault("data.vehicle", f"{shown(vehicle)} is not a vehicle of this fleet")
    if isinstance(event, events.ClockAdvanced) and event.time is None and fleet.clock == "events":
        yield InputFault("time", "is required to advance a fleet whose clock follows its events")
    match data:
        case Order():
            yield from _within("data", _order_faults(data, fleet, sites))
        case events.OrderChange():
            yield from _unknown_site("data.from", data.origin, sites)
            yield from _unknown_site("data.to", data.destination, sites)
            yield from _within("data", _via_faults(data, fleet, sites))
        case events.Breakdown():
            yield from _unknown_site("data.site", data.site, sites)
            if data.position:
                yield from _swapped("data.position", data.position, _centre(fleet))
            if data.until and event.time and data.until < event.time:
                yield InputFault("data.until", f"{data.until.isoformat()} is before the breakdown")
        case events.ClockReport():
            # The rule of a vehicle that an event added is known only when this one is applied.
            for listed in fleet.vehicles or []:
                if listed.id == data.vehicle:
                    rule = listed.hours_of_service or fleet.rules.hours_of_service
                    yield from _within("data", clock_faults(data.clocks, rule, listed.team))
        case Vehicle():
            yield from _within("data", _vehicle_faults(data, fleet, sites))
        case events.NewSite():
            yield from _new_site_faults(data, fleet, sites)


def _within(place: str, faults: Iterable[InputFault]) -> Faults:
    return (fault.within(place) for fault in faults)


def _repeats(place: str, names: Sequence[str]) -> Faults:
    first: dict[str, int] = {}
    for i, name in enumerate(names):
        if first.setdefault(name, i) != i:
            yield InputFault(place.format(i), f"{shown(name)} repeats {place.format(first[name])}")


def _unknown_site(place: str, site: str | None, sites: Collection[str]) -> Faults:
    if site is not None and site not in sites:
        yield InputFault(place, f"{shown(site)} is not a site of this fleet")


def _depot_faults(fleet: Fleet, sites: Collection[str]) -> Faults:
    yield from _repeats("depots[{}]", fleet.depots)
    for i, depot in enumerate(fleet.depots):
        yield from _unknown_site(f"depots[{i}]", depot, sites)
    if fleet.depots and fleet.mode != "local":
        yield InputFault("depots", f"belongs to a local fleet, and this one is {fleet.mode}")
    elif fleet.depots and fleet.depot and fleet.depot not in fleet.depots:
        yield InputFault("depots", f"should include the depot, {shown(fleet.depot)}")


def _holiday_faults(place: str, hours: str | None, site: Site | None, fleet: Fleet) -> Faults:
    if hours and lacks_holidays(hours, zone := site.zone_name(fleet.timezone) if site else fleet.timezone):
        yield InputFault(place, f"names public holidays (PH), and none are known for {zone}; write their dates")


def _via_faults(order: OrderTerms, fleet: Fleet, sites: Collection[str]) -> Faults:
    if order.via and fleet.mode != "truckload":
        yield InputFault(
            "via", f"belongs to a truckload fleet, and this one is {fleet.mode}; give an order for each stop"
        )
    for i, via in enumerate(order.via):
        yield from _unknown_site(f"via[{i}].site", via.site, sites)


def _vehicle_faults(vehicle: Vehicle, fleet: Fleet, sites: Collection[str]) -> Faults:
    if vehicle.hours:
        home = next((site for site in fleet.sites if site.id == (vehicle.home or fleet.depot)), None)
        yield from _holiday_faults("hours", vehicle.hours, home, fleet)
    yield from _unknown_site("home", vehicle.home, sites)
    yield from _unknown_site("at", vehicle.at, sites)
    rule = vehicle.hours_of_service or fleet.rules.hours_of_service
    if vehicle.team and rule == "eu":
        yield InputFault("team", "is planned only under the US rules, and this vehicle's hours_of_service is 'eu'")
    elif vehicle.clocks:
        yield from clock_faults(vehicle.clocks, rule, vehicle.team)


def clock_faults(clocks: Clocks, rule: HoursRule | None, team: bool) -> Faults:
    if rule is None:
        yield InputFault("clocks", f"need hours_of_service, in the rules or on the vehicle: one of {', '.join(LAWS)}")
        return
    law = LAWS[rule]
    for name, left, full in (
        ("drive", clocks.drive, law.drive),
        ("shift", clocks.shift, law.shift),
        ("break", clocks.until_break, law.until_break),
        ("cycle", clocks.cycle, law.cycle * (1 + team)),
    ):
        if left is not None and left > full:
            cause = f"{left:,.10g} is more than a full clock under {rule}, which is {full:,}; give the minutes left"
            yield InputFault(f"clocks.{name}", cause)


def _order_faults(order: Order, fleet: Fleet, sites: Collection[str]) -> Faults:
    yield from _unknown_site("from", order.origin, sites)
    yield from _unknown_site("to", order.destination, sites)
    yield from _via_faults(order, fleet, sites)
    origin, destination = order.origin or fleet.depot, order.destination or fleet.depot
    if origin is None or destination is None:
        yield InputFault("from" if origin is None else "to", "is required, as the fleet has no depot")
    elif origin == destination:
        yield InputFault("", f"goes from {shown(origin)} to the same site; `from` and `to` default to the depot")
    if order.answer_by and order.revenue is None:
        yield InputFault("answer_by", "belongs to an offer, which needs `revenue`")


def _centre(fleet: Fleet) -> tuple[float, float] | None:
    places = [(site.lat, site.lon) for site in fleet.sites if site.lat is not None and site.lon is not None]
    if len(places) < 3:
        return places[0] if places else None
    return median(lat for lat, _ in places), median(lon for _, lon in places)


def _swapped(place: str, point: Site | Position, centre: tuple[float, float] | None) -> Faults:
    if centre and point.lat is not None and point.lon is not None:
        as_given, swapped = math.dist((point.lat, point.lon), centre), math.dist((point.lon, point.lat), centre)
        if as_given > _FAR_DEGREES and swapped < as_given / 4:
            cause = f"lat {point.lat}, lon {point.lon} is far from the other sites: latitude and longitude look swapped"
            yield InputFault(place, cause)


def _all_swapped(fleet: Fleet, centre: tuple[float, float] | None) -> Faults:
    """Sites that are all swapped agree with each other, so only the time zone can tell."""
    if centre and (city := place_of_zone(fleet.timezone)):
        lat, lon = centre
        if math.dist((lon, lat), city) < _FAR_DEGREES and math.dist(centre, city) > 3 * _FAR_DEGREES:
            where = f"lie around lat {lat:g}, lon {lon:g}, far from {fleet.timezone}"
            yield InputFault("sites", f"{where}: latitude and longitude look swapped")


def _travel_faults(fleet: Fleet, sites: Collection[str]) -> Faults:
    travel = fleet.travel
    if travel.lanes is not None:
        yield from _lane_faults("travel.lanes", travel.lanes, sites)
    elif travel.sites is not None:
        yield from _repeats("travel.sites[{}]", travel.sites)
        for i, name in enumerate(travel.sites):
            yield from _unknown_site(f"travel.sites[{i}]", name, sites)
        for name in sorted(set(sites) - set(travel.sites)):
            yield InputFault("travel.sites", f"leaves out the site {shown(name)}")
        size = len(travel.sites)
        for name, matrix in ("distance", travel.distance), ("minutes", travel.minutes):
            if matrix is not None and len(matrix) != size:
                yield InputFault(f"travel.{name}", f"has {len(matrix)} rows for {size} sites")
            for i, row in enumerate(matrix or []):
                if len(row) != size:
                    yield InputFault(f"travel.{name}[{i}]", f"has {len(row)} entries for {size} sites")
    else:
        for i, site in enumerate(fleet.sites):
            yield from _unplaced(f"sites[{i}]", site, fleet)


def _unplaced(place: str, site: Site, fleet: Fleet) -> Faults:
    if all(other.x is not None for other in fleet.sites[:1]):
        if site.x is None:
            yield InputFault(place, "needs x and y like the first site, as no distances are given")
    elif site.lat is None:
        yield InputFault(place, "needs lat and lon, as no distances are given")


def _lane_faults(place: str, lanes: Sequence[Lane], sites: Collection[str]) -> Faults:
    first: dict[tuple[str, str], int] = {}
    for i, lane in enumerate(lanes):
        yield from _unknown_site(f"{place}[{i}].from", lane.origin, sites)
        yield from _unknown_site(f"{place}[{i}].to", lane.destination, sites)
        for direction in lane.directions():
            if first.setdefault(direction, i) != i:
                yield InputFault(f"{place}[{i}]", f"repeats {place}[{first[direction]}]")


def _new_site_faults(site: events.NewSite, fleet: Fleet, sites: Collection[str]) -> Faults:
    yield from _swapped("data", site, _centre(fleet))
    yield from _holiday_faults("data.hours", site.hours, site, fleet)
    yield from _lane_faults("data.lanes", site.lanes, {*sites, site.id})
    for i, lane in enumerate(site.lanes):
        if site.id not in (lane.origin, lane.destination):
            yield InputFault(f"data.lanes[{i}]", f"neither starts nor ends at the new site {shown(site.id)}")
    if fleet.travel.is_estimated and not site.lanes:
        yield from _unplaced("data", site, fleet)
    elif not site.lanes:
        yield InputFault("data.lanes", "is required, as this fleet's distances are given, not estimated")
