"""The empties on each leg: a tractor leaves a terminal with as many trailers as it brought."""

from collections.abc import Sequence
from itertools import accumulate

from solvers.dispatch.model import Route, Stop
from solvers.dispatch.world import World


def net_load(stop: Stop) -> int:
    return sum(stop.load.values()) - sum(stop.unload.values())


def fewest_pulled(stops: Sequence[Stop]) -> int:
    """How many trailers must leave the hub: Kim's X of a route."""
    return max(accumulate(net_load(stop) + stop.trailer_gain for stop in stops[:-1]))


def assign_empties(world: World, route: Route) -> bool:
    return world.arrange(route)


def hitch_empties(route: Route, most: int) -> bool:
    """False if some terminal cannot be given the gain that its stop asks for."""
    stops = route.stops
    loaded = list(accumulate(map(net_load, stops)))
    first, exact = route.done, True
    if first:
        pulled = loaded[first - 1] + stops[first - 1].empties
    elif route.base:
        pulled = 0  # Empties come from the hub, and this tractor has yet to get there.
    else:
        # A tractor that is being hitched keeps the empties that it was told to take.
        pulled = min(most, max(fewest_pulled(stops), loaded[0] + stops[0].empties if route.locked else 0))
    for i in range(first, len(stops) - 1):
        stop = stops[i]
        if i and stop.site == route.home:
            pulled, stop.trailer_gain = min(most, loaded[i - 1] + fewest_pulled(stops[i:])), 0
        leaving = max(loaded[i], min(most, pulled - stop.trailer_gain))
        exact = exact and (stop.site == route.home or leaving == pulled - stop.trailer_gain)
        stop.trailer_gain = 0 if stop.site == route.home else pulled - leaving
        stop.empties, pulled = leaving - loaded[i], leaving
    stops[-1].empties = 0
    return exact
