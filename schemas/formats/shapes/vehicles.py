"""A table of vehicles, with what each may carry, what it costs and when it works."""

from schemas.fleet import Vehicle
from schemas.formats.hours_text import NO_EXEMPTION, NO_RULE
from schemas.formats.shapes.clocks import ClockColumns, rule_in
from schemas.formats.shapes.days_off import WorkingTimes
from schemas.formats.shapes.parts import Document, Entry, Parts
from schemas.formats.shapes.sizes import may_be_a_weight, pairs_in
from schemas.formats.tables.grid import Cell, as_text
from schemas.formats.tables.headings import CLOCKS, keys_of
from schemas.formats.tables.numbers import flag
from schemas.formats.tables.table import Row, Table

_COSTS = "cost_per_distance", "fixed_cost", "cost_per_hour"


def read_vehicles(table: Table, parts: Parts, has_weight_setting: bool = False) -> None:
    # The distances are read by now, and a heading such as Cost per km must not change their unit.
    parts.reading.distance_unit = parts.reading.distance_unit or "mi"
    clocks, times = ClockColumns(table), WorkingTimes(table, parts)
    weight_field = _weight_field(table, parts, has_weight_setting)
    for row in table.rows:
        sites = {field: parts.site(name, row.place(field)) for field in ("home", "at") if (name := row.name(field))}
        rule = row.get("hours_of_service", rule_in)
        if rule == NO_RULE and parts.has_hours_rule:
            row.fault("hours_of_service", NO_EXEMPTION)
        vehicle = {
            "id": row.name("id"),
            **sites,
            "driver": row.name("driver"),
            "features": row.get("features", parts.features),
            "returns": row.get("returns", flag),
            "max_routes": row.get("max_routes", table.numbers.count),
            "hours_of_service": None if rule == NO_RULE else rule,
            "team": row.get("team", _is_team),
            "clocks": clocks.of(row),
            **_limits_and_costs(row, weight_field, parts),
            **times.of(row),
        }
        columns = {f"clocks.{clock}": clock for clock in CLOCKS} | {"clocks": next(filter(row.has, CLOCKS), "")}
        columns["max_weight"] = weight_field
        entry = Entry(vehicle, row.locator(columns), row.is_faulty or not all(sites.values()))
        if parts.check(Vehicle, entry):
            parts.vehicles.append(entry)


def note_costs(parts: Parts) -> bool:
    """Whether any vehicle states one."""
    for entry in parts.vehicles:
        if stated := [cost for cost in _COSTS if cost in entry.document]:
            cause = "states a cost, so plans minimize cost; --set minimize=distance keeps to distance"
            parts.reading.note(entry.locate(stated[0]), cause)
            return True
    return False


def share_least_weight(parts: Parts, rules: Document) -> None:
    """The least limit is the fleet's, so that a vehicle that states none is not taken to carry any weight."""
    limits = [entry.document.get("max_weight") for entry in parts.vehicles]
    if (least := min(filter(None, limits), default=None)) is None:
        return
    rules["max_weight"] = least
    if set(limits) != {least}:
        parts.reading.note("max_weight", f"is taken to be {least:g}, the least capacity, for vehicles that state none")
        return
    for entry in parts.vehicles:
        del entry.document["max_weight"]


def counts_weights_in(size: str, parts: Parts) -> bool:
    """Whether the orders' weights, which name no unit, are all that a capacity in this size can be set against."""
    orders = [entry.document for entry in parts.orders]
    has_size = any(parts.measures.known(size) in order.get("size", ()) for order in orders)
    return not (has_size or parts.reading.weight_unit) and any(order.get("weight") for order in orders)


def _weight_field(table: Table, parts: Parts, has_setting: bool) -> str:
    """The column that limits weight, or "". Outside a local fleet, a capacity without a unit may count trailers."""
    columns, field = table.columns, "max_weight"
    has_weights = any(cell != "" and not pairs_in(cell) for cell in table.cells(["capacity"]))
    if field in columns:
        table.note_unused(["capacity"] * has_weights, f"column {columns[field].heading} gives the weights")
    elif has_weights and (parts.mode == "local" or columns["capacity"].unit):
        field = "capacity"
    elif has_weights:
        table.note_unused(["capacity"], "if it is a weight, give its unit, as in Capacity (lb)")
    for column, size in table.names_of("capacity").items():
        is_open = field not in columns and parts.mode == "local" and not has_setting
        if is_open and may_be_a_weight(columns[column].heading) and counts_weights_in(size, parts):
            table.note(column, f"is taken as the limit on weight, as no order has a size in {size}")
            columns[field] = columns.pop(column)
    if has_setting and field in columns and "maxweight" not in keys_of(columns[field].heading):
        table.note_unused([field], "the setting max_weight holds for all vehicles; head it Max weight to overrule that")
        return ""
    return field


def _limits_and_costs(row: Row, weight_field: str, parts: Parts) -> Document:
    numbers = row.table.detail_numbers
    is_weight = weight_field != "capacity" or not pairs_in(row.cell("capacity"))
    return {
        # Lists of trucks have 0 for a capacity that nobody filled in.
        "max_weight": (is_weight and row.get(weight_field, numbers.weight)) or None,
        "capacity": parts.measures.of(row, "capacity"),
        "max_route_distance": row.get("max_route_distance", numbers.distance),
        "max_route_minutes": row.get("max_route_minutes", numbers.minutes),
        "trailers_per_tractor": row.get("trailers_per_tractor", numbers.count),
        "cost_per_distance": row.get("cost_per_distance", numbers.per_distance),
        "fixed_cost": row.get("fixed_cost", numbers.plain),
        "cost_per_hour": row.get("cost_per_hour", numbers.plain),
    }


def _is_team(cell: Cell, _: str | None) -> bool:
    word = as_text(cell).lower()
    return word == "team" or (word not in ("solo", "single") and flag(cell))
