"""VRPLIB and Solomon instances as local fleets, and plans as their solutions."""

import re
import warnings
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from schemas import limits
from schemas.faults import BadInput, InputFault, shown
from schemas.fleet import Fleet
from schemas.formats.reading import File, Reading, fleet_id_from, listed
from schemas.plan import Plan

_START = datetime.fromisoformat("2000-01-01T00:00:00Z")
_A_UNIT_A_MINUTE = 60
_USED = {
    *("name", "comment", "type", "dimension", "capacity", "vehicles", "distance", "depot", "demand", "backhaul"),
    *("node_coord", "edge_weight", "edge_weight_type", "edge_weight_format", "service_time", "time_window"),
}
_SOLOMON_HEADER_LINES, _SOLOMON_COLUMNS = 6, 7


def is_instance(text: str) -> bool:
    return _is_solomon(text) or bool(re.search(r"(?m)^[ \t]*(NODE_COORD|EDGE_WEIGHT|DEMAND)_SECTION", text[:10_000]))


def instance_document(file: File, text: str, reading: Reading) -> dict[str, Any]:
    """Sites are numbered as in a solution file: the first node is 0."""
    from vrplib.parse import parse_solomon, parse_vrplib

    lines = [(number, line.split()) for number, line in enumerate(text.split("\n"), 1)]
    lines = [(number, words) for number, words in lines if words and not words[0].startswith("#")]
    if sum(len(words) for _, words in lines) > limits.MAX_CELLS:
        raise _fault("", f"has more than {limits.MAX_CELLS:,} numbers")
    if not is_instance(text):
        raise _fault("", "has no NODE_COORD_SECTION or EDGE_WEIGHT_SECTION" if lines else "is empty")
    is_solomon = _is_solomon(text)
    (_check_solomon if is_solomon else _check_sections)(lines)
    # The parser stops at any line with these letters in it, even a name.
    text = re.sub(r"(?m)^[ \t]*(NAME|COMMENT)[ \t]*:.*(EOF|_SECTION).*$", "", text)
    try:
        with warnings.catch_warnings(action="ignore"):
            instance = (parse_solomon if is_solomon else parse_vrplib)(text, compute_edge_weights=False)
            return _document(instance, file, reading)
    except BadInput:
        raise
    except (ArithmeticError, AttributeError, LookupError, RuntimeError, TypeError, ValueError) as error:
        raise _fault("", f"is not a {'Solomon' if is_solomon else 'VRPLIB'} instance: {str(error)[:200]}") from None


def write_solution(path: Path, fleet: Fleet, plan: Plan) -> None:
    """A site's number is its place in the fleet's list, from 0."""
    import vrplib

    numbers = {site.id: i for i, site in enumerate(fleet.sites)}
    routes = [[numbers[stop.site] for stop in route.stops[1:-1]] for route in plan.routes]
    figures: dict[str, object] = {"Cost": f"{plan.summary.distance:.12g}"}
    if plan.unassigned:
        figures["Unassigned"] = " ".join(entry.order for entry in plan.unassigned)
    vrplib.write_solution(path, [route for route in routes if route], figures)


def _is_solomon(text: str) -> bool:
    return bool(re.search(r"VEHICLE\s+NUMBER\s+CAPACITY", text[:2_000]))


def _fault(place: str, cause: str) -> BadInput:
    return BadInput([InputFault(place, cause)])


def _check_solomon(lines: list[tuple[int, list[str]]]) -> None:
    """The parser would read anything else as -1."""
    for number, words in lines[_SOLOMON_HEADER_LINES:]:
        if len(words) != _SOLOMON_COLUMNS or not all(re.fullmatch(r"-?[0-9]{1,9}", word) for word in words):
            raise _fault(f"line {number}", f"should hold {_SOLOMON_COLUMNS} whole numbers")


def _check_sections(lines: list[tuple[int, list[str]]]) -> None:
    """The parser takes nodes in the order of their lines, whatever their numbers."""
    section, previous = "", None
    for number, words in lines:
        if words[0] == "EOF":
            return
        if "_SECTION" in words[0]:
            section, previous = words[0].removesuffix(":"), None
        elif section and ":" not in "".join(words):
            if odd := next((word for word in words if not re.fullmatch(r"[-+]?[0-9.]+([eE][-+]?[0-9]+)?", word)), None):
                raise _fault(f"line {number}", f"{shown(odd)} is not a number")
            if section.removesuffix("_SECTION").lower() in _USED - {"depot", "edge_weight"}:
                node = int(words[0]) if words[0].isdigit() and len(words[0]) < 9 else None
                if node is None or previous not in (None, node - 1):
                    raise _fault(f"line {number}", f"the nodes of {section} should be numbered in order")
                previous = node


def _document(instance: dict[str, Any], file: File, reading: Reading) -> dict[str, Any]:
    size = len(instance["node_coord"] if "node_coord" in instance else instance["edge_weight"])
    if size > limits.MAX_SITES or instance.get("dimension", size) != size:
        raise _fault("DIMENSION", f"the file has {size:,} nodes; it should match, and be at most {limits.MAX_SITES:,}")
    if unused := [name.upper() for name in instance if name not in _USED]:
        reading.note(file.name, f"not used: {listed(unused)}")
    if len(depots := list(instance.get("depot", [0]))) != 1 or not 0 <= depots[0] < size:
        raise _fault("DEPOT_SECTION", "should name one node, as a local fleet has one depot")
    depot = int(depots[0])
    points, windows = _by_node(instance, "node_coord", size), _by_node(instance, "time_window", size)
    demands, backhauls = _by_node(instance, "demand", size), _by_node(instance, "backhaul", size)
    services = _by_node(instance, "service_time", size)
    sites: list[dict[str, Any]] = [{"id": str(i)} for i in range(size)]
    orders = []
    for i, site in enumerate(sites):
        site |= {"x": points[i][0], "y": points[i][1]} if points else {}
        if i == depot:
            continue
        site |= {"service_minutes": services[i]} if services else {}
        delivered, collected = demands[i] if demands else 0, backhauls[i] if backhauls else 0
        window = [_moment(minutes) for minutes in windows[i]] if windows else None
        if delivered or not collected:
            orders.append({"id": str(i), "to": str(i), "weight": delivered, "delivery_window": window})
        if collected:
            orders.append({"id": f"from-{i}", "from": str(i), "weight": collected, "pickup_window": window})
    if backhauls:
        reading.note(file.name, "pickups and deliveries may come in any order on a route")
    opens, closes = windows[depot] if windows else (0, limits.MAX_MINUTES)
    route_limit = "max_route_minutes" if services and any(services) else "max_route_distance"
    document = {
        "id": fleet_id_from(str(instance.get("name", file.stem))),
        "mode": "local",
        "timezone": "UTC",
        "start": _moment(opens),
        "end": _moment(closes),
        "clock": "events",
        "depot": str(depot),
        "sites": sites,
        "travel": _travel(instance, size, reading),
        "rules": {
            "speed": _A_UNIT_A_MINUTE,
            "max_weight": instance.get("capacity"),
            route_limit: instance.get("distance"),
        },
        "orders": orders,
    }
    if "vehicles" in instance:
        document["vehicles"] = [{"id": f"V{i + 1}"} for i in range(min(instance["vehicles"], size))]
    return document


def _by_node(instance: dict[str, Any], name: str, size: int) -> list[Any]:
    if name not in instance:
        return []
    values = instance[name].tolist() if hasattr(instance[name], "tolist") else instance[name]
    values = values if isinstance(values, list) else [values] * size
    if len(values) != size:
        raise _fault(f"{name.upper()}_SECTION", f"has {len(values):,} lines for {size:,} nodes")
    return list(values)


def _travel(instance: dict[str, Any], size: int, reading: Reading) -> dict[str, Any]:
    from vrplib.parse.parse_distances import parse_distances

    kind = instance.get("edge_weight_type", "EUC_2D")
    if "edge_weight" not in instance and kind == "EUC_2D":
        # Published solutions round distances, except those for instances with time windows.
        usual = "none" if "time_window" in instance else "nearest"
        return {"rounding": "nearest"} if reading.options.get("rounding", usual) == "nearest" else {}
    if size * size > limits.MAX_CELLS:
        raise _fault("EDGE_WEIGHT_TYPE", f"{shown(kind)} needs a matrix, and {size:,} nodes are too many for one")
    matrix = instance["edge_weight"] if "edge_weight" in instance else parse_distances([], **instance)
    return {"sites": [str(i) for i in range(size)], "distance": matrix.tolist()}


def _moment(minutes: float) -> str:
    return (_START + timedelta(minutes=min(minutes, limits.MAX_MINUTES))).isoformat()
