"""The rows that good plans have had, kept so that a programme can choose among them."""

from solvers.compiled import inner
from solvers.rules.tables import Book
from solvers.search.rows import copy_row, is_legal
from solvers.search.tables import NOW, Search

_SCRAMBLE = 0x2545F4914F6CDD1D


@inner
def remember(book: Book, search: Search, truck: int) -> None:
    """For each set of jobs and kind of truck, the cheapest order. Of two that meet in a slot, the better plan's."""
    seat, row, plan_cost = search.seats[truck], search.rows[truck], search.progress[0].cost + search.missed[NOW, 0]
    if not 0 < seat.end <= search.pooled.shape[1]:
        return
    kind = -1 - book.trucks[truck].home if seat.is_spare else seat.kind
    key = kind * _SCRAMBLE
    for job in row[: seat.end]:
        mixed = job * _SCRAMBLE
        key += (mixed ^ (mixed >> 29)) * _SCRAMBLE
    slot = (key >> 24) & (len(search.pool) - 1)
    column = search.pool[slot]
    if column.key == key:
        column.plan_cost = min(column.plan_cost, plan_cost)
    is_better = seat.cost < column.cost - 1e-9 if column.key == key else not column.end or plan_cost < column.plan_cost
    if is_better and is_legal(book, search, truck, row, seat.end, 0):
        column.plan_cost = column.plan_cost if column.key == key else plan_cost
        column.key, column.kind, column.cost, column.end = key, kind, seat.cost, seat.end
        copy_row(row, search.pooled[slot], seat.end)
