"""The `best` method: the fewest trucks, even weeks, and offers chosen by what they earn."""

from collections.abc import Sequence

import numpy as np

from solvers.dedicated import packing, scheduling
from solvers.dedicated.cheapest import Prices, on_cheapest_trucks
from solvers.dedicated.dated import DatedWeeks, jobs_for
from solvers.dedicated.jobs import planned_job
from solvers.dedicated.kernels.week import READY
from solvers.dedicated.packing import Schedule
from solvers.dedicated.riego import Riego
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import WEEK
from solvers.dispatch.insertion import insert
from solvers.dispatch.model import Load
from solvers.dispatch.offers import withdraw
from solvers.dispatch.ranking import best_of
from solvers.dispatch.searching import search_duties

_ROUNDS_A_JOB = 100


class FewestTrucks(Riego):
    searches = True
    chooses_offers = True
    beyond_riego = True
    most_refining = 0.55

    def schedule(self, week: scheduling.Week, budget: Budget) -> tuple[Schedule, int]:
        if not (week.world.minimizes_cost and week.vehicles):
            return scheduling.on_fewest_trucks(week, budget)
        # Full trucks leave jobs little room to move to cheaper ones, so a looser start can end cheaper.
        problem, found = week.problem(), list[tuple[float, float, Schedule]]()
        for start, share in (scheduling.on_fewest_trucks, 0.5), (scheduling.by_earliest_forward, 0.3):
            if not (found and week.world.is_pressed(0.5)):
                schedule = on_cheapest_trucks(week, problem, start(week, budget.share(share))[0], budget.share(0.5))
                missed = float(scheduling.worth_of(week)[packing.left_out(problem, schedule)].sum())
                found.append((missed, Prices(week, problem).of(schedule), schedule))
        return min(found)[2], 0

    def carry_offer(self, board: Board, unit: Load, under: float) -> float | None:
        return insert(board, unit, under=under)

    def plan(self, board: Board, loads: Sequence[Load], budget: Budget) -> None:
        """The week's own search knows jobs as blocks of time, so the shared one puts backhauls on their returns."""
        world = board.world
        has_backhauls = not world.state.standing and any(load.site != world.fleet.depot for load in loads)
        super().plan(board, loads, budget.share(0.4) if _may_economize(board) or has_backhauls else budget)
        self._economize(board, budget.share(0.5) if has_backhauls else budget)
        if has_backhauls:
            self.refine(trial := board.copy(), budget)
            board.adopt(best_of(self, board, trial))

    def refines(self, board: Board) -> bool:
        """Weekly jobs keep their slots."""
        orders = board.world.orders
        return any(not orders[name].standing for route in board.routes() for name in route.carried(route.locked))

    def patience(self, board: Board) -> float:
        return WEEK

    def _economize(self, board: Board, budget: Budget) -> None:
        """The fewest trucks need not be the cheapest, so the shared search plans the free jobs anew."""
        if _may_economize(board):
            trial = board.copy()
            trial.release_all()
            trial.released = []
            search_duties(trial, trial.waiting(), budget.share(0.9), _ROUNDS_A_JOB)
            board.adopt(best_of(self, board, trial))

    def improve(self, board: Board, budget: Budget) -> None:
        self._economize(board, budget.share(0.5))
        week = board.standing_week
        if board.world.state.standing and len(week.trucks()) > week.fewest_trucks and not board.waiting():
            super().improve(board, budget.share(0.6))
        self._serve_waiting(board, budget.share(0.4))
        self._serve_ahead_of_backhauls(board, budget.share(0.5))
        while self._free_a_truck(trial := board.copy(), budget) and self.rank(trial) < self.rank(board):
            board.adopt(trial)
        self._state_bound(board)

    def _serve_waiting(self, board: Board, budget: Budget) -> None:
        """Rearranges the weeks concerned as far as it takes, never at the cost of a job that is already planned."""
        if jobs := jobs_for(board, board.waiting()):
            weeks = DatedWeeks(board, jobs, spares=0)
            roster, worth = weeks.roster, np.full(len(weeks.roster.jobs), float(len(jobs) + 1))
            worth[weeks.pending] = 1
            schedule = packing.fill(roster.problem, roster.schedule, budget, _ROUNDS_A_JOB * len(worth), worth)
            self._adopt(board, weeks, schedule)

    def _serve_ahead_of_backhauls(self, board: Board, budget: Budget) -> None:
        """A job may fit once accepted backhauls have moved to other returns."""
        world, waiting = board.world, board.waiting()
        backhauls = [order for order in world.orders.values() if order.is_owed and order.origin != world.fleet.depot]
        if backhauls and jobs_for(board, waiting):
            trial = board.copy()
            withdraw(trial, backhauls)
            self.repair(trial, waiting, budget)
            self.repair(trial, trial.waiting(), budget)
            if set(map(_key, trial.waiting())) < set(map(_key, waiting)):
                board.adopt(trial)

    def _free_a_truck(self, board: Board, budget: Budget) -> bool:
        """Tries to empty the least used truck that the standing week does not need."""
        needed = board.standing_week.trucks()
        spare = [
            name for name, duty in board.duties.items() if name not in needed and any(route.is_free for route in duty)
        ]
        if not spare:
            return False
        name = min(
            spare, key=lambda name: (not all(route.is_free for route in board.duties[name]), len(board.duties[name]))
        )
        trial = board.copy()
        if self.dissolve(trial, name, budget.share(0.3)) is None:
            board.adopt(trial)
            return True
        trial, free = board.copy(), [route for route in board.duties[name] if route.is_free]
        trial.force(name, [route for route in board.duties[name] if not route.is_free])
        weeks = DatedWeeks(trial, [planned_job(board.world, route) for route in free], spares=0)
        roster = weeks.roster
        for truck, vehicle in enumerate(weeks.vehicles):
            if vehicle.id == name or not (roster.schedule[truck] or vehicle.id in needed):
                roster.problem.trucks[truck, READY] = np.inf
        schedule = packing.fill(roster.problem, roster.schedule, budget.share(0.7), _ROUNDS_A_JOB * len(roster.jobs))
        if packing.left_out(roster.problem, schedule) or not self._adopt(trial, weeks, schedule):
            return False
        board.adopt(trial)
        return True

    def _adopt(self, board: Board, weeks: DatedWeeks, schedule: Schedule) -> bool:
        inserter = weeks.inserter(self.beyond_riego)
        adopted = inserter.rearrange(_nearest(weeks, schedule), weeks.pending) and weeks.write()
        board.notes += inserter.notes if adopted else []
        return adopted


def _may_economize(board: Board) -> bool:
    """A standing week keeps its slots."""
    return board.world.minimizes_cost and board.world.has_listed_vehicles and not board.world.state.standing


def _key(load: Load) -> tuple[str, str, int]:
    return load.order.id, load.site, load.quantity


def _nearest(weeks: DatedWeeks, schedule: Schedule) -> Schedule:
    """Sends jobs back to their former trucks, alone or in exchange, wherever the search moved them without need."""
    problem, schedule = weeks.roster.problem, list(schedule)
    former = {job: truck for truck, row in enumerate(weeks.roster.schedule) for job in row}
    for _ in range(3):
        for job, home in former.items():
            away = next((truck for truck, row in enumerate(schedule) if job in row), home)
            strangers = [[other] for other in schedule[home] if former.get(other) != home]
            for swapped in [[], *strangers] if away != home else []:
                back = packing.gap_in(problem, [other for other in schedule[home] if other not in swapped], home, job)
                rest = [other for other in schedule[away] if other != job]
                there = packing.gap_in(problem, rest, away, swapped[0]) if swapped else rest
                if back and there is not None and packing.starts_of(problem, there, away) is not None:
                    schedule[home], schedule[away] = back, there
                    break
    return schedule
