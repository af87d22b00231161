"""Road distances for fleets and new sites, written into their documents so that no plan depends on the server."""

from collections.abc import Sequence
from typing import Any, Literal

from schemas import limits
from schemas.events import NewSite
from schemas.faults import BadInput, InputFault, refuse, shown, validated
from schemas.fleet import Fleet
from schemas.places import Site, Travel
from service.osrm import Drive, Osrm, Point, configured_url, osrm_at

_METRES = {"mi": 1609.344, "km": 1000.0}

Distances = Literal["given", "osrm", "estimated", "straight"]


def distances_of(fleet: Fleet) -> Distances:
    if not fleet.travel.is_estimated:
        return fleet.travel.source or "given"
    return "estimated" if fleet.sites[0].x is None else "straight"


def with_road_distances(fleet: Fleet) -> Fleet:
    """As it is without a server, or if it has distances, lies on a plane, or asks for estimates by a `circuity`."""
    url = configured_url()
    if url is None or not would_be_measured(fleet):
        return fleet
    if len(fleet.sites) > limits.MAX_MEASURED_SITES:
        cause = f"road distances are fetched for up to {limits.MAX_MEASURED_SITES:,}; set `circuity` to estimate them"
        raise BadInput([InputFault("sites", cause)])
    points = [_point(site) for site in fleet.sites]
    with osrm_at(url) as osrm:
        rows = [[_figures(drive, fleet) for drive in row] for row in osrm.table(points, points)]
    refuse(fault for site in fleet.sites for fault in _off_the_map(site, osrm))
    travel = Travel(
        sites=[site.id for site in fleet.sites],
        distance=[[distance for distance, _ in row] for row in rows],
        minutes=[[minutes for _, minutes in row] for row in rows],
        source="osrm",
    )
    return fleet.model_copy(update={"travel": travel})


def would_be_measured(fleet: Fleet) -> bool:
    travel = fleet.travel
    return travel.is_estimated and fleet.sites[0].x is None and "circuity" not in travel.model_fields_set


def needs_measuring(event: object, fleet: Fleet) -> bool:
    return fleet.travel.source == "osrm" and isinstance(event, dict) and event.get("type") == "site.added"


def with_road_lanes(events: Sequence[Any], fleet: Fleet, added: Sequence[NewSite] = ()) -> list[Any]:
    """Gives lanes to the new sites of a measured fleet. What is malformed is left for the check of events."""
    url, known = configured_url(), {site.id: site for site in added}
    completed = list(events)
    for i, event in enumerate(events):
        if not needs_measuring(event, fleet):
            continue
        try:
            site = validated(NewSite, event.get("data"))
        except BadInput:
            continue
        if not site.lanes and site.lat is not None:
            # An event that is sent again gets the same lanes, and so is a duplicate and no conflict.
            if site.id in known:
                lanes = [lane.model_dump(exclude_unset=True) for lane in known[site.id].lanes]
            else:
                lanes = _lanes(site, [*fleet.sites, *known.values()], fleet, url) if url else []
            completed[i] = event | {"data": event["data"] | {"lanes": lanes}}
            site = validated(NewSite, completed[i]["data"])
        known.setdefault(site.id, site)
    return completed


def _lanes(site: Site, others: Sequence[Site], fleet: Fleet, url: str) -> list[dict[str, Any]]:
    others = [other for other in others if other.lat is not None and other.id != site.id]
    here, there = [_point(site)], [_point(other) for other in others]
    with osrm_at(url) as osrm:
        out, back = osrm.table(here, there)[0], [row[0] for row in osrm.table(there, here)]
    refuse(_off_the_map(site, osrm))
    ends = [*((site.id, other.id) for other in others), *((other.id, site.id) for other in others)]
    return [
        dict(zip(("from", "to", "distance", "minutes"), (*pair, *_figures(drive, fleet)), strict=True))
        for pair, drive in zip(ends, out + back, strict=True)
    ]


def _point(site: Site) -> Point:
    return Point(site.lat or 0, site.lon or 0)


def _figures(drive: Drive | None, fleet: Fleet) -> tuple[float | None, float | None]:
    if drive is None or (distance := drive.metres / _METRES[fleet.units]) > limits.MAX_DISTANCE:
        return None, None
    # OSRM's usual profile is a car's, so a speed that the fleet states is its top speed.
    least = 60 * distance / fleet.rules.speed if "speed" in fleet.rules.model_fields_set else 0
    return round(distance, 2), round(min(max(drive.seconds / 60, least), limits.MAX_MINUTES), 1)


def _off_the_map(site: Site, osrm: Osrm) -> list[InputFault]:
    if metres := osrm.off_the_map.get(_point(site)):
        return [
            InputFault(f"site {shown(site.id)}", f"is {metres / 1000:,.0f} km from any road of the OSRM server's map")
        ]
    return []
