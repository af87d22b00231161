"""A plan as GeoJSON (RFC 7946): a point for each site and rest, and a line for each leg."""

import json
from collections.abc import Iterator
from math import copysign
from typing import Any

from schemas.formats.display.labels import depots_of
from schemas.formats.display.legs import legs
from schemas.formats.display.rests import placed_rests
from schemas.formats.exports.plan_export import PlanExport
from schemas.places import Site
from schemas.plan import Rest

_Object = dict[str, Any]


def plan_geojson(export: PlanExport) -> bytes:
    published = export.plan.model_dump(mode="json", exclude={"routes"})
    told = "fleet", "version", "through", "summary", "unassigned", "violations", "warnings"
    collection = {
        "type": "FeatureCollection",
        "plan": {name: published[name] for name in told} | {"units": export.fleet.units},
        "features": [*_sites(export), *_legs(export), *_rests(export)],
    }
    return f"{json.dumps(collection)}\n".encode()


def _sites(export: PlanExport) -> Iterator[_Object]:
    visitors: dict[str, dict[str, None]] = {name: {} for name in export.sites}
    for route in export.routes():
        for stop in route.stops:
            visitors[stop.site][route.id] = None
    depots = depots_of(export.fleet)
    roadside = {site.id for site in export.plan.roadside_sites}
    for site in export.sites.values():
        position = _position(site)
        yield _feature(
            {"type": "Point", "coordinates": position} if position else None,
            kind="depot" if site.id in depots else "roadside" if site.id in roadside else "site",
            site=site.id,
            name=site.name or site.id,
            routes=list(visitors[site.id]),
            **site.model_dump(include={"address", "phone", "hours", "notes"}),
        )


def _legs(export: PlanExport) -> Iterator[_Object]:
    for route, here, there, loaded in legs(export.plan):
        yield _feature(
            _line(export.sites[here.site], export.sites[there.site]),
            kind="leg",
            route=route.id,
            vehicle=route.vehicle,
            driver=export.drivers.get(route.vehicle),
            origin=here.site,
            destination=there.site,
            depart=export.local(here.depart).isoformat(),
            arrive=export.local(there.arrive).isoformat(),
            distance=export.distance_between(here.site, there.site),
            loaded=loaded,
            empties=here.empties,
            state=there.state,
            **there.model_dump(include={"via", "late_minutes"}),
        )


def _rests(export: PlanExport) -> Iterator[_Object]:
    for route in export.routes():
        for placed in placed_rests(route):
            position = _position(placed.rest)
            yield _feature(
                {"type": "Point", "coordinates": position} if position else None,
                kind="rest",
                rest=placed.rest.kind,
                route=route.id,
                vehicle=route.vehicle,
                driver=export.drivers.get(route.vehicle),
                site=placed.site,
                start=export.local(placed.rest.start).isoformat(),
                end=export.local(placed.rest.end).isoformat(),
            )


def _feature(geometry: _Object | None, **properties: object) -> _Object:
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _position(place: Site | Rest) -> tuple[float, float] | None:
    return None if place.lat is None or place.lon is None else (place.lon, place.lat)


def _line(origin: Site, destination: Site) -> _Object | None:
    start, end = _position(origin), _position(destination)
    if start is None or end is None:
        return None
    if abs(end[0] - start[0]) <= 180:
        return {"type": "LineString", "coordinates": [start, end]}
    # Cut at the antimeridian, or a map would draw the leg the long way round the globe.
    edge = copysign(180, start[0])
    share = (edge - start[0]) / (end[0] + 2 * edge - start[0] or 1)
    lat = start[1] + share * (end[1] - start[1])
    return {"type": "MultiLineString", "coordinates": [[start, (edge, lat)], [(-edge, lat), end]]}
