"""Dedicated fleets in whole hours: a job to the site `H10` keeps its truck for ten hours, and is 600 miles."""

from tests.solvers.runs import fleet_document, loaded, minute, window

WEEK_HOURS = 168


def hours(opens, closes):
    return window(*(None if hour is None else 60 * hour for hour in (opens, closes)))


def job(name, length, opens=None, closes=None, weekly=True, **fields):
    """With only `opens`, it leaves at exactly that hour."""
    timing = {} if opens is None else {"pickup_window": hours(opens, opens if closes is None else closes)}
    return {"id": name, "to": f"H{length}", **timing, **({"repeat": "weekly"} if weekly else {}), **fields}


def week(orders, vehicles=None, rules=None, **fields):
    places = {"HUB": (0, 0), "MILL": (300, 60)} | {f"H{length}": (30 * length, 0) for length in range(2, 201, 2)}
    return fleet_document(orders, vehicles, rules, places=places, mode="dedicated", **fields)


def departures(plan):
    """By job: its truck, and the hour at which it leaves."""
    return {name: (route.vehicle, minute(route.stops[0].start) / 60) for route in plan.routes for name in loaded(route)}
