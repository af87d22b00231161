"""The figures that a goal speaks of."""

from collections.abc import Sequence
from typing import get_args

from schemas.fleet import Figure, Goal
from solvers.dispatch.model import Route
from solvers.dispatch.world import World

FIGURES: tuple[Figure, ...] = get_args(Figure)
Figures = dict[Figure, float]


def route_figures(world: World, route: Route) -> tuple[float, float, float, int]:
    calls = sum(stop.works for stop in route.stops[1:-1])
    return world.drive(route).distance, (route.ends - route.begins) / 60, world.weight(route.carried()), calls


def counts_in_balance(route: Route) -> bool:
    return route.in_balance and not route.broken_down


def plan_figures(world: World, routes: Sequence[Route]) -> Figures:
    """A route that is left out of the balance counts only in the distance."""
    columns = (
        list(zip(*(route_figures(world, route) for route in routes if counts_in_balance(route)), strict=True))
        or [(0,)] * 4
    )
    values = world.distance(routes), *(max(each) - min(each) for each in columns)
    return {name: round(value, 6) for name, value in zip(FIGURES, values, strict=True)}


def misses(goal: Goal, figures: Figures) -> Figures:
    return {name: round(figures[name] - most, 6) for name, most in goal.limits.items() if figures[name] > most + 1e-6}


def objective(goal: Goal) -> Figure:
    """A cost is no figure of routes alone. Where it is the goal, the distance comes next."""
    return "distance" if goal.minimize == "cost" else goal.minimize


def has_balance(goal: Goal | None) -> bool:
    return bool(goal and (objective(goal) != "distance" or goal.limits))


def standing(goal: Goal, figures: Figures) -> tuple[float, float, float]:
    """Less is better: the limits missed, as shares of each; the objective; the distance."""
    missed = sum(amount / max(1, goal.limits[name]) for name, amount in misses(goal, figures).items())
    return missed, figures[objective(goal)], figures["distance"]
