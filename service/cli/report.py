"""Plans, events and changes, shown to people."""

import sys
from collections.abc import Iterator, Sequence

from schemas.events import Event, Outcome
from schemas.fleet import Fleet
from schemas.plan import Changes, Plan, Route, Stop, Unassigned
from service.cli.terminal import Screen, printable
from service.cli.wording import Wording, counted, figure, moves

_INDENT = 4
_ROUTE_HEADINGS = "Route", "Vehicle", "Leaves", "Ends", ">Distance", "Sites"
_STOP_HEADINGS = "Stop", "Site", "Arrive", "Depart", "Work", ">Empties", "State"


def warn_if_rejected(number: int, event: Event, outcome: Outcome) -> None:
    """For `--json`, whose plans do not tell of it."""
    if outcome.status == "rejected":
        print(printable(f"event {number} ({event.id}) is rejected: {outcome.reason}"), file=sys.stderr)


class Report:
    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._words = Wording(fleet)
        self._screen = Screen()
        self._standing_alerts: set[str] = set()

    def plan(self, plan: Plan, with_stops: bool = True) -> None:
        fleet, screen = self._fleet, self._screen
        start = f"{fleet.start.astimezone(fleet.zone):%a %Y-%m-%d %H:%M}, {fleet.timezone}"
        if plan.through:
            screen.line()
        screen.line(f"{plan.fleet}: plan {plan.version}, method {plan.method}, from {start}", "bold")
        if plan.routes:
            screen.table(_ROUTE_HEADINGS, [map(self._route_row, plan.routes)])
        if plan.routes and with_stops:
            screen.table(_STOP_HEADINGS, (map(self._stop_row, route.stops) for route in plan.routes))
        alerts = [*map(_unassigned, plan.unassigned), *_alerts(plan)]
        self._standing_alerts = set(alerts)
        screen.line()
        for alert in alerts:
            screen.line(alert, "yellow")
        screen.line(self._summary(plan), "bold")

    def event(self, number: int, event: Event, outcome: Outcome) -> None:
        time = f"{self._words.time(event.time)}  " if event.time else ""
        self._screen.line()
        self._screen.line(f"{number:>2}. {time}{event.type}  {self._words.event(event)}".rstrip(), "bold")
        if outcome.status != "applied":
            text = f"{outcome.status}: {outcome.reason}" if outcome.reason else outcome.status
            self._screen.line(text, "red" if outcome.status == "rejected" else "", _INDENT)

    def changes(self, changes: Changes, plan: Plan) -> None:
        for change in changes.routes:
            text = f"{change.route} ({change.vehicle}) {change.kind.replace('_', ' ')}: {change.detail}"
            self._screen.line(text, indent=_INDENT)
        for label, ids in ("Now planned", changes.assigned), ("Archived", changes.archived):
            if ids:
                self._screen.line(f"{label}: {', '.join(ids)}", indent=_INDENT)
        for note in changes.notes:
            self._screen.line(note, indent=_INDENT)
        alerts = list(_alerts(plan))
        for alert in *map(_unassigned, changes.unassigned), *(a for a in alerts if a not in self._standing_alerts):
            self._screen.line(alert, "yellow", _INDENT)
        self._standing_alerts = set(alerts)
        distance = self._words.distance(plan.summary.distance)
        if round(changes.distance_change, 1):
            distance += f" ({'+' if changes.distance_change > 0 else ''}{figure(changes.distance_change)})"
        feeds = f"new feed for {', '.join(changes.vehicles)}" if changes.vehicles else "no driver's work changes"
        self._screen.line(f"Plan {plan.version}: {distance}; {feeds}", "green", _INDENT)

    def _route_row(self, route: Route) -> Sequence[object]:
        marks = [mark for mark, applies in (("broken down", route.broken_down), ("pinned", route.pinned)) if applies]
        return (
            route.id,
            route.vehicle,
            self._words.time(route.stops[0].depart),
            self._words.time(route.stops[-1].arrive),
            self._words.distance(route.distance),
            " > ".join(stop.site for stop in route.stops) + "".join(f" ({mark})" for mark in marks),
        )

    def _stop_row(self, stop: Stop) -> Sequence[object]:
        time = self._words.time
        wait = [f"wait to {time(stop.start)}"] if time(stop.start) != time(stop.arrive) else []
        work = "; ".join(wait + moves("unload", stop.unload) + moves("load", stop.load))
        site = self._words.site(stop.site)
        return stop.id, site, time(stop.arrive), time(stop.depart), work, stop.empties or "", stop.state

    def _summary(self, plan: Plan) -> str:
        summary, distance = plan.summary, self._words.distance
        parts = [
            f"{counted(len(plan.routes), 'route')} on {counted(summary.vehicles, 'vehicle')}",
            f"{distance(summary.distance)}, {distance(summary.empty_distance)} of it empty",
            f"{summary.unassigned} unassigned",
        ]
        if summary.empties_needed:
            parts.append(f"{counted(summary.empties_needed, 'empty trailer')} needed at the depot")
        if bound := summary.bound:
            scope = f" for {bound.scope}" if bound.scope else ""
            parts.append(f"proven lower bound on {bound.figure.replace('_', ' ')}: {figure(bound.value)}{scope}")
        return "; ".join(parts)


def _unassigned(entry: Unassigned) -> str:
    return f"Unassigned: {entry.quantity} of {entry.order} ({entry.reason}): {entry.detail}"


def _alerts(plan: Plan) -> Iterator[str]:
    for violation in plan.violations:
        detail = violation.detail or f"over by {figure(violation.amount)}"
        rule = f"{violation.rule} of {violation.order}" if violation.order else violation.rule
        yield f"Violation on {violation.route} ({rule}): {detail}; cause: {violation.cause}"
    for warning in plan.warnings:
        yield f"Warning: {warning.detail}"
    for offer in plan.offers:
        on = f" on {', '.join(offer.routes)}" if offer.routes else ""
        yield f"Offer {offer.order} is {offer.status}{on}" + (f": {offer.detail}" if offer.detail else "")
    if imbalance := plan.summary.trailer_imbalance:
        yield f"Trailers out of balance: {', '.join(f'{site} {count:+}' for site, count in imbalance.items())}"
