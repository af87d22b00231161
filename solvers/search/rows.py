"""One truck's row: asking the rule-book about it, and noting its cost and its gaps."""

from math import inf

from solvers.compiled import inlined, inner
from solvers.rules.cargo import survey
from solvers.rules.resting import least_time
from solvers.rules.tables import HOME, Book, Ints
from solvers.rules.walking import walk_row
from solvers.search.tables import KEPT, TRIAL, Search


@inlined
def copy_row(source: Ints, target: Ints, end: int) -> None:
    for place in range(end):
        target[place] = source[place]


@inlined
def is_legal(book: Book, search: Search, truck: int, row: Ints, end: int, same_until: int) -> bool:
    """Goes on from the duties kept for the last job before `same_until` that has them. The new ones are a trial's."""
    walk, jobs, counts = book.walk[0], book.jobs, search.counts[KEPT]
    place = min(same_until, max(0, end - 1)) * book.trucks[truck].is_timed
    while place and (not counts[row[place - 1]] or jobs[row[place - 1]].goal == jobs[row[place]].origin):
        place -= 1
    book.duties[0], walk.duties = book.starts[truck], counts[row[place - 1]] if place else 1
    for index in range(walk.duties if place else 0):
        book.duties[index] = search.kept[KEPT, row[place - 1] * walk.most_duties + index]
    search.seats[truck].tried_from = place
    return walk_row(book, book.trucks[truck], row, place, end, search.kept[TRIAL], search.counts[TRIAL])


@inlined
def earliest(book: Book, search: Search, bank: int, job: int) -> float:
    """When the job can be over; zero where it shares its last stop."""
    first, time = job * book.walk[0].most_duties, inf if search.counts[bank, job] else 0.0
    for index in range(first, first + search.counts[bank, job]):
        time = min(time, search.kept[bank, index].time)
    return time


@inlined
def touch(book: Book, search: Search, truck: int) -> None:
    """Saves a row before its first change in a round."""
    seat, progress = search.seats[truck], search.progress[0]
    if not seat.is_changed:
        seat.is_changed, seat.saved_end, seat.saved_home = True, seat.end, book.trucks[truck].home
        copy_row(search.rows[truck], search.saved[truck], seat.end)
        search.changed[progress.changed], seat.same_until = truck, seat.end
        progress.changed, progress.trucks = progress.changed + 1, max(progress.trucks, truck + 1)


@inner
def adopt(book: Book, search: Search, number: int) -> None:
    """The truck's row is the one last tried for it: keeps the trial's duties, and notes the row's cost and gaps."""
    seat, truck, row, gaps = search.seats[number], book.trucks[number], search.rows[number], search.gaps[number]
    walk, jobs, count, first, site = book.walk[0], book.jobs, 0, 0, truck.site
    most, seat.same_until = walk.most_duties, min(seat.same_until, seat.tried_from)
    for tried in row[seat.tried_from : seat.end * truck.is_timed]:
        search.counts[KEPT, tried] = search.counts[TRIAL, tried]
        for index in range(tried * most, tried * most + search.counts[KEPT, tried]):
            search.kept[KEPT, index] = search.kept[TRIAL, index]
    cost, delays, leaves = seat.fixed_cost * (seat.end > 0), 0.0, book.starts[number].time
    while True:
        if seat.may_open and first >= seat.fixed:
            gap = gaps[count]
            gap.place, gap.before, gap.is_between_routes, gap.leaves = first, site, True, max(leaves, truck.ready)
            gap.after, count = jobs[row[first]].origin if first < seat.end else -1, count + 1
        if first == seat.end:
            break
        end, opening = survey(book, truck, row, first), count
        cost, site = cost + walk.distance, truck.home if walk.loads_at_home else walk.start
        for place in range(first, end + 1):
            job, task = jobs[row[place]], search.tasks[row[place]]
            if place >= seat.fixed and not jobs[row[first]].is_alone:
                gap, count = gaps[count], count + 1
                gap.place, gap.before, gap.is_between_routes, gap.leaves = place, site, False, leaves
                gap.after = job.origin if place < end else truck.home if truck.returns or walk.unloads_at_home else -1
                gap.distance, gap.weight_out, gap.room_out = walk.distance, walk.weight_out, walk.room_out
                gap.weight_in, gap.room_in, gap.loading_opens = walk.weight_in, walk.room_in, walk.loading_opens
                gap.loading_closes = walk.loading_closes if walk.loads_at_home else -1
            if place < end:
                site, task.truck, cost = job.goal, number, cost - job.distance
                leaves = max(leaves, earliest(book, search, KEPT, row[place])) if truck.is_timed else leaves
                delays += task.urgency * max(0.0, leaves - task.earliest_end)
        for index in range(opening, count):
            gaps[index].next_route = count
        first, site = end + 1, walk.finish
    search.progress[0].cost += cost + delays - seat.cost
    seat.distance, cost = cost, cost + delays
    seat.gaps, seat.cost, latest, onward = count, cost, truck.ends_by, truck.home if truck.returns else -1
    for place in range(seat.end if truck.is_timed else -1, -1, -1):
        if place < seat.end and row[place] != HOME:
            job = jobs[row[place]]
            leg = book.seconds[job.goal, onward] if onward >= 0 else 0.0
            latest -= least_time(truck, job.driving + leg) + job.service * (job.goal != onward)
            latest, onward = min(latest, search.tasks[row[place]].latest_arrival), job.origin
        elif place < seat.end - 1 and truck.returns:
            latest, onward = latest - book.seconds[truck.home, onward] - truck.turnaround, truck.home
        while count and gaps[count - 1].place == place:
            count -= 1
            gaps[count].latest = latest


@inner
def refresh(book: Book, search: Search, truck: int, same_until: int) -> bool:
    holds = is_legal(book, search, truck, search.rows[truck], search.seats[truck].end, same_until)
    adopt(book, search, truck)
    return holds
