"""The Method of Satisfactory Goals: each step makes a new draft from an earlier one, and none touches the plan."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from schemas.drafts import Draft, DraftRequest, Proposal, Range, Reorder, RouteFigures, Tradeoff
from schemas.faults import BadInput, InputFault, shown
from schemas.fleet import Goal
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.editing import connected
from solvers.dispatch.model import Route
from solvers.local.day import Day, Routes, has_only_customers
from solvers.local.figures import FIGURES, Figures, misses, plan_figures, route_figures, standing
from solvers.local.found import Found
from solvers.local.live import loads_first
from solvers.local.planners import LocalPlanner
from solvers.local.proposals import adopt_proposal, as_before, as_draft, as_route, put_on_vehicles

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
        self.routes = [as_route(as_draft(route)) for route in self.routes]
        self._board.duties = {
            name: [route for route in duty if not route.is_free] for name, duty in board.duties.items()
        }

    def draft(self, request: DraftRequest, number: int, version: int, budget: Budget) -> Draft:
        others: list[list[Route]] = []
        step = f"copy of draft {self._parent.number}" if self._parent else "the plan as it stands"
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
        each = (route_figures(world, self._board.alone(route) or route) for route in self.routes)
        return Draft(
            number=number,
            parent=request.parent,
            plan=version,
            step=step,
            proposal=Proposal(routes=list(map(as_draft, self.routes)), left_out=self._left_out, goal=self.goal),
            routes=[RouteFigures(distance=d, minutes=round(m, 2), weight=w, stops=s) for d, m, w, s in each],
            figures=figures,
            misses=misses(self.goal or Goal(), figures),
            front=request.front,
            tradeoffs=self._tradeoffs(others, figures, request.front),
        )

    def _figures(self, routes: Sequence[Route]) -> Figures:
        board = self._board.copy()
        if not put_on_vehicles(board, routes):
            return dict.fromkeys(FIGURES, float("inf"))
        return plan_figures(board.world, board.routes())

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
        put_on_vehicles(board, kept)
        customers = [stop for route in movable for stop in route.stops[1:-1]]
        numbers = iter(range(1, len(customers) + 1))
        return (
            (Day(board, customers), [[next(numbers) for _ in route.stops[2:]] for route in movable], kept)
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
        if not (problem := self._day()):
            return []
        day, start, kept = problem
        plans = self._plans(day, self._planner.towards(day, goal, start, budget, notes_tradeoffs=True), kept)
        self.routes = min(self.routes, plans[0], key=lambda routes: standing(goal, self._figures(routes)))
        return plans

    def _front(self, figure: Range, budget: Budget) -> list[list[Route]]:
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
        limits |= {} if goal.minimize == "distance" else {"distance": promised["distance"]}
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
        calls = list(old.stops[1:-1])
        if sorted(asked.sites) != sorted(stop.site for stop in calls):
            raise _refuse(
                "reorder.sites", f"should list the route's stops, {', '.join(shown(stop.site) for stop in calls)}"
            )
        stops = [calls.pop(next(i for i, stop in enumerate(calls) if stop.site == site)) for site in asked.sites]
        new = old.copy([old.stops[0], *stops, old.stops[-1]])
        if not (loads_first(new.stops) and connected(world, new) and self._board.alone(new)):
            raise _refuse("reorder.sites", "that order has no road, or breaks a window or a limit")
        if (added := world.drive(new).distance - world.drive(old).distance) > 1e-6:
            raise _refuse(
                "reorder.sites", f"that order is {world.distance_text(added)} longer, and a route takes no detour"
            )
        self.routes[position] = new

    def _tradeoffs(self, plans: Sequence[list[Route]], present: Figures, front: Range | None) -> list[Tradeoff]:
        goal = Goal(minimize=front) if front else self.goal or Goal()
        names = list(dict.fromkeys([goal.minimize, "distance", *goal.limits]))
        points = {
            tuple(figures[name] for name in names): (figures, routes)
            for routes in plans
            if (figures := self._figures(routes))
        }
        if not front:
            points.setdefault(tuple(present[name] for name in names), (present, self.routes))
        unbeaten = [points[point] for point in _unbeaten(sorted(points)) if front or point[0] < present[goal.minimize]]
        if not front and len(unbeaten) > _TRADEOFFS_SHOWN:
            unbeaten = sorted(unbeaten, key=lambda each: standing(goal, each[0]))[:_TRADEOFFS_SHOWN]
        base = min((figures["distance"] for figures, _ in unbeaten), default=0) if front else present["distance"]
        return [
            Tradeoff(
                figures=figures,
                price=round(figures["distance"] / base - 1, 4) if base else 0,
                detail=self._difference(figures, present, names),
                routes=list(map(as_draft, routes)),
            )
            for figures, routes in sorted(unbeaten, key=lambda each: -each[0][goal.minimize])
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
