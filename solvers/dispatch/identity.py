"""Ids that last: a route made anew takes the id of the vanished route that it is most like."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace

from solvers.dispatch.model import Route
from solvers.dispatch.state import State


def predecessors(routes: Sequence[Route], vanished: Sequence[Route]) -> dict[int, Route]:
    """By position in `routes`. The same work comes first, then the same vehicle, then the most loads in common."""
    carriers = defaultdict(list)
    for j, old in enumerate(vanished):
        for order in old.carried():
            carriers[order].append(j)
    likeness = []
    for i, route in enumerate(routes):
        # An order of many units rides on many like routes, and any one of those still unclaimed will do.
        shared = Counter(j for order in route.carried() for j in carriers[order])
        work = route.work()
        likeness += [
            (vanished[j].work() != work, vanished[j].vehicle != route.vehicle, -n, len(shared), i, j)
            for j, n in shared.items()
        ]
    found: dict[int, Route] = {}
    claimed = set()
    for *_, i, j in sorted(likeness):
        if i not in found and j not in claimed:
            found[i] = vanished[j]
            claimed.add(j)
    return found


def name_routes(state: State, before: Sequence[Route], reserved: set[str]) -> None:
    present = reserved | {route.id for route in state.routes}
    unnamed = sorted((i for i, route in enumerate(state.routes) if not route.id), key=lambda i: state.routes[i].begins)
    heirs = predecessors([state.routes[i] for i in unnamed], [old for old in before if old.id not in present])
    for position, i in enumerate(unnamed):
        if position not in heirs:
            state.routes_named += 1
        name = heirs[position].id if position in heirs else f"R{state.routes_named}"
        since = heirs[position].named_at if position in heirs else state.now * bool(state.version)
        state.routes[i] = replace(state.routes[i], id=name, named_at=since)
    earlier = {route.id: route for route in before}
    state.routes = [_with_stop_ids(route, earlier.get(route.id)) for route in state.routes]


def _with_stop_ids(route: Route, old: Route | None) -> Route:
    def is_own(name: str) -> bool:
        return name.startswith(f"{route.id}-")

    names = {stop.id for stop in route.stops if is_own(stop.id)}
    named = max(route.stops_named, old.stops_named if old else 0)
    if len(names) == len(route.stops):
        # A route that was made anew can have all its stops' ids, and not yet their count.
        return route if named == route.stops_named else replace(route, stops_named=named)
    route = route.copy()
    route.stops_named = max(named, *(int(name.rpartition("-")[2]) for name in names), 0)
    unused = [stop for stop in old.stops if stop.id not in names] if old else []
    seen = set()
    for stop in route.stops:
        if not is_own(stop.id) or stop.id in seen:
            twin = next((other for other in unused if other.site == stop.site), None)
            if twin:
                unused.remove(twin)
            else:
                route.stops_named += 1
            stop.id = twin.id if twin else f"{route.id}-{route.stops_named}"
        seen.add(stop.id)
    return route
