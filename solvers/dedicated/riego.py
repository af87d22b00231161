"""Riego's method: Earliest Forward for the week, job insertion for what comes later, and backhauls by first fit."""

import math
from collections.abc import Sequence
from dataclasses import replace

from schemas.plan import Bound
from solvers.dedicated import scheduling, standing
from solvers.dedicated.cheapest import on_cheapest_trucks
from solvers.dedicated.dated import DatedWeeks, jobs_for, put_on
from solvers.dedicated.jobs import Job, planned_job
from solvers.dedicated.packing import Schedule, gap_in, left_out
from solvers.dedicated.roster import Roster
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import DAY, WEEK
from solvers.dispatch.costs import period_of
from solvers.dispatch.insertion import insert, inserted, insertions
from solvers.dispatch.model import Load, Route
from solvers.dispatch.planner import Planner

_FEW_JOBS = 10
_SECONDS_TO_DATE_A_JOB = 0.0004


class Riego(Planner):
    chooses_offers = False
    beyond_riego = False

    def schedule(self, week: scheduling.Week, budget: Budget) -> tuple[Schedule, int]:
        return scheduling.by_earliest_forward(week, budget)

    def cost(self, board: Board) -> tuple[float, ...]:
        """The trucks of the standing week, of the plan, and of each of its periods; then the distance."""
        world, routes = board.world, board.routes()
        by_period = {(route.vehicle, period_of(world, route.begins)) for route in routes}
        trucks = len(board.standing_week.trucks()), len({name for name, _ in by_period}), len(by_period)
        return *trucks, world.distance(routes)

    def gain(self, before: Sequence[float], after: Sequence[float]) -> float:
        """A truck is worth any change."""
        return math.inf if tuple(after[:-1]) < tuple(before[:-1]) else before[-1] - after[-1]

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        world, bound = board.world, 0
        outbound = [load for load in loads if load.site == world.fleet.depot]
        if world.state.standing and not world.repeats:
            self.plan_standing_week(board, budget.less(_SECONDS_TO_DATE_A_JOB * len(loads)).share(0.8))
        else:
            roster, bound = self._roster(board, jobs_for(board, outbound), world.repeats, budget.share(0.9))
            for vehicle, sequence in zip(
                standing.usable_trucks(board, len(roster.jobs)), roster.schedule, strict=False
            ):
                if sequence:
                    put_on(board, vehicle, [roster.jobs[job].starting(roster.starts[job]) for job in sequence])
        notes = list(board.notes)
        self.repair(board, board.waiting(), budget)
        board.notes = notes
        if bound and len(outbound) == len(loads) and not jobs_for(board, board.waiting()):
            board.bound = Bound(figure="vehicles", value=bound, scope="every job that a truck can run")

    def plan_standing_week(self, board: Board, budget: Budget) -> None:
        roster, bound = self._roster(board, standing.weekly_jobs(board.world), True, budget)
        board.standing_week = standing.standing_week(board.world, roster, bound)

    def _roster(self, board: Board, jobs: Sequence[Job], repeats: bool, budget: Budget) -> tuple[Roster, int]:
        """With a bound on the trucks if it holds every job, else zero."""
        world, vehicles = board.world, standing.usable_trucks(board, len(jobs))
        vehicles = vehicles[: None if world.trucks_differ else len(jobs)]
        week = scheduling.Week(world, jobs, repeats, len(vehicles), vehicles if world.trucks_differ else ())
        if vehicles and (world.has_hours or world.trucks_differ):
            problem, trucks = week.problem(), range(len(week.vehicles) or 1)
            jobs = [job for i, job in enumerate(jobs) if any(gap_in(problem, [], truck, i) for truck in trucks)]
            week = replace(week, jobs=jobs)
        schedule, bound = (
            self.schedule(week, budget.share(0.8 if world.minimizes_cost else 1)) if vehicles and jobs else ([], 0)
        )
        roster = Roster(week.problem(), jobs, [vehicle.id for vehicle in vehicles])
        if world.minimizes_cost and week.vehicles and schedule:
            schedule = on_cheapest_trucks(week, roster.problem, schedule, budget)
        for truck, sequence in enumerate(schedule):
            if placement := roster.retimed(sequence, truck):
                roster.put(placement)
        return roster, 0 if left_out(
            roster.problem, roster.schedule
        ) or world.has_roamers or world.minimizes_cost else bound

    def repair(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        world = board.world
        if not world.repeats:
            standing.reslot(board, self.beyond_riego, budget.share(0.3))
            loads = standing.follow_standing_week(board, loads)
            standing.return_to_usual_trucks(board)
        whole, loads = _released_whole(board, loads)
        outbound = [load for load in loads if load.site == world.fleet.depot]
        self._insert(board, [*(planned_job(world, route) for route in whole), *jobs_for(board, outbound)], budget)
        # What is left of a released route that fits nowhere whole goes on alone, like any load away from the depot.
        places = {(load.order.id, load.site) for load in loads if load.site != world.fleet.depot}
        places |= {(name, stop.site) for route in whole for stop in route.stops for name in stop.load}
        rest = [load for load in board.waiting() if (load.order.id, load.site) in places] if places else []
        self._insert(board, jobs_for(board, [load for load in rest if load.site == world.fleet.depot]), budget)
        for load in (load for load in rest if load.site != world.fleet.depot):
            for unit in [load._replace(quantity=1)] * load.quantity:
                if _is_urgent(load) or insert(board, unit) is None:
                    self._insert(board, jobs_for(board, [unit]), budget)
        self._state_bound(board)

    def _insert(self, board: Board, jobs: Sequence[Job], budget: Budget) -> None:
        """A job with no deadline goes within a week, or a stranded load within a day, if any truck can take it then."""
        orders = board.world.orders
        soon = [job.soon(DAY if any(orders[name].stranded for name in job.route.carried()) else WEEK) for job in jobs]
        left = self._insert_once(board, soon, budget)
        self._insert_once(board, [jobs[i] for i in left if jobs[i] != soon[i]], budget)

    def _insert_once(self, board: Board, jobs: Sequence[Job], budget: Budget, dissolved: str = "") -> list[int]:
        # A listed fleet that has used all its time has little room left, and finding that out takes long.
        if not jobs or (board.world.is_pressed() and board.world.has_listed_vehicles and len(jobs) > _FEW_JOBS):
            return list(range(len(jobs)))
        weeks = DatedWeeks(board, jobs, spares=len(jobs))
        inserter = weeks.inserter(self.beyond_riego, dissolved)
        left = inserter.insert(weeks.pending, budget)
        if not weeks.write():
            return [
                i for i, job in enumerate(jobs) if len(jobs) == 1 or self._insert_once(board, [job], budget, dissolved)
            ]
        board.notes += inserter.notes
        return [job - weeks.pending[0] for job in left]

    def _state_bound(self, board: Board) -> None:
        if fewest := board.standing_week.fewest_trucks:
            scope = f"the standing week, now on {len(board.standing_week.trucks())}"
            board.bound = Bound(figure="standing_vehicles", value=fewest, scope=scope)

    def improve(self, board: Board, budget: Budget) -> None:
        """Schedules the standing week afresh, or without one, the jobs that have not started."""
        world, before = board.world, board.standing_week
        if world.state.standing:
            self.plan_standing_week(board, budget.share(0.6))
            slots = [sum(map(len, week.slots.values())) for week in (board.standing_week, before)]
            if (-slots[0], len(board.standing_week.trucks())) >= (-slots[1], len(before.trucks())):
                board.standing_week = before
                return
        board.release_all()
        board.released = []
        if board.routes() or world.state.standing:
            self.repair(board, board.waiting(), budget)
        else:
            self.plan(board, board.waiting(), budget)
            board.bound = None

    def carry_offer(self, board: Board, unit: Load, under: float) -> float | None:
        """Backhaul packing: the first return with the weight, the distance, the hours and the time to spare."""
        for route in board.routes():
            last_call = 2 * len(route.stops) - 4
            for option in insertions(board.world, [route], unit):
                longer = (
                    option.pickup_slot >= last_call and option.detour < under and inserted(board.world, option, unit)
                )
                duty = longer and board.replacing(route, longer)
                if duty and [each.begins for each in duty] == [each.begins for each in board.duties[route.vehicle]]:
                    board.duties[route.vehicle] = duty
                    return option.detour
        return None

    def dissolve(self, board: Board, vehicle: str, budget: Budget) -> str | None:
        duty = board.duties[vehicle]
        free = [route for route in duty if route.is_free]
        if not free and vehicle not in board.standing_week.trucks():
            return f"{vehicle} has no job that is not done, locked or pinned"
        if left := standing.reslot(board, self.beyond_riego, budget.share(0.5), vehicle):
            return f"in the standing week, no gap on the other trucks takes {', '.join(left)}"
        board.force(vehicle, [route for route in duty if not route.is_free])
        jobs = [planned_job(board.world, route) for route in free]
        if unplaced := self._insert_once(board, jobs, budget, vehicle):
            return f"no gap on the other trucks takes {', '.join(jobs[job].name for job in unplaced)}"
        self._state_bound(board)
        return None


def _is_urgent(load: Load) -> bool:
    """A stranded load does not wait for a truck that happens to pass, perhaps next week."""
    return load.order.stranded


def _released_whole(board: Board, loads: Sequence[Load]) -> tuple[list[Route], list[Load]]:
    """Released routes whose loads are all still waiting stay together, with their backhauls. Also the other loads."""
    left = {(load.order.id, load.site): load.quantity for load in loads}
    whole = []
    for route in board.released:
        needs = [((name, stop.site), quantity) for stop in route.stops for name, quantity in stop.load.items()]
        if len(needs) > 1 and all(left.get(key, 0) >= quantity for key, quantity in needs):
            whole.append(route)
            for key, quantity in needs:
                left[key] -= quantity
    rest = (load._replace(quantity=left[load.order.id, load.site]) for load in loads)
    return whole, [load for load in rest if load.quantity > 0]
