"""A long haul under hours of service, and a plan for it that is written out here."""

from schemas.plan import Plan


def haul(**changes):
    """Memphis to Denver, which takes one driver two days."""
    return {
        "id": "haul",
        "mode": "truckload",
        "timezone": "America/Chicago",
        "start": "2027-04-05T06:00",
        "end": "2027-04-12T06:00",
        "clock": "events",
        "rules": {"speed": 50, "hours_of_service": "us-70-8"},
        "sites": [
            {"id": "MEM", "name": "Memphis", "lat": 35.15, "lon": -90.05},
            {"id": "DEN", "name": "Denver", "lat": 39.74, "lon": -104.99},
            {"id": "KC", "name": "Kansas City", "lat": 39.1, "lon": -94.58},
        ],
        "travel": {"sites": ["MEM", "DEN", "KC"], "distance": [[0, 1000, 450], [1000, 0, 600], [450, 600, 0]]},
        "vehicles": [{"id": "T1", "home": "MEM", "driver": "Ada", "returns": False}],
        "orders": [{"id": "paper", "from": "MEM", "to": "DEN"}],
    } | changes


def april(day_and_time):
    return f"2027-04-0{day_and_time.replace(' ', 'T')}:00-05:00"


def one_way_plan():
    """A break and a rest on the road, a second break, and a rest at Denver before the unloading."""

    def stop(number, site, *times, **work):
        moments = dict(zip(("arrive", "start", "depart"), map(april, times), strict=True))
        return {"id": f"R1-{number}", "site": site} | moments | work

    def rest(kind, start, end, lat, lon, site=None):
        return {"kind": kind, "start": april(start), "end": april(end), "lat": lat, "lon": lon, "site": site}

    stops = [
        stop(1, "MEM", "5 06:00", "5 06:00", "5 06:00", load=[{"order": "paper"}]),
        stop(2, "DEN", "6 13:00", "6 23:00", "6 23:45", unload=[{"order": "paper"}]),
    ]
    rests = [
        rest("break", "5 14:00", "5 14:30", 36.99, -96.03),
        rest("daily", "5 17:30", "6 03:30", 37.67, -98.27),
        rest("break", "6 11:30", "6 12:00", 39.51, -104.24),
        rest("daily", "6 13:00", "6 23:00", 39.74, -104.99, "DEN"),
    ]
    route = {"id": "R1", "vehicle": "T1", "distance": 1000, "stops": stops, "rests": rests}
    return Plan.model_validate({"fleet": "haul", "routes": [route], "summary": {"distance": 1000, "vehicles": 1}})
