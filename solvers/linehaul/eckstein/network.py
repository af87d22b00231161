"""A min-cost flow over all pairs of sites that is solved again and again, each time from its last basis."""

import highspy
import numpy as np

from solvers.dispatch.roads import Matrix
from solvers.highs import add_empty_rows, new_model
from solvers.linehaul.eckstein.group import Counts


class Network:
    def __init__(self, supplies: Counts, least_through: Counts | None = None) -> None:
        size = len(supplies)
        self._is_arc = ~np.eye(size, dtype=bool)
        tails, heads = np.nonzero(self._is_arc)
        self._arcs = np.arange(len(tails), dtype=np.int32)
        lower, balance = np.zeros(len(tails)), supplies.astype(np.float64)
        if least_through is not None:
            # Node splitting: all that passes a site takes one arc from its entrance to its exit.
            entrances = np.arange(size) + size
            tails, heads = np.append(tails, entrances), np.append(heads + size, np.arange(size))
            lower, balance = np.append(lower, least_through), np.append(balance, np.zeros(size))
        count = len(tails)
        self._model = new_model()
        self._model.setOptionValue("presolve", "off")
        self._model.setOptionValue("solver", "simplex")
        add_empty_rows(self._model, balance, balance)
        starts, rows = np.arange(0, 2 * count, 2, dtype=np.int32), np.column_stack([tails, heads]).astype(np.int32)
        upper, signs = np.full(count, np.inf), np.tile([1.0, -1.0], count)
        self._model.addCols(count, np.zeros(count), lower, upper, 2 * count, starts, rows.ravel(), signs)

    def limit(self, lower: Matrix, upper: Matrix) -> None:
        self._model.changeColsBounds(len(self._arcs), self._arcs, lower[self._is_arc], upper[self._is_arc])

    def price(self, costs: Matrix) -> None:
        self._model.changeColsCost(len(self._arcs), self._arcs, costs[self._is_arc])

    def cheapest_flow(self) -> Counts | None:
        """None if the limits allow no flow. A network's basic solutions are whole numbers."""
        self._model.run()
        status = self._model.getModelStatus()
        if status == highspy.HighsModelStatus.kInfeasible:
            return None
        if status != highspy.HighsModelStatus.kOptimal:
            raise ArithmeticError(f"a min-cost flow ended as {status.name}")
        flow = np.zeros(self._is_arc.shape, dtype=np.int64)
        flow[self._is_arc] = np.rint(self._model.getSolution().col_value[: len(self._arcs)])
        return flow
