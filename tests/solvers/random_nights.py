"""Seeded fleets and events that use every rule at once."""

import math
from datetime import datetime, timedelta

from tests.solvers.runs import at, fleet_document, window

MODES = ["linehaul", "dedicated", "truckload", "local"]


def some(random, chance, **fields):
    return fields if random.random() < chance else {}


def random_order(random, mode, name, sites, now):
    first, second = random.sample(sites[1:], 2)
    kind = random.random() if mode != "truckload" else random.uniform(0.3, 1.5)
    ends = {"to": first} if kind < 0.5 else {"from": first} if kind < 0.9 else {"from": first, "to": second}
    opens = now + random.randrange(-60, 400)
    return {
        "id": name,
        **ends,
        "quantity": random.choice([1, 1, 1, 2, 3]),
        "weight": random.choice([0, 10, 20, 30]),
        **some(random, 0.3, pickup_window=window(opens, random.choice([None, opens + 60, opens + 400]))),
        **some(random, 0.3, delivery_window=window(random.choice([None, opens]), opens + random.choice([200, 700]))),
        **some(random, 0.1, no_delivery=[window(opens, opens + 120)]),
    }


def _random_travel(random, places):
    """One-way, not triangular, and with roads missing."""

    def distance(a, b):
        return None if random.random() < 0.1 else round(math.dist(a, b) * random.uniform(0.7, 1.5), 1)

    return {"sites": list(places), "distance": [[distance(a, b) for b in places.values()] for a in places.values()]}


def random_fleet(random, mode):
    places = {"HUB": (0, 0)} | {f"T{i}": (random.randint(-90, 90), random.randint(-90, 90)) for i in range(6)}
    rules = {
        **some(random, 0.4, turnaround_minutes=30),
        **some(random, 0.4, max_shift_minutes=600, max_shift_driving_minutes=480, rest_minutes=300),
        **some(random, 0.2, max_route_minutes=420),
        **some(random, 0.2, max_route_distance=330),
        **some(random, 0.2, max_week_distance=900, max_week_minutes=1500),
        **some(random, 0.3, max_weight=45),
        **some(random, 0.3, freeze_minutes=45),
        **some(random, 0.3, cost_per_distance=1),
        **some(random, 0.3, period_minutes=480),
        **some(random, 0.3, trailers_per_tractor=random.choice([1, 3])),
    }
    if mode == "truckload":
        rules |= some(random, 0.5, homes=["HUB", "T1"]) | some(random, 0.3, max_route_legs=4, variation_minutes=60)
    orders = [random_order(random, mode, f"o{i}", list(places), 0) for i in range(random.randint(3, 10))]
    weekly = random.choice([0, 0.8]) if mode == "dedicated" else 0.05
    orders = [order | some(random, weekly, repeat="weekly") for order in orders]
    document = fleet_document(orders, random.choice([None, 3, 6, 12]), rules, random.choice([0, 15]), places, mode=mode)
    if random.random() < 0.2:
        for site in document["sites"]:
            site["lat"], site["lon"] = 40 + site.pop("y") / 80, -90 + site.pop("x") / 60
    return {
        **document,
        **some(random, 0.4, travel=_random_travel(random, places)),
        **some(random, 0.3, end=at(1500)),
        **some(random, 0.25, progress="reported"),
        **some(random, 0.3, method="classic"),
        **some(random, 0.5 * (mode == "local"), goal={"minimize": "minutes_range", "limits": {"stops_range": 1}}),
    }


def random_event(random, run, now, number):
    plan, mode = run.plan, run.fleet.mode
    sites = list(run.step.sites)
    orders = [move.order for route in plan.routes for stop in route.stops for move in stop.load]
    order = random.choice([*orders, *(entry.order for entry in plan.unassigned), "o0"])
    vehicle = random.choice(run.step.vehicles or ["V1"])
    # Stops of the last plan but one stand for reports that events have overtaken.
    stops = [stop for route in random.choice([plan, plan, run.earlier_plan]).routes for stop in route.stops]
    stop = random.choice(
        [stop.id for stop in stops if stop.state == "locked"] * 10 + [stop.id for stop in stops] or ["R1-1"]
    )
    route = random.choice([route.id for route in plan.routes] or ["R1"])
    new = random_order(random, mode, f"n{number}", sites, now)
    change = random.choice(
        [
            {"quantity": random.randint(1, 4)},
            {"weight": 35},
            {"to": random.choice(sites)},
            {"from": random.choice(sites)},
        ]
        + [{field: window(now + random.randrange(200), now + 300)} for field in ("pickup_window", "delivery_window")]
    )
    place = random.choice([{}, {"site": random.choice(sites)}, {"position": {"lat": 40.2, "lon": -90.1}}])
    lanes = [{"from": f"S{number}", "to": site, "distance": 70, "both_ways": True} for site in sites[:3]]
    weighted = [
        (6, "pickup.requested", new),
        (2, "backhaul.offered", new | {"revenue": random.randrange(300)} | some(random, 0.5, answer_by=at(now + 90))),
        (3, "order.changed", {"order": order, **change}),
        (2, "order.moved", {"order": order, "vehicle": random.choice([vehicle, vehicle, vehicle, None])}),
        (3, "order.cancelled", {"order": order}),
        (2, "vehicle.broke_down", {"vehicle": vehicle, **place, **some(random, 0.4, until=at(now + 200))}),
        (1, "vehicle.repaired", {"vehicle": vehicle}),
        (3, "vehicle.delayed", {"vehicle": vehicle, "minutes": random.choice([10, 90, 300])}),
        (3, "stop.arrived", {"stop": stop}),
        (4, "stop.completed", {"stop": stop}),
        (0.5, "site.added", {"id": f"S{number}", "lanes": lanes}),
        (0.5, "vehicle.added", {"id": f"extra-{number}"}),
        (1, random.choice(["route.pinned", "route.unpinned"]), {"route": route}),
        (2, "replan.requested", {"scope": "full"}),
        (1, "clock.advanced", {}),
        (mode == "dedicated", "replan.requested", {"scope": "dissolve", "vehicle": vehicle}),
        (0.5, "job.requested", new | {"repeat": "weekly"}),
        (0.3, "order.cancelled", {"order": order.partition("@")[0]}),
        (0.3, "order.changed", {"order": order.partition("@")[0], **change}),
    ]
    _, kind, data = random.choices(weighted, [weight for weight, *_ in weighted])[0]
    return {"type": kind, "time": at(now - random.choice([0, 0, 0, 0, 25, 120])), "data": data}


def random_carrier(random, mode):
    """A random fleet that is slow enough to need rests, with trucks that differ."""
    document, rule = random_fleet(random, mode), random.choice(["us-70-8", "us-60-7", "eu"])
    kept = {name: value for name, value in document["rules"].items() if "minutes" not in name or random.random() < 0.3}
    document["rules"] = kept | {"speed": random.choice([6, 12, 30]), "hours_of_service": rule}
    document["rules"] |= some(random, 0.2, max_routes=2) | some(random, 0.2, max_wait_minutes=60)
    document["rules"] |= some(random, 0.3, turnaround_minutes=45)
    document["orders"] = [slower(random, order) for order in document["orders"]]
    sites = [site["id"] for site in document["sites"]]
    document["sites"][-1] |= some(random, 0.2, needs=["liftgate"])
    for vehicle in document.get("vehicles", []):
        vehicle |= some(random, 0.4, features=["reefer", "liftgate"]) | some(random, 0.3, clocks=random_clocks(random))
        vehicle |= some(random, 0.15, at=random.choice(sites)) | some(random, 0.15, returns=False)
        vehicle |= some(random, 0.15 * (rule != "eu"), team=True)
    return document | ({"end": at(9 * 1440)} if "end" in document else {})


def random_clocks(random):
    full = {"drive": 540, "shift": 780, "break": 270, "cycle": 3360}
    return {
        name: random.choice([0, 60, random.randrange(most)]) for name, most in full.items() if random.random() < 0.7
    }


def slower(random, order):
    """With each window that closes made a day or two wider."""
    for name in ("pickup_window", "delivery_window"):
        if order.get(name) and order[name][1]:
            closes = datetime.fromisoformat(order[name][1]) + timedelta(minutes=random.randrange(3000))
            order = order | {name: [order[name][0], closes.isoformat()]}
    return order | some(random, 0.15, needs=["reefer"])


def random_carriers_event(random, run, now, number):
    event = random_event(random, run, now, number)
    if random.random() < 0.12:
        data = {"vehicle": random.choice(run.step.vehicles or ["V1"]), "clocks": random_clocks(random)}
        return event | {"type": "clocks.reported", "data": data}
    return event | {"data": slower(random, event["data"])} if "weight" in event["data"] else event
