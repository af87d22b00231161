"""Plans written out step by step, on a straight road where a site's name is its mile and a mile takes a minute."""

from schemas.parsing import parse_event, parse_fleet, parse_plan
from solvers import engine
from tests.solvers.runs import at, fleet_document

HOUR, DAY = 60, 24 * 60
MONDAY = -20 * HOUR
"""The midnight before the fleet's start."""


def route(start, steps, name="R1", vehicle="V1", mile=0, **fields):
    """Steps: `to MILE`, `work MINUTES`, `load ORDER`, `unload ORDER`, and `KIND MINUTES` for a rest at a stop.

    `via MILE` drives without stopping, so that a rest after it is on the road. `call ORDER#N` makes the stop the
    order's Nth via stop, and `late MINUTES` gives its `late_minutes`.
    """
    now, distance, stops, rests = start, 0, [], []

    def stop_here():
        times = dict.fromkeys(("arrive", "start", "depart"), at(now))
        stops.append({"id": f"{name}-{len(stops) + 1}", "site": str(mile), **times, "load": [], "unload": []})

    stop_here()
    on_road = False
    for verb, argument in map(str.split, steps.split(",")):
        if verb in ("load", "unload"):
            stops[-1][verb].append({"order": argument})
        elif verb == "call":
            order, number = argument.split("#")
            stops[-1]["via"] = {"order": order, "number": int(number)}
        elif verb == "late":
            stops[-1]["late_minutes"] = float(argument)
        elif verb in ("to", "via"):
            miles, mile, on_road = abs(int(argument) - mile), int(argument), verb == "via"
            now, distance = now + miles, distance + miles
            if not on_road:
                stop_here()
        else:
            rests += [] if verb == "work" else [{"kind": verb, "start": at(now), "end": at(now + float(argument))}]
            now += float(argument)
            if not on_road:
                stops[-1]["depart"] = at(now)
    return {"id": name, "vehicle": vehicle, "distance": distance, "stops": stops, "rests": rests} | fields


def marked(written, count, **fields):
    """The route with these fields on its first stops."""
    return written | {"stops": [stop | fields if i < count else stop for i, stop in enumerate(written["stops"])]}


def violation(rule, amount=1, name="R1", **fields):
    return {"route": name, "rule": rule, "amount": amount, "cause": "vehicle.delayed e1"} | fields


def faults(*routes, truck=None, others=(), listed=True, events=(), plan=None, at_sites=None, **fields):
    miles = {0, 500, *map(int, at_sites or ()), *(int(stop["site"]) for each in routes for stop in each["stops"])}
    places = {str(mile): (mile, 0) for mile in sorted(miles)}
    document = fleet_document(**{"mode": "truckload", "depot": "0", "places": places, **fields})
    for site in document["sites"]:
        site.update((at_sites or {}).get(site["id"], {}))
    fleet = parse_fleet(document | ({"vehicles": [{"id": "V1", **(truck or {})}, *others]} if listed else {}))
    happened = [parse_event({"id": f"e{i}", **event}, fleet.zone) for i, event in enumerate(events)]
    read = dict(sorted((each["data"]["vehicle"], each["time"]) for each in events if each["type"] == "clocks.reported"))
    written = parse_plan({"fleet": fleet.id, "routes": list(routes), "clocks_read": read, **(plan or {})}, fleet.zone)
    return engine.check(fleet, written, happened)
