"""Violations, each blamed on the event that brought it about or last made it worse."""

from collections.abc import Iterator, Sequence

from schemas.events import Event
from schemas.plan import Violation
from solvers.dispatch.breaches import UNTIMED_RULES, Breach, describe, is_in_grace, violated
from solvers.dispatch.duties import duties_of
from solvers.dispatch.model import Route
from solvers.dispatch.world import World

_CONCERN_EVERY_ROUTE: tuple[str, ...] = "fleet.changed", "site.changed", "lanes.changed"


def blame_event(world: World, event: Event, cause: str, before: Sequence[Route]) -> None:
    """Right after the event is applied, as only then can its effect be told from that of the others in its step."""
    world.causes.append(cause)
    state, duties = world.state, _concerned(world, event, before)
    found = []
    for vehicle, duty in duties.items():
        for breach in _worst(world, vehicle, duty):
            known = _known(world, breach)
            found.append(_violation(world, breach, known.cause if known and not _is_worse(breach, known) else cause))
    routes, keys = {route.id for duty in duties.values() for route in duty}, set(map(_key, found))
    # One that has gone keeps its cause until the step ends, in case its order is late again on another route.
    state.violations = found + [
        each.model_copy(update={"amount": 0}) if each.route in routes else each
        for each in state.violations
        if _key(each) not in keys
    ]


def violations(world: World) -> Iterator[Violation]:
    """Of the routes as planning has left them."""
    for vehicle, duty in duties_of(world.state.routes).items():
        for breach in _worst(world, vehicle, duty):
            yield _violation(world, breach, _cause(world, breach, duty))


def _concerned(world: World, event: Event, before: Sequence[Route]) -> dict[str, list[Route]]:
    routes = world.state.routes
    if event.type in _CONCERN_EVERY_ROUTE:
        return duties_of(routes)
    untouched, order = {id(route.stops) for route in before}, getattr(event.data, "order", None)
    vehicles = {route.vehicle for route in routes if id(route.stops) not in untouched}
    vehicles |= {route.vehicle for route in routes if order and any(order in stop.load for stop in route.stops)}
    vehicles.add(getattr(event.data, "vehicle", ""))
    return duties_of(route for route in routes if route.vehicle in vehicles)


def _worst(world: World, vehicle: str, duty: Sequence[Route]) -> list[Breach]:
    breaches = sorted(violated(world, world.state.vehicles[vehicle], duty), key=lambda each: each.amount)
    return list({breach.key: breach for breach in breaches if not is_in_grace(world, breach)}.values())


def _key(violation: Violation) -> tuple[str, str, str]:
    return violation.route, violation.rule, violation.order or ""


def _known(world: World, breach: Breach) -> Violation | None:
    """On the same route, or else wherever its order was before."""
    alike = [each for each in world.state.violations if (each.rule, each.order or "") == (breach.rule, breach.order)]
    own = next((each for each in alike if each.route == breach.route.id), None)
    return own or (max(alike, key=lambda each: each.amount, default=None) if breach.order else None)


def _amount(breach: Breach) -> float:
    return round(breach.amount if breach.rule in UNTIMED_RULES else breach.amount / 60, 2)


def _is_worse(breach: Breach, known: Violation) -> bool:
    return _amount(breach) > known.amount


def _cause(world: World, breach: Breach, duty: Sequence[Route]) -> str:
    """Empty if no event has had to do with it: it is then a planner's fault, and the checker refuses the plan."""
    route, known = breach.route, _known(world, breach)
    if known and not _is_worse(breach, known):
        return known.cause
    # An event's effects can also come out in planning: a load that is fetched late, or that waits for a late truck.
    names = {breach.order} if breach.order else route.carried().keys()
    orders = [world.orders[name] for name in sorted(names)]
    handed_on = {order.id for order in orders if order.ready}
    feeders = [other for other in world.state.routes if handed_on and handed_on & other.carried().keys()]
    stranding = [order.cause for order in orders if order.stranded and breach.order]
    near = [*stranding, route.cause, *(each.cause for each in orders), *(other.cause for other in (*duty, *feeders))]
    recent = [cause for cause in near if cause in world.causes]
    inherited = [each.cause for each in world.state.violations if each.order in names]
    causes: list[str] = [*recent, known.cause if known else "", *stranding, *inherited, *near]
    return next(filter(None, causes), "")


def _violation(world: World, breach: Breach, cause: str) -> Violation:
    return Violation(
        route=breach.route.id,
        rule=breach.rule,
        amount=_amount(breach),
        cause=cause,
        order=breach.order or None,
        detail=describe(world, breach),
    )
