"""A small night and its events, for the tests of the service."""

from schemas.parsing import parse_event, parse_fleet


def night(**changes):
    """Two terminals on opposite sides of the hub, each with a tractor's worth of trailers."""
    return {
        "id": "night",
        "mode": "linehaul",
        "method": "classic",
        "timezone": "America/Chicago",
        "start": "2027-01-11T20:00:00",
        "clock": "events",
        "depot": "HUB",
        "sites": [{"id": "HUB", "x": 0, "y": 0}, {"id": "EAST", "x": 100, "y": 0}, {"id": "WEST", "x": -100, "y": 0}],
        "orders": [
            {"id": "out-east", "to": "EAST", "quantity": 2},
            {"id": "out-west", "to": "WEST", "quantity": 2},
        ],
    } | changes


def event(event_id, kind, **data):
    return {"id": event_id, "type": kind, "time": "2027-01-11T20:30:00", "data": data}


def pickup(event_id, site="EAST"):
    return event(event_id, "pickup.requested", **{"id": f"order-{event_id}", "from": site})


def delay(event_id, vehicle):
    return event(event_id, "vehicle.delayed", vehicle=vehicle, minutes=30)


def parsed(*documents):
    return [parse_event(document, parse_fleet(night()).zone) for document in documents]


def carried(plan):
    return {move["order"] for route in plan["routes"] for stop in route["stops"] for move in stop["load"]}
