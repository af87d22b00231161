"""A night's tours as arrays for the compiled search, and back."""

import math

import numpy as np

from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NEVER, NIGHT, Span
from solvers.dispatch.model import Stop
from solvers.dispatch.network import Network
from solvers.dispatch.timing import hours
from solvers.dispatch.world import World
from solvers.linehaul.kernels import search
from solvers.linehaul.night import Night, Tour

_NEIGHBOURS = 80
_ROUNDS_AT_A_TIME = 1000
_HOT, _COLD = 0.1, 0.004
"""As shares of the mean distance from the hub."""


def _limits(world: World, tour: Tour) -> list[float]:
    farthest = min(world.longest_route_distance, 1e12) + 1e-9
    if not (route := tour.under_way):
        return [world.earliest, math.inf, farthest, world.max_shift_driving, 0]
    head = route.stops[: route.locked]
    distance, driving = world.roads.drive(stop.site for stop in head)
    dropped = sum(world.orders[trailer.order].weight for trailer in tour.trailers if not trailer.is_pickup)
    inbound = world.weight(route.aboard(route.locked)) - dropped
    return [head[-1].depart, route.begins, farthest - distance, world.max_shift_driving - driving, inbound]


def _problem(world: World, network: Network, night: Night) -> search.Problem:
    hub, table, terms, closed = world.default_homes()[0], [], [], list[Span]()
    for tour in night.tours:
        for trailer in tour.trailers:
            call, order = trailer.call(), world.orders[trailer.order]
            own, at_hub = hours(world, call), hours(world, Stop(hub, load=call.unload, unload=call.load))
            movable = trailer.is_pickup or not tour.under_way
            table.append(
                [network.index[trailer.site], trailer.is_pickup, movable, len(closed), len(closed) + len(own.closed)]
            )
            closed += own.closed
            # Tonight's trailers do not wait for another night's to save miles.
            too_late = max(order.opens, world.earliest, tour.under_way.ends if tour.under_way else 0) + 2 * NIGHT
            terms.append([own.opens, min(own.closes, too_late), at_hub.opens, at_hub.closes, order.weight])
    trailers = np.array(table, dtype=np.int64)
    distance = np.nan_to_num(network.distance, posinf=1e13)
    sites, place = np.unique(trailers[:, search.SITE], return_inverse=True)
    nearness = distance[np.ix_(sites, trailers[:, search.SITE])] + np.random.default_rng(0).random(len(trailers)) * 1e-6
    under_way = [tour for tour in night.tours if tour.under_way]
    max_seconds = world.longest_route_seconds
    orders = (world.orders[trailer.order] for tour in night.tours for trailer in tour.trailers)
    has_windows = any(order.has_deadline or order.opens > world.earliest or order.closed for order in orders)
    return search.Problem(
        distance=distance,
        seconds=np.nan_to_num(network.seconds, posinf=1e13),
        service=np.array([world.service_at(site) for site in network.sites], dtype=np.float64),
        trailers=trailers,
        terms=np.array(terms, dtype=np.float64),
        closed=np.array(closed, dtype=np.float64).reshape(-1, 2),
        limits=np.array(
            [_limits(world, tour) for tour in under_way] + [_limits(world, Tour(()))] * (len(trailers) + 1),
            dtype=np.float64,
        ),
        near=np.ascontiguousarray(np.argsort(nearness, axis=1)[:, :_NEIGHBOURS][place]),
        hub=network.index[hub],
        under_way=len(under_way),
        end=float(world.end),
        max_seconds=float(max_seconds),
        max_weight=world.max_weight + 1e-9,
        is_timed=has_windows or min(world.end, max_seconds, world.max_shift_driving, world.max_weight) < NEVER // 2,
    )


class Annealing:
    def __init__(self, world: World, network: Network, night: Night) -> None:
        self._problem = problem = _problem(world, network, night)
        self._night, self._trailers = night, [trailer for tour in night.tours for trailer in tour.trailers]
        most, count, size = world.fleet.rules.trailers_per_tractor, len(problem.limits), len(self._trailers)
        tours, first = np.zeros((count, search.TOUR + 2 * most + 1), dtype=np.int64), 0
        tours[:, search.START], tours[:, search.PULLS] = problem.hub, most
        for row, tour in zip(tours, night.tours, strict=False):
            if route := tour.under_way:
                last = route.stops[route.locked - 1]
                row[: search.COUNT] = network.index[last.site], sum(tour.aboard()) + last.empties, tour.aboard()[1]
            row[search.COUNT] = len(tour.trailers)
            row[search.TOUR : search.TOUR + len(tour.trailers)] = range(first, first := first + len(tour.trailers))
        self._search = search.Search(
            tours=tours,
            saved=tours.copy(),
            best=tours.copy(),
            lengths=np.zeros(count),
            tour_of=np.zeros(size, dtype=np.int64),
            changed=np.zeros(count + 1, dtype=np.int64),
            is_changed=np.zeros(count, dtype=np.int64),
            waiting=np.zeros(size, dtype=np.int64),
            keys=np.zeros(size),
            trial=np.zeros(tours.shape[1], dtype=np.int64),
            figures=np.array([math.inf, math.inf, len(night.tours)]),
        )
        self._runs = 0

    @property
    def is_timed(self) -> bool:
        return self._problem.is_timed

    @property
    def distance(self) -> float:
        return float(self._search.figures[1])

    def run(self, budget: Budget, rounds: int, enough: float) -> None:
        """Cools once, over so many rounds or the budget's time, and stops early at a distance that is `enough`."""
        problem = self._problem
        scale = float(np.median(problem.distance[problem.hub, problem.trailers[:, search.SITE]]))
        for _, progress in budget.cooling(math.ceil(rounds / _ROUNDS_AT_A_TIME)):
            heat, self._runs = scale * _HOT * (_COLD / _HOT) ** progress, self._runs + 1
            search.anneal(problem, self._search, _ROUNDS_AT_A_TIME, (budget.seed + self._runs) % 2**32, heat)
            if self.distance <= enough + 1e-6:
                break

    def tours(self) -> list[Tour]:
        tours = []
        for i, row in enumerate(self._search.best.tolist()):
            trailers = tuple(self._trailers[call] for call in row[search.TOUR : search.TOUR + row[search.COUNT]])
            if trailers or i < self._problem.under_way:
                tours.append(Tour(trailers, self._night.tours[i].under_way if i < self._problem.under_way else None))
        return tours
