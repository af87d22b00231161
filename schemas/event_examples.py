"""A small fleet and one event of each type for it, as the API's description shows them."""

from typing import Any

FLEET = {
    "id": "night",
    "mode": "linehaul",
    "timezone": "America/Chicago",
    "start": "2027-01-11T20:00:00",
    "clock": "events",
    "depot": "HUB",
    "sites": [{"id": "HUB", "x": 0, "y": 0}, {"id": "T1", "x": 30, "y": 40}, {"id": "T2", "x": 60, "y": 0}],
    "vehicles": [{"id": "V1", "hours_of_service": "us-70-8"}, {"id": "V2"}, {"id": "V3"}],
    "orders": [{"id": "out-1", "to": "T1", "quantity": 2}, {"id": "in-2", "from": "T2"}],
}

_DATA: dict[str, dict[str, Any]] = {
    "pickup.requested": {"id": "late-1", "from": "T1"},
    "job.requested": {
        "id": "job-1",
        "to": "T2",
        "delivery_window": [None, "2027-01-12T06:00:00-06:00"],
        "customer": "Acme Paper",
        "references": {"PO": "4471"},
        "notes": "Call ahead",
    },
    "backhaul.offered": {"id": "offer-1", "from": "T1", "to": "HUB", "revenue": 250},
    "order.changed": {"order": "late-1", "quantity": 2},
    "order.moved": {"order": "late-1", "vehicle": "V3"},
    "order.cancelled": {"order": "job-1"},
    "stop.arrived": {"stop": "R1-2"},
    "stop.completed": {"stop": "R1-2"},
    "vehicle.delayed": {"vehicle": "V1", "minutes": 25},
    "clocks.reported": {"vehicle": "V1", "clocks": {"drive": 410, "shift": 520, "break": 230, "cycle": 2900}},
    "route.pinned": {"route": "R1"},
    "route.unpinned": {"route": "R1"},
    "vehicle.broke_down": {"vehicle": "V1", "site": "T1", "until": "2027-01-12T04:00:00-06:00"},
    "vehicle.repaired": {"vehicle": "V1"},
    "site.added": {
        "id": "T3",
        "name": "North yard",
        "x": 10,
        "y": 70,
        "address": "12 Mill Road",
        "hours": "Mo-Sa 05:00-23:00",
    },
    "vehicle.added": {
        "id": "V4",
        "trailers_per_tractor": 1,
        "off": [["2027-01-16T00:00:00-06:00", "2027-01-18T00:00:00-06:00"]],
    },
    "replan.requested": {"scope": "full"},
    "draft.published": {
        "routes": [
            {"stops": [{"site": "HUB", "load": {"job-1": 1}}, {"site": "T2", "unload": {"job-1": 1}}, {"site": "HUB"}]}
        ]
    },
    "clock.advanced": {},
}

EVENTS = {
    kind: {"id": f"e{number}", "type": kind, "time": f"2027-01-11T21:{number:02}:00-06:00", "data": data}
    for number, (kind, data) in enumerate(_DATA.items(), 1)
}
