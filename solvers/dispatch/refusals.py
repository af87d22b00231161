"""Why an offer does not ride, with figures."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import islice, pairwise

from solvers.dispatch.board import Board
from solvers.dispatch.breaches import describe
from solvers.dispatch.clock import NIGHT
from solvers.dispatch.editing import connected, is_overloaded
from solvers.dispatch.insertion import Insertion, insert, insertions, with_load
from solvers.dispatch.layout import lacking, needs_at
from solvers.dispatch.model import Load, Route
from solvers.dispatch.progress import first_open_stop
from solvers.dispatch.timing import hours
from solvers.dispatch.unassigned import REASONS_BY_RULE, Reason, too_large
from solvers.dispatch.world import World

_MISSED_PLACES_TRIED = 40


def refusal(board: Board, bare: Board, load: Load) -> Reason:
    """Why the shortest ways to carry it fail. `bare` is the board without the offers that may yet yield."""
    world, order, unit = board.world, load.order, load._replace(quantity=1)
    if excess := too_large(world, order, world.widest):
        return excess
    if (detour := insert(trial := bare.copy(), unit)) is None:
        return _homeward(bare, unit) or _no_fit(board, unit)
    cost, revenue = detour * world.dearest_distance, order.revenue or 0
    if cost <= revenue:
        beside_others = insert(board.copy(), unit)
        if beside_others is None or beside_others * world.dearest_distance > revenue:
            return Reason("outbid", "other provisional offers hold the room that it needs")
        if order.quantity == 1:
            return Reason("no_room", "no return takes it without moving another departure")
        if cost * order.quantity <= revenue:
            return Reason("no_room", f"the routes have no paying room for all {order.quantity} units")
    added = world.distance_text(world.distance(trial.routes()) - world.distance(bare.routes()))
    missed = _homeward(bare, unit, must_pay=True)
    detail = f"the detour of {added} costs {cost:,.2f}; it pays {revenue:,.2f}"
    return Reason("unprofitable", f"{detail}; {missed.detail}" if missed else detail)


def _no_fit(board: Board, unit: Load) -> Reason:
    world, order = board.world, unit.order
    options = list(insertions(world, board.routes(), unit))
    nearest: tuple[float, Reason] | None = None
    for option in options:
        route = connected(world, with_load(option, unit))
        if route and not is_overloaded(world, route):
            vehicle = board.vehicles[route.vehicle]
            breaches = board.refusals(vehicle, [route if r is option.route else r for r in board.duties[vehicle.id]])
            if breaches and (not nearest or breaches[0].amount < nearest[0]):
                late = f", {breaches[0].order} would be late" if breaches[0].order else ""
                detail = f"on {route.id or route.vehicle}, the nearest fit{late}: {describe(world, breaches[0])}"
                nearest = breaches[0].amount, Reason(REASONS_BY_RULE.get(breaches[0].rule, "limit"), detail)
    open_routes = [route for route in board.routes() if route.is_open]
    if not open_routes:
        return Reason("no_room", "no route can take more work, and an offer gets none of its own")
    if all(route.ends + NIGHT < order.opens for route in open_routes):
        return Reason("no_room", f"all routes end long before it can be served, {world.calendar.text(order.opens)}")
    if not options and not any(insertions(world, map(_from_its_start, open_routes), unit)):
        return Reason("no_road", f"no open route has roads to {unit.site} and on from {order.goal}")
    return nearest[1] if nearest else Reason("no_room", f"none of the {len(open_routes)} open routes has room for it")


def _from_its_start(route: Route) -> Route:
    return replace(route, done=0, locked=0)


def _homeward(board: Board, unit: Load, must_pay: bool = False) -> Reason | None:
    """If a truck that is still out could have taken it, had it been offered sooner."""
    world, missed = board.world, list(_missed(board, unit))
    paying = [each for each in missed if each.detour * world.dearest_distance <= (unit.order.revenue or 0)]
    if not (missed := paying if paying or must_pay else missed):
        return None
    last = max(missed, key=lambda each: (each.route.stops[each.pickup_slot // 2].depart, -each.detour))
    route, place = last.route, last.pickup_slot // 2
    stop, onward = route.stops[place], route.stops[place + 1 :]
    is_turn = onward[-1].site == route.home and not any(each.works for each in onward[:-1])
    # Within the freeze, a truck is bound to a leg that it has yet to begin.
    turn, leave = ("turned", "left") if stop.depart <= world.now else ("turns", "leaves")
    where = f"{stop.site} on {world.calendar.text(stop.depart)}"
    if is_turn:
        return Reason("homeward", f"{route.vehicle} {turn} for home at {where}, and could have fetched it until then")
    return Reason("homeward", f"{route.vehicle} {leave} {where}, the last stop from which it could have fetched it")


def _missed(board: Board, unit: Load) -> Iterator[Insertion]:
    world = board.world
    out = {route.vehicle: route for route in board.routes() if route.locked and not (route.is_finished or route.pinned)}
    options = (
        option
        for option in insertions(world, map(_from_its_start, out.values()), unit)
        if _is_behind(world, out[option.route.vehicle], option.pickup_slot)
    )
    for option in islice(options, _MISSED_PLACES_TRIED):
        route = with_load(option, unit)
        needs = [need for stop in route.stops for need in needs_at(world, stop)] if world.has_needs else []
        fits = not (is_overloaded(world, route) or lacking(board.vehicles[route.vehicle], needs))
        if fits and _would_have_done(world, route, option.pickup_slot):
            yield option


def _is_behind(world: World, route: Route, slot: int) -> bool:
    if slot // 2 == len(route.stops) - 1:
        return False
    return slot // 2 < (route.locked - 1 if slot % 2 else first_open_stop(world, route))


def _would_have_done(world: World, route: Route, slot: int) -> bool:
    """By its windows and its own limits. The rule-book cannot say, as it plans nothing in the past."""
    ahead = route.stops[slot // 2 :]
    time, legs = ahead[0].depart, list(pairwise(ahead))
    if not slot % 2:
        time, legs = ahead[0].arrive, [(ahead[0], ahead[0]), *legs]
    for here, there in legs:
        is_direct = world.roads.leg(here.site, there.site)
        between = [] if is_direct else world.roads.sites_between(here.site, there.site) or []
        own = hours(world, there)
        time = own.first_from(time + world.roads.drive((here.site, *between, there.site)).seconds)
        if time > own.closes:
            return False
        time += world.service(there)
    limits = world.limits_on(route)
    is_short = world.drive(route).distance <= limits.max_distance and time - route.begins <= limits.max_seconds
    return is_short and time <= world.end
