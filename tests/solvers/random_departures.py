"""Seeded fleets with rules on when trucks leave, and breakdowns that are soon over."""

from tests.solvers.random_nights import random_order, some
from tests.solvers.runs import at, minute


def punctual(fleet_of):
    def fleet(random, mode):
        document = fleet_of(random, mode)
        document["orders"] = document["orders"][:5]
        document["rules"] |= {
            **some(random, 0.6, departure="late"),
            **some(random, 0.5, notice_minutes=random.choice([10, 30, 120])),
            **some(random, 0.5, firm_minutes=random.choice([20, 60, 240])),
            **some(random, 0.2, freeze_minutes=random.choice([15, 60])),
            **some(random, 0.5, gain_per_driver=0),
        }
        return document | some(random, 0.2, progress="reported") | some(random, 0.7, method="best")

    return fleet


def _about_a_halt(random, run, now, name):
    """A correction, an early repair, a delay or a report."""
    stops = [stop for route in run.plan.routes if route.vehicle == name for stop in route.stops]
    stop = random.choice([each.id for each in stops if each.state == "locked"] * 5 + [s.id for s in stops] or ["R1-1"])
    return random.choice(
        [
            ("vehicle.broke_down", {"vehicle": name, "until": at(now + random.choice([5, 60, 900]))}),
            ("vehicle.broke_down", {"vehicle": name, "site": random.choice(run.step.sites)}),
            ("vehicle.repaired", {"vehicle": name}),
            ("vehicle.delayed", {"vehicle": name, "minutes": 20}),
            ("stop.arrived", {"stop": stop}),
            ("stop.completed", {"stop": stop}),
        ]
    )


def eventful(event_of):
    def event(random, run, now, number):
        breakdowns = (each.data for each in run.events if each.type == "vehicle.broke_down")
        halted = [data.vehicle for data in breakdowns if data.until and minute(data.until) > now]
        out = [r for r in run.plan.routes if minute(r.stops[0].depart) < now < minute(r.stops[-1].arrive)]
        if halted and random.random() < 0.5:
            kind, data = _about_a_halt(random, run, now, random.choice(halted))
            return {"type": kind, "time": at(now - random.choice([0, 0, 0, 15, 60])), "data": data}
        if out and random.random() < 0.15:
            route = random.choice(out)
            data = {"vehicle": route.vehicle, "until": at(now + random.choice([10, 30, 60, 120]))}
            place = some(random, 0.5, site=random.choice(route.stops).site)
            return {"type": "vehicle.broke_down", "time": at(now), "data": data | place}
        # New work is what leaves a search something to gain.
        if random.random() < 0.2:
            order = random_order(random, run.fleet.mode, f"n{number}", list(run.step.sites), now)
            return {"type": "pickup.requested", "time": at(now), "data": order}
        return event_of(random, run, now, number)

    return event
