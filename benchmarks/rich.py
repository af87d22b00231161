"""Local fleets of six kinds beside PyVRP and VROOM, each given one core and the same time.

`RICH_KINDS=pairs,reloads RICH_STOPS=100 RICH_SECONDS=1 RICH_SEEDS=0,1,2 make bench PARTS=rich` chooses the runs.
"""

import math
import os
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import product
from statistics import fmean
from typing import NamedTuple, TypeVar

from benchmarks import rich_pyvrp
from benchmarks.problems import Document
from benchmarks.rich_fleets import KINDS, Answer, Tour, figure, fleet, unserved
from schemas.parsing import parse_fleet
from service.cli.terminal import Screen
from solvers import engine
from solvers.options import Options

STOPS = 100, 400, 1000
SECONDS = 1.0, 10.0
MOST_RELOAD_STOPS_FOR_VROOM = 400
"""Given a second, it takes about ten at this size, and had not answered after 45 at 1,000."""

T = TypeVar("T")


class Outcome(NamedTuple):
    figure: float
    """Cost for `mixed`, else distance. Infinite for a plan that breaks a rule."""
    unserved: int
    seconds: float

    @property
    def failure(self) -> str | None:
        if math.isinf(self.figure):
            return "infeasible"
        return f"{self.unserved} unserved" if self.unserved else None


def _outcome(fleet: Document, answer: Answer) -> Outcome:
    reached = figure(fleet, answer.tours) if answer.is_feasible else math.inf
    return Outcome(reached, unserved(fleet, answer.tours), answer.seconds)


@cache
def _warm_up() -> None:
    """A kernel that only one kind reaches must not be loaded on the clock either."""
    engine.warm_up()
    for kind in KINDS:
        engine.solve(parse_fleet(fleet(kind, 30)), Options("best", 0.2))


def by_hostler(fleet: Document, seconds: float) -> Outcome:
    _warm_up()
    parsed, began = parse_fleet(fleet), time.perf_counter()
    plan = engine.solve(parsed, Options("best", seconds))
    taken = time.perf_counter() - began
    tours = [Tour(route.vehicle, [stop.site for stop in route.stops]) for route in plan.routes]
    outcome = _outcome(fleet, Answer(tours, taken, not plan.violations and not engine.check(parsed, plan)))
    # A route may pass through the site of an order that it does not serve.
    return outcome._replace(unserved=max(outcome.unserved, plan.summary.unassigned))


def by_pyvrp(fleet: Document, seconds: float) -> Outcome:
    return _outcome(fleet, rich_pyvrp.solve(fleet, seconds))


def by_vroom(fleet: Document, seconds: float) -> Outcome | None:
    """None for a fleet that VROOM cannot state."""
    # Only `make bench` installs VROOM, and the rest of this module is of use without it.
    from benchmarks import rich_vroom

    return _outcome(fleet, rich_vroom.solve(fleet, seconds)) if rich_vroom.can_state(fleet) else None


SOLVERS = {"Hostler": by_hostler, "PyVRP": by_pyvrp, "VROOM": by_vroom}


@dataclass(frozen=True)
class Run:
    kind: str
    stops: int
    seed: int
    seconds: float
    outcomes: dict[str, Outcome | None]

    def failure(self, solver: str) -> str | None:
        outcome = self.outcomes[solver]
        return outcome.failure if outcome else None

    def gap(self, solver: str) -> float | None:
        """The share by which its figure is over PyVRP's, if both served everything by the rules."""
        own, reference = self.outcomes[solver], self.outcomes["PyVRP"]
        if not own or not reference or own.failure or reference.failure:
            return None
        return own.figure / reference.figure - 1


def _result(run: Run, solver: str) -> str:
    outcome, gap = run.outcomes[solver], run.gap(solver)
    if not outcome:
        return "not run"
    if outcome.failure:
        return f"!! {outcome.failure.upper()}" if solver == "Hostler" else outcome.failure
    return f"{outcome.figure:.0f}" + ("" if gap is None or solver == "PyVRP" else f" {gap:+.1%}")


def _row(run: Run) -> tuple[object, ...]:
    taken = "/".join(f"{outcome.seconds:.1f}" if outcome else "-" for outcome in run.outcomes.values())
    return run.kind, run.stops, run.seed, f"{run.seconds:g}", *(_result(run, solver) for solver in SOLVERS), taken


def mean_gap(runs: Sequence[Run], solver: str) -> str:
    # A mean of the rest would flatter Hostler.
    if solver == "Hostler" and (failed := sum(bool(run.failure(solver)) for run in runs)):
        return f"!! {failed} FAILED"
    gaps = [gap for run in runs if (gap := run.gap(solver)) is not None]
    return f"{fmean(gaps):+.2%} ({len(gaps)})" if gaps else "-"


def _means(runs: Sequence[Run], seconds: float) -> Iterable[tuple[object, ...]]:
    for kind in *dict.fromkeys(run.kind for run in runs), "all":
        group = [run for run in runs if run.seconds == seconds and kind in (run.kind, "all")]
        failures = (sum(bool(run.failure(rival)) for run in group) for rival in ("PyVRP", "VROOM"))
        yield f"{seconds:g}", kind, mean_gap(group, "Hostler"), mean_gap(group, "VROOM"), *failures


def report(runs: Sequence[Run]) -> None:
    screen = Screen()
    screen.table(
        ("Kind", ">Stops", ">Seed", ">Limit", *(f">{solver}" for solver in SOLVERS), ">Seconds"),
        [[_row(run) for run in runs if run.kind == kind] for kind in dict.fromkeys(run.kind for run in runs)],
    )
    screen.table(
        (">Limit", "Kind", ">Hostler (runs)", ">VROOM (runs)", ">PyVRP failed", ">VROOM failed"),
        [_means(runs, seconds) for seconds in dict.fromkeys(run.seconds for run in runs)],
    )
    print("\nFigures are cost for mixed, else distance. Percents are against PyVRP; lower is better.")
    print("A rival's infeasible or incomplete plan is left out of the means.")
    print(f"VROOM cannot state depots' route limit, and overruns far on reloads of over {MOST_RELOAD_STOPS_FOR_VROOM}.")
    for run in runs:
        if failure := run.failure("Hostler"):
            print(f"!! HOSTLER FAILED {run.kind}, {run.stops} stops, seed {run.seed}, {run.seconds:g} s: {failure}")


def _chosen(variable: str, read: Callable[[str], T], default: Iterable[T]) -> list[T]:
    text = os.environ.get(variable)
    return [read(each.strip()) for each in text.split(",")] if text else list(default)


def main(
    kinds: Sequence[str] = (), stops: Sequence[int] = (), seconds: Sequence[float] = (), seeds: Sequence[int] = ()
) -> None:
    kinds = kinds or _chosen("RICH_KINDS", str, KINDS)
    if unknown := set(kinds) - set(KINDS):
        sys.exit(f"{', '.join(sorted(unknown))}: no such kind; the kinds are {', '.join(KINDS)}")
    runs = []
    for kind, size, seed, limit in product(
        kinds,
        stops or _chosen("RICH_STOPS", int, STOPS),
        seeds or _chosen("RICH_SEEDS", int, [0]),
        seconds or _chosen("RICH_SECONDS", float, SECONDS),
    ):
        document = fleet(kind, size, seed)
        skipped = by_vroom if kind == "reloads" and size > MOST_RELOAD_STOPS_FOR_VROOM else None
        outcomes = {name: None if solve is skipped else solve(document, limit) for name, solve in SOLVERS.items()}
        runs.append(Run(kind, size, seed, limit, outcomes))
    report(runs)
