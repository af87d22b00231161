"""What people call their sheets and columns. Of two headings for one field, the earlier here is used."""

import re
from functools import lru_cache

from schemas.formats.reading import folded
from schemas.formats.tables.numbers import UNITS

_SITE = "site, terminal, location, customer, cust, stop, facility, store, place, node, city"
_FROM = "from, origin, orig, source, shipper, ship from, pickup location, pickup site"
_TO = "to, destination, dest, consignee, ship to, deliver to, delivery location, delivery site"
_OPENS = "opens, open, earliest, from, start, window start, window open, window opens, window from, after"
_CLOSES = "closes, close, latest, until, to, end, window end, window close, window closes, window to, by, before"
_DISTANCE = "distance, dist, miles, mileage, mi, km, kilometers, kilometres"


def joined(firsts: str, seconds: str) -> str:
    return ", ".join(f"{first} {second}" for second in seconds.split(",") for first in firsts.split(","))


def _identified(names: str) -> str:
    return f"{joined(names, 'id, code, no, number, nr')}, {names}"


def _window_of(side: str, names: str) -> dict[str, str]:
    return {
        f"{side}_window": joined(names, "window, time window, time, appointment, appt, at, hours, date time"),
        f"{side}_opens": f"{joined(names, _OPENS)}, {joined('earliest', names)}",
        f"{side}_closes": f"{joined(names, f'{_CLOSES}, deadline')}, {joined('latest', names)}",
        f"{side}_date": joined(names, "date, day"),
    }


def _moment_of(name: str, names: str) -> dict[str, str]:
    return {name: f"{joined(names, 'time, hour, at')}, {names}", f"{name}_day": joined(names, "day")}


def _with_dates(fields: dict[str, str]) -> dict[str, str]:
    """Either end of a window may take two columns, such as Ready date and Ready time."""
    ends = {name: names for name, names in fields.items() if name.endswith(("opens", "closes", "ready", "due"))}
    times = {name: f"{names}, {joined(names, 'time, date')}" for name, names in ends.items()}
    return fields | times | {f"{name}_date": joined(names, "date, day") for name, names in ends.items()}


def _clock(name: str, names: str) -> dict[str, str]:
    named = f"{names}, {joined(names, 'time, hours, hrs, minutes, mins')}"
    left = f"{joined(named, 'left, remaining, available')}, {joined('remaining, available', named)}"
    return {name: f"{left}, {joined(names, 'clock')}, {joined('clock, clocks', names)}, {name}, {name} time"}


CLOCKS = "drive", "shift", "break", "cycle"
HOURS_OF_SERVICE = "hours of service, hos, hos rule, hos ruleset, hours rule, hours of service rule, ruleset"
_NEEDS = {"needs": f"needs, requires, {joined('equipment, features', 'needed, required')}, required equipment"}
_CUSTOMER = _identified("customer, cust, site, stop, terminal, location, store")
_POINT = {
    "lat": "lat, latitude",
    "lon": "lon, longitude, long, lng",
    "x": "x, x coord, x coordinate",
    "y": "y, y coord, y coordinate",
    "zip": "zip, zip code, postal code, postcode, zip 5",
    "service_minutes": "service minutes, service time, service, dwell, dwell time, stop time, unload time",
}
_EXCLUSION = "exclusion, exclusions, exclusion period, exclusion periods, blackout"
_WINDOW = _with_dates(
    {
        "window": "window, time window, hours, opening hours, appointment",
        "opens": "opens, open, earliest, window start, window open, window opens, open time, opening time, tw start",
        "closes": "closes, close, latest, window end, window close, window closes, close time, closing time, tw end",
        "ready": "ready, ready time, ready at, available, available from",
        "due": "due, due time, due by, deadline",
        "date": "date, day",
        **_window_of("pickup", "pickup, pu, collection, collect, ship"),
        **_window_of("delivery", "delivery, deliver, del, drop"),
        "no_delivery": f"no delivery, {_EXCLUSION}, {joined('delivery', _EXCLUSION)}, closed",
    }
)
_LOADS = "trailers, loads, truckloads"
_QUANTITY = f"quantity, qty, {_LOADS}, count, {joined(_LOADS, 'per week, week, wk, per day, day')}, weekly loads"
_AMOUNTS = "trailers, weight, qty"
_WEIGHT = "weight, wt, demand, gross weight, lb, lbs, pounds, kg"
_STATUS = {"status": "status, order status, load status"}
_ENDS = {
    "from": f"{_identified(_FROM)}, {joined('from, origin, orig', _SITE)}, pickup city, shipper city",
    "to": f"{_identified(_TO)}, {joined('to, destination, dest', _SITE)}, delivery city, consignee city",
    "from_state": joined("from, origin, orig, pickup, shipper", "state, st"),
    "to_state": joined("to, destination, dest, delivery, consignee", "state, st"),
}

FIELDS = {
    "sites": {
        "id": f"id, code, {_identified(_SITE)}, name, {joined(_SITE, 'name')}",
        "name": f"name, {joined(_SITE, 'name')}, description, {_SITE}",
        "type": "type, kind, role, site type, depot, is depot, hub, is hub",
        **_POINT,
        "deliveries": f"deliveries, delivery, deliver, drops, drop offs, to deliver, from hub, from depot, "
        f"{joined('delivery, inbound', _AMOUNTS)}, inbound",
        "pickups": f"pickups, pickup, collections, to pick up, to hub, to depot, "
        f"{joined('pickup, outbound', _AMOUNTS)}, outbound",
        "weight": _WEIGHT,
        **_NEEDS,
        **_STATUS,
        **_WINDOW,
    },
    "orders": {
        "id": f"id, {_identified('order, shipment, job, pro, load')}, reference, ref",
        **_ENDS,
        "from": f"{_ENDS['from']}, pickup",
        "to": f"{_ENDS['to']}, delivery, {_CUSTOMER}",
        "type": "type, kind, order type, stop type, job type, activity, pickup delivery, pickup or delivery, p d",
        **_STATUS,
        "quantity": f"{_QUANTITY}, {joined('no of, number of, of, no, num', _LOADS)}, load count",
        "weight": _WEIGHT,
        **_NEEDS,
        **_WINDOW,
        # Where other columns name the two ends, these words alone head their times.
        "pickup_window": f"{_WINDOW['pickup_window']}, pickup",
        "delivery_window": f"{_WINDOW['delivery_window']}, delivery",
        "repeat": "repeat, repeats, recurring, frequency, weekly",
        "revenue": "revenue, rate, price, pay",
        "answer_by": "answer by, respond by, reply by, expires",
        "time": "requested at, received at, event time",
        "from_zip": joined("from, origin, pickup, shipper", "zip, zip code"),
        "to_zip": joined("to, destination, dest, delivery, consignee", "zip, zip code"),
        **_POINT,
    },
    "lanes": {
        **_ENDS,
        **_STATUS,
        "distance": _DISTANCE,
        "minutes": f"minutes, min, {joined('drive, driving, travel, transit', 'time,')}, time, duration, hours, hrs",
        "both_ways": "both ways, two way, bidirectional, symmetric",
        "one_way": "one way",
    },
    "vehicles": {
        "id": f"id, {_identified('vehicle, truck, tractor, unit, van')}, name",
        "home": "home, base, domicile, depot, home terminal, home site, home base, terminal",
        "driver": "driver, driver name, operator, name",
        "capacity": "capacity, max weight, payload, max payload, weight limit",
        "features": "features, equipment, equipment type, trailer type, capabilities",
        "at": f"at, starts at, now at, stands at, {joined('current, start, starting', 'location, site')}",
        "returns": f"returns, {joined('returns, return', 'home, to base, to depot')}",
        "max_routes": "max routes, max trips",
        "hours_of_service": f"{HOURS_OF_SERVICE}, cycle rule",
        "team": "team, is team, team drivers, team driving, solo or team, solo team, team solo",
        **_clock("drive", "drive, driving"),
        **_clock("shift", "shift, duty, on duty"),
        "break": f"{joined('until, time until, time till, time to', 'break')}, {_clock('break', 'break')['break']}",
        **_clock("cycle", "cycle"),
        **_STATUS,
    },
    "schedule": {
        "id": f"id, {_identified('job, order, run, trip')}",
        "to": f"{_identified(_TO)}, customer",
        **_moment_of("departure", "departure, depart, departs, dep, leave, leaves"),
        "departure_day": f"{joined('departure, depart, departs, dep, leave, leaves', 'day')}, day, weekday",
        **_moment_of("delivery", "delivery, deliver, delivers, del, arrival, arrive"),
        **_moment_of("return", "return, returns, ret, back"),
        "distance": f"{joined('round trip, total, rt', _DISTANCE)}, {_DISTANCE}, round trip",
        "one_way_distance": joined("one way", _DISTANCE),
        "window": "window, time window, time windows, delivery window, flexibility",
        "no_delivery": _WINDOW["no_delivery"],
        "quantity": _QUANTITY,
        **_STATUS,
        "weight": _WEIGHT,
        **_NEEDS,
        **_POINT,
    },
    "via": {
        "order": f"{_identified('order, shipment, job, pro, load')}, reference, ref",
        "sequence": "sequence, seq, stop sequence, stop seq, stop no, stop number",
        "site": f"via, via site, {_identified(_SITE)}, {joined(_SITE, 'name')}",
        "minutes": f"minutes, min, mins, stop minutes, duration, {_POINT['service_minutes']}",
        **{name: _WINDOW[name] for name in _WINDOW if name.startswith(("window", "opens", "closes", "date"))},
    },
}
TIME_FIELDS = {*_WINDOW, "answer_by", "time"}
NUMBER_FIELDS = {
    *("lat", "lon", "x", "y", "service_minutes", "deliveries", "pickups", "weight", "quantity", "revenue"),
    *("distance", "one_way_distance", "minutes", "capacity", "max_routes", *CLOCKS),
}

# The first kind with a word in the sheet's name is taken, so "Load matrix" is loads and "Site distances" distances.
_NAMED_KINDS = {
    "ignore": "readme notes help instructions legend",
    "settings": "settings setting rules parameters config options",
    "minutes": "minutes time times durations hours",
    "distances": "distance distances miles mileage mileages km kilometers kilometres roads travel",
    "loads": "loads load flows flow volumes truckloads",
    "lanes": "lanes",
    "schedule": "schedule week weekly",
    "orders": "orders order shipments jobs backhauls offers pickups deliveries",
    "sites": "sites site terminals terminal locations customers stops",
    "vehicles": "vehicles vehicle trucks tractors drivers vans",
}
KINDS = (*_NAMED_KINDS, "via")
# Less their unit, these would head an order's site, its window or its id.
STOP_MINUTES = re.compile(r"(pickup|delivery|load)(time)?min(ute)?s?")

SPELLINGS = {
    kind: {field: list(dict.fromkeys(map(folded, names.split(",")))) for field, names in fields.items()}
    for kind, fields in FIELDS.items()
}


def words_of(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", text[:200]).lower())


def kind_named_by(text: str) -> str | None:
    words = set(words_of(text))
    return next((kind for kind, names in _NAMED_KINDS.items() if words.intersection(names.split())), None)


def unit_in(heading: str) -> str | None:
    words = words_of(heading.replace("km/h", "kph").replace("(t)", " tonnes"))
    return next((UNITS[word] for word in reversed(words) if word in UNITS), None)


@lru_cache(4096)
def keys_of(heading: str) -> tuple[str, ...]:
    """The heading as it stands, without a remark in brackets, and without a unit at its end."""
    bare = re.sub(r"[(\[].*", "", heading[:200])
    words = words_of(bare)
    without_unit = words[: -2 if words[-2:-1] == ["in"] else -1] if words and words[-1] in UNITS else []
    return tuple(filter(None, (folded(heading), folded(bare), folded("".join(without_unit)))))
