"""Smith's savings: an empty leg is replaced by one, two or three legs, of which some are loaded.

His backhaul matrix is the transpose of the loads that still have a tour to themselves, which is `spare` here.
"""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from solvers.dispatch.model import Load
from solvers.dispatch.roads import Matrix
from solvers.truckload.tours import Tour

Link = tuple[int, int]


class Saving(NamedTuple):
    miles: float
    through: tuple[int, ...]


class Iteration(NamedTuple):
    link: Link
    saving: Saving
    loads: int


class Savings:
    def __init__(
        self, sites: Sequence[str], distance: Matrix, homes: Sequence[str], is_legal: Callable[[Tour], bool]
    ) -> None:
        self._sites, self._distance, self._homes, self._is_legal = sites, distance, set(homes), is_legal
        self._index = {site: i for i, site in enumerate(sites)}
        self.spare: dict[Link, list[Load]] = defaultdict(list)
        self.formed: dict[int, Tour] = {}
        self._with_empty: dict[Link, set[int]] = defaultdict(set)
        self._is_spare = np.zeros(distance.shape, dtype=bool)
        # Loading a leg saves its load's own way back; leaving it empty costs its length.
        self._worth = -distance
        self._returns = np.nan_to_num(distance.T, posinf=0)

    def add_loads(self, loads: Sequence[Load]) -> None:
        for load in loads:
            lane = self._index[load.site], self._index[load.order.goal]
            if np.isfinite(self._distance[lane]):
                self.spare[lane].append(load)
                self._is_spare[lane], self._worth[lane] = True, self._returns[lane]

    def add_tour(self, tour: Tour, number: int | None = None) -> list[Link]:
        """Returns its empty links."""
        number = len(self.formed) if number is None else number
        for link in self._empty_links(self.formed[number]) if number in self.formed else ():
            self._with_empty[link].discard(number)
        self.formed[number] = tour
        for link in (links := self._empty_links(tour)):
            self._with_empty[link].add(number)
        return links

    def pair(self) -> None:
        """Step 1 of the first variant: loads that go opposite ways share a tour."""
        for i, j in sorted(lane for lane in self.spare if self._sites[lane[0]] in self._homes):
            while self.spare[i, j] and self.spare[j, i]:
                tour = Tour(self._sites[i], (self.spare[i, j][0], self.spare[j, i][0]))
                if not self._is_legal(tour):
                    break
                self._take(tour.loads)
                self.add_tour(tour)

    def saving(self, link: Link, links: Sequence[int]) -> Saving:
        """The best way to replace this empty link by any of these numbers of links."""
        (i, j), worth, loaded = link, self._worth, self._is_spare
        if not np.isfinite(self._distance[link]):
            return Saving(0, ())
        best = Saving(self._returns[link] if 1 in links and loaded[link] else 0, ())
        elsewhere = np.ones(len(worth), dtype=bool)
        elsewhere[[i, j]] = False
        two = np.where(elsewhere & (loaded[i] | loaded[:, j]), worth[i] + worth[:, j], -np.inf) + self._distance[link]
        if two.max() > best.miles:
            best = Saving(two.max(), (int(two.argmax()),))
        if 3 in links:
            # Two empty legs in a row are one empty leg, which the two-link savings have covered.
            usable = elsewhere[:, None] & elsewhere & (loaded | (loaded[i][:, None] & loaded[:, j]))
            np.fill_diagonal(usable, False)
            three = np.where(usable, worth[i][:, None] + worth + worth[:, j], -np.inf) + self._distance[link]
            if three.max() > best.miles:
                best = Saving(three.max(), divmod(int(three.argmax()), len(worth)))
        return best

    def iterations(self, links: Sequence[int]) -> Iterator[Iteration]:
        """Takes the greatest saving, the first among equals, until none is left. Each is rechecked in its turn."""
        empty = {(j, i) for i, j in self.spare} | set(self._with_empty)
        queue = [(-self.saving(link, links).miles, link) for link in empty if self._has_empty(link)]
        heapq.heapify(queue)
        while queue and queue[0][0] < 0:
            noted, link = heapq.heappop(queue)
            if not self._has_empty(link):
                continue
            saving = self.saving(link, links)
            if saving.miles != -noted:
                heapq.heappush(queue, (-saving.miles, link))
                continue
            for alike in self._tours_with(link, in_process_only=not saving.through):
                count, new_links = self._extend(alike, link, saving.through)
                if count:
                    for changed in {link, *new_links}:
                        heapq.heappush(queue, (-self.saving(changed, links).miles, changed))
                    yield Iteration(link, saving, count)
                    break

    def tours(self) -> list[Tour]:
        """Those formed, and a tour out and back for each other load that starts at a home."""
        alone = (
            Tour(load.site, (load,)) for loads in self.spare.values() for load in loads if load.site in self._homes
        )
        return [*self.formed.values(), *alone]

    def _empty_links(self, tour: Tour) -> list[Link]:
        return [(self._index[a], self._index[b]) for a, b in tour.gaps() if a != b]

    def _has_empty(self, link: Link) -> bool:
        is_initial = self._is_spare[link[::-1]] and self._sites[link[1]] in self._homes
        return bool(np.isfinite(self._distance[link]) and (is_initial or self._with_empty[link]))

    def _tours_with(self, link: Link, in_process_only: bool) -> list[list[tuple[int | None, Tour]]]:
        """Grouped into Smith's routes, which stand for several like tours: the one with the most loads first."""
        shapes: dict[object, list[tuple[int | None, Tour]]] = defaultdict(list)
        if (home := self._sites[link[1]]) in self._homes:
            shapes[()] = [(None, Tour(home, (load,))) for load in self.spare[link[::-1]]]
        for number in sorted(self._with_empty[link]):
            if (tour := self.formed[number]).planned or not in_process_only:
                shapes[tuple(tour.gaps())].append((number, tour))
        return sorted(shapes.values(), key=lambda alike: -len(alike))

    def _extend(
        self, alike: list[tuple[int | None, Tour]], link: Link, through: tuple[int, ...]
    ) -> tuple[int, list[Link]]:
        lanes = [lane for lane in pairwise((link[0], *through, link[1])) if self._is_spare[lane]]
        count, new_links = 0, []
        for number, tour in alike:
            if not all(self.spare[lane] for lane in lanes):
                break
            added = [self.spare[lane][0] for lane in lanes]
            position = tour.gaps().index((self._sites[link[0]], self._sites[link[1]]))
            longer = tour.with_loads([*tour.loads[:position], *added, *tour.loads[position:]])
            if self._is_legal(longer):
                self._take([*added, *(tour.loads if number is None else ())])
                count, new_links = count + 1, self.add_tour(longer, number)
        return count, new_links

    def _take(self, loads: Sequence[Load]) -> None:
        for load in loads:
            lane = self._index[load.site], self._index[load.order.goal]
            self.spare[lane].remove(load)
            if not self.spare[lane]:
                self._is_spare[lane], self._worth[lane] = False, -self._distance[lane]
