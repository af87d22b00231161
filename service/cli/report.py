"""Plans, events and changes, shown to people."""

import sys
from collections import Counter
from collections.abc import Iterator, Sequence
from datetime import datetime
from functools import partial

from schemas.events import Event, Outcome
from schemas.fleet import Fleet
from schemas.formats.display.holds import holds
from schemas.formats.display.labels import (
    driven_through,
    goal_figures,
    is_outsourced,
    late_label,
    late_stops,
    money,
    outsourced_units,
    route_end,
    route_way,
    rule_label,
    via_label,
)
from schemas.formats.display.particulars import Orders
from schemas.formats.display.rests import PlacedRest, itinerary
from schemas.plan import Changes, Plan, Route, Stop, Unassigned
from service.cli.terminal import Screen, printable
from service.cli.texts import text_tables
from service.cli.wording import Wording, counted, figure, moves

_INDENT = 4
_ROUTE_HEADINGS = "Route", "Vehicle", "Leaves", "Ends", ">Distance", "Sites"
STOP_HEADINGS = "Stop", "Site", "Arrive", "Depart", "Work", ">Empties", "State"


def warn_if_rejected(number: int, event: Event, outcome: Outcome) -> None:
    """For `--json`, whose plans do not tell of it."""
    if outcome.status == "rejected":
        print(printable(f"event {number} ({event.id}) is rejected: {outcome.reason}"), file=sys.stderr)


class Report:
    def __init__(self, fleet: Fleet, most_lines: int = sys.maxsize) -> None:
        """A list longer than `most_lines` is counted in place of being shown."""
        self._fleet, self._most_lines = fleet, most_lines
        self._words = Wording(fleet)
        self._screen = Screen()
        self._standing_alerts: set[str] = set()

    def heading(self, plan: Plan) -> str:
        start = f"{self._fleet.start.astimezone(self._fleet.zone):%a %Y-%m-%d %H:%M}, {self._fleet.timezone}"
        return f"{plan.fleet}: plan {plan.version}, method {plan.method}, from {start}"

    def plan(self, plan: Plan, with_stops: bool = True, orders: Orders | None = None) -> None:
        screen = self._screen
        if plan.through:
            screen.line()
        screen.line(self.heading(plan), "bold")
        if 0 < len(plan.routes) <= self._most_lines:
            screen.table(_ROUTE_HEADINGS, [map(self._route_row, plan.routes)])
        if plan.routes and with_stops:
            screen.table(STOP_HEADINGS, (self.itinerary_rows(route, orders) for route in plan.routes))
        for _, headings, rows in text_tables(plan, self._words.sites, orders or {}) if with_stops else []:
            screen.table(headings, [rows])
        alerts = [*self._unassigned(plan.unassigned), *alerts_of(plan)]
        self._standing_alerts = set(alerts)
        screen.line()
        for decision in self._outsourced(plan.unassigned):
            screen.line(decision)
        for alert in alerts:
            screen.line(alert, "yellow")
        screen.line(self.summary(plan), "bold")

    def tour(self, route: Route) -> None:
        self._screen.line()
        self._screen.line(f"{route.id} on {route.vehicle}, with its rests:", "bold")
        self._screen.table(STOP_HEADINGS, [self.itinerary_rows(route)])

    def event(self, number: int, event: Event, outcome: Outcome | None) -> None:
        """Without an outcome, the event has yet to be planned."""
        time = f"{self._words.time(event.time)}  " if event.time else ""
        self._screen.line()
        self._screen.line(f"{number:>2}. {time}{event.type}  {self._words.event(event)}".rstrip(), "bold")
        if outcome is None:
            self._screen.line("pending", indent=_INDENT)
        elif outcome.status != "applied":
            text = f"{outcome.status}: {outcome.reason}" if outcome.reason else outcome.status
            self._screen.line(text, "red" if outcome.status == "rejected" else "", _INDENT)

    def events(self, first: int, events: Sequence[Event], outcomes: Sequence[Outcome]) -> None:
        """Events of one type and time."""
        is_many = len(events) > self._most_lines
        if is_many:
            time = f"{self._words.time(events[0].time)}  " if events[0].time else ""
            self._screen.line()
            self._screen.line(f"{first:>2}. {time}{events[0].type}  x{len(events)}", "bold")
        for number, (event, outcome) in enumerate(zip(events, outcomes, strict=True), first):
            if not is_many or outcome.status != "applied":
                self.event(number, event, outcome)

    def _outsourced(self, left: Sequence[Unassigned]) -> list[str]:
        entries = [each for each in left if is_outsourced(each)]
        if len(entries) > self._most_lines:
            return [f"Outsourced: {counted(len(entries), 'order')}"]
        return [f"Outsourced: {each.quantity} of {each.order}: {each.detail}".removesuffix(": ") for each in entries]

    def _unassigned(self, left: Sequence[Unassigned]) -> list[str]:
        entries = [each for each in left if not is_outsourced(each)]
        if len(entries) <= self._most_lines:
            return [f"Unassigned: {each.quantity} of {each.order} ({each.reason}): {each.detail}" for each in entries]
        return [
            f"Unassigned: {counted(count, 'order')} ({reason})"
            for reason, count in Counter(each.reason for each in entries).items()
        ]

    def _named(self, names: Sequence[str], noun: str) -> str:
        return ", ".join(names) if len(names) <= self._most_lines else counted(len(names), noun)

    def take_as_known(self, plan: Plan) -> None:
        """Its alerts are then not shown as news among later changes."""
        self._standing_alerts = set(alerts_of(plan))

    def changes(self, changes: Changes, plan: Plan, label_of_plan: str = "") -> None:
        if is_many := len(changes.routes) > self._most_lines:
            kinds = Counter(change.kind.replace("_", " ") for change in changes.routes)
            self._screen.line(
                f"Routes: {', '.join(f'{count} {kind}' for kind, count in kinds.items())}", indent=_INDENT
            )
        for change in [] if is_many else changes.routes:
            text = f"{change.route} ({change.vehicle}) {change.kind.replace('_', ' ')}: {change.detail}"
            self._screen.line(text, indent=_INDENT)
        for label, ids, noun in ("Now planned", changes.assigned, "order"), ("Archived", changes.archived, "route"):
            if ids:
                self._screen.line(f"{label}: {self._named(ids, noun)}", indent=_INDENT)
        for note in *changes.notes, *self._outsourced(changes.unassigned):
            self._screen.line(note, indent=_INDENT)
        alerts = list(alerts_of(plan))
        for alert in *self._unassigned(changes.unassigned), *(a for a in alerts if a not in self._standing_alerts):
            self._screen.line(alert, "yellow", _INDENT)
        self._standing_alerts = set(alerts)
        distance = self._words.distance(plan.summary.distance)
        if round(changes.distance_change, 1):
            distance += f" ({'+' if changes.distance_change > 0 else ''}{figure(changes.distance_change)})"
        # Without a new feed, the line's end says that no work changes.
        if changes.drivers_changed is not None and changes.vehicles:
            distance += f"; {counted(changes.drivers_changed, 'driver')} changed"
        if plan.summary.cost is not None:
            distance += f"; cost {money(plan.summary.cost)}"
        feeds = (
            f"new feed for {self._named(changes.vehicles, 'vehicle')}"
            if changes.vehicles
            else "no driver's work changes"
        )
        name = label_of_plan or f"Plan {plan.version}"
        self._screen.line(f"{name}: {distance}; {feeds}", "green", _INDENT)

    def _route_row(self, route: Route) -> Sequence[object]:
        return (
            route.id,
            route.vehicle,
            self._words.time(route.stops[0].depart, route.stops[0].site),
            self._words.time(route_end(route), route.stops[-1].site),
            self._words.distance(route.distance),
            route_way(route),
        )

    def itinerary_rows(self, route: Route, orders: Orders | None = None) -> list[Sequence[object]]:
        passed, held = driven_through(route), holds(route, self._fleet, self._words.sites, orders or {})
        return [
            self.stop_row(each, each.id in passed, held.get(each.id))
            if isinstance(each, Stop)
            else self._rest_row(each)
            for each in itinerary(route)
        ]

    def _rest_row(self, placed: PlacedRest) -> Sequence[object]:
        place = self._words.site(placed.site) if placed.site else "on the road"
        begins, ends = (self._words.time(moment, placed.site) for moment in (placed.rest.start, placed.rest.end))
        return "", place, begins, ends, placed.label, "", ""

    def stop_row(
        self, stop: Stop, is_driven_through: bool = False, held_from: datetime | None = None
    ) -> Sequence[object]:
        time = partial(self._words.time, site=stop.site)
        wait = [f"wait to {time(stop.start)}"] if time(stop.start) != time(stop.arrive) else []
        tasks = *wait, *moves("unload", stop.unload), via_label(stop), *moves("load", stop.load), late_label(stop)
        hold = f"held from {time(held_from)}" if held_from else ""
        work = "drive through" if is_driven_through else "; ".join(filter(None, (*tasks, hold)))
        site = self._words.site(stop.site)
        return stop.id, site, time(stop.arrive), time(stop.depart), work, stop.empties or "", stop.state

    def summary(self, plan: Plan) -> str:
        summary, distance = plan.summary, self._words.distance
        parts = [
            f"{counted(len(plan.routes), 'route')} on {counted(summary.vehicles, 'vehicle')}",
            f"{distance(summary.distance)}, {distance(summary.empty_distance)} of it empty",
            f"{summary.unassigned - outsourced_units(plan)} unassigned",
        ]
        if outsourced := outsourced_units(plan):
            parts.append(f"{outsourced} outsourced")
        if late := late_stops(plan):
            parts.append(counted(len(late), "late stop"))
        if summary.cost is not None:
            parts.append(f"cost {money(summary.cost)}")
        parts += [f"{name} {figure(getattr(summary, name))}" for name in goal_figures(self._fleet)]
        if rests := [rest.kind for route in plan.routes for rest in route.rests]:
            breaks = rests.count("break")
            parts.append(f"{counted(breaks, 'break')} and {counted(len(rests) - breaks, 'rest')}")
        if summary.empties_needed:
            parts.append(f"{counted(summary.empties_needed, 'empty trailer')} needed at the depot")
        if bound := summary.bound:
            gap = "" if bound.gap is None else f" (gap {bound.gap:.2%})"
            scope = f" for {bound.scope}" if bound.scope else ""
            parts.append(f"proven lower bound on {bound.figure.replace('_', ' ')}: {figure(bound.value)}{gap}{scope}")
        return "; ".join(parts)


def alerts_of(plan: Plan) -> Iterator[str]:
    for violation in plan.violations:
        detail = violation.detail or f"over by {figure(violation.amount)}"
        yield f"Violation on {violation.route} ({rule_label(violation)}): {detail}; cause: {violation.cause}"
    for route, stop in late_stops(plan):
        yield f"{route.id} is {late_label(stop)} at {stop.site}"
    for warning in plan.warnings:
        yield f"Warning: {warning.detail}"
    for offer in plan.offers:
        on = f" on {', '.join(offer.routes)}" if offer.routes else ""
        yield f"Offer {offer.order} is {offer.status}{on}" + (f": {offer.detail}" if offer.detail else "")
    if imbalance := plan.summary.trailer_imbalance:
        yield f"Trailers out of balance: {', '.join(f'{site} {count:+}' for site, count in imbalance.items())}"
