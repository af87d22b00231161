"""A truck's row of jobs, walked step by step: for a search to see whether it is legal, or to write its timetable."""

from solvers.compiled import inner, kernel
from solvers.rules import trail as kinds
from solvers.rules.cargo import overshoot, survey
from solvers.rules.steps import call_at, close_route, open_route
from solvers.rules.tables import AT_HOME, HOME, SHARED, Book, Floats, Ints, Table, Truck, Visit
from solvers.rules.trail import hold_to

ARRIVE, START, DEPART = range(3)
GENTLE, ACROSS_ROUTES, AS_SEARCHED, LENIENT = range(4)
"""The attempts at a timetable. Each is made only if the one before finds none that is legal."""
_MOST_DUTIES = 16


@inner
def _may_share(visit: Visit, other: Visit) -> bool:
    are_closed = visit.first_closed < visit.end_closed and other.first_closed < other.end_closed
    overlap = max(visit.opens, other.opens) <= min(visit.closes, other.closes)
    are_alike = not are_closed or visit.first_closed == other.first_closed
    return visit.may_share and other.may_share and overlap and are_alike


@inner
def _share(stop: Visit, visit: Visit) -> None:
    stop.opens, stop.closes = max(stop.opens, visit.opens), min(stop.closes, visit.closes)
    stop.service, stop.order = stop.service + visit.handling * (visit.order != stop.order), visit.order
    if visit.first_closed < visit.end_closed:
        stop.first_closed, stop.end_closed = visit.first_closed, visit.end_closed


@inner
def walk_row(book: Book, truck: Truck, row: Ints, place: int, end: int, kept: Table, counts: Ints) -> bool:
    """Advances `book.duties`, which stand before this place, to the row's end. False if none is left.

    Unless they are empty, `kept` and `counts` get the duties after each job that shares no stop with the next.
    """
    walk, duties, trail, jobs, visits = book.walk[0], book.duties, book.trail, book.jobs, book.visits
    first, home = place, visits[AT_HOME]
    while first and row[first - 1] != HOME:
        first -= 1
    while first < end:
        last, opening = survey(book, truck, row, first), jobs[row[first]]
        if walk.is_strict and (walk.is_barred or (overshoot(truck, walk, 1.0, 1.0) and not opening.is_forgiven)):
            return False
        site = jobs[row[place - 1]].goal if place > first else walk.start
        if place == first and truck.is_timed:
            open_route(walk, trail, book.closed, truck, duties, opening, row[first])
        is_sharing, is_past, leg = False, False, 0.0
        # The places before the first job and after the last stand for the visits at home.
        for at in range(place - (place == first and walk.loads_at_home), last + 1 if truck.is_timed else 0):
            job, is_home = jobs[row[max(at, first)]], at < first or at == last
            if at == last and not (walk.unloads_at_home or site != walk.finish):
                break
            if is_home:
                home.opens = walk.loading_opens if at < first else walk.unloading_opens
                home.closes = walk.loading_closes if at < first else walk.unloading_closes
                home.service, dock = walk.loading if at < first else walk.unloading, book.docks[truck.home]
                home.first_closed = dock.first_closed
                home.end_closed = dock.end_closed if at < first or walk.unloads_at_home else dock.first_closed
            leg = leg if is_sharing else book.seconds[site, truck.home if is_home else job.origin]
            site = truck.home if is_home else job.goal
            for number in range(AT_HOME if is_home else job.first_visit, AT_HOME + 1 if is_home else job.end_visit):
                visit, is_final = visits[number], is_home or number + 1 == job.end_visit
                if is_sharing:
                    _share(visits[SHARED], visit)
                    visit = visits[SHARED]
                else:
                    leg += visit.lead
                is_sharing = is_final and not is_home and at + 1 < last and jobs[row[at + 1]].origin == site
                is_sharing = is_sharing and _may_share(visit, visits[jobs[row[at + 1]].first_visit])
                if is_sharing:
                    visits[SHARED] = visit
                    continue
                then = truck.turnaround * (is_final and at + 1 >= last and site == walk.finish)
                call_at(walk, trail, book.closed, truck, duties, visit, number, leg, then)
                is_past, leg = visit.completed > 0, 0.0
                if not walk.duties:
                    return False
            if len(counts) and not is_home:
                counts[row[at]] = 0 if is_sharing else walk.duties
                for index in range(counts[row[at]]):
                    kept[row[at] * walk.most_duties + index] = duties[index]
        for index in range(walk.duties * walk.records):
            for rule, figure, limit in (
                (kinds.NEEDS, 0.0 if opening.is_equipped else 1.0, 0.0),
                (kinds.DISTANCE, walk.distance, truck.max_distance),
                (kinds.LEGS, float(walk.legs), truck.max_legs),
            ):
                if not opening.is_forgiven:
                    hold_to(walk, trail, duties[index], rule, row[first], figure, limit)
            for measure in range(book.loads.shape[2] * (not opening.is_forgiven)):
                peak, most = walk.peak[measure], truck.max_load[measure]
                hold_to(walk, trail, duties[index], kinds.LOAD + measure, row[first], peak, most)
        if truck.is_timed:
            close_route(walk, trail, book.calendar, book.closed, truck, duties, opening, row[first], is_past)
        if not walk.duties:
            return False
        first = place = last + 1
    return True


@inner
def evaluate(book: Book, truck: int, row: Ints, end: int) -> int:
    """Walks the whole row. Returns the place of the best duty in `book.duties`, or -1 if none is left."""
    walk, duties = book.walk[0], book.duties
    duties[0], walk.duties, walk.entries = book.starts[truck], 1, 0
    if not walk_row(book, book.trucks[truck], row, 0, end, duties[:0], row[:0]):
        return -1
    best = 0
    for index in range(1, walk.duties):
        if (duties[index].excess, duties[index].delay) < (duties[best].excess, duties[best].delay):
            best = index
    return best


@inner
def _read_trail(book: Book, duty: int, times: Floats, found: Table) -> int:
    """Writes the times, and lists the rests and breaches, last first. A stretch moves all since the rest before it."""
    number, later, count = book.duties[duty].trail, 0.0, 0
    while number >= 0:
        entry = book.trail[number]
        kind, number = entry.kind, entry.before
        if kind == kinds.STRETCHED:
            later += entry.time
        elif kind == kinds.ARRIVED:
            times[entry.place, ARRIVE] = entry.time + later
        elif kind == kinds.SERVED:
            times[entry.place, START], times[entry.place, DEPART] = entry.time + later, entry.until + later
        elif kind == kinds.ENDED:
            book.jobs[entry.place].postponed = entry.time
        elif kind <= kinds.LEFT_RESTED:
            book.jobs[entry.place].begins = entry.time + later
        else:
            found[count], count = entry, count + 1
            found[count - 1].time += later * (kind == kinds.PAUSED)
            found[count - 1].until += later * (kind < kinds.FIRST_RULE)
        later *= kind not in (kinds.LEFT_RESTED, kinds.RESTED)
    return count


@inner
def _leave_later(book: Book, truck: int, row: Ints, best: int, times: Floats, found: Table) -> int:
    """Postpones all routes at once, or else one by one, since a long rest may have been needed after all."""
    walk, jobs, excess, ends = book.walk[0], book.jobs, book.duties[best].excess, book.duties[best].time
    _read_trail(book, best, times, found)
    for place in range(-1, len(row)):
        chosen, postponed = row if place < 0 else row[place : place + 1], 0.0
        for number in chosen:
            job = jobs[number]
            job.held_before, postponed = job.held_until, postponed + job.postponed
            job.held_until = job.begins + job.postponed if job.postponed else job.held_until
        if postponed:
            walk.postpones = False
            best = evaluate(book, truck, row, len(row))
            if best >= 0 and book.duties[best].excess <= excess and book.duties[best].time <= ends:
                _read_trail(book, best, times, found)
            else:
                best = -1
                for number in chosen:
                    jobs[number].held_until = jobs[number].held_before
    walk.is_strict = walk.is_strict and best >= 0
    return best if best >= 0 else evaluate(book, truck, row, len(row))


@kernel
def schedule(book: Book, truck: int, row: Ints, times: Floats, found: Table) -> int:
    """The best timetable, legal or not: work is done as soon as it can be, and no route leaves sooner than that needs.

    Returns how many rests and breaches it has put in `found`, or -1 if the trail is too short. The duty after the row
    is left in `book.duties[0]`.
    """
    walk, own, best = book.walk[0], book.trucks[truck], -1
    may_cross, most_duties = walk.crosses_routes, walk.most_duties
    may_wait_at_home = own.waits_for_week or own.first_off < own.end_off
    walk.records, walk.most_duties = True, _MOST_DUTIES
    for attempt in range(GENTLE if own.has_hours else AS_SEARCHED if may_wait_at_home else LENIENT, LENIENT + 1):
        if best < 0:
            walk.is_strict, walk.crosses_routes = attempt != LENIENT, may_cross and attempt != GENTLE
            walk.prefers_sooner = attempt != AS_SEARCHED
            best = evaluate(book, truck, row, len(row))
    best = _leave_later(book, truck, row, best, times, found)
    count, book.duties[0] = _read_trail(book, best, times, found), book.duties[best]
    book.duties[0].trail, book.duties[0].excess, book.duties[0].delay = -1, 0.0, 0.0
    for number in row:
        book.jobs[number].held_until = 0.0
    walk.records, walk.prefers_sooner, walk.postpones, walk.is_strict = False, False, True, True
    walk.crosses_routes, walk.most_duties = may_cross, most_duties
    count, walk.has_overflowed = -1 if walk.has_overflowed else count, False
    return count
