"""The two methods. They differ in how they search, and share what they do with the result."""

import math
from abc import abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial

from schemas.drafts import Proposal
from schemas.fleet import Figure, Goal
from schemas.plan import Notice
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.costs import is_optional
from solvers.dispatch.insertion import road_distance
from solvers.dispatch.model import Load, Route, Stop
from solvers.dispatch.pieces import most_units
from solvers.dispatch.placing import place
from solvers.dispatch.planner import Planner
from solvers.dispatch.ranking import best_of
from solvers.dispatch.reworking import rework_for_room, search_of
from solvers.dispatch.searching import WARM, Search, waiting_but
from solvers.dispatch.stock import loaded_by, tally
from solvers.dispatch.world import World
from solvers.local import arc_exchange, balancing
from solvers.local.day import Day, Routes, customers_of, has_only_customers, is_plain, is_radial
from solvers.local.evening import evened
from solvers.local.figures import FIGURES, has_balance, misses, objective, plan_figures, route_figures, standing
from solvers.local.found import Found
from solvers.local.live import add_load, shorten_routes
from solvers.local.proposals import adopt_proposal, put_on_vehicles
from solvers.local.shortest import SEARCH_ROUNDS, shortest_routes

_MANY_LOADS = 12
_REPAIR_ROUNDS = 40
_SECONDS_TO_WRITE_A_STOP = 0.0003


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

    def size(self, board: Board) -> float:
        """Where a range is minimized, the total of what it is a range of."""
        figure = FIGURES.index(objective(board.goal or Goal()))
        if not figure:
            return super().size(board)
        return sum(route_figures(board.world, route)[figure - 1] for route in board.routes())

    def gain(self, before: Sequence[float], after: Sequence[float]) -> float:
        """Getting within the goal's limits is worth any change."""
        return math.inf if before[0] and not after[0] else before[1] - after[1]

    def warnings(self, world: World) -> Iterator[Notice]:
        goal, figures = world.state.goal or world.fleet.goal or Goal(), plan_figures(world, world.state.routes)
        for name, amount in misses(goal, figures).items():
            value, over, most = (f"{round(each, 2):,.10g}" for each in (figures[name], amount, goal.limits[name]))
            yield Notice(code="goal_missed", detail=f"{name} is {value}, which is {over} over its limit of {most}")

    def adds_up(self, board: Board) -> bool:
        return not has_balance(board.goal)

    def misses(self, board: Board) -> float:
        return self.cost(board)[0] if has_balance(board.goal) else 0

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """Each depot's day, for the customers nearest to it; then one by one what that leaves."""
        world, others, days = board.world, tally(board.waiting()) - tally(loads), defaultdict[str, list[Load]](list)
        for load in loads:
            if homes := [home for home in world.homes() if is_radial(world, load, home)]:
                days[min(homes, key=partial(_way_from, world, load))].append(load)
        for number, (home, own) in enumerate(days.items()):
            if world.is_pressed(0.9):
                break
            self._plan_day(board, customers_of(board, own, home), home, budget.share(1 / (len(days) - number)))
        self._one_by_one(board, waiting_but(board, others), budget)

    def _plan_day(self, board: Board, customers: Sequence[Stop], home: str, budget: Budget) -> None:
        if not (customers and (day := Day(board, customers, home)).vehicles):
            return
        goal = board.goal if has_balance(board.goal) else None
        budget = budget.less(_SECONDS_TO_WRITE_A_STOP * len(customers))
        routes = day.legal_part(self.shortest(day, budget.share(0.2 if goal else 0.93)))
        if served := [day.customers[i - 1] for route in routes for i in route]:
            if len(served) < len(customers):
                numbers = iter(range(1, len(served) + 1))
                day, routes = Day(board, served, home), [[next(numbers) for _ in route] for route in routes]
            if goal:
                routes = self.towards(day, goal, routes, budget.share(0.95)).best()
            put_on_vehicles(board, day.routes(routes), may_turn=True, may_go_again=False)

    def repair(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        whole = tally(loads)
        for route in board.released:
            if not (needs := loaded_by(board.world, route)) - whole and place(board, route, may_go_again=False):
                whole -= needs
        loads = [load._replace(quantity=left) for load in loads if (left := whole[load.order.id, load.site])]
        if sum(not load.order.stranded for load in loads) >= _MANY_LOADS:
            self._many(board, loads, budget.share(0.6))
        else:
            self._one_by_one(board, loads, budget)
        shorten_routes(board, {route.vehicle for route in board.routes() if route.id in board.touched}, budget)

    def _many(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        self.plan(board, loads, budget)

    def _one_by_one(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """For as long as there is time. The shared search's insertion, which is quicker for many, takes the rest."""
        before = dict(board.duties)
        for number, load in enumerate(sorted(loads, key=lambda load: -load.order.weight * load.quantity)):
            if (number >= _MANY_LOADS and budget.is_overdue) or board.world.is_pressed(0.7):
                break
            # A stranded truck's goods stay together, or each drop would get a van of its own for the sake of balance.
            goal = None if load.order.stranded else board.goal
            if most_units(board.world, load.order) >= 1 and not add_load(board, load, goal) and load.quantity > 1:
                for _ in range(load.quantity):
                    if budget.is_overdue or not add_load(board, load._replace(quantity=1), goal):
                        break
        changed = (name for name, duty in board.duties.items() if duty is not before.get(name))
        shorten_routes(board, {name for name in changed if any(route.is_free for route in board.duties[name])}, budget)

    def improve(self, board: Board, budget: Budget) -> None:
        release_movable(board)
        self.plan(board, board.waiting(), budget)

    def make_room(self, board: Board, budget: Budget) -> None:
        rework_for_room(board, budget)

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

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """Its exchanges know one depot's like trucks. Limits that they miss on other days go to the shared search."""
        goal = None if is_plain(board, loads) else board.goal
        super().plan(board, loads, budget.share(0.5) if goal else budget)
        if goal and self.misses(board):
            search = search_of(board, [])
            board.adopt(best_of(self, board, *evened(board, search, goal, budget.less(4 * search.writing_seconds))))

    def make_room(self, board: Board, budget: Budget) -> None:
        (self.improve if is_plain(board, board.waiting()) else super().make_room)(board, budget)

    def shortest(self, day: Day, budget: Budget) -> Routes:
        start = arc_exchange.clarke_wright(day)
        roomy = Day(day.board, day.customers, day.home)
        roomy.vehicles = max(day.vehicles, len(start))
        return arc_exchange.exchange_arcs(roomy, Goal(), start, budget).best()

    def towards(self, day: Day, goal: Goal, start: Routes, budget: Budget, notes_tradeoffs: bool = False) -> Found:
        return arc_exchange.exchange_arcs(day, goal, start, budget, notes_tradeoffs)


class ShortAndFair(LocalPlanner):
    searches = True

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """A plain day is balanced by an annealing of its own, which does that best."""
        if not (has_balance(board.goal) and is_plain(board, loads)):
            self._search(board, loads, budget)
            return
        trial = board.copy()
        super().plan(trial, loads, budget.share(0.75 if _may_be_short(board, loads) else 1))
        if trial.waiting() or trial.second_trips():
            self._search(board, loads, budget)
        board.adopt(best_of(self, trial, board) if board.routes() else trial)

    def improve(self, board: Board, budget: Budget) -> None:
        trial = board.copy()
        release_movable(trial)
        is_all_released = not any(route.is_free and route.in_balance for route in trial.routes())
        if has_balance(board.goal) and is_all_released and is_plain(trial, trial.waiting()):
            super().improve(board, budget)
        else:
            self._search(board, board.waiting(), budget)

    def _many(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        if not any(route.is_open for route in board.routes()):
            self.plan(board, loads, budget)
        else:
            search = Search(board, loads, homes=() if board.world.has_listed_vehicles else board.world.homes())
            search.run(budget.less(search.writing_seconds), _REPAIR_ROUNDS * search.size).commit()

    def _search(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """First with orders whole. Then, where trucks fill up, with those of several units in parts."""
        world, goal = board.world, board.goal if has_balance(board.goal) else None
        others = tally(board.waiting()) - tally(loads)
        may_split = any(order.quantity > 1 and most_units(world, order) < math.inf for order in world.orders.values())
        search, share = search_of(board, loads), (0.15 if goal else 1) * (0.6 if may_split else 1)
        writing = search.writing_seconds * (3 if goal or may_split else 1)
        search.run(budget.less(writing).share(share), SEARCH_ROUNDS * search.size**2)
        if may_split:
            search.commit()
            search = search_of(board, waiting_but(board, others), splits=True)
            rest = budget.less(search.writing_seconds).share(0.2 if goal else 1)
            search.run(rest, SEARCH_ROUNDS * search.size**2, WARM / 2)
        plans = evened(board, search, goal, budget.less(4 * search.writing_seconds)) if goal else []
        board.adopt(best_of(self, *[board] * may_split, *(plans or [search.committed(search.best_rows())])))
        if len(world.homes()) > 1:
            # The search keeps an order that names a depot for the trucks that are based there.
            left = (load for load in waiting_but(board, others) if not is_optional(world, load.order))
            self._one_by_one(
                board, [load for load in left if not (load.order.from_depots or load.order.to_depots)], budget
            )

    def shortest(self, day: Day, budget: Budget) -> Routes:
        return shortest_routes(day, budget)

    def towards(self, day: Day, goal: Goal, start: Routes, budget: Budget, notes_tradeoffs: bool = False) -> Found:
        return balancing.balance(day, goal, start, budget)


def _may_be_short(board: Board, loads: Sequence[Load]) -> bool:
    world = board.world
    weight = sum(load.order.weight * load.quantity for load in loads)
    return world.has_listed_vehicles and weight > 0.8 * world.max_weight * len(board.vehicles)


def _way_from(world: World, load: Load, home: str) -> float:
    return sum(road_distance(world, home, load.order.site_for(end, home)) for end in (load.site, load.order.goal))
