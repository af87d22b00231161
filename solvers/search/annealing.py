"""Rounds of ruin and recreate, each kept or undone as in simulated annealing."""

from math import inf

import numpy as np

from solvers.compiled import inlined, inner, kernel
from solvers.rules.alarm import has_rung
from solvers.rules.cargo import may_carry
from solvers.rules.tables import Book
from solvers.search.exchange import exchange
from solvers.search.pool import remember
from solvers.search.recreate import ALONE, CHANGED, EVERYWHERE, NEARBY, alone, insert
from solvers.search.rows import base_at, copy_row, is_as_saved, is_legal, refresh
from solvers.search.ruin import FIRST, count_as_missed, key_of, take_string, wait
from solvers.search.straightening import straighten
from solvers.search.tables import BEFORE, BEST, NOW, Search
from solvers.search.trading import trade, trade_down, trade_up

_TRIES = 10
"""Places tried for a job."""
_RETRIED = 12
"""About how many of the jobs that have found no place are tried again in a round."""
_LONG_ROW = 25


@inlined
def _retry_some(book: Book, search: Search, ordering: float) -> int:
    """Lets some of the jobs that are left out wait for a place. Returns a job around which to ruin."""
    tasks, left_out = search.tasks, search.progress[0].left_out
    seed = 1 + int(np.random.random() * (len(tasks) - 1))
    for job in range(1, len(tasks) if left_out else 0):
        if search.truck_of[job] < 0 and not tasks[job].pickup and np.random.random() * left_out < _RETRIED:
            wait(search, -job, FIRST if np.random.random() < 0.5 else key_of(book, search, job, ordering))
            seed = job if np.random.random() * min(left_out, _RETRIED) < 0.5 else seed
    return seed


@inner
def _round(book: Book, search: Search, most: float) -> bool:
    """False if it has left a row illegal, or is sure to cost more than `most`."""
    tasks, progress, ordering = search.tasks, search.progress[0], np.random.random()
    was_whole, seed = not progress.left_out, _retry_some(book, search, ordering)
    strings, skipped = 1 + int(np.random.random() * progress.strings), 0.7 * np.random.random() ** 3
    is_whole = np.random.random() < 0.02
    for job in search.near[seed]:
        truck = search.truck_of[job]
        if truck < 0 or not tasks[job].is_movable:
            continue
        seat = search.seats[truck]
        if not seat.is_changed or (seat.end > _LONG_ROW and np.random.random() < 0.2):
            if np.random.random() < skipped:
                continue
            # Without a job, a truck may come too early or lose a rest.
            if not take_string(book, search, job, ordering, is_whole and seat.end <= _LONG_ROW):
                return False
            strings, is_whole = strings - 1, False
            if not strings:
                break
    is_traded = len(search.idle) > 1 and progress.changed and np.random.random() < 0.05 + 0.15 * progress.has_costs
    if is_traded and not trade(book, search, search.changed[0], ordering):
        return False
    may_give_up, opens = was_whole and not (progress.has_costs or progress.balances), np.random.random() < 0.03
    # Where room is short, those that are cheap to place get it first.
    trades_up = progress.has_costs and len(search.idle) > 1 and np.random.random() < 0.8
    is_choosy = not (was_whole or progress.growth) and np.random.random() < 0.7
    cheap = progress.typical * np.random.random() if is_choosy else inf
    for limit in (cheap, 3 * cheap, inf):
        for job in search.waiting[: progress.waiting]:
            if search.truck_of[abs(job)] >= 0:
                continue
            # One that has been waiting can fit only where something has changed, unless chance passed its place over.
            reach = EVERYWHERE if np.random.random() < 0.01 + 0.1 * (job < 0) else CHANGED if job < 0 else NEARBY
            if trades_up and np.random.random() < 0.4:
                trade_up(book, search, abs(job))
            is_placed, opens = opens and insert(book, search, abs(job), ALONE, _TRIES, True, inf), False
            if is_placed or insert(
                book, search, abs(job), reach, _TRIES, True, most - progress.cost if may_give_up else limit
            ):
                count_as_missed(search, abs(job), -1)
            elif (was_whole and not tasks[abs(job)].is_optional) or (tasks[abs(job)].aboard_of >= 0 and limit == inf):
                return False
        if limit == inf:
            break
    for index in range(progress.changed * progress.has_costs):
        trade_down(book, search, search.changed[index])
    return True


@inlined
def _is_better(search: Search, cost: float, other: int, others_cost: float) -> bool:
    for rank in range(search.missed.shape[1] - 1, 0, -1):
        if abs(search.missed[NOW, rank] - search.missed[other, rank]) > 1e-3:
            return bool(search.missed[NOW, rank] < search.missed[other, rank])
    return bool(cost + (search.missed[NOW, 0] - search.missed[other, 0]) < others_cost)


@inner
def _is_kept(book: Book, search: Search, most: float) -> bool:
    progress = search.progress[0]
    if not _is_better(search, progress.cost + progress.absence, BEFORE, most):
        return False
    for truck in search.changed[: progress.changed]:
        if is_as_saved(book, search, truck):
            continue
        if progress.balances:
            straighten(book, search, truck)
        if not progress.is_careful:
            progress.asked += 1
            if not is_legal(book, search, truck, search.rows[truck], search.seats[truck].end, 0):
                progress.refused += 1
                return False
    return _is_better(search, progress.cost + progress.absence, BEFORE, most)


@inner
def _undo(book: Book, search: Search) -> None:
    changed = search.changed[: search.progress[0].changed]
    for truck in changed:
        for job in search.rows[truck, : search.seats[truck].end]:
            search.truck_of[job] = -1
    for truck in changed:
        seat = search.seats[truck]
        seat.end = seat.saved_end
        copy_row(search.saved[truck], search.rows[truck], seat.end)
        if seat.is_spare:
            base_at(book, truck, seat.saved_home)
        refresh(book, search, truck, seat.same_until)
        seat.is_changed = False
    search.progress[0].changed = 0


@inner
def _end_round(book: Book, search: Search) -> None:
    progress = search.progress[0]
    for truck in search.changed[: progress.changed]:
        search.seats[truck].is_changed = search.seats[truck].is_best = False
        if progress.pools:
            remember(book, search, truck)
    progress.changed = progress.waiting = 0
    if progress.least_cost == inf or _is_better(search, progress.cost, BEST, progress.least_cost - 1e-6):
        progress.least_cost = progress.cost
        copy_row(search.missed[NOW], search.missed[BEST], search.missed.shape[1])
        for truck in range(progress.trucks):
            seat = search.seats[truck]
            if not seat.is_best:
                seat.is_best, seat.best_end, seat.best_home = True, seat.end, book.trucks[truck].home
                copy_row(search.rows[truck], search.best[truck], seat.end)
        if progress.pools:
            for truck in range(progress.trucks):
                remember(book, search, truck)


@inner
def _take_in(book: Book, search: Search) -> None:
    """The rows as they are given. One that is not legal is left as it is."""
    progress = search.progress[0]
    progress.cost, progress.absence, progress.left_out, progress.is_stale = 0.0, 0.0, 0, False
    for job in range(len(search.tasks)):
        search.truck_of[job] = -1
    for truck in range(len(search.seats)):
        seat = search.seats[truck]
        seat.cost, seat.is_best = 0.0, False
        progress.trucks = max(progress.trucks, (truck + 1) * (seat.end > 0 or not seat.is_spare))
        if not refresh(book, search, truck, 0) and progress.least_cost == inf:
            seat.is_frozen = True
            for job in search.rows[truck, : seat.end]:
                search.tasks[job].is_movable = False
    for rank in range(search.missed.shape[1]):
        search.missed[NOW, rank] = 0.0
    for job in range(1, len(search.tasks)):
        if search.truck_of[job] < 0 and not search.tasks[job].pickup:
            count_as_missed(search, job, 1)


@inner
def _begin(book: Book, search: Search, promised: float) -> None:
    """Prices the routes that spares could run, and places the jobs that are on no truck."""
    spare, walk = len(search.seats) - 1, book.walk[0]
    for job in range(1, len(search.tasks)):
        task, own, seat = search.tasks[job], book.jobs[job], search.seats[spare]
        for choice in range(search.homes.shape[1] * (task.is_movable and not task.pickup and task.aboard_of < 0)):
            base_at(book, spare, search.homes[job, choice])
            end = alone(search, search.trial, job)
            if may_carry(book, spare, own) and is_legal(book, search, spare, search.trial, end, 0):
                cost = seat.per_distance * walk.distance - search.progress[0].loaded_rate * own.distance
                search.lone_costs[job, choice] = cost + seat.fixed_cost
        if search.truck_of[job] < 0 and not task.pickup:
            wait(search, job, FIRST * (task.penalty > promised) - min(task.latest_arrival, 1e12) - job)
    for job in search.waiting[: search.progress[0].waiting]:
        tries = _TRIES if has_rung(search.alarm) else len(search.options)
        if insert(book, search, job, EVERYWHERE, tries, False, inf):
            count_as_missed(search, job, -1)
    for index in range(search.progress[0].changed * search.progress[0].has_costs):
        trade_down(book, search, search.changed[index])


@kernel
def anneal(book: Book, search: Search, rounds: int, seed: int, heat: float, promised: float) -> None:
    """`best` ends as the cheapest rows seen. At first, jobs are placed by when they are due, those promised ahead."""
    np.random.seed(seed)
    progress, exchanges = search.progress[0], 0
    if progress.is_stale:
        _take_in(book, search)
    if progress.least_cost == inf:
        _begin(book, search, promised)
    _end_round(book, search)
    while rounds and not (rounds % 4 == 1 and has_rung(search.alarm)):
        for job in range(1, len(search.tasks) if progress.left_out and progress.growth and not exchanges else 0):
            if search.truck_of[job] < 0 and not (search.tasks[job].pickup or search.tasks[job].is_optional):
                search.tasks[job].absence += progress.growth
                progress.absence += progress.growth
        before, allowed = (progress.cost, progress.absence, progress.left_out), -heat * np.log(np.random.random())
        copy_row(search.missed[NOW], search.missed[BEFORE], search.missed.shape[1])
        if exchanges:
            exchanges, holds = exchange(book, search, exchanges, allowed)
        else:
            most = before[0] + max(allowed, progress.pools)
            holds, rounds, exchanges = _round(book, search, most), rounds - 1, progress.exchanges
        if not (holds and _is_kept(book, search, before[0] + before[1] + allowed)):
            is_near = (
                holds and progress.pools > 0 and _is_better(search, progress.cost, BEFORE, before[0] + progress.pools)
            )
            for truck in search.changed[: progress.changed * is_near]:
                remember(book, search, truck)
            _undo(book, search)
            progress.cost, progress.absence, progress.left_out = before
            copy_row(search.missed[BEFORE], search.missed[NOW], search.missed.shape[1])
        _end_round(book, search)
