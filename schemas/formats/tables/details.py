"""Columns that add to a row once its table is known. They take only what `headings` leaves, and never decide a kind."""

import re
from collections.abc import Sequence

from schemas.formats.reading import folded
from schemas.formats.tables.headings import joined, keys_of, unit_in
from schemas.formats.tables.numbers import UNITS

_NOTES = "notes, note, comments, comment, remarks, instructions"
_CONTACT = {
    "address": "address, street address, street, address 1, address line 1, full address, delivery address",
    "phone": f"phone, telephone, tel, {joined('phone, telephone', 'number, no')}, contact phone, contact number",
}
_FREIGHT = {
    "size": "size, sizes",
    "priority": "priority, prio",
    "grace_minutes": "grace minutes, grace, grace period, grace time, late allowance",
    "outsource_cost": f"outsource cost, {joined('outsource, outsourcing, broker, subcontract', 'cost, price, rate')}",
    "references": "references, refs",
    "pickup_minutes": f"{joined('pickup, pickup time, loading, load', 'minutes, min, mins')}, loading time",
    "delivery_minutes": f"{joined('delivery, delivery time, unloading, unload', 'minutes, min, mins')}, unloading time",
}
_ORDER = {
    **_FREIGHT,
    "customer": "customer, customer name, client, client name, bill to, account, account name",
    "notes": f"{_NOTES}, {joined('order, delivery, driver, special', 'notes, instructions')}",
}
_HOURS = joined("opening, receiving, dock, business, open, operating, site, store, shipping", "hours")
_FIELDS = {
    "sites": {
        "hours": f"hours, {_HOURS}, hours of operation",
        "days": "days, open days, days open, opening days, receiving days",
        "timezone": "timezone, tz",
        **_CONTACT,
        "notes": f"{_NOTES}, {joined('site, delivery, driver, special', 'notes, instructions')}, directions",
        **_FREIGHT,
    },
    "orders": {**_ORDER, "via": "via, via stops, via sites, stops on the way", **_CONTACT},
    "schedule": {**_ORDER, **_CONTACT},
    "vehicles": {
        "max_weight": "max weight, payload, max payload, weight limit, weight capacity, capacity weight",
        "capacity": "capacity",
        "max_route_distance": joined("max route, max trip, max", "distance, miles, km"),
        "max_route_minutes": joined("max route, max trip", "minutes, time, hours, duration"),
        "trailers_per_tractor": "trailers per tractor, max trailers",
        "cost_per_distance": f"{joined('cost per, cost', 'distance, mile, mi, km')}, cpm",
        "fixed_cost": "fixed cost, cost per day, daily cost, day rate",
        "cost_per_hour": "cost per hour, cost per hr, cost hour, cost hr, hourly cost, hourly rate",
        "hours": f"hours, {joined('working, work, shift, operating', 'hours')}, availability",
        "opens": "shift start, shift starts, start time",
        "closes": "shift end, shift ends, end time",
        "days": "days, working days, work days",
        "off": "off, days off, day off, off days, dates off, time off, unavailable",
    },
}
_SIZES = {
    "pallets": "pallets, pallet, plts, skids, pallet spaces, pallet positions, pallet count",
    "cube": "cube, cubes, cubic feet, cu ft, ft3, cbm, m3, cubic meters, cubic metres",
    "volume": "volume, vol",
    "cases": "cases, cartons",
    "pieces": "pieces, pcs",
    "linear_feet": "linear feet, linear ft, lin ft",
    "loading_metres": "loading metres, loading meters, ldm",
    "gallons": "gallons, gal",
    "litres": "litres, liters",
}
_REFERENCES = {
    "PO": "po, purchase order, customer po",
    "BOL": "bol, bl, bill of lading",
    "PRO": "pro",
    "SO": "so, sales order",
    "Invoice": "invoice",
    "Ref": "ref, reference, customer ref, customer reference",
}
_VOLUME_UNITS = {"cubic feet": "cuft|ft3|cubicf", "cubic metres": "cbm|m3|cubicm"}
_SPAN_OR_DAYS = re.compile(r"\d.*(-|\u2013|to ).*\d|24/7|^(mo|m-f|tu|we|th|fr|sa|su|daily|off|closed)", re.IGNORECASE)
# Other things go by these headings too: a Size may be Large, and Hours may be 40. One cell must show the form.
_TELLING_CELLS = {
    "size": re.compile(r"[=:] ?\d|\d ?(pallet|cube|skid)", re.IGNORECASE),
    "hours": re.compile(r"[^\d.,: ]"),
    "availability": _SPAN_OR_DAYS,
    "days": _SPAN_OR_DAYS,
}
_NAMED = re.compile(r"(?:rules\.)?(size|capacity|ref|references?) ?[_.:] ?(.*\w.*)", re.IGNORECASE)
_SIZE_HEADING = re.compile(r"(?:(?:no|num|number)of|total|size)?(.+?)(?:qty)?")
_CAPACITY_HEADING = re.compile(r"(?:max(?:imum)?|(?:truck|vehicle)?capacity(?:in)?)?(.+?)(?:capacity|limit)?")


def _by_spelling(names: dict[str, str], endings: str = "") -> dict[str, str]:
    return {folded(each): name for name, texts in names.items() for each in joined(texts, endings).split(",")}


DETAILS = {kind: _by_spelling(fields) for kind, fields in _FIELDS.items()}
DETAILS["lanes"] = DETAILS["orders"]
TEXT_DETAILS = "address", "phone", "notes", "customer", "references"
_SIZE_SPELLED, _REFERENCE_SPELLED = _by_spelling(_SIZES), _by_spelling(_REFERENCES, ", no, number, nr, num")


def detail_named(heading: str, kind: str, cells: Sequence[str]) -> str | None:
    """A field, or one of its names, as in `size.pallets`, `capacity.cube` and `references.PO`."""
    if kind not in DETAILS:
        return None
    if kind == "vehicles" and (size := capacity_named(heading)):
        return f"capacity.{size}"
    if kind != "vehicles" and (named := _of_an_order(heading)):
        return named
    field = next((DETAILS[kind][key] for key in keys_of(heading) if key in DETAILS[kind]), None)
    telling = None if (kind, field) == ("sites", "hours") else _TELLING_CELLS.get(folded(heading))
    return None if telling and cells and not any(telling.search(cell[:200]) for cell in cells) else field


def capacity_named(heading: str) -> str | None:
    if (found := _NAMED.fullmatch(heading)) and found[1].lower() == "capacity":
        name = _unbracketed(found[2])
        return None if name.lower() in (*UNITS, "weight") else name
    return _size_in(heading, _CAPACITY_HEADING)


def size_key(name: str) -> str:
    """The same for two names of one measure."""
    key = _SIZE_SPELLED.get(folded(name), folded(name))
    return "cube" if key == "volume" else key


def volume_unit_in(heading: str) -> str | None:
    return next((unit for unit, marks in _VOLUME_UNITS.items() if re.search(marks, folded(heading))), None)


def _of_an_order(heading: str) -> str | None:
    found = _NAMED.fullmatch(heading)
    if found and found[1].lower() == "size":
        return f"size.{_unbracketed(found[2])}"
    if reference := next((_REFERENCE_SPELLED[key] for key in keys_of(heading) if key in _REFERENCE_SPELLED), None):
        return f"references.{reference}"
    if found and found[1].lower() != "capacity":
        return f"references.{found[2]}"
    # Volume (lb) is a weight.
    size = None if unit_in(heading) else _size_in(heading, _SIZE_HEADING)
    return size and f"size.{size}"


def _size_in(heading: str, form: re.Pattern[str]) -> str | None:
    cores = (found[1] for key in keys_of(heading) if (found := form.fullmatch(key)))
    return next((_SIZE_SPELLED[core] for core in cores if core in _SIZE_SPELLED), None)


def _unbracketed(name: str) -> str:
    return re.sub(r" ?[(\[].*", "", name) or name
