"""Orders from their documents, and the dated occurrences of weekly ones."""

from dataclasses import replace
from typing import Any

from schemas import orders as documents
from solvers.dispatch.clock import NEVER, WEEK, Span, instant, seconds, span
from solvers.dispatch.deferring import can_wait
from solvers.dispatch.model import Order, Via
from solvers.dispatch.world import World

WEEKS_PLANNED = 2


def terms(world: World, document: documents.OrderTerms) -> dict[str, Any]:
    """The fields of an `Order` that the document gives."""
    fields: dict[str, tuple[str, Any]] = {
        "origin": ("origin", document.origin or world.fleet.depot),
        "destination": ("destination", document.destination or world.fleet.depot),
        "quantity": ("quantity", document.quantity),
        "weight": ("weight", document.weight),
        "pickup_window": ("pickup", span(document.pickup_window)),
        "delivery_window": ("delivery", span(document.delivery_window)),
        "no_delivery": ("closed", tuple(sorted(map(span, document.no_delivery)))),
        "needs": ("needs", tuple(document.needs)),
        "size": ("size", document.size),
        "pickup_minutes": ("pickup_seconds", seconds(document.pickup_minutes)),
        "delivery_minutes": ("delivery_seconds", seconds(document.delivery_minutes)),
        "priority": ("priority", document.priority),
        "grace_minutes": ("grace_seconds", None if document.grace_minutes is None else seconds(document.grace_minutes)),
        "outsource_cost": ("outsource_cost", document.outsource_cost),
        "via": ("via", tuple(Via(each.site, span(each.window), seconds(each.minutes)) for each in document.via)),
        "customer": ("customer", document.customer),
        "references": ("references", document.references),
        "notes": ("notes", document.notes),
        "revenue": ("revenue", document.revenue),
        "answer_by": ("answer_by", instant(document.answer_by) if document.answer_by else None),
    }
    given = document.model_fields_set | ({"origin", "destination"} if isinstance(document, documents.Order) else set())
    own = dict(fields[name] for name in fields if name in given)
    for end, depots in ("origin", "from_depots"), ("destination", "to_depots"):
        if end in given and world.fleet.depots:
            own[depots] = () if getattr(document, end) else tuple(world.fleet.depots)
    return own


def with_definite_ends(order: Order) -> Order:
    """An order between two depots means the fleet's `depot` by the end that it does not name."""
    is_between = order.destination in order.from_depots or order.origin in order.to_depots
    return replace(order, from_depots=(), to_depots=()) if is_between else order


def add_order(world: World, document: documents.Order, offered: bool | None = None) -> None:
    order = with_definite_ends(Order(document.id, **terms(world, document)))
    if document.answer_by or (world.mode.is_offer(world.fleet, order) if offered is None else offered):
        order.offer = "provisional"
    elif world.mode.plans_by_period and world.fleet.rules.period_minutes and offered is not None:
        order.planned_from = _next_routing(world)
    if not document.repeat:
        world.orders[order.id] = order
        return
    order.week = first_week(world, order)
    world.state.standing[order.id] = order
    if world.repeats:
        world.orders[order.id] = replace(occurrence(world, order, 0), id=order.id)
    for week in range(world.calendar.period_at(world.now, WEEK), world.state.weeks_opened):
        _open(world, order, week)


def _next_routing(world: World) -> int:
    period, length = world.calendar.period_at(world.now, world.period_seconds), world.period_seconds
    return world.calendar.opening(period + 1, length) if world.now > world.calendar.opening(period, length) else 0


def planned_from(world: World, order: Order) -> int:
    """An order waits for its routing period, its day or its week, but only if it can still be served then."""
    due = 0 if order.promised else _its_turn(world, order)
    return due if due <= world.now or can_wait(world, order, due) else 0


def _its_turn(world: World, order: Order) -> int:
    """Before its week or its day, it would take a truck that earlier work needs."""
    calendar, length = world.calendar, world.period_seconds
    if world.mode.goes_out_once and world.has_listed_vehicles and not world.fleet.end:
        period = calendar.period_at(order.opens, length)
        return calendar.opening(period, length) if period else 0
    routing = order.planned_from
    # The trucks may all be out as a period opens, so a load must be able to wait until it ends.
    if routing and min(order.pickup[1], order.delivery[1], world.end) < calendar.later(routing, length):
        routing = 0
    if not world.state.standing or world.repeats or order.standing or not order.is_owed:
        return routing
    week = calendar.period_at(order.opens, WEEK) - WEEKS_PLANNED + 1
    return max(routing, calendar.opening(week, WEEK) if week > 0 else 0)


def first_week(world: World, order: Order) -> int:
    times = [
        time
        for time in (*order.pickup, *order.delivery, *(t for via in order.via for t in via.window))
        if 0 < time < NEVER
    ]
    return world.calendar.period_at(min(times, default=0), WEEK)


def moved_to(world: World, order: Order, week: int) -> Order:
    """At the same local times in another week."""

    def moved(window: Span) -> Span:
        return later(window[0]), later(window[1])

    def later(time: int) -> int:
        return world.calendar.later(time, (week - order.week) * WEEK)

    return replace(
        order,
        pickup=moved(order.pickup),
        delivery=moved(order.delivery),
        closed=tuple(map(moved, order.closed)),
        via=tuple(each._replace(window=moved(each.window)) for each in order.via),
        answer_by=order.answer_by and later(order.answer_by),
        week=week,
    )


def occurrence(world: World, standing: Order, week: int) -> Order:
    calendar, dated = world.calendar, moved_to(world, standing, week)
    (opens, closes), delivery = dated.pickup, dated.delivery
    begins = calendar.opening(week, WEEK)
    if not opens and not delivery[0]:
        opens = begins
    if closes == delivery[1] == NEVER:
        closes = calendar.opening(week + 1, WEEK) - 1
    # A job that leaves at the week's end meets the next week's closed hours.
    closed_next = [window for window in moved_to(world, standing, week + 1).closed if window[0] and window[1] < NEVER]
    return replace(
        dated,
        id=f"{standing.id}@{calendar.moment(begins).date()}",
        pickup=(opens, closes),
        closed=tuple(sorted([*dated.closed, *closed_next])),
        standing=standing.id,
        unapplied=(),
    )


def has_lapsed(world: World, order: Order) -> bool:
    return min(order.pickup[1], order.delivery[1]) < world.now


def open_weeks(world: World) -> None:
    """Keeps this week and the next filled with the weekly orders."""
    state, this_week = world.state, world.calendar.period_at(world.now, WEEK)
    for week in range(max(this_week, state.weeks_opened), this_week + WEEKS_PLANNED):
        state.weeks_opened = week + 1
        for standing in state.standing.values():
            _open(world, standing, week)


def _open(world: World, standing: Order, week: int) -> None:
    if not world.repeats and week >= standing.week and world.calendar.opening(week, WEEK) < world.end:
        dated = occurrence(world, standing, week)
        if not has_lapsed(world, dated):
            world.orders.setdefault(dated.id, dated)
