"""Tours as a flow of tractors over (terminal, outbound on board, inbound on board): the bound, and the optimum.

Only a part-full tractor can change a set of terminals' trailers by other than whole tractor-loads, so one must cross
the border of each set that needs it. These cuts take the relaxation from some per cent under the optimum to near it.
Legs enter the programme as their reduced costs call for them.
"""

import math
from collections.abc import Iterator
from itertools import compress, product

import highspy
import numpy as np

from solvers.dispatch.budget import Budget
from solvers.highs import add_column, add_empty_rows, new_model
from solvers.linehaul.demand import Demand
from solvers.rules.tables import Floats, Ints

_FIRST_NEIGHBOURS = 6
_MOST_LEGS_IN_A_PROOF = 12_000
_EPSILON = 1e-6

Visits = list[tuple[int, int, int]]
"""A tour: each terminal, with the trailers dropped and collected there."""


class Flows:
    """Place 0 is the hub. Rows: arrivals and departures by terminal and state, deliveries, pickups, then cuts."""

    def __init__(self, demand: Demand) -> None:
        self._demand, most, size = demand, demand.most, len(demand.distance)
        self._states = np.array([(out, back) for out, back in product(range(most + 1), repeat=2) if out + back <= most])
        self._partial = (self._states % most > 0).T
        count = len(self._states)
        self._costs = np.repeat(demand.distance[None], count, axis=0)
        self._costs[self._states[:, 1] > 0, 0, :] = self._costs[self._states[:, 0] > 0, :, 0] = self._costs[:, 0, 0] = (
            math.inf
        )
        self._has_leg = np.zeros(self._costs.shape, dtype=bool)
        self._legs: Ints = np.zeros((0, 3), dtype=np.int64)
        self._cuts: list[tuple[int, np.ndarray]] = []
        self._reduced = self._costs
        self.bound = self._proven = 0.0
        self._model = model = new_model()
        departures = np.zeros((size, count))
        for place, *aboard in demand.starts:
            departures[place, self._states.tolist().index(aboard)] += 1
        sides = np.concatenate([np.zeros(size * count), departures.ravel(), *demand.trailers])
        add_empty_rows(model, sides, sides)
        self._visits = list(self._add_visits())
        self._fixed_rows = len(sides)
        ranks = np.argsort(np.argsort(demand.distance, axis=1), axis=1)
        first = (ranks <= _FIRST_NEIGHBOURS) | (ranks.T <= _FIRST_NEIGHBOURS) | demand.driven
        first[0, :] = first[:, 0] = True
        self._add_legs(np.argwhere(first & np.isfinite(self._costs)))

    def _add_visits(self) -> Iterator[tuple[int, int, int]]:
        size, count, trailers = len(self._demand.distance), len(self._states), self._demand.trailers
        for place, ((before, (out, back)), (after, (left, more))) in product(
            range(1, size), product(enumerate(self._states.tolist()), repeat=2)
        ):
            if before != after and 0 <= out - left <= trailers[0, place] and 0 <= more - back <= trailers[1, place]:
                rows = [
                    place * count + before,
                    (size + place) * count + after,
                    2 * size * count + place,
                    (2 * count + 1) * size + place,
                ]
                values = -1, -1, out - left, more - back
                add_column(self._model, 0, list(compress(rows, values)), list(filter(None, values)))
                yield place, before, after

    def _add_legs(self, legs: Ints) -> None:
        state, origin, goal = legs.T
        size, count = len(self._demand.distance), len(self._states)
        columns, rows = (
            [np.flatnonzero(goal), np.flatnonzero(origin)],
            [(goal * count + state)[goal > 0], ((size + origin) * count + state)[origin > 0]],
        )
        for i, cut in enumerate(self._cuts):
            columns.append(self._crossing(cut, legs))
            rows.append(np.full(len(columns[-1]), self._fixed_rows + i))
        order = np.argsort(np.concatenate(columns), kind="stable")
        starts = np.searchsorted(np.concatenate(columns)[order], np.arange(len(legs))).astype(np.int32)
        bounds = np.zeros(len(legs)), np.full(len(legs), highspy.kHighsInf)
        self._model.addCols(
            len(legs),
            self._costs[state, origin, goal],
            *bounds,
            len(order),
            starts,
            np.concatenate(rows)[order].astype(np.int32),
            np.ones(len(order)),
        )
        self._has_leg[state, origin, goal] = True
        self._legs = np.concatenate([self._legs, legs])

    def _crossing(self, cut: tuple[int, np.ndarray], legs: Ints) -> Ints:
        way, inside = cut
        return np.flatnonzero(self._partial[way, legs[:, 0]] & (inside[legs[:, 1]] != inside[legs[:, 2]]))

    def relax(self, budget: Budget, enough: float) -> None:
        """Raises `bound` until it is `enough`, no leg or cut is missing, or the budget is spent."""
        for rounds in range(1, 60):
            self._model.setOptionValue(
                "time_limit", self._model.getRunTime() + (budget.seconds_left if budget.iterations is None else 60)
            )
            self._model.run()
            if self._model.getModelStatus() != highspy.HighsModelStatus.kOptimal:
                return
            solution, value = self._model.getSolution(), self._model.getObjectiveValue()
            self._reduced = reduced = self._reduced_costs(np.array(solution.row_dual))
            # No plan has more legs than two for each trailer and one for each tractor under way.
            self._proven = value + min(0, reduced.min()) * (2 * self._demand.trailers.sum() + len(self._demand.starts))
            self.bound = max(self.bound, self._proven)
            if self.bound >= enough or budget.is_spent(rounds // 3):
                return
            wanted = np.argwhere((reduced < -_EPSILON) & ~self._has_leg)
            cuts = list(self._broken_cuts(np.array(solution.col_value)[len(self._visits) :]))
            if not (len(wanted) or cuts):
                return
            self._add_legs(wanted[np.argsort(reduced[tuple(wanted.T)])[: 10 * len(self._demand.distance)]])
            for cut in cuts:
                columns = (len(self._visits) + self._crossing(cut, self._legs)).astype(np.int32)
                self._model.addRow(1, highspy.kHighsInf, len(columns), columns, np.ones(len(columns)))
                self._cuts.append(cut)

    def _reduced_costs(self, prices: Floats) -> Floats:
        size, count = len(self._demand.distance), len(self._states)
        arriving, departing = prices[: 2 * size * count].reshape(2, size, count).transpose(0, 2, 1).copy()
        arriving[:, 0] = departing[:, 0] = 0
        reduced: Floats = self._costs - departing[:, :, None] - arriving[:, None, :]
        for way in range(2):
            paid = [
                (price, inside)
                for price, (own, inside) in zip(prices[self._fixed_rows :], self._cuts, strict=True)
                if own == way and price
            ]
            if paid:
                weights, sets = (np.array(each, dtype=np.float64) for each in zip(*paid, strict=True))
                leaving = (sets.T * weights) @ (1 - sets)
                reduced[self._partial[way]] -= leaving + leaving.T
        return reduced

    def _broken_cuts(self, usage: Floats) -> Iterator[tuple[int, np.ndarray]]:
        """Looks at each set that forms as terminals are joined along the most used part-full legs."""
        size = len(self._demand.distance)
        for way, needs in enumerate(self._demand.net_trailers()):
            weights, used = np.zeros((size, size)), self._partial[way, self._legs[:, 0]] & (usage > _EPSILON)
            np.add.at(weights, tuple(self._legs[used, 1:].T), usage[used])
            weights += weights.T
            np.fill_diagonal(weights, 0)
            group = np.arange(size)
            sets = [group == place for place in range(1, size)] + [group > 0]
            links = np.argwhere(np.triu(weights) > 0)
            for a, b in links[np.argsort(-weights[tuple(links.T)], kind="stable")].tolist():
                if group[a] != group[b]:
                    group[group == max(group[a], group[b])] = min(group[a], group[b])
                    sets.append(group == group[a] if group[a] else group > 0)
            for inside in sets:
                if needs[inside].sum() % self._demand.most and weights[np.ix_(inside, ~inside)].sum() < 0.98:
                    yield way, inside

    def solve(self, budget: Budget, under: float) -> list[Visits] | None:
        """The best tours shorter than `under` that it finds. Raises `bound` by what the branching proves."""
        if not self.bound:
            return None
        # A leg whose reduced cost is above the gap is in no shorter plan.
        reach = min(
            under - self._proven, np.sort(self._reduced, axis=None)[min(_MOST_LEGS_IN_A_PROOF, self._reduced.size - 1)]
        )
        self._add_legs(np.argwhere((self._reduced <= reach) & ~self._has_leg))
        model, columns = self._model, np.arange(len(self._visits) + len(self._legs), dtype=np.int32)
        needless = columns[len(self._visits) :][self._reduced[tuple(self._legs.T)] > reach]
        model.changeColsBounds(len(needless), needless, np.zeros(len(needless)), np.zeros(len(needless)))
        model.changeColsIntegrality(len(columns), columns, np.ones(len(columns), dtype=np.uint8))
        exact = new_model()
        exact.passModel(model.getLp())
        limit = (
            {"time_limit": max(0.01, budget.seconds_left)}
            if budget.iterations is None
            else {"mip_max_nodes": budget.iterations}
        )
        for name, value in {
            "objective_bound": under,
            "mip_rel_gap": 0.0,
            "mip_abs_gap": self._demand.step - _EPSILON,
            **limit,
        }.items():
            exact.setOptionValue(name, value)
        exact.run()
        info, is_empty = exact.getInfo(), exact.getModelStatus() == highspy.HighsModelStatus.kInfeasible
        self.bound = max(self.bound, min(under, self._proven + reach, math.inf if is_empty else info.mip_dual_bound))
        if not exact.getSolution().value_valid or info.objective_function_value >= under or self._demand.starts:
            return None
        return self._tours(np.round(exact.getSolution().col_value).astype(int))

    def _tours(self, usage: Ints) -> list[Visits]:
        """Each visit leaves fewer to deliver or more collected, so the flow from the hub always leads back."""
        visits: dict[tuple[int, int], list[int]] = {}
        legs: dict[tuple[int, int], list[int]] = {}
        for column in np.flatnonzero(usage).tolist():
            if column < len(self._visits):
                place, before, after = self._visits[column]
                visits.setdefault((place, before), []).extend([after] * usage[column])
            else:
                state, origin, goal = self._legs[column - len(self._visits)].tolist()
                legs.setdefault((origin, state), []).extend([goal] * usage[column])
        tours = []
        for first, place in [(state, goal) for (origin, state), goals in legs.items() if not origin for goal in goals]:
            tour, state = [], first
            while place:
                after = visits[place, state].pop()
                dropped, collected = ((self._states[state] - self._states[after]) * [1, -1]).tolist()
                tour.append((place, dropped, collected))
                place, state = legs[place, after].pop(), after
            tours.append(tour)
        return tours
