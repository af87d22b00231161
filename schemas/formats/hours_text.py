"""Hours of service as people write them: a rule by any of its usual names, and a clock in hours and minutes."""

import re
from contextlib import suppress
from typing import Any

from schemas.faults import InputFault, refuse, shown
from schemas.formats.reading import folded
from schemas.hours import LAWS

NO_RULE = "none"
RULE_CHOICES = f"{', '.join(LAWS)} or {NO_RULE}"
NO_EXEMPTION = (
    "cannot exempt one vehicle from the fleet's rule; set none for the fleet, and name the rule on the others"
)

_US_WORDS = {"us", "usa", "fmcsa", "dot", "federal", "property", "h", "hr", "hrs", "hour", "hours", "d", "day", "days"}
_EU_WORDS = {"eu", "ec", "eg", "ce", "europe", "european", "union"}
_FILLERS = {"in", "rule", "rules", "cycle", "hos", "regulation", "reg", "no"}
_US_RULES = {"70 8": "us-70-8", "70": "us-70-8", "60 7": "us-60-7", "60": "us-60-7"}
_HOURS_AND_MINUTES = re.compile(r"([0-9]{1,4}):([0-5][0-9])")


def rule_named(text: str) -> str:
    """The rule's own name, or `NO_RULE`."""
    if folded(text) in (NO_RULE, "no", "off", "na", "exempt"):
        return NO_RULE
    words = set(re.findall(r"[^\W\d_]+", text[:200].lower().replace(".", ""))) - _FILLERS
    figures = " ".join(re.findall("[0-9]+", text[:200]))
    if words <= _US_WORDS and figures in _US_RULES:
        return _US_RULES[figures]
    if words <= _EU_WORDS and figures in ("561 2006", "561", "") and (words or figures):
        return "eu"
    raise ValueError(f"{shown(text)} is not a rule on hours of service; give {RULE_CHOICES}")


def with_hours_respelt(fleet: Any) -> Any:
    """A fleet's document as JSON would have it. What cannot be read stays, for the schema to refuse at its place."""
    if not isinstance(fleet, dict):
        return fleet
    rules, vehicles = fleet.get("rules"), fleet.get("vehicles")
    if isinstance(rules, dict):
        fleet = fleet | {"rules": _respelt(rules)}
    if not isinstance(vehicles, list):
        return fleet
    has_rule = isinstance(rules, dict) and fleet["rules"].get("hours_of_service")
    written = {i: vehicle for i, vehicle in enumerate(vehicles) if isinstance(vehicle, dict)}
    respelt = {i: _respelt(vehicle) for i, vehicle in written.items()}
    refuse(
        InputFault(f"vehicles[{i}].hours_of_service", NO_EXEMPTION)
        for i, vehicle in written.items()
        if has_rule and vehicle.get("hours_of_service") and not respelt[i]["hours_of_service"]
    )
    return fleet | {"vehicles": [respelt.get(i, vehicle) for i, vehicle in enumerate(vehicles)]}


def _respelt(fields: dict[str, Any]) -> dict[str, Any]:
    fields = dict(fields)
    if isinstance(text := fields.get("hours_of_service"), str):
        with suppress(ValueError):
            fields["hours_of_service"] = None if (rule := rule_named(text)) == NO_RULE else rule
    if isinstance(clocks := fields.get("clocks"), dict):
        fields["clocks"] = {name: _minutes(left) for name, left in clocks.items()}
    return fields


def _minutes(left: object) -> object:
    found = _HOURS_AND_MINUTES.fullmatch(left) if isinstance(left, str) else None
    return 60 * int(found[1]) + int(found[2]) if found else left
