"""The two methods. They differ in how they search, and share what they do with the result."""

import math
from abc import abstractmethod
from collections import Counter
from collections.abc import Iterator, Sequence

from schemas.drafts import Proposal
from schemas.fleet import Figure, Goal
from schemas.plan import Notice
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.model import Load, Route
from solvers.dispatch.placing import place
from solvers.dispatch.planner import Planner
from solvers.dispatch.searching import search_duties
from solvers.dispatch.stock import tally
from solvers.dispatch.world import World
from solvers.local import arc_exchange, balancing
from solvers.local.day import Day, Routes, customers_of, has_only_customers, is_radial
from solvers.local.figures import misses, plan_figures, standing
from solvers.local.found import Found
from solvers.local.live import add_load, shorten_routes
from solvers.local.proposals import adopt_proposal, put_on_vehicles
from solvers.local.shortest import shortest_routes

_MANY_LOADS = 12
_SEARCH_ROUNDS = 50


class LocalPlanner(Planner):
    @abstractmethod
    def shortest(self, day: Day, budget: Budget) -> Routes: ...

    @abstractmethod
    def towards(self, day: Day, goal: Goal, start: Routes, budget: Budget, notes_tradeoffs: bool = False) -> Found:
        """From legal routes that serve every customer."""

    def front(self, day: Day, figure: Figure, start: Routes, budget: Budget) -> Found:
        return balancing.front(day, figure, start, budget)

    def cost(self, board: Board) -> tuple[float, ...]:
        return standing(board.goal or Goal(), plan_figures(board.world, board.routes()))

    def gain(self, before: Sequence[float], after: Sequence[float]) -> float:
        """Getting within the goal's limits is worth any change."""
        return math.inf if before[0] and not after[0] else before[1] - after[1]

    def warnings(self, world: World) -> Iterator[Notice]:
        goal, figures = world.state.goal or world.fleet.goal or Goal(), plan_figures(world, world.state.routes)
        for name, amount in misses(goal, figures).items():
            value, over, most = (f"{round(each, 2):,.10g}" for each in (figures[name], amount, goal.limits[name]))
            yield Notice(code="goal_missed", detail=f"{name} is {value}, which is {over} over its limit of {most}")

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        world, goal = board.world, board.goal
        others = tally(board.waiting()) - tally(loads)
        customers = customers_of(board, (load for load in loads if is_radial(world, load)), self.searches)
        if customers and (day := Day(board, customers)).vehicles:
            has_balance = goal and goal != Goal()
            routes = day.legal_part(self.shortest(day, budget.share(0.2 if has_balance else 0.93)))
            served = [day.customers[i - 1] for route in routes for i in route]
            if 0 < len(served) < len(customers):
                numbers = iter(range(1, len(served) + 1))
                day, routes = Day(board, served), [[next(numbers) for _ in route] for route in routes]
            if served:
                found = (
                    self.towards(day, goal, routes, budget.share(0.95))
                    if goal and has_balance
                    else arc_exchange.ordered(day, routes)
                )
                put_on_vehicles(board, day.routes(found.best()), may_turn=True)
        self._the_rest(board, others)

    def _the_rest(self, board: Board, others: Counter[tuple[str, str]]) -> None:
        """Of all that is waiting, but for the `others`."""
        rest = (load._replace(quantity=load.quantity - others[load.order.id, load.site]) for load in board.waiting())
        self._one_by_one(board, [load for load in rest if load.quantity > 0])

    def repair(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        whole = dict(tally(loads))
        for route in board.released:
            needs = {(name, stop.site): quantity for stop in route.stops for name, quantity in stop.load.items()}
            if all(whole.get(key, 0) >= quantity for key, quantity in needs.items()) and place(board, route):
                whole = {key: quantity - needs.get(key, 0) for key, quantity in whole.items()}
        loads = [load._replace(quantity=left) for load in loads if (left := whole[load.order.id, load.site])]
        if sum(is_radial(board.world, load) and not load.order.stranded for load in loads) >= _MANY_LOADS:
            self.plan(board, loads, budget.share(0.6))
        else:
            self._one_by_one(board, loads)
        shorten_routes(board, {route.vehicle for route in board.routes() if route.id in board.touched})

    def _one_by_one(self, board: Board, loads: Sequence[Load]) -> None:
        before = dict(board.duties)
        for load in sorted(loads, key=lambda load: -load.order.weight * load.quantity):
            # A stranded truck's goods stay together, or each drop would get a van of its own for the sake of balance.
            goal = None if load.order.stranded else board.goal
            if load.order.weight <= board.world.max_weight and not add_load(board, load, goal) and load.quantity > 1:
                for _ in range(load.quantity):
                    if not add_load(board, load._replace(quantity=1), goal):
                        break
        changed = (name for name, duty in board.duties.items() if duty is not before.get(name))
        shorten_routes(board, {name for name in changed if any(route.is_free for route in board.duties[name])})

    def improve(self, board: Board, budget: Budget) -> None:
        release_movable(board)
        self.plan(board, board.waiting(), budget)

    def adopt(self, board: Board, proposal: Proposal) -> str | None:
        return adopt_proposal(board, proposal)


def release_movable(board: Board) -> list[Route]:
    """Takes off the routes that have not started, are in the balance, and serve only the depot's customers."""
    routes = [
        route
        for route in board.routes()
        if route.is_free and route.in_balance and has_only_customers(route) and not board.is_held(route)
    ]
    for route in routes:
        board.duties[route.vehicle] = [other for other in board.duties[route.vehicle] if other is not route]
    board.released += routes
    return routes


class Allison(LocalPlanner):
    chooses_offers = False

    def shortest(self, day: Day, budget: Budget) -> Routes:
        start = arc_exchange.clarke_wright(day)
        roomy = Day(day.board, day.customers)
        roomy.vehicles = max(day.vehicles, len(start))
        return arc_exchange.exchange_arcs(roomy, Goal(), start, budget).best()

    def towards(self, day: Day, goal: Goal, start: Routes, budget: Budget, notes_tradeoffs: bool = False) -> Found:
        return arc_exchange.exchange_arcs(day, goal, start, budget, notes_tradeoffs)


class ShortAndFair(LocalPlanner):
    searches = True

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """PyVRP knows no rests, long waits or trucks that differ. Where those matter, the shared search plans."""
        world, moves = board.world, not any(route.is_free for route in board.routes())
        has_long_waits = max((load.order.opens for load in loads), default=0) > world.earliest + world.max_wait
        is_plain = not (world.has_hours or world.trucks_differ or has_long_waits)
        if (board.goal or Goal()) != Goal() or is_plain:
            super().plan(board, loads, budget)
            return
        others = tally(board.waiting()) - tally(loads)
        search_duties(board, [load for load in loads if is_radial(world, load)], budget, _SEARCH_ROUNDS, moves)
        self._the_rest(board, others)

    def shortest(self, day: Day, budget: Budget) -> Routes:
        routes = shortest_routes(day, budget)
        if budget.is_spent() or day.is_timed or sum(map(len, day.legal_part(routes))) < len(day.customers):
            return routes
        return balancing.balance(day, Goal(), routes, budget).best()

    def towards(self, day: Day, goal: Goal, start: Routes, budget: Budget, notes_tradeoffs: bool = False) -> Found:
        return balancing.balance(day, goal, start, budget)
