"""A plan as the legs that its vehicles drive, loaded or empty."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from schemas.plan import Plan, Route, Stop


class Leg(NamedTuple):
    route: Route
    origin: Stop
    destination: Stop
    loaded: bool


def legs(plan: Plan) -> Iterator[Leg]:
    for route in plan.routes:
        aboard = 0
        for here, there in pairwise(route.stops):
            aboard += sum(move.quantity for move in here.load) - sum(move.quantity for move in here.unload)
            if here.site != there.site:
                yield Leg(route, here, there, aboard > 0)
