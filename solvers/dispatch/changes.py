"""What one version of a plan changes, and for whom."""

from collections import Counter
from collections.abc import Iterator, Sequence
from operator import attrgetter

from schemas.events import LoggedEvent
from schemas.plan import Cause, Changes, RouteChange
from solvers.dispatch.clock import duration_text
from solvers.dispatch.model import Route
from solvers.dispatch.publishing import number_of
from solvers.dispatch.state import State
from solvers.dispatch.world import World


def compare(world: World, before: State, archived: Sequence[Route], events: Sequence[LoggedEvent]) -> Changes:
    state = world.state
    after = sorted([*state.routes, *archived], key=number_of)
    routes = list(_route_changes(world, sorted(before.routes, key=number_of), after))
    vehicles = [name for change in routes for name in (change.previous_vehicle, change.vehicle) if name]
    vehicles += _newly_briefed(world, before)
    reworked = [change for change in routes if change.kind not in ("reported", "retimed")]
    was_left = {(entry.order, entry.quantity, entry.reason) for entry in before.unassigned}
    gained = _carried(after) - _carried(before.routes)
    return Changes(
        fleet=world.fleet.id,
        version=state.version,
        as_of=world.calendar.moment(state.now) if state.now else None,
        events=[Cause(sequence=logged.sequence, id=logged.event.id, type=logged.event.type) for logged in events],
        vehicles=list(dict.fromkeys(vehicles)),
        routes=routes,
        assigned=list(gained),
        unassigned=[entry for entry in state.unassigned if (entry.order, entry.quantity, entry.reason) not in was_left],
        archived=[route.id for route in archived],
        distance_change=round(world.distance(after) - world.distance(before.routes), 6),
        drivers_changed=len({name for each in reworked for name in (each.previous_vehicle, each.vehicle) if name}),
        offers=[answer for answer in state.offers if answer not in before.offers],
        notes=world.notes,
    )


def _newly_briefed(world: World, before: State) -> Iterator[str]:
    """A driver reads more of an order than his stops' places and times."""
    briefing = attrgetter("customer", "references", "notes", "via")
    kept = ((name, order, before.orders[name]) for name, order in world.orders.items() if name in before.orders)
    changed = {name for name, new, old in kept if new.changed and briefing(new) != briefing(old)}
    for route in world.state.routes if changed else ():
        if not route.is_finished and changed & route.carried().keys():
            yield route.vehicle


def _carried(routes: Sequence[Route]) -> Counter[str]:
    total: Counter[str] = Counter()
    for route in routes:
        for stop in route.stops:
            total.update(stop.load)
    return total


def _way(route: Route) -> str:
    return " > ".join(stop.site for stop in route.stops)


def _route_changes(world: World, before: Sequence[Route], after: Sequence[Route]) -> Iterator[RouteChange]:
    earlier = {route.id: route for route in before}
    for route in after:
        old = earlier.pop(route.id, None)
        if old is None:
            detail = f"{_way(route)}, leaving {world.calendar.text(route.stops[0].depart)}"
            yield RouteChange(route=route.id, vehicle=route.vehicle, kind="added", detail=detail)
        elif change := _difference(world, old, route):
            yield change
    for old in earlier.values():
        yield RouteChange(route=old.id, vehicle=old.vehicle, kind="removed", detail=_way(old))


def _difference(world: World, old: Route, new: Route) -> RouteChange | None:
    def change(kind: str, detail: str, previous: str | None = None) -> RouteChange:
        fields = {"route": new.id, "vehicle": new.vehicle, "previous_vehicle": previous}
        return RouteChange.model_validate(fields | {"kind": kind, "detail": detail})

    if old.vehicle != new.vehicle:
        return change("reassigned", f"from {old.vehicle}: {_way(new)}", old.vehicle)
    if old.stops == new.stops:
        return None
    if new.broken_down and (not old.broken_down or old.work() != new.work()):
        left = ", ".join(new.stops[-1].unload)
        return change("broken_down", f"ends at {new.stops[-1].site}" + (f", leaving {left}" if left else ""))
    if old.work() != new.work() or [stop.id for stop in old.stops] != [stop.id for stop in new.stops]:
        parts = (("takes", new.carried() - old.carried()), ("gives up", old.carried() - new.carried()))
        return change(
            "changed", "; ".join([*(f"{verb} {', '.join(moves)}" for verb, moves in parts if moves), _way(new)])
        )
    shift = new.ends - old.ends
    home = "home " if new.stops[-1].site == new.home else "ends "
    home += f"{duration_text(abs(shift))} {'later' if shift > 0 else 'earlier'}" if shift else "as before"
    pairs = list(zip(old.stops, new.stops, strict=True))
    reported = [
        b for a, b in pairs if (a.arrived_at, a.completed_at, a.implied) != (b.arrived_at, b.completed_at, b.implied)
    ]
    if reported:
        return change("reported", f"{reported[-1].id} at {reported[-1].site}; {home}")
    if any((a.arrive, a.start, a.depart) != (b.arrive, b.start, b.depart) for a, b in pairs):
        was, stop = max(pairs, key=lambda pair: abs(pair[1].start - pair[0].start) * pair[1].works)
        moved = stop.start - was.start if stop.works and (old.rests or new.rests) else 0
        when = f"{stop.site} {duration_text(abs(moved))} {'later' if moved > 0 else 'earlier'}; "
        return change("retimed", when * (abs(moved) > abs(shift)) + home)
    return change("retimed", f"rests moved; {home}") if old.rests != new.rests else None
