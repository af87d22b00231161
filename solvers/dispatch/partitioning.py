"""Set partitioning: the cheapest plan that can be put together from rows that a search has seen in different plans."""

import highspy
import numpy as np

from solvers.dispatch.budget import Budget
from solvers.highs import add_empty_rows, new_model
from solvers.rules.tables import HOME, Floats, Ints, Table
from solvers.search.tables import BEST, Search

_MOST_PRICED, _MOST_BRANCHED = 2000, 400
_MOST_NODES = 300
_WITHIN = 0.02
"""Rows count if their plan cost no more than this share above the best."""


class _Programme:
    """Each job is in one chosen row or left out, and no kind has more rows than trucks."""

    def __init__(self, search: Search, columns: Table, rows: Ints) -> None:
        tasks, seats = search.tasks, search.seats
        self.columns, self.rows = columns, np.where(np.arange(rows.shape[1]) < columns["end"][:, None], rows, HOME)
        self._is_covered = tasks["pickup"] == 0
        self._is_covered[HOME] = False
        self._trucks = np.bincount(seats["kind"][seats["kind"] >= 0], minlength=len(search.idle)).astype(np.float64)
        self._optional = np.flatnonzero(self._is_covered & (tasks["is_optional"] | bool(search.missed[BEST].any())))
        self._optional = self._optional[tasks["is_movable"][self._optional]]
        self._penalties = tasks["penalty"][self._optional]

    def model(self, chosen: Ints, budget: Budget) -> highspy.Highs:
        model, columns, rows, jobs = new_model(), self.columns[chosen], self.rows[chosen], len(self._is_covered)
        once = self._is_covered.astype(np.float64)
        add_empty_rows(model, np.append(once, 0 * self._trucks), np.append(once, self._trucks))
        entries = np.column_stack(
            [np.where(self._is_covered[rows], rows, -1), np.where(columns["kind"] < 0, -1, jobs + columns["kind"])]
        )
        sizes = np.append((entries >= 0).sum(axis=1), np.ones(len(self._optional), dtype=np.int64))
        indices = np.append(entries[entries >= 0], self._optional).astype(np.int32)
        costs, starts = np.append(columns["cost"], self._penalties), (np.cumsum(sizes) - sizes).astype(np.int32)
        model.addCols(
            len(costs),
            costs,
            np.zeros(len(costs)),
            np.full(len(costs), np.inf),
            len(indices),
            starts,
            indices,
            np.ones(len(indices)),
        )
        if budget.iterations is None:
            model.setOptionValue("time_limit", budget.seconds_left)
        return model


def recombined(search: Search, least: float, budget: Budget) -> list[tuple[int, list[int]]]:
    """Each row with its kind, if together they cost less than `least`."""
    pool = search.pool
    seen = np.flatnonzero(
        (pool["end"] > 0) & (pool["plan_cost"] <= least + _WITHIN * abs(search.progress["least_cost"][0]))
    )
    seen = seen[np.argsort(pool["plan_cost"][seen], kind="stable")[:_MOST_PRICED]]
    if not len(seen):
        return []
    programme = _Programme(search, pool[seen], search.pooled[seen, : pool["end"][seen].max()])
    relaxed = programme.model(np.arange(len(seen)), budget.share(0.5))
    relaxed.run()
    gap = least - relaxed.getObjectiveValue()
    if relaxed.getModelStatus() != highspy.HighsModelStatus.kOptimal or gap < 1e-6 * abs(least):
        return []
    # A row whose reduced cost is more than the gap cannot be in a cheaper plan.
    reduced: Floats = np.array(relaxed.getSolution().col_dual[: len(seen)])
    reduced[programme.columns["plan_cost"] <= least + 1e-6] = 0
    chosen = np.argsort(reduced, kind="stable")[: min(_MOST_BRANCHED, int((reduced < gap).sum()))]
    whole = programme.model(chosen, budget)
    whole.changeColsIntegrality(
        len(chosen), np.arange(len(chosen), dtype=np.int32), np.ones(len(chosen), dtype=np.uint8)
    )
    for option, value in (
        ("objective_bound", least - 1e-6),
        ("mip_max_nodes", _MOST_NODES),
        ("mip_pscost_minreliable", 0),
        ("mip_allow_restart", False),
        *((f"mip_heuristic_run_{name}", False) for name in ("feasibility_jump", "rins", "rens", "root_reduced_cost")),
    ):
        whole.setOptionValue(option, value)
    whole.run()
    if not (whole.getSolution().value_valid and whole.getObjectiveValue() < least - 1e-6):
        return []
    taken = chosen[np.array(whole.getSolution().col_value[: len(chosen)]) > 0.5]
    return [
        (int(programme.columns["kind"][i]), programme.rows[i, : programme.columns["end"][i]].tolist()) for i in taken
    ]
