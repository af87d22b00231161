"""Kim's Preprocess and maximal sets: waiting trailers, grouped into the routes that matching starts from."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from solvers.dispatch.clock import NIGHT
from solvers.dispatch.editing import direct_route
from solvers.dispatch.model import Load, Route, Stop, added


@dataclass(slots=True)
class Terminal:
    """One load for each trailer, with like windows side by side."""

    deliveries: list[Load] = field(default_factory=list)
    pickups: list[Load] = field(default_factory=list)


def units(loads: Sequence[Load]) -> list[Load]:
    ordered = sorted(loads, key=lambda load: (min(load.order.pickup[1], load.order.delivery[1]), load.order.pickup[0]))
    return [load._replace(quantity=1) for load in ordered for _ in range(load.quantity)]


Terminals = Mapping[tuple[str, int], Terminal]
"""By site and night."""


def terminals_of(trailers: Sequence[Load], hub: str, now: int) -> Terminals:
    terminals: dict[tuple[str, int], Terminal] = defaultdict(Terminal)
    for trailer in trailers:
        night = max(0, trailer.order.opens - now) // NIGHT
        if trailer.site == hub:
            terminals[trailer.order.goal, night].deliveries.append(trailer)
        else:
            terminals[trailer.site, night].pickups.append(trailer)
    return terminals


def _take_set(hub: str, site: str, terminal: Terminal, most: int) -> Route:
    outbound: dict[str, int] = {}
    inbound: dict[str, int] = {}
    for trailer in terminal.deliveries[:most]:
        outbound = added(outbound, {trailer.order.id: 1})
    for trailer in terminal.pickups[:most]:
        inbound = added(inbound, {trailer.order.id: 1})
    del terminal.deliveries[:most], terminal.pickups[:most]
    return Route([Stop(hub, load=outbound), Stop(site, load=inbound, unload=outbound), Stop(hub, unload=inbound)])


def loaded_directs(terminals: Terminals, hub: str, most: int) -> Iterator[Route]:
    """Takes from each terminal every round trip that is full both ways."""
    for (site, _), terminal in terminals.items():
        while min(len(terminal.deliveries), len(terminal.pickups)) >= most:
            yield _take_set(hub, site, terminal, most)


def maximal_sets(terminals: Terminals, hub: str, most: int) -> Iterator[Route]:
    """Takes the rest, for as few tractors as can serve each terminal."""
    for (site, _), terminal in terminals.items():
        while terminal.deliveries or terminal.pickups:
            yield _take_set(hub, site, terminal, most)


def balancing_sets(trailers: Sequence[Load], gained: Mapping[str, int], hub: str) -> tuple[list[Route], list[Load]]:
    """Routes that make good what terminals have gained or lost, and the trailers that these do not take.

    A stranded trailer is fetched without an empty in exchange, since its site has one too many.
    """
    surplus, routes, others = dict(gained), [], []
    for trailer in trailers:
        if trailer.order.stranded and surplus.get(trailer.site, 0) > 0:
            surplus[trailer.site] -= 1
            routes.append(direct_route(trailer, hub))
            routes[-1].stops[1].trailer_gain = -1
        else:
            others.append(trailer)
    for site, count in surplus.items():
        gain = -1 if count > 0 else 1
        routes += [Route([Stop(hub), Stop(site, trailer_gain=gain), Stop(hub)]) for _ in range(abs(count))]
    return routes, others
