"""What a search is to weigh: the cost of each truck, and of leaving each piece of work out."""

import math

from solvers.dispatch.board import Board
from solvers.dispatch.clock import NEVER
from solvers.dispatch.costs import board_cost, is_optional, period_of
from solvers.dispatch.model import Load, Vehicle
from solvers.dispatch.opening import longest_open
from solvers.search.tables import Seat, Task

PROMISED = 4000
"""Serving a load outweighs any empty run: this many of the dearest, if it was promised."""
_SERVED, _SECOND_TRIP = 16, 3
_SOONER, STRANDED = 1e-9, 0.01
"""What a second's delay costs: enough to break a tie, and for a stranded load about what driving would."""
_LATE_SECONDS = 300
"""Being later by this much is as bad as the longest way."""
_SAME_WORK = 1e-4
"""Of two plans that are otherwise as good, the one that changes fewer drivers' work."""


class Stakes:
    """In the fleet's unit of distance, or in money where it minimizes cost."""

    def __init__(self, board: Board, longest: float, truck_cost: float = 0) -> None:
        """`longest` is the longest way between two sites."""
        world, self._board, self._truck_cost = board.world, board, truck_cost
        self.rate, self.dearest = 1.0, longest + truck_cost
        if world.minimizes_cost:
            kinds, hours = list(map(world.limits, world.kinds)), longest / world.fleet.rules.speed
            handling = max(
                (order.pickup_seconds + order.delivery_seconds for order in world.orders.values()), default=0
            )
            hours += (handling + 2 * max(map(world.service_at, world.roads.sites))) / 3600 + 1
            costs = (each.fixed_cost + each.per_distance * longest + each.per_hour * hours for each in kinds)
            self.dearest = max(costs) or 1e-3 * longest
            self.rate = self.dearest / longest
        self.late_rate, routes = self.dearest / _LATE_SECONDS, board.routes()
        is_priced = world.minimizes_cost and routes and board.gain_per_driver
        worth = board_cost(board) / (world.distance(routes) or 1) if is_priced else 1
        self.change_cost = max(board.gain_per_driver * worth, _SAME_WORK * self.dearest) * bool(world.state.version)
        self._standing_trucks = board.standing_week.trucks()
        self._age = {name: i / len(world.orders) for i, name in enumerate(world.orders)}
        self._ranks = sorted({order.priority for order in world.orders.values()})
        self.routes_a_period = 1 if world.fleet.end else len({world.day_of(o.opens) for o in world.orders.values()})

    def task(self, load: Load, is_movable: bool) -> Task:
        """After what was promised comes what earlier periods left, and in some modes what has waited longest."""
        world, order = self._board.world, load.order
        worth = (
            _SERVED * (1 - 0.5 * self._age[order.id] * world.mode.plans_by_period) * (1 + 15 * order.is_carried_over)
        )
        task = Task(
            penalty=(PROMISED if order.promised else worth) * self.dearest * load.quantity,
            rank=self._ranks.index(order.priority),
            urgency=STRANDED * self.rate if order.stranded else _SOONER * self.dearest,
            is_movable=is_movable,
            day=world.day_of(max(order.opens, world.earliest)) * world.mode.goes_out_once,
        )
        if is_optional(world, order):
            task.penalty, task.rank, task.is_optional = (order.outsource_cost or 0) * load.quantity, 0, True
        return task

    def seat(self, vehicle: Vehicle) -> Seat:
        world, duty = self._board.world, self._board.duties.get(vehicle.id, [])
        is_needed = any(route.locked for route in duty[:1]) or vehicle.id in self._standing_trucks
        seat = Seat(fixed_cost=self._truck_cost * (not is_needed))
        limits, most = world.limits(vehicle), world.max_routes(vehicle)
        done = [route for route in duty if route.is_finished]
        done = [route for route in done if period_of(world, route.begins) == period_of(world, world.earliest)]
        if world.minimizes_cost:
            # Of two plans that cost the same, the shorter is the better.
            seat.per_distance, seat.per_second = max(limits.per_distance, 1e-4 * self.rate), limits.per_hour / 3600
            seat.fixed_cost = limits.fixed_cost * (not done)
        if world.mode.goes_out_once and most == math.inf:
            seat.second_trip = _SECOND_TRIP * self.dearest
            seat.last_day = max((world.day_of(route.begins) for route in done), default=-1)
        seat.most_routes = most * max(1, self.routes_a_period) - len(done)
        if (longest := min(limits.max_seconds, world.max_shift_seconds, longest_open(world, vehicle))) < NEVER:
            seat.longest_route = longest
        return seat
