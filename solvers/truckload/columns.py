"""The linear programme over whole tours, by column generation: a proven bound, and tours to start the search from."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from solvers.dispatch.budget import Budget
from solvers.dispatch.model import Load
from solvers.dispatch.network import Network
from solvers.highs import add_column, add_empty_rows, new_model
from solvers.rules.tables import Floats
from solvers.truckload.pricers import STEPS, Pricer
from solvers.truckload.tours import Tour

_MOST_WORK = 10**8
_LANES_CUBED_A_SECOND = 8 * 10**6
_COLUMNS_A_ROUND = 200
_FIXED_A_ROUND = 2


class Column(NamedTuple):
    home: int
    lanes: tuple[int, ...]


def is_affordable(network: Network, lanes: Sequence[Load], homes: Sequence[str], budget: Budget) -> bool:
    """A programme that is far from solved when time runs out proves nothing, and the search has lost that time."""
    if budget.iterations is None and len(lanes) ** 3 > _LANES_CUBED_A_SECOND * budget.seconds:
        return False
    return network.is_whole and len(homes) * STEPS * (len(network.sites) ** 2 + len(lanes)) <= _MOST_WORK


class Master:
    """Costs are empty distances. `lanes` are the loads with their quantities."""

    def __init__(self, network: Network, lanes: Sequence[Load], homes: Sequence[str], pricer: Pricer) -> None:
        self._sites, self._lanes, self._pricer = network.sites, lanes, pricer
        self._homes = [network.index[home] for home in homes]
        self._ends: list[list[int]] = pricer.resource.lanes[:, :2].tolist()
        self._distance: list[list[float]] = pricer.distance.tolist()
        self._demand = np.array([lane.quantity for lane in lanes], dtype=np.float64)
        self._columns: list[Column] = []
        self._model = model = new_model()
        model.setOptionValue("simplex_strategy", 4)  # Primal: a new column leaves the last basis feasible.
        add_empty_rows(model, self._demand, self._demand)
        for lane in range(len(lanes)):
            self._add(min((Column(home, (lane,)) for home in self._homes), key=self._empty_distance))

    def _empty_distance(self, column: Column) -> float:
        ends = [column.home, *(site for lane in column.lanes for site in self._ends[lane]), column.home]
        return sum(self._distance[a][b] for a, b in zip(ends[::2], ends[1::2], strict=True))

    def _add(self, column: Column) -> None:
        uses = Counter(column.lanes)
        add_column(self._model, self._empty_distance(column), list(uses), list(uses.values()))
        self._columns.append(column)

    def _prune(self) -> None:
        """The simplex slows with every column, so the dearest go. Each lane keeps its own, to stay feasible."""
        own = len(self._lanes)
        kept = _COLUMNS_A_ROUND + 2 * own
        if len(self._columns) > own + 2 * kept:
            excess = np.array(self._model.getSolution().col_dual)
            dearest = own + np.sort(np.argsort(excess[own:])[kept:])
            dropped = dearest[excess[dearest] > 1e-6].astype(np.int32)
            self._model.deleteCols(len(dropped), dropped)
            for number in dropped[::-1].tolist():
                del self._columns[number]

    def solve(self, budget: Budget, known: float = 0) -> float:
        """Returns a bound on the empty distance, also if time runs out first. It stops at one that is `known`."""
        steady = None
        for rounds in count(1):
            self._model.run()
            if self._model.getObjectiveValue() <= known + 1e-6:
                break
            prices, is_last = np.array(self._model.getSolution().row_dual), budget.is_spent(rounds // 5)
            self._prune()
            # Pricing between these prices and the last ones damps their swings (Wentges, 1997).
            damped = prices if steady is None else 0.7 * steady + 0.3 * prices
            for steady, exact in [(damped, True)] if is_last else [(damped, False), (prices, False), (prices, True)]:
                columns, proven = self._price(steady, exact)
                known = max(known, proven)
                if columns := [
                    each for each in columns if self._empty_distance(each) < prices[list(each.lanes)].sum() - 1e-6
                ]:
                    break
            for column in columns:
                self._add(column)
            if not columns or is_last:
                break
        return known

    def _price(self, prices: Floats, exact: bool) -> tuple[list[Column], float]:
        """With the bound that these prices prove: no plan has more tours than loads."""
        pricer, found, least = self._pricer, [], 0.0
        costs = np.where(self._demand > 0, -prices, math.inf)
        for home in self._homes:
            least = min(least, pricer.endings.min()) if pricer.price(home, costs, exact) else -math.inf
            for last in np.argsort(pricer.endings)[: 1 + _COLUMNS_A_ROUND // len(self._homes)].tolist():
                if pricer.endings[last] < -1e-6:
                    found.append(Column(home, tuple(pricer.lanes_back_from(last))[::-1]))
        return found, float(prices @ self._demand + least * self._demand.sum())

    def dive(self, budget: Budget) -> list[Tour]:
        """Fixes the tours that the programme uses most, and solves for the rest again, until few loads are left."""
        tours: list[Tour] = []
        for rounds in count():
            self._model.run()
            usage, before = np.array(self._model.getSolution().col_value), self._demand.copy()
            is_last, fixed = budget.is_spent(rounds // 5), len(tours)
            for number in np.argsort(-usage)[: np.count_nonzero(usage > 1e-6)].tolist():
                column, uses = self._columns[number], Counter(self._columns[number].lanes)
                for _ in range(int(usage[number] + (0.7 if is_last else 0.2)) or len(tours) < fixed + _FIXED_A_ROUND):
                    if all(self._demand[lane] >= times for lane, times in uses.items()):
                        np.subtract.at(self._demand, list(column.lanes), 1)
                        loads = (self._lanes[lane]._replace(quantity=1) for lane in column.lanes)
                        tours.append(Tour(self._sites[column.home], tuple(loads)))
            if is_last or len(tours) == fixed or not self._demand.any():
                break
            for lane in np.flatnonzero(before != self._demand).tolist():
                self._model.changeRowBounds(lane, self._demand[lane], self._demand[lane])
            self._model.setOptionValue("simplex_strategy", 1)
            for _ in range(2):
                self._model.run()
                for column in self._price(np.array(self._model.getSolution().row_dual), exact=False)[0]:
                    self._add(column)
                self._model.setOptionValue("simplex_strategy", 4)
        return tours
