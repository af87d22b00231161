"""Where a mode keeps a search of its own: that search beside the shared one, each with the same time."""

from benchmarks.problems import Document, dedicated
from schemas.parsing import parse_fleet
from service.cli.terminal import Screen
from solvers import engine
from solvers.dispatch.board import Board
from solvers.dispatch.budget import Budget
from solvers.dispatch.periods import first_world
from solvers.dispatch.searching import Search
from solvers.dispatch.summary import summarize
from solvers.options import Options
from solvers.registry import mode_named

SECONDS, SEEDS = 5, 2
_TRUCK_COST = 1000


def _one_week(seed: int, rules: Document) -> Document:
    """The shared search plans no repeating week, so the jobs are dated."""
    document = dedicated(150, seed)
    orders = [order | {"repeat": None} for order in document["orders"]]
    vehicles = [{"id": f"V{number}"} for number in range(100)]
    return document | {"orders": orders, "vehicles": vehicles, "rules": document["rules"] | rules}


def _both(document: Document, figure: str) -> tuple[float, float]:
    fleet = parse_fleet(document)
    board, budget = Board(first_world(fleet, mode_named(fleet.mode), 0)), Budget(0.9 * SECONDS)
    Search(board, board.waiting(), truck_cost=_TRUCK_COST).run(budget, 10**9).commit()
    summaries = engine.solve(fleet, Options(time_limit_seconds=SECONDS)).summary, summarize(board.world, board.routes())
    if any(summary.unassigned for summary in summaries):
        raise RuntimeError(f"{fleet.id} has loads left over, so its figures do not compare")
    return getattr(summaries[0], figure), getattr(summaries[1], figure)


def main() -> None:
    engine.warm_up()
    rows = []
    for name, generate, figure in (
        ("Dedicated, 150 dated jobs", lambda seed: _one_week(seed, {}), "vehicles"),
        ("The same under us-70-8", lambda seed: _one_week(seed, {"hours_of_service": "us-70-8"}), "vehicles"),
    ):
        own, shared = map(sum, zip(*(_both(generate(seed), figure) for seed in range(SEEDS)), strict=True))
        rows.append((name, figure, f"{own:,.0f}", f"{shared:,.0f}"))
    Screen().table(("Fleet", f"Figure, over {SEEDS} seeds", ">Own search", ">Shared search"), [rows])
