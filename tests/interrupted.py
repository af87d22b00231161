"""Plans, written out here, in which a truck is held back, or goes on after a breakdown."""

from schemas.plan import Plan
from tests.tours import april, haul

PAPER = [{"order": "paper"}]
ROLLS = [{"order": "rolls"}]


def short_haul(departure="late"):
    sites = [
        {"id": "MEM", "name": "Memphis", "lat": 35.15, "lon": -90.05, "service_minutes": 15},
        {"id": "JON", "name": "Jonesboro", "lat": 35.84, "lon": -90.7, "service_minutes": 10},
        {"id": "LIT", "name": "Little Rock", "lat": 34.75, "lon": -92.29},
    ]
    orders = [
        {"id": "paper", "from": "MEM", "to": "LIT", "pickup_minutes": 25},
        {"id": "rolls", "from": "MEM", "to": "JON", "delivery_minutes": 20},
    ]
    vehicles = [{"id": "T1", "home": "MEM", "driver": "Ada"}]
    return haul(mode="local", depot="MEM", sites=sites, travel={}, rules={"departure": departure}) | {
        "orders": orders,
        "vehicles": vehicles,
    }


def _route(name, *calls, **marks):
    stops = [
        {"id": f"{name}-{number}", "site": site, "arrive": april(f"5 {arrive}"), "start": april(f"5 {arrive}")}
        | {"depart": april(f"5 {depart}"), **work}
        for number, (site, arrive, depart, work) in enumerate(calls, 1)
    ]
    return {"id": name, "vehicle": "T1", "distance": 200, "stops": stops, **marks}


def held_plan(fleet="haul", leaves_jonesboro="12:30"):
    """Loading at Memphis ends at 08:40, and unloading at Jonesboro at 12:30."""
    route = _route(
        "R1",
        ("MEM", "08:00", "10:40", {"load": PAPER + ROLLS}),
        ("JON", "12:00", leaves_jonesboro, {"unload": ROLLS}),
        ("LIT", "16:00", "16:00", {"unload": PAPER}),
        ("MEM", "18:30", "18:30", {}),
    )
    return Plan.model_validate({"fleet": fleet, "routes": [route]})


def resumed_plan(fleet="haul"):
    """The truck keeps the paper, and the rolls are left for another."""
    done = {"state": "done"}
    cut = _route(
        "R1",
        ("MEM", "08:00", "08:40", {"load": PAPER + ROLLS} | done),
        ("roadside-R1", "09:30", "09:30", {"unload": PAPER + ROLLS} | done),
        broken_down=True,
    )
    onward = _route(
        "R2",
        ("roadside-R1", "10:00", "10:00", {"load": PAPER}),
        ("LIT", "12:00", "12:00", {"unload": PAPER}),
        ("MEM", "14:30", "14:30", {}),
    )
    roadside = [{"id": "roadside-R1", "lat": 35.1, "lon": -90.8}]
    return Plan.model_validate({"fleet": fleet, "routes": [cut, onward], "roadside_sites": roadside})
