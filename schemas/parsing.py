"""From JSON data to checked documents. Everything here raises `BadInput`."""

from contextlib import suppress
from difflib import get_close_matches
from typing import Any
from zoneinfo import ZoneInfo

from schemas import limits
from schemas.consistency import fleet_faults
from schemas.events import EVENT_MODELS, Event
from schemas.faults import BadInput, InputFault, refuse, shown, validated
from schemas.fleet import Fleet, Goal
from schemas.plan import Plan
from schemas.values import zone_named

_LIST_LIMITS = {"sites": limits.MAX_SITES, "vehicles": limits.MAX_VEHICLES, "orders": limits.MAX_ORDERS}


def parse_fleet(document: object) -> Fleet:
    fields = _object(document)
    refuse(
        InputFault(name, f"has {len(entries)} entries; the limit is {most}")
        for name, most in _LIST_LIMITS.items()
        if isinstance(entries := fields.get(name), list) and len(entries) > most
    )
    # A bad zone is reported on its own field, and not again on every time.
    zone = ZoneInfo("UTC")
    with suppress(ValueError):
        zone = zone_named(str(fields.get("timezone")))
    fleet = validated(Fleet, fields, {"zone": zone})
    refuse(fleet_faults(fleet))
    if (
        fleet.goal
        and "minimize" not in fleet.goal.model_fields_set
        and any(v.states_a_cost for v in fleet.vehicles or [])
    ):
        return fleet.model_copy(update={"goal": Goal(minimize="cost", limits=fleet.goal.limits)})
    return fleet


def parse_event(document: object, zone: ZoneInfo) -> Event:
    """Checks the shape alone; `schemas.consistency.event_faults` checks it against its fleet."""
    fields = _object(document)
    kind = fields.get("type")
    if kind is None:
        raise BadInput([InputFault("type", "is required")])
    if not isinstance(kind, str) or kind not in EVENT_MODELS:
        close = get_close_matches(str(kind)[:60], EVENT_MODELS, n=1)
        hint = f"did you mean {close[0]!r}?" if close else f"the types are {', '.join(EVENT_MODELS)}"
        raise BadInput([InputFault("type", f"{shown(kind)} is not an event type; {hint}")])
    return validated(EVENT_MODELS[kind], fields, {"zone": zone})


def parse_plan(document: object, zone: ZoneInfo) -> Plan:
    return validated(Plan, _object(document), {"zone": zone})


def _object(document: object) -> dict[str, Any]:
    if not isinstance(document, dict):
        raise BadInput([InputFault("", f"should be a JSON object, not {shown(document)}")])
    return document
