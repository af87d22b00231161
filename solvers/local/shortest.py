"""The shortest routes, by PyVRP."""

import math
import warnings
from typing import Any

import numpy as np
import pyvrp
from pyvrp.exceptions import PenaltyBoundWarning
from pyvrp.stop import MaxIterations, MaxRuntime, MultipleCriteria, NoImprovement

from solvers.dispatch.budget import Budget
from solvers.dispatch.clock import NEVER
from solvers.local.day import NO_ROAD, Day, Routes
from solvers.rules.tables import Floats

_A_CALL = 100


def _scale(values: Floats, aim: float) -> float:
    """PyVRP counts in whole numbers, and its penalties suit figures of modest size."""
    largest = values.max(initial=0) or 1
    finest = 10.0 ** math.floor(math.log10(100 * aim / largest))
    exact = (
        scale
        for scale in (1, 10, 100, 1000)
        if scale <= finest and np.allclose(values * scale, np.round(values * scale), rtol=0)
    )
    return next(exact, finest / 10)


def _open_spans(day: Day, customer: int) -> list[tuple[float, float]]:
    book, job, visit = day.problem.book, day.jobs[customer - 1], day.visits[customer - 1]
    opens = max(visit["opens"], day.board.world.earliest)
    closes = min(visit["closes"], job["unloading_closes"] - visit["service"] - book.seconds[customer, 0])
    spans = []
    for shuts, reopens in book.closed[visit["first_closed"] : visit["end_closed"]]:
        if reopens > opens and shuts < closes:
            spans += [(opens, shuts)] if shuts >= opens else []
            opens = reopens
    return [*spans, (opens, closes)] if opens <= closes or not spans else spans


def _data(day: Day, may_leave_out: bool) -> pyvrp.ProblemData:
    problem, world, jobs, timed = day.problem, day.board.world, day.jobs, day.is_timed
    roads = problem.distance[problem.distance < NO_ROAD]
    miles, pounds = _scale(roads, 10**4), _scale(np.append(jobs["weight_out"], jobs["weight_in"]), 10**4)
    longest = int(roads.max() * miles) + 1
    distance = np.where(problem.distance < NO_ROAD, np.round(problem.distance * miles), 1000 * longest).astype(np.int64)
    zero, loading = world.earliest, world.service_at(world.default_homes()[0])
    # A limit on legs is one on calls, which PyVRP can count as a second load.
    calls = [int(world.max_route_legs) - 1] if world.max_route_legs < NEVER else []

    def clock(time: float) -> int:
        return int(max(0, min(time - zero, NEVER))) if timed else 0

    clients, groups = list[pyvrp.Client](), []
    for customer, row in enumerate(jobs, 1):
        spans = _open_spans(day, customer) if timed else [(0, 0)]
        is_optional = may_leave_out or not day.is_legal([customer])
        if len(spans) > 1:
            groups.append(
                pyvrp.ClientGroup(list(range(len(clients), len(clients) + len(spans))), required=not is_optional)
            )
        stop = day.customers[customer - 1]
        is_promised = any(day.board.world.orders[name].promised for name in (*stop.load, *stop.unload))
        for opens, closes in spans:
            client = pyvrp.Client(
                location=customer,
                delivery=[int(np.ceil(row["weight_out"] * pounds - 1e-6)), *[_A_CALL] * len(calls)],
                pickup=[int(np.ceil(row["weight_in"] * pounds - 1e-6)), *[0] * len(calls)],
                service_duration=int(row["service"]) * timed,
                tw_early=clock(opens),
                tw_late=max(clock(opens), clock(closes)),
                release_time=min(clock(float(row["loading_opens"])), clock(closes)),
                prize=is_optional
                * longest
                * (40 if is_promised else 10)
                * (sum(stop.load.values()) + sum(stop.unload.values())),
                required=not is_optional and len(spans) == 1,
                group=len(groups) - 1 if len(spans) > 1 else None,
            )
            clients.append(client)
    unloading = loading * jobs["unloads_at_home"].any()
    vehicles = pyvrp.VehicleType(
        num_available=day.vehicles,
        capacity=[int(min(world.max_weight * pounds + 1e-6, NEVER)), *(_A_CALL * most for most in calls)],
        tw_late=clock(world.end - int(unloading)),
        shift_duration=int(
            max(
                0,
                min(world.longest_route_seconds - unloading, world.max_shift_driving + loading + jobs["service"].sum()),
            )
        ),
        max_distance=int(
            min((world.longest_route_distance + 1e-9) * miles, 500 * longest if distance.max() > longest else NEVER)
        ),
    )
    seconds = np.minimum(problem.book.seconds, 10**7).astype(np.int64) * timed
    matrices: list[Any] = [distance, seconds]
    depot = pyvrp.Depot(0, service_duration=int(loading * jobs["loads_at_home"].any()) * timed)
    return pyvrp.ProblemData(
        [pyvrp.Location(0, 0) for _ in distance], clients, [depot], [vehicles], matrices[:1], matrices[1:], groups
    )


def shortest_routes(day: Day, budget: Budget) -> Routes:
    """Where a listed fleet cannot serve every customer, as many as it can."""
    heaviest_way = max(day.jobs["weight_out"].sum(), day.jobs["weight_in"].sum())
    is_limited = day.vehicles < len(day.customers)
    attempts = (
        [True]
        if heaviest_way > day.vehicles * (day.board.world.max_weight + 1e-9)
        else [False, True]
        if is_limited
        else [False]
    )
    for may_leave_out in attempts:
        data, result = _data(day, may_leave_out), None
        # Annealing takes over from a stalled search, but it needs every customer served, and is slow with times.
        count = len(day.customers)
        patience = 50 + (10 * count**2 if may_leave_out or day.is_timed else 15 * count)
        is_last = may_leave_out == attempts[-1]
        # A first look shows whether the fleet suffices; if it does, the search goes on from there.
        for share in [1] if is_last else [0.4, 1]:
            enough = (
                MaxRuntime(budget.seconds_left * share)
                if budget.iterations is None
                else MaxIterations(5 * budget.iterations)
            )
            stop = MultipleCriteria([enough, NoImprovement(patience)])
            with warnings.catch_warnings(action="ignore", category=PenaltyBoundWarning):
                result = pyvrp.solve(
                    data, stop, budget.seed, collect_stats=False, initial_solution=result.best if result else None
                )
            if not result.is_feasible():
                break
        if result and (result.is_feasible() or is_last):
            visits = ([activity.idx for activity in route if activity.is_client()] for route in result.best.routes())
            return [[data.client(visit).location for visit in route] for route in visits]
    return []
