"""The Lagrangian relaxation: once pulling a trailer has a price, the four flows are separate networks."""

from typing import NamedTuple

import numpy as np

from solvers.dispatch.roads import Matrix
from solvers.linehaul.eckstein.group import Counts, Group
from solvers.linehaul.eckstein.network import Network

_SMALL_GROUP = 25


class Flows(NamedTuple):
    """By arc. `trailers` adds up the outbound, the inbound and the empty ones."""

    tractors: Counts
    trailers: Counts


class Relaxation:
    def __init__(self, group: Group) -> None:
        self._group = group
        outbound, inbound = -group.deliveries, group.pickups.copy()
        outbound[0], inbound[0] = group.deliveries.sum(), -group.pickups.sum()
        self._tractors = Network(np.zeros_like(outbound), group.node_activity())
        self._trailers = [Network(supplies) for supplies in (outbound, inbound, -outbound - inbound)]
        self._highest_price: Matrix = group.distance / group.trailers_per_tractor

    def first_multipliers(self) -> Matrix:
        """The middle of their box. A large group has no time to climb from there, and starts at equation 8's."""
        share = 0.5 if len(self._group.sites) <= _SMALL_GROUP else 1.0
        return share * self._group.distance / self._group.trailers_per_tractor

    def restrict(self, fewest: Matrix, most: Matrix) -> None:
        """Limits the tractors on each arc, and with them each kind of trailer (equations 25 and 26)."""
        group = self._group
        self._tractors.limit(fewest, most)
        for network in self._trailers:
            network.limit(np.zeros_like(fewest), group.trailers_per_tractor * most)
        # The box keeps tractors from gaining without end round a cycle, which an arc with a limit cannot cause.
        self._highest_price = np.where(np.isfinite(most), np.inf, group.distance / group.trailers_per_tractor)

    def lagrangian_bound(self, multipliers: Matrix) -> tuple[float, Flows] | None:
        """L(u) of equations 6 and 11, and the flows that reach it. None if the limits allow no flows."""
        tractor_costs = self._group.distance - self._group.trailers_per_tractor * multipliers
        self._tractors.price(tractor_costs)
        if (tractors := self._tractors.cheapest_flow()) is None:
            return None
        trailers = np.zeros_like(tractors)
        for network in self._trailers:
            network.price(multipliers)
            if (flow := network.cheapest_flow()) is None:
                return None
            trailers += flow
        return float((tractor_costs * tractors + multipliers * trailers).sum()), Flows(tractors, trailers)

    def subgradient_step(self, multipliers: Matrix, flows: Flows, rise: float) -> Matrix:
        """Aims to lift the bound by `rise`, and projects the result on the box (equations 12 and 16)."""
        direction = flows.trailers - self._group.trailers_per_tractor * flows.tractors
        # What the projection would undo must not shorten the step.
        direction[np.where(direction > 0, multipliers >= self._highest_price, multipliers <= 0)] = 0
        step = rise / max(1, int((direction**2).sum()))
        return np.clip(multipliers + step * direction, 0, self._highest_price)
