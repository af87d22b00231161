"""One truck's row: asking the rule-book about it, and taking a change to it in."""

from solvers.compiled import inlined, inner
from solvers.rules.tables import HOME, Book, Ints
from solvers.rules.walking import walk_row
from solvers.search.sketch import sketch
from solvers.search.tables import KEPT, TRIAL, Search


@inlined
def copy_row(source: Ints, target: Ints, end: int) -> None:
    for place in range(end):
        target[place] = source[place]


@inlined
def base_at(book: Book, truck: int, home: int) -> None:
    book.trucks[truck].site = book.trucks[truck].home = home


@inner
def is_legal(book: Book, search: Search, truck: int, row: Ints, end: int, same_until: int) -> bool:
    """Goes on from the duties kept for the last job before `same_until` that has them. The new ones are a trial's."""
    walk, own, jobs, counts = book.walk[0], book.trucks[truck], book.jobs, search.counts[KEPT]
    place = min(same_until, max(0, end - 1)) * own.is_timed
    # What a route loads at home, and the day on which it can leave, depend on all its jobs.
    while (search.progress[0].shares_room or own.first_off < own.end_off) and place and row[place - 1] != HOME:
        place -= 1
    while place and (not counts[row[place - 1]] or jobs[row[place - 1]].goal == jobs[row[place]].origin):
        place -= 1
    book.duties[0], walk.duties = book.starts[truck], counts[row[place - 1]] if place else 1
    for index in range(walk.duties if place else 0):
        book.duties[index] = search.kept[KEPT, row[place - 1] * walk.most_duties + index]
    search.seats[truck].tried_from = place
    return walk_row(book, own, row, place, end, search.kept[TRIAL], search.counts[TRIAL])


@inlined
def touch(book: Book, search: Search, truck: int) -> None:
    """Saves a row before its first change in a round."""
    seat, progress = search.seats[truck], search.progress[0]
    if not seat.is_changed:
        seat.is_changed, seat.saved_end, seat.saved_home = True, seat.end, book.trucks[truck].home
        copy_row(search.rows[truck], search.saved[truck], seat.end)
        search.changed[progress.changed], seat.same_until = truck, seat.end
        progress.changed, progress.trucks = progress.changed + 1, max(progress.trucks, truck + 1)


@inlined
def is_as_saved(book: Book, search: Search, truck: int) -> bool:
    seat = search.seats[truck]
    is_same = seat.end == seat.saved_end and book.trucks[truck].home == seat.saved_home
    for place in range(seat.end * is_same):
        is_same &= search.rows[truck, place] == search.saved[truck, place]
    return bool(is_same)


@inner
def keep_duties(book: Book, search: Search, truck: int) -> None:
    """The truck's row is the one last tried for it."""
    seat, most = search.seats[truck], book.walk[0].most_duties
    seat.same_until = min(seat.same_until, seat.tried_from)
    for tried in search.rows[truck, seat.tried_from : seat.end * book.trucks[truck].is_timed]:
        search.counts[KEPT, tried] = search.counts[TRIAL, tried]
        for index in range(tried * most, tried * most + search.counts[KEPT, tried]):
            search.kept[KEPT, index] = search.kept[TRIAL, index]


@inlined
def refresh(book: Book, search: Search, truck: int, same_until: int) -> bool:
    """False if the changed row is known not to be legal."""
    if not search.progress[0].is_careful:
        return sketch(book, search, truck)
    holds = is_legal(book, search, truck, search.rows[truck], search.seats[truck].end, same_until)
    keep_duties(book, search, truck)
    sketch(book, search, truck)
    return holds


@inlined
def is_closed(search: Search, row: Ints, first: int, end: int) -> bool:
    """Whether each of a pair in this run has the other there too, the pickup first."""
    aboard = 0
    for place in range(first, end):
        task = search.tasks[row[place]]
        aboard += task.delivery > 0
        for earlier in range(first, place if task.pickup else first):
            aboard -= row[earlier] == task.pickup
            if row[earlier] == task.pickup:
                break
        else:
            if task.pickup:
                return False
    return not aboard
