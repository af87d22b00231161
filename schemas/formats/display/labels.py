"""What the parts of a plan are called, and the order that they stand in."""

from schemas.fleet import Figure, Fleet
from schemas.plan import Move, Route, Violation


def site_label(site: str, name: str | None) -> str:
    return f"{name} ({site})" if name else site


def move_label(move: Move) -> str:
    return move.order if move.quantity == 1 else f"{move.order} x{move.quantity}"


def rule_label(violation: Violation) -> str:
    return f"{violation.rule} of {violation.order}" if violation.order else violation.rule


def route_marks(route: Route) -> list[str]:
    return [mark for mark, applies in (("broken down", route.broken_down), ("pinned", route.pinned)) if applies]


def route_way(route: Route) -> str:
    return " > ".join(stop.site for stop in route.stops) + "".join(f" ({mark})" for mark in route_marks(route))


def vehicle_order(vehicle: str) -> tuple[int, str]:
    """Shorter names first, so that V2 stands before V10."""
    return len(vehicle), vehicle


def goal_figures(fleet: Fleet) -> list[Figure]:
    """Those that the fleet's goal names, but for the distance, which is always shown."""
    named = [fleet.goal.minimize, *fleet.goal.limits] if fleet.goal else []
    return [name for name in dict.fromkeys(named) if name != "distance"]
