"""The Method of Satisfactory Goals: each step makes a new draft from an earlier one, and none touches the plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

from schemas.drafts import Draft, DraftRequest, Proposal, Range, Reorder, RouteFigures, Tradeoff
from schemas.faults import BadInput, InputFault, shown
from schemas.fleet import Goal
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.choosing import unserved
from solvers.dispatch.costs import board_cost
from solvers.dispatch.duties import time_duty
from solvers.dispatch.editing import connected
from solvers.dispatch.model import Load, Route, Vehicle
from solvers.dispatch.reworking import search_of
from solvers.dispatch.stock import loaded_by
from solvers.local.day import Day, Routes, has_only_customers, is_plain
from solvers.local.evening import evened
from solvers.local.figures import FIGURES, Figures, misses, objective, plan_figures, route_figures, standing
from solvers.local.found import Found
from solvers.local.live import loads_first
from solvers.local.planners import LocalPlanner
from solvers.local.proposals import adopt_proposal, as_before, as_draft, as_route, put_draft_on_vehicles

_TRADEOFFS_SHOWN = 6


class Overtaken(Exception):
    """Events have changed what an earlier draft was about."""


def _refuse(place: str, cause: str) -> BadInput:
    return BadInput([InputFault(place, cause)])


class Drafter:
    """`routes` and `goal` are the draft in hand. The board holds only what no draft can change."""

    def __init__(self, board: Board, planner: LocalPlanner, parent: Draft | None) -> None:
        self._board, self._planner, self._parent = board.copy(), planner, parent
        self.routes, self.goal = [route for route in board.routes() if route.is_free], board.goal
        self._left_out = sorted({load.order.id for load in board.waiting()})
        if parent:
            if refusal := adopt_proposal(board.copy(), parent.proposal):
                raise Overtaken(f"draft {parent.number} has been overtaken: {refusal}")
            self.routes, self.goal = list(map(as_route, parent.proposal.routes)), parent.proposal.goal
            self._left_out = parent.proposal.left_out
        self.routes = [as_route(as_draft(board.world, route)) for route in self.routes]
        self._board.duties = {
            name: [route for route in duty if not route.is_free] for name, duty in board.duties.items()
        }

    def draft(self, request: DraftRequest, number: int, version: int, budget: Budget) -> Draft:
        others: list[list[Route]] = []
        step = f"copy of draft {self._parent.number}" if self._parent else "the plan as it stands"
        if request.goal and request.goal.minimize == "cost" and not self._board.world.minimizes_cost:
            raise _refuse("goal.minimize", "can be the cost only in a fleet that minimizes cost already")
        if request.goal:
            self.goal, step = request.goal, _goal_text(request.goal)
            others = self._search(request.goal, budget)
        elif request.front:
            others, step = self._front(request.front, budget), f"the front of {request.front}"
        elif request.take:
            others, step = self._take(request.take, budget), f"take trade-off {request.take}"
        elif request.reorder:
            self._reorder(request.reorder)
            step = f"reorder route {request.reorder.route}"
        elif request.leave_out is not None:
            left_out = {self._position("leave_out", number) for number in request.leave_out}
            self.routes = [replace(route, in_balance=i not in left_out) for i, route in enumerate(self.routes)]
            step = f"leave out of the balance: {', '.join(map(str, request.leave_out)) or 'no route'}"
        figures, world = self._figures(self.routes), self._board.world
        if figures["distance"] == float("inf"):
            raise Overtaken("the routes that have not started no longer fit their vehicles; ask for a replan first")
        each = (route_figures(world, self._timed(route)) for route in self.routes)
        return Draft(
            number=number,
            parent=request.parent,
            plan=version,
            step=step,
            proposal=Proposal(
                routes=[as_draft(world, route) for route in self.routes], left_out=self._left_out, goal=self.goal
            ),
            routes=[RouteFigures(distance=d, minutes=round(m, 2), weight=w, stops=s) for d, m, w, s in each],
            figures=figures,
            misses=misses(self.goal or Goal(), figures),
            front=request.front,
            tradeoffs=self._tradeoffs(others, figures, request.front),
        )

    def _timed(self, route: Route) -> Route:
        """On a rested truck, even if it is late."""
        return self._board.alone(route) or time_duty(self._board.world, Vehicle("", route.home), [route])[0]

    def _figures(self, routes: Sequence[Route]) -> Figures:
        board, is_whole = self._with(routes)
        return plan_figures(board.world, board.routes()) if is_whole else dict.fromkeys(FIGURES, float("inf"))

    def _day(self) -> tuple[Day, Routes, list[Route]] | None:
        movable = [
            route
            for route in self.routes
            if route.in_balance and has_only_customers(route) and not self._board.is_held(route)
        ]
        kept, board = (
            [route for route in self.routes if not any(route is other for other in movable)],
            self._board.copy(),
        )
        put_draft_on_vehicles(board, kept)
        customers = [stop for route in movable for stop in route.stops[1:-1] if stop.works]
        numbers = iter(range(1, len(customers) + 1))
        return (
            (
                Day(board, customers),
                [[next(numbers) for stop in route.stops[1:-1] if stop.works] for route in movable],
                kept,
            )
            if movable
            else None
        )

    def _plans(self, day: Day, found: Found, kept: list[Route]) -> list[list[Route]]:
        return [
            [*kept, *as_before(self._board, day.routes(routes), self.routes)]
            for routes in (found.best(), *found.others())
        ]

    def _search(self, goal: Goal, budget: Budget) -> list[list[Route]]:
        """Keeps the routes in hand unless it finds better. Returns all the plans that it has seen fit to keep."""
        if not self._is_plain():
            plans = self._evened(goal, budget, False)
        elif problem := self._day():
            day, start, kept = problem
            plans = self._plans(day, self._planner.towards(day, goal, start, budget, notes_tradeoffs=True), kept)
        else:
            return []
        self.routes = min([self.routes, *plans[:1]], key=partial(self._rank, goal))
        return plans

    def _rank(self, goal: Goal, routes: Sequence[Route]) -> tuple[float, ...]:
        missed, *rest = standing(goal, self._figures(routes))
        return missed, board_cost(self._with(routes)[0]) if goal.minimize == "cost" else 0, *rest

    def _with(self, routes: Sequence[Route]) -> tuple[Board, bool]:
        """Also whether all of them found a vehicle."""
        board = self._board.copy()
        return board, put_draft_on_vehicles(board, routes)

    def _is_plain(self) -> bool:
        world = self._board.world
        loads = (Load(world.orders[name], site, 1) for route in self.routes for name, site in loaded_by(world, route))
        board = self._with(self.routes)[0]
        is_late = any(breach.route.is_free for breach in board.breaches())
        return is_plain(self._board, loads) and not (is_late or board.second_trips())

    def _evened(self, goal: Goal, budget: Budget, is_front: bool) -> list[list[Route]]:
        board = self._with(self.routes)[0]
        search = search_of(board, [], kept=[route for route in board.routes() if not route.is_free])
        plans = evened(board, search, goal, budget.less(12 * search.writing_seconds), is_front)
        return [
            [as_route(as_draft(board.world, route)) for route in plan.routes() if route.is_free]
            for plan in plans
            if unserved(plan) <= unserved(board) and len(plan.waiting()) == len(board.waiting())
        ]

    def _front(self, figure: Range, budget: Budget) -> list[list[Route]]:
        if not self._is_plain():
            return [self.routes, *self._evened(Goal(minimize=figure), budget, True)]
        if not (problem := self._day()):
            return []
        day, start, kept = problem
        return [self.routes, *self._plans(day, self._planner.front(day, figure, start, budget), kept)]

    def _take(self, number: int, budget: Budget) -> list[list[Route]]:
        """Relaxes the limits by what the trade-off needs, and searches on from it, so that it gives at least that."""
        offered = self._parent.tradeoffs if self._parent else []
        if not self._parent or number > len(offered):
            raise _refuse("take", f"there is no trade-off {number}; the draft has {len(offered)}")
        promised = offered[number - 1].figures
        goal = self.goal or Goal()
        goal = Goal(minimize=self._parent.front or goal.minimize, limits=goal.limits)
        limits = {name: max(promised[name], most) for name, most in goal.limits.items()}
        limits |= {} if objective(goal) == "distance" else {"distance": promised["distance"]}
        self.routes, self.goal = (
            list(map(as_route, offered[number - 1].routes)),
            Goal(minimize=goal.minimize, limits=limits),
        )
        return self._search(self.goal, budget)

    def _position(self, place: str, number: int) -> int:
        if number > len(self.routes):
            raise _refuse(place, f"there is no route {number}; the draft has {len(self.routes)}")
        return number - 1

    def _reorder(self, asked: Reorder) -> None:
        position, world = self._position("reorder.route", asked.route), self._board.world
        old = self.routes[position]
        calls = [stop for stop in old.stops[1:-1] if stop.works]
        if sorted(asked.sites) != sorted(stop.site for stop in calls):
            raise _refuse(
                "reorder.sites", f"should list the route's stops, {', '.join(shown(stop.site) for stop in calls)}"
            )
        stops = [calls.pop(next(i for i, stop in enumerate(calls) if stop.site == site)) for site in asked.sites]
        new = connected(world, old.copy([old.stops[0], *stops, old.stops[-1]]))
        others = [*self.routes[:position], *[new or old], *self.routes[position + 1 :]]
        if not (new and loads_first(new.stops) and self._with(others)[1]):
            raise _refuse("reorder.sites", "that order has no road, or breaks a window or a limit")
        if (added := world.drive(new).distance - world.drive(old).distance) > 1e-6:
            raise _refuse(
                "reorder.sites", f"that order is {world.distance_text(added)} longer, and a route takes no detour"
            )
        self.routes[position] = new

    def _tradeoffs(self, plans: Sequence[list[Route]], present: Figures, front: Range | None) -> list[Tradeoff]:
        goal = Goal(minimize=front) if front else self.goal or Goal()
        aim = objective(goal)
        names = list(dict.fromkeys([aim, "distance", *goal.limits]))
        points = {
            tuple(figures[name] for name in names): (figures, routes)
            for routes in plans
            if (figures := self._figures(routes))
        }
        if not front:
            points.setdefault(tuple(present[name] for name in names), (present, self.routes))
        unbeaten = [points[point] for point in _unbeaten(sorted(points)) if front or point[0] < present[aim]]
        if not front and len(unbeaten) > _TRADEOFFS_SHOWN:
            unbeaten = sorted(unbeaten, key=lambda each: standing(goal, each[0]))[:_TRADEOFFS_SHOWN]
        base = min((figures["distance"] for figures, _ in unbeaten), default=0) if front else present["distance"]
        return [
            Tradeoff(
                figures=figures,
                price=round(figures["distance"] / base - 1, 4) if base else 0,
                detail=self._difference(figures, present, names),
                routes=[as_draft(self._board.world, route) for route in routes],
            )
            for figures, routes in sorted(unbeaten, key=lambda each: -each[0][aim])
        ]

    def _difference(self, figures: Figures, present: Figures, names: Sequence[str]) -> str:
        changes = {name: round(figures[name] - present[name], 1) for name in FIGURES if name in names}
        units = {"distance": f" {self._board.world.fleet.units}", "minutes": " min"}
        less, more = (
            " and ".join(
                f"{abs(change):,.10g}{units.get(name.partition('_')[0], '')} {word} {_WORDS[name]}"
                for name, change in changes.items()
                if change * sign > 0
            )
            for word, sign in (("less", -1), ("more", 1))
        )
        return " for ".join(filter(None, (less, more))) or "as it is"


_WORDS = {
    "distance": "in all",
    "distance_range": "spread in length",
    "minutes_range": "spread in time",
    "weight_range": "spread in weight",
    "stops_range": "spread in stops",
}


def _unbeaten(points: Sequence[tuple[float, ...]]) -> Iterator[tuple[float, ...]]:
    for point in points:
        beaten = any(other != point and all(a <= b for a, b in zip(other, point, strict=True)) for other in points)
        if not beaten and max(point) < float("inf"):
            yield point


def _goal_text(goal: Goal) -> str:
    limits = " and ".join(f"{name} {most:,.10g}" for name, most in goal.limits.items())
    return f"minimize {goal.minimize}" + (f" within {limits}" if limits else "")
