"""A plan as the drawings see it: legs, and a colour for each vehicle."""

from collections.abc import Iterator
from itertools import cycle, pairwise
from typing import NamedTuple

from schemas.formats.markup import COLOURS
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


def vehicle_colours(plan: Plan) -> dict[str, str]:
    """Shorter names first, so that V2 stands before V10."""
    vehicles = sorted({route.vehicle for route in plan.routes}, key=lambda name: (len(name), name))
    return dict(zip(vehicles, cycle(COLOURS)))
