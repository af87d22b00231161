"""The state as a plan document."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

from schemas import plan as documents
from schemas.fleet import Fleet
from schemas.hours import LAWS
from schemas.plausibility import warnings_about
from solvers.dispatch import stock
from solvers.dispatch.blame import violations
from solvers.dispatch.clock import duration_text
from solvers.dispatch.costs import outsourcing_price
from solvers.dispatch.duties import duties_of
from solvers.dispatch.model import Moves, Order, Route, Stop
from solvers.dispatch.orders import planned_from
from solvers.dispatch.planner import Planner
from solvers.dispatch.progress import overdue
from solvers.dispatch.summary import summarize
from solvers.dispatch.timing import lateness
from solvers.dispatch.unassigned import explain
from solvers.dispatch.world import World

_OVERDUE_SECONDS = 15 * 60


def number_of(route: Route) -> int:
    return int(route.id[1:])


def list_unassigned(world: World, planner: Planner | None) -> list[documents.Unassigned]:
    entries = []
    for load in stock.waiting(world, world.state.routes):
        is_plain = planned_from(world, load.order) <= world.now and outsourcing_price(world, load.order) is None
        own = planner and is_plain and planner.reason_for(world, load)
        reason, detail = (not load.order.is_owed and load.order.refusal) or own or explain(world, load)
        if load.site != load.order.origin:
            detail = f"it waits at {load.site}: {detail}"
        entries.append(documents.Unassigned(order=load.order.id, quantity=load.quantity, reason=reason, detail=detail))
    return entries


def plan_document(world: World, method: str, notices: Iterable[documents.Notice] = ()) -> documents.Plan:
    state = world.state
    routes = sorted(state.routes, key=number_of)
    summary = summarize(world, routes)
    return documents.Plan(
        fleet=world.fleet.id,
        version=state.version,
        through=state.through,
        method=method,
        as_of=world.calendar.moment(state.now) if state.now else None,
        routes=[route_document(world, route) for route in routes],
        unassigned=state.unassigned,
        violations=list(violations(world)),
        warnings=[*_warnings(world, routes, summary), *_long_stretches(world), *notices],
        offers=state.offers,
        roadside_sites=state.roadside_sites,
        held_orders={name: order.vehicle for name, order in world.orders.items() if order.vehicle},
        turned_back=[name for name, order in world.orders.items() if order.turned_back],
        clocks_read={name: world.calendar.moment(v.reading.at) for name, v in state.vehicles.items() if v.reading},
        carried_over=_carried_over(world),
        unapplied={name: list(order.unapplied) for name, order in world.orders.items() if order.unapplied},
        summary=summary.model_copy(update={"bound": _with_gap(world, summary)}),
    )


def _with_gap(world: World, summary: documents.Summary) -> documents.Bound | None:
    if not (bound := world.state.bound):
        return None
    own = getattr(summary, bound.figure, len(world.state.standing_week.trucks()))
    return bound.model_copy(update={"gap": round(max(0, 1 - bound.value / own), 6) if own else 0})


def route_document(world: World, route: Route, orders: Mapping[str, Order] | None = None) -> documents.Route:
    """`orders` are for a route that has left the plan with them."""
    moment = world.calendar.moment
    stops = [
        documents.Stop(
            id=stop.id,
            site=stop.site,
            arrive=moment(stop.arrive),
            start=moment(stop.start),
            depart=moment(stop.depart),
            state="done" if i < route.done else "locked" if i < route.locked else "planned",
            load=_moves(stop.load),
            unload=_moves(stop.unload),
            empties=stop.empties,
            reported=_reports(stop),
            via=documents.ViaCall(order=stop.via[0], number=stop.via[1] + 1) if stop.via else None,
            late_minutes=round(lateness(stop, orders or world.orders) / 60, 2),
        )
        for i, stop in enumerate(route.stops)
    ]
    return documents.Route(
        id=route.id,
        vehicle=route.vehicle,
        distance=round(world.drive(route).distance, 6),
        stops=stops,
        rests=[rest for a, b in pairwise(route.stops) if b.road_rests or b.dock_rests for rest in _rests(world, a, b)],
        broken_down=route.broken_down,
        pinned=route.pinned,
        out_of_balance=not route.in_balance,
    )


def _rests(world: World, before: Stop, stop: Stop) -> Iterator[documents.Rest]:
    here, there, moment = world.roads.sites[before.site], world.roads.sites[stop.site], world.calendar.moment
    axes = [(axis, getattr(here, axis), getattr(there, axis)) for axis in ("lat", "lon", "x", "y")]
    axes, left = [each for each in axes if None not in each], before.depart
    driving = max(1, stop.arrive - left - sum(rest.ends - rest.begins for rest in stop.road_rests))
    for kind, begins, ends in (*stop.road_rests, *stop.dock_rests):
        share = 1 if begins >= stop.arrive else (begins - left) / driving
        site = stop.site if share == 1 else None if share else before.site
        place = {axis: round(a + share * (b - a), 5) for axis, a, b in axes}
        yield documents.Rest(kind=kind, start=moment(begins), end=moment(ends), site=site, **place)
        left += ends - begins


def _moves(moves: Moves) -> list[documents.Move]:
    return [documents.Move(order=order, quantity=quantity) for order, quantity in sorted(moves.items())]


def _reports(stop: Stop) -> list[documents.Report]:
    known: dict[documents.Report, bool] = {
        "arrived": stop.arrived_at is not None,
        "completed": stop.completed_at is not None,
        "implied": stop.implied,
    }
    return [report for report, is_known in known.items() if is_known]


def _warnings(world: World, routes: list[Route], summary: documents.Summary) -> Iterator[documents.Notice]:
    trucks = {name: vehicle.terms for name, vehicle in world.state.vehicles.items()}
    yield from warnings_about(world.fleet, world.state.added_sites, world.orders, trucks)
    for route in routes:
        if route.place_unconfirmed:
            detail = (
                f"{route.vehicle} is taken to have broken down at {route.stops[-1].site}; confirm its site or position"
            )
            yield documents.Notice(code="confirm_place", detail=detail, vehicle=route.vehicle, route=route.id)
        if (late := overdue(world, route)) > _OVERDUE_SECONDS:
            stop = route.stops[route.done]
            detail = f"{stop.id} at {stop.site} was due to be completed {duration_text(late)} ago, and has no report"
            yield documents.Notice(code="report_overdue", detail=detail, vehicle=route.vehicle, route=route.id)
    for name, vehicle in world.state.vehicles.items():
        if vehicle.halt and vehicle.down and vehicle.down[1] > world.now:
            detail = (
                f"{name} is broken down until {world.calendar.text(vehicle.down[1])}, and then goes on with its load"
            )
            yield documents.Notice(code="awaiting_repair", detail=detail, vehicle=name)
    for site, count in summary.trailer_imbalance.items():
        detail = f"{site} ends with {abs(count)} {'more' if count > 0 else 'fewer'} trailers than it began with"
        yield documents.Notice(code="trailer_imbalance", detail=detail)
    # On a plane, straight lines are the distances and no estimate of them.
    if world.fleet.travel.is_estimated and world.fleet.sites[0].x is None:
        detail = f"distances are estimated, as {world.fleet.travel.circuity:g} times the straight line, and not by road"
        yield documents.Notice(code="estimated_distances", detail=detail)


def _long_stretches(world: World) -> Iterator[documents.Notice]:
    """The longest that any driver drives with no daily rest, if no rule on hours holds him and none would allow it."""
    law, longest = LAWS["us-70-8"], (0, "", "")
    for name, duty in duties_of(world.state.routes).items():
        vehicle, driven, left = world.state.vehicles[name], 0, 0
        for route in () if world.hours_rule(vehicle) or vehicle.team else duty:
            for before, stop in pairwise(route.stops):
                driven *= before.depart - left < 60 * law.daily_rest
                driven, left = driven + world.roads.drive((before.site, stop.site)).seconds, stop.arrive
                longest = longest if route.is_finished else max(longest, (driven, name, route.id))
    driven, name, route_id = longest
    if driven > 60 * law.drive:
        detail = f"{name} drives {duration_text(driven)} with no daily rest; set rules.hours_of_service to plan rests"
        yield documents.Notice(code="no_hours_rule", detail=detail, vehicle=name, route=route_id)


def list_offers(world: World) -> list[documents.OfferAnswer]:
    answers, left = [], {entry.order: (entry.reason, entry.detail) for entry in world.state.unassigned}
    for name, order in world.orders.items():
        if order.offer:
            # An improvement can find room for one that was refused.
            reason, detail = (order.refusal or left[name]) if name in left else (None, "")
            carriers = sorted((route for route in world.state.routes if name in route.carried()), key=number_of)
            routes = [route.id for route in carriers]
            answers.append(
                documents.OfferAnswer(order=name, status=order.offer, routes=routes, reason=reason, detail=detail)
            )
    return answers


def _carried_over(world: World) -> documents.CarriedOver | None:
    if not world.state.period:
        return None
    carried = [order for order in world.orders.values() if order.opening_stock is not None]
    vehicles, moment = world.state.vehicles, world.calendar.moment
    return documents.CarriedOver(
        since=world.calendar.moment(world.calendar.opening(world.state.period, world.period_seconds)),
        through=world.state.period_through,
        orders={order.id: order.opening_stock or {} for order in carried},
        pickups_waived=[order.id for order in carried if order.pickup_waived],
        via_made={order.id: order.via_made for order in carried if order.via_made},
        trailers=world.state.opening_trailers,
        vehicles_at={name: each.at for name, each in vehicles.items() if each.at},
        duty_logs={
            name: [documents.Spell(start=moment(a), end=moment(b), driving=drives) for a, b, drives in each.log]
            for name, each in vehicles.items()
            if each.log
        },
    )


def restated(plan: documents.Plan, fleet: Fleet, now: float) -> documents.Plan:
    """The same plan with its stops' states as the clock has moved them on since it was made."""
    estimates, freeze = fleet.progress == "estimated", 60 * fleet.rules.freeze_minutes
    routes = []
    for route in plan.routes:
        stops, driven_to = [], False
        for stop in route.stops:
            left = stop.state == "done" or stop.depart.timestamp() < now
            state = stop.state
            if left and estimates:
                state = "done"
            elif state == "planned" and (driven_to or stop.arrive.timestamp() < now + freeze):
                state = "locked"
            stops.append(stop if state == stop.state else stop.model_copy(update={"state": state}))
            driven_to = left
        routes.append(route.model_copy(update={"stops": stops}))
    return plan.model_copy(update={"routes": routes})
