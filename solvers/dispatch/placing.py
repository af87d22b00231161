"""Finding a vehicle for a route."""

from collections.abc import Iterator

from solvers.dispatch.board import Board
from solvers.dispatch.clock import NEVER
from solvers.dispatch.costs import period_of, running_cost
from solvers.dispatch.editing import is_overloaded
from solvers.dispatch.layout import lacking, needs_at
from solvers.dispatch.model import Route, Vehicle
from solvers.dispatch.timing import latest_start

_TRIES_AFTER_A_FIT = 8
_Rank = tuple[bool, float, int, bool, tuple[float, ...], bool, int]


def place(board: Board, route: Route, may_go_again: bool = True) -> bool:
    """On the vehicle that lets it leave soonest; then its former one, the plainest, one in use, and the first.

    Before all that it avoids a second trip where the mode does, and takes the cheapest where cost is the goal.
    """
    world = board.world
    # With no time left, the shared search's insertion places its loads far sooner.
    if world.has_listed_vehicles and world.is_pressed(1.15) and route.carried() and not world.repeats:
        return False
    route = route.copy()
    route.stops[0].start = 0
    natural = board.alone(route)
    if natural is None:
        return False
    best: tuple[_Rank, Vehicle, list[Route]] | None = None
    patience = _TRIES_AFTER_A_FIT
    for rank, vehicle, position in sorted(_openings(board, route, natural), key=lambda opening: opening[0]):
        patience -= best is not None or (world.has_listed_vehicles and world.is_pressed(0.8))
        if (best and best[0] <= rank) or patience < 0 or (rank[0] and not may_go_again):
            break
        before = board.duties.get(vehicle.id, [])
        if duty := board.timed(vehicle, [*before[:position], route, *before[position:]]):
            pushed = sum(
                max(0, new.begins - old.begins)
                for old, new in zip(before[position:], duty[position + 1 :], strict=True)
            )
            # A tired driver may leave at once, and yet be back later.
            leaves = max(duty[position].begins, duty[position].ends - natural.ends + natural.begins)
            actual = (*rank[:2], max(rank[2], leaves + pushed), *rank[3:])
            if not best or actual < best[0]:
                best = actual, vehicle, duty
    if best:
        board.commit(best[1], best[2])
    return best is not None


def _openings(board: Board, route: Route, natural: Route) -> Iterator[tuple[_Rank, Vehicle, int]]:
    """Each place in a duty, ranked by a lower bound on the route's start plus the delay to later routes."""
    world, begins = board.world, natural.begins
    latest = NEVER if board.grace else latest_start(world, route)
    length, home, duties = world.drive(route).seconds + world.turnaround, route.home, board.duties
    vehicles = [vehicle for vehicle in board.vehicles.values() if vehicle.home == home]
    if spare := board.another_vehicle(home):
        # With vehicles to spare no route waits or is pushed, so one that is out at the time is of no use.
        latest, back = begins, begins + length
        vehicles = [
            vehicle
            for vehicle in vehicles
            if not (duty := duties[vehicle.id])
            or not (duty[-1].stops[0].start < back and begins < duty[-1].stops[-1].depart)
        ] + [spare]
    unused_kinds, is_held = list[Vehicle](), board.is_held(route)
    needs = [need for stop in route.stops for need in needs_at(world, stop)] if world.has_needs else []
    for number, vehicle in enumerate(vehicles):
        if not (vehicle is spare or board.has_room(vehicle.id)):
            continue
        duty, limits = duties.get(vehicle.id, []), world.limits(vehicle)
        if world.trucks_differ and (lacking(vehicle, needs) or is_overloaded(world, route, limits)):
            continue
        has_past = vehicle.history or vehicle.down or vehicle.free_from or vehicle.reading
        if not (duty or has_past or vehicle.id == route.vehicle or is_held):
            if (kind := vehicle.rested(vehicle.at)) in unused_kinds:
                continue
            unused_kinds.append(kind)
        plainness = len(vehicle.features) * world.has_needs, *(each.limit(limits) for each in world.measures)
        again, cost = board.goes_out_again(vehicle, begins), 0.0
        if world.minimizes_cost:
            is_paid_for = any(period_of(world, each.begins) == period_of(world, begins) for each in duty)
            cost = round(running_cost(world, vehicle, natural) + limits.fixed_cost * (not is_paid_for), 4)
        for position in range(len(duty), -1, -1):
            if position < len(duty) and duty[position].locked:
                break
            start = max(begins, duty[position - 1].ends + world.turnaround if position else 0)
            pushed = max(0, start + length - duty[position].begins) if position < len(duty) else 0
            if pushed and position == len(duty) - 1 and duty[-1].ends + pushed > world.end:
                continue
            if start <= latest and not (spare and pushed):
                rank = again, cost, start + pushed, vehicle.id != route.vehicle, plainness, not duty, number
                yield rank, vehicle, position
