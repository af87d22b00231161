"""Small fleets on a plane where a mile takes a minute, and a run of events through the engine."""

from collections import Counter
from datetime import datetime, timedelta

from schemas.events import LoggedEvent
from schemas.parsing import parse_event, parse_fleet, parse_plan
from solvers import engine
from solvers.dispatch import state
from solvers.options import Options
from solvers.steps import Stepper

START = datetime.fromisoformat("2027-01-11T20:00:00-06:00")
REPEATABLE = Options(iterations=200)
PLACES = {"HUB": (0, 0), "A": (60, 0), "B": (0, 80), "C": (120, 0), "D": (-50, 0)}


def at(minutes):
    return None if minutes is None else (START + timedelta(minutes=minutes)).isoformat()


def window(opens, closes):
    return [at(opens), at(closes)]


def minute(moment):
    return (moment - START).total_seconds() / 60


def fleet_document(orders=(), vehicles=None, rules=None, service=0, places=PLACES, **fields):
    document = {
        "id": "night",
        "mode": "linehaul",
        "timezone": "America/Chicago",
        "start": at(0),
        "clock": "events",
        "depot": "HUB",
        "sites": [{"id": name, "x": x, "y": y, "service_minutes": service} for name, (x, y) in places.items()],
        "rules": {"speed": 60, **(rules or {})},
        "orders": list(orders),
    }
    if vehicles is not None:
        document["vehicles"] = [{"id": f"V{number + 1}"} for number in range(vehicles)]
    return document | fields


def solve(document, options=REPEATABLE):
    fleet = parse_fleet(document)
    plan = engine.solve(fleet, options)
    assert engine.check(fleet, plan) == []
    return plan


def way(route):
    return [stop.site for stop in route.stops]


def times(route, field="depart"):
    return [minute(getattr(stop, field)) for stop in route.stops]


def loaded(route):
    total = Counter()
    for stop in route.stops:
        total.update({move.order: move.quantity for move in stop.load})
    return total


def reasons(plan):
    return {entry.order: entry.reason for entry in plan.unassigned}


class Run:
    """Each step must come from the fleet's own planner, and pass the checker as a document read back."""

    def __init__(self, document, options=REPEATABLE, settles=False):
        """If it `settles`, each step includes its improvement, as in a replay."""
        self.fleet, self.options, self.events, self.settles = parse_fleet(document), options, [], settles
        self._take(engine.first_plan(self.fleet, None, options))

    def send(self, kind, time, /, only_vehicle=None, **data):
        self.burst([{"type": kind, "time": at(time), "data": data}], only_vehicle)
        return self.step.outcomes[len(self.events)]

    def burst(self, documents, only_vehicle=None):
        logged = []
        for document in documents:
            self.events.append(parse_event({"id": f"e{len(self.events) + 1}", **document}, self.fleet.zone))
            logged.append(LoggedEvent(len(self.events), self.events[-1], only_vehicle=only_vehicle))
        if self.settles:
            self._take(Stepper(self.fleet, state.load(self.step.snapshot), self.options, logged, settles=True).run())
        else:
            self._take(engine.advance(self.fleet, self.step.snapshot, logged, None, self.options))

    def improve(self):
        """As the background workers would."""
        self._take(step := engine.improve(self.fleet, self.step.snapshot, None, self.options) or self.step)
        return step

    def search(self):
        """An improvement that is not published, because events overtake it."""
        self.found = engine.improve(self.fleet, self.step.snapshot, None, self.options)
        assert not (self.found and self.found.warnings), self.found.warnings[0]
        return self.found

    def carry(self):
        """What `search` found, onto the newest plan."""
        step = self.found and engine.carry(self.fleet, self.step.snapshot, self.found.snapshot, None, self.options)
        self._take(step or self.step)
        return step

    def route(self, name):
        return next(route for route in self.plan.routes if route.id == name)

    def carriers(self, order):
        return [route for route in self.plan.routes if order in loaded(route)]

    def _take(self, step):
        self.earlier_plan = getattr(self, "plan", step.plan)
        self.step, self.plan, self.changes = step, step.plan, step.changes
        assert not step.warnings, step.warnings[0]
        document = parse_plan(step.plan.model_dump(mode="json"), self.fleet.zone)
        faults = engine.check(self.fleet, document, self.events)
        assert faults == [], faults
