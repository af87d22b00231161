"""A haul with all the texts that a driver may need, and a plan for it that is written out here."""

from dataclasses import replace

from schemas.plan import Plan
from solvers import engine
from solvers.options import Options
from tests.tours import april, haul

GATE = "Gate 4; ring twice\n=cmd|' /C calc'!A0\nEND:VEVENT <img src=x onerror=alert(1)>"
ADDRESS = "4800 York St & 48th #2\nDenver, CO"
PAPER = {
    "id": "paper",
    "from": "MEM",
    "to": "DEN",
    "weight": 18_000,
    "size": {"pallets": 12},
    "delivery_window": [april("6 09:00"), april("6 11:00")],
    "via": [{"site": "KC", "window": [None, april("5 20:00")], "minutes": 30}],
    "customer": "=Acme Paper",
    "references": {"PO": "4471", "BOL": "B-9"},
    "notes": "Keep dry",
}


def briefed_haul(**changes):
    """Denver's clocks are an hour behind the fleet's."""
    sites = [
        {"id": "MEM", "name": "Memphis", "lat": 35.15, "lon": -90.05, "phone": "*21*5550100#"},
        {"id": "DEN", "name": "Denver", "lat": 39.74, "lon": -104.99, "address": ADDRESS, "notes": GATE}
        | {"phone": "+1 (303) 555-0142 ext. 7", "hours": "Mo-Fr 06:00-18:00"},
        {"id": "KC", "name": "Kansas City", "lat": 39.1, "lon": -94.58},
        {"id": "SGF", "name": "Springfield", "lat": 37.21, "lon": -93.29},
    ]
    truck = {"id": "T1", "home": "MEM", "driver": "Ada", "returns": False, "max_weight": 44_000, "fixed_cost": 300}
    truck |= {"capacity": {"pallets": 26}}
    spare = {"id": "T2", "home": "KC", "hours": "Mo-Fr 07:00-17:00", "off": [[april("5 00:00"), april("5 12:00")]]}
    rolls = {"id": "rolls", "from": "SGF", "to": "KC", "customer": "Ozark Mills", "outsource_cost": 90}
    fields = {"sites": sites, "travel": {}, "rules": {"speed": 50}, "vehicles": [truck, spare]}
    return haul(**fields | {"orders": [PAPER, rolls]} | changes)


def briefed_plan(fleet="haul"):
    """Through Springfield, with a call at Kansas City, and late at Denver. Another carrier takes the rolls."""

    def stop(number, site, arrive, depart, **work):
        times = {"arrive": april(arrive), "start": april(arrive), "depart": april(depart)}
        return {"id": f"R1-{number}", "site": site} | times | work

    stops = [
        stop(1, "MEM", "5 13:00", "5 14:00", load=[{"order": "paper"}]),
        stop(2, "SGF", "5 17:00", "5 17:00"),
        stop(3, "KC", "5 19:30", "5 20:00", via={"order": "paper", "number": 1}),
        stop(4, "DEN", "6 12:15", "6 13:00", unload=[{"order": "paper"}], late_minutes=75),
    ]
    return Plan.model_validate(
        {
            "fleet": fleet,
            "routes": [{"id": "R1", "vehicle": "T1", "distance": 1050, "stops": stops}],
            "unassigned": [{"order": "rolls", "reason": "outsourced", "detail": "another carrier is cheaper"}],
            "summary": {"distance": 1050, "vehicles": 1, "unassigned": 1, "cost": 2490.5},
        }
    )


def publish_briefed(store, fleet, written=briefed_plan):
    """As the next version of a fleet that is planned already."""
    last = store.plans.checkpoint(fleet)
    step = engine.advance(store.fleets.get(fleet), last.snapshot, [], None, Options(time_limit_seconds=0.1))
    plan = written(fleet).model_copy(update={"version": last.version + 1, "through": last.through})
    changes = step.changes.model_copy(update={"vehicles": ["T1"]})
    store.plans.publish(replace(step, plan=plan, changes=changes), last.version)
