"""Seeded fleets and events with all that a carrier may state of its own trucks, sites and orders."""

import math

from tests.solvers.random_nights import random_carrier, random_carriers_event, random_event, random_fleet, some
from tests.solvers.runs import at, window

# The fleets start on a Monday at 20:00.
HOURS = ["Mo-Fr 06:00-18:00", "Mo-Su 18:00-24:00", "Mo-Su 00:00-03:00,21:00-24:00", "Mo-Sa 20:30-09:00", "24/7"]


def _order_terms(random, mode, sites, now, chance):
    def via():
        opens = now + random.randrange(300)
        stop = {"site": random.choice(sites), "minutes": random.choice([0, 20])}
        return stop | some(random, 0.3, window=window(opens, opens + random.choice([100, 900])))

    return {
        **some(random, chance, size={"pallets": random.randint(1, 7), "cube": random.choice([0, 50, 90])}),
        **some(random, chance, pickup_minutes=random.choice([0, 10, 45])),
        **some(random, chance, delivery_minutes=random.choice([0, 10, 45])),
        **some(random, chance, priority=random.choice([0, 1, 5, 9])),
        **some(random, chance, grace_minutes=random.choice([0, 30, 240])),
        **some(random, chance, outsource_cost=random.choice([0, 80, 400, 2000])),
        **some(random, chance * (mode == "truckload"), via=[via() for _ in range(random.choice([0, 1, 1, 2]))]),
        **some(random, chance / 2, notes=random.choice(["Gate 4", "Ring first"])),
    }


def _vehicle_terms(random, mode, now, chance, priced):
    leaves = now + random.randrange(900)
    return {
        **some(random, chance, max_weight=random.choice([25, 60, 200])),
        **some(random, chance, capacity=random.choice([{"pallets": 6}, {"pallets": 12, "cube": 150}, {}])),
        **some(random, chance / 2, max_route_distance=random.choice([200, 500])),
        **some(random, chance / 2, max_route_minutes=random.choice([300, 900])),
        **some(random, chance / 2, max_routes=random.choice([1, 2])),
        **some(random, chance * (mode == "linehaul"), trailers_per_tractor=random.randint(1, 3)),
        **some(random, chance, hours=random.choice(HOURS)),
        **some(random, chance, off=[window(leaves, leaves + random.choice([60, 600]))]),
        **some(random, 0.6 * priced, cost_per_distance=random.choice([0, 1, 2.5])),
        **some(random, 0.6 * priced, fixed_cost=random.choice([0, 100, 500])),
        **some(random, 0.4 * priced, cost_per_hour=random.choice([20, 60])),
    }


def _long_and_missing_roads(random, sites):
    places = [(site.get("x", site.get("lon", 0) * 60), site.get("y", site.get("lat", 0) * 80)) for site in sites]

    def distance(a, b):
        factor = random.choice([1, 1, 1, 1, 1.2, 4, None])
        return factor and round(math.dist(a, b) * factor, 1)

    return {"sites": [site["id"] for site in sites], "distance": [[distance(a, b) for b in places] for a in places]}


def random_own_fleet(random, mode):
    """A third are under hours of service too."""
    document = random.choice([random_fleet, random_fleet, random_carrier])(random, mode)
    sites, chance = [site["id"] for site in document["sites"]], random.choice([0.1, 0.3, 0.5])
    priced = random.random() < 0.4
    for order in document["orders"]:
        order |= _order_terms(random, mode, sites, 0, chance)
    for site in document["sites"]:
        zone = some(random, 0.3, timezone="America/New_York")
        site |= some(random, chance / 2, hours=random.choice(HOURS), **zone)
    depots = some(random, 0.4 * (mode == "local"), depots=["HUB", "T1"])
    for vehicle in document.get("vehicles", []):
        vehicle |= _vehicle_terms(random, mode, 0, chance, priced) | some(random, 0.4 * bool(depots), home="T1")
        vehicle |= some(random, chance / 4, at=random.choice(sites)) | some(random, chance / 4, returns=False)
    if depots:
        document["orders"] = [each for each in document["orders"] if "T1" not in (each.get("from"), each.get("to"))]
    document["rules"] |= some(random, 0.3, capacity={"pallets": 10}) | some(random, 0.2, grace_minutes=60)
    document |= some(random, 0.3, travel=_long_and_missing_roads(random, document["sites"]))
    document |= some(random, 0.15, goal=document.get("goal", {}) | {"minimize": "cost"})
    document |= some(random, 0.15 * (mode == "linehaul"), method="lagrangian")
    return document | depots


def random_own_event(random, run, now, number):
    event = (random_carriers_event if run.fleet.rules.hours_of_service else random_event)(random, run, now, number)
    mode, sites, data = run.fleet.mode, list(run.step.sites), event["data"]
    if random.random() < 0.04:
        home = some(random, 0.5 * bool(run.fleet.depots), home="T1")
        terms = _vehicle_terms(random, mode, now, 0.5, random.random() < 0.3)
        return {"type": "vehicle.added", "time": at(now), "data": {"id": f"own-{number}", **home, **terms}}
    if event["type"] == "order.changed" and random.random() < 0.7:
        return event | {"data": {"order": data["order"], **(_order_terms(random, mode, sites, now, 0.3) or data)}}
    return event | {"data": data | _order_terms(random, mode, sites, now, 0.3)} if "quantity" in data else event
