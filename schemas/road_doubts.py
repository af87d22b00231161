"""Distances and minutes that stand for "unknown" or "no road": zeros, and figures such as 9999."""

import re
import weakref
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from schemas.events import NewSite
from schemas.faults import shown
from schemas.places import Lane, Travel

Indexes = NDArray[np.intp]
Mask = NDArray[np.bool_]
Figures = NDArray[np.float64]

MOST_OF_A_KIND = 5
_PLACEHOLDER = re.compile(r"9{3,}(\.9+)?|10{4,}|8{4,}|3276[78]|6553[56]")
_LEAST_PLACEHOLDER, _LEAST_SURE_PLACEHOLDER = 999, 8888
# Any other figure must be beyond a continent's width, or a week's driving, and this many times the next one down.
_LEAST_OUTLIER, _OUTLIER_RATIO = {"distance": 5_000, "minutes": 10_000}, 20
_REMEDY = {"distance": "write null for no road", "minutes": "write null to drive at the fleet's speed"}


class RoadDoubt(NamedTuple):
    code: str
    detail: str
    leg: tuple[str, str]
    figure: str


_known: dict[int, tuple[list[list[Lane]], list[RoadDoubt]]] = {}


def road_doubts(travel: Travel, added_sites: Sequence[NewSite]) -> list[RoadDoubt]:
    """Kept while `travel` lives, as every plan asks again and a matrix may have millions of cells."""
    key, added = id(travel), [site.lanes for site in added_sites if site.lanes]
    if travel.is_estimated and not added:
        return []
    if (known := _known.get(key)) is None:
        weakref.finalize(travel, _known.pop, key, None)
    if known is None or known[0] != added:
        known = _known[key] = added, list(_Legs(travel, added_sites).doubts())
    return known[1]


class _Legs:
    """A matrix's cells row by row, and then the lanes, each way that they run."""

    def __init__(self, travel: Travel, added_sites: Sequence[NewSite]) -> None:
        self._travel, self._side = travel, len(travel.sites or ())
        listed = [("travel", travel.lanes or []), *((f"site.added {shown(s.id)}", s.lanes) for s in added_sites)]
        self._lanes = [
            (ends, lane, owner, i)
            for owner, lanes in listed
            for i, lane in enumerate(lanes)
            for ends in lane.directions()
            if ends[0] != ends[1] and lane.distance is not None
        ]
        ends = [end for each in self._lanes for end in each[0]]
        self._names = list(dict.fromkeys([*(travel.sites or ()), *ends]))
        position = {name: i for i, name in enumerate(self._names)}
        self._lane_ends = np.array([position[end] for end in ends], dtype=np.intp).reshape(-1, 2)

    def doubts(self) -> Iterator[RoadDoubt]:
        distance, minutes = self._figures("distance"), self._figures("minutes")
        # Where the distance is in doubt, or there is no road, the minutes tell nothing more.
        minutes[np.isnan(distance) | (distance == 0)] = np.nan
        placeholders = _placeholders(distance, "distance")
        minutes[placeholders] = np.nan
        for figure, values in ("distance", distance), ("minutes", minutes):
            yield from self._zeros(figure, values)
            flagged = placeholders if figure == "distance" else _placeholders(values, figure)
            yield from self._by_site(figure, values, flagged)

    def _figures(self, figure: str) -> Figures:
        given, side = getattr(self._travel, figure), self._side
        matrix = np.array(given, dtype=np.float64) if given else np.full((side, side), np.nan)
        np.fill_diagonal(matrix, np.nan)
        lanes = np.array([getattr(each[1], figure) for each in self._lanes], dtype=np.float64)
        return np.concatenate([matrix.ravel(), lanes])

    def _ends(self, legs: Indexes) -> tuple[Indexes, Indexes]:
        """Of legs in ascending order."""
        cells, lanes = legs[legs < self._side**2], legs[legs >= self._side**2] - self._side**2
        rows, columns = np.divmod(cells, max(1, self._side))
        return np.concatenate([rows, self._lane_ends[lanes, 0]]), np.concatenate([columns, self._lane_ends[lanes, 1]])

    def _counts(self, legs: Mask, end: int) -> Indexes:
        """For each site, how many of these legs leave it (0) or reach it (1)."""
        side = self._side
        counts = np.bincount(self._lane_ends[legs[side**2 :], end], minlength=len(self._names))
        counts[:side] += legs[: side**2].reshape(side, side).sum(axis=1 - end)
        return counts

    def _named(self, figure: str, leg: int) -> tuple[tuple[str, str], str]:
        """Its ends, and the words for it."""
        origin, destination = (int(ends[0]) for ends in self._ends(np.array([leg])))
        place = f"travel.{figure}[{origin}][{destination}]"
        if leg >= self._side**2:
            _, _, owner, i = self._lanes[leg - self._side**2]
            place = f"travel.lanes[{i}]" if owner == "travel" else f"{owner}, lanes[{i}]"
        ends = self._names[origin], self._names[destination]
        return ends, f"from {shown(ends[0])} to {shown(ends[1])} ({place})"

    def _zeros(self, figure: str, values: Figures) -> Iterator[RoadDoubt]:
        zero, positive = values == 0, values > 0
        if not zero.any():
            return
        what = "distance" if figure == "distance" else "driving time"

        def doubt(leg: int, claim: str) -> RoadDoubt:
            pair, words = self._named(figure, leg)
            detail = f"{claim}, as {words}; give the real figures, or {_REMEDY[figure]}"
            return RoadDoubt("zero_travel", detail, pair, figure)

        legs = np.flatnonzero(zero)
        # An estimated fleet may add a site next door to another, with that one lane.
        if not positive.any() and not self._travel.is_estimated:
            yield doubt(int(legs[0]), f"every {what} between sites is 0")
            return
        ends, found = self._ends(legs), {}
        for end, word in (1, "to"), (0, "from"):
            # One zero alone is two docks at one address.
            for site in np.flatnonzero((self._counts(zero, end) > 1) & (self._counts(positive, end) == 0)):
                found[site] = end, "to and from" if site in found else word
        for site, (end, word) in list(found.items())[:MOST_OF_A_KIND]:
            yield doubt(int(legs[ends[end] == site][0]), f"every {what} {word} {shown(self._names[site])} is 0")

    def _by_site(self, figure: str, values: Figures, flagged: Mask) -> Iterator[RoadDoubt]:
        """One site that could not be looked up fills a row and a column, and is named once."""
        legs = np.flatnonzero(flagged)
        for turn in range(MOST_OF_A_KIND):
            if not legs.size:
                return
            origins, destinations = self._ends(legs)
            site = int(np.bincount(np.concatenate([origins, destinations])).argmax())
            is_own = (origins == site) | (destinations == site)
            own, legs = legs[is_own], legs[~is_own]
            others = f", like {own.size - 1:,} more at {shown(self._names[site])}" if own.size > 1 else ""
            others += f" and {legs.size:,} elsewhere" if legs.size and turn == MOST_OF_A_KIND - 1 else ""
            claim = f"has the {figure} {values[own[0]]:,.10g}, which seems to be a placeholder{others}"
            pair, words = self._named(figure, int(own[0]))
            detail = f"the leg {words} {claim}; give the real figure, or {_REMEDY[figure]}"
            yield RoadDoubt("placeholder_travel", detail, pair, figure)


def _placeholders(values: Figures, figure: str) -> Mask:
    """The first figure upwards that is out of line with all below it, and those above it."""
    small = values[values < _LEAST_PLACEHOLDER].max(initial=0)
    steps = np.append(small, np.unique(values[values >= _LEAST_PLACEHOLDER]))
    for i in np.flatnonzero(steps[1:] >= 2 * steps[:-1]):
        usual, value = float(steps[i]), float(steps[i + 1])
        is_pattern = _PLACEHOLDER.fullmatch(f"{value:.10g}")
        is_placeholder = is_pattern and (value >= _LEAST_SURE_PLACEHOLDER or 0 < 5 * usual <= value)
        if is_placeholder or (value >= _LEAST_OUTLIER[figure] and 0 < _OUTLIER_RATIO * usual <= value):
            return values >= value
    return np.zeros(values.shape, dtype=np.bool_)
