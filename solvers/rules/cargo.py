"""The rules that do not depend on the time: what a route carries, how far it goes, and which truck may run it."""

from math import inf

from solvers.compiled import inlined, inner, kernel
from solvers.rules.tables import HOME, IN, OUT, PEAK, ROOM, Book, Floats, Ints, Job, Table, Truck, Walk
from solvers.rules.trail import TOLERANCE

NEVER = 1e12


@inlined
def may_carry(book: Book, truck: int, job: Job) -> bool:
    own = book.trucks[truck]
    return bool(book.equipped[job.needs, own.equipment] and (job.home < 0 or job.home == own.home))


@inlined
def over(truck: Truck, measure: int, load: float) -> float:
    """By how much the load is more than the truck can take."""
    return load - truck.max_load[measure] if load > truck.max_load[measure] + TOLERANCE else 0.0


@inlined
def _weigh(book: Book, truck: Truck, row: Ints, first: int, end: int) -> None:
    """The load is counted from the route's start, and what was put on at home is added at the end."""
    walk, loads = book.walk[0], book.loads
    walk.overload = 0.0
    for measure in range(loads.shape[2] - 1, -1, -1):
        out = aboard = most = walk.weight_carried = 0.0
        for job in row[first:end]:
            out, aboard = out + loads[job, OUT, measure], aboard - loads[job, OUT, measure]
            most, aboard = max(most, aboard + loads[job, PEAK, measure]), aboard + loads[job, IN, measure]
        walk.peak[measure], walk.weight_carried = out + most, 2 * out + aboard
        walk.overload = max(walk.overload, over(truck, measure, out + most))


@inlined
def _is_first_of_its_order(book: Book, row: Ints, first: int, place: int) -> bool:
    """An order's own minutes count once, in however many parts it is loaded."""
    order, is_first = book.visits[book.jobs[row[place]].first_visit].order, True
    for job in row[first:place]:
        is_first = is_first and book.visits[book.jobs[job].first_visit].order != order
    return is_first


@inner
def survey(book: Book, truck: Truck, row: Ints, first: int) -> int:
    """Measures the route that begins at this place in the row, into `book.walk`. Returns the place of its end."""
    walk, jobs = book.walk[0], book.jobs
    site = truck.home if first else truck.site
    if first and not truck.returns:
        site, earlier = jobs[row[first - 2]].goal, first - 2
        while earlier >= 0 and row[earlier] != HOME:
            site, earlier = truck.home if jobs[row[earlier]].unloads_at_home else site, earlier - 1
    walk.start, walk.loading_opens, walk.unloading_opens = site, 0.0, 0.0
    walk.loading_closes = walk.unloading_closes = inf
    distance = driving = service = loading = unloading = last_opening = 0.0
    loads = unloads = is_alone = meets_closed_hours = False
    end, legs, here = first, 0, jobs[row[first]].origin
    while row[end] != HOME:
        job, end = jobs[row[end]], end + 1
        distance += book.distance[here, job.origin] + job.distance
        driving += book.seconds[here, job.origin] + job.driving
        service += job.service
        legs, here, is_alone = legs + job.legs + (here != job.origin), job.goal, is_alone or job.is_alone
        last_opening, meets_closed_hours = (
            max(last_opening, job.last_opening),
            meets_closed_hours | job.meets_closed_hours,
        )
        if job.loading + job.unloading and _is_first_of_its_order(book, row, first, end - 1):
            loading, unloading = loading + job.loading, unloading + job.unloading
        if job.loads_at_home:
            loads, walk.loading_opens = True, max(walk.loading_opens, job.loading_opens)
            walk.loading_closes = min(walk.loading_closes, job.loading_closes)
        if job.unloads_at_home:
            unloads, walk.unloading_opens = True, max(walk.unloading_opens, job.unloading_opens)
            walk.unloading_closes = min(walk.unloading_closes, job.unloading_closes)
    opening = jobs[row[first]]
    base, finish = truck.home if loads else site, truck.home if unloads or truck.returns else here
    if end > first:
        distance += book.distance[site, base] + book.distance[base, opening.origin] + book.distance[here, finish]
        driving += book.seconds[site, base] + book.seconds[base, opening.origin] + book.seconds[here, finish]
        legs += (site != base) + (base != opening.origin) + (here != finish)
    walk.finish, walk.distance, walk.driving, walk.legs = finish, distance, driving, legs
    home = book.docks[truck.home]
    walk.loading, walk.unloading = loading + home.service * loads, unloading + home.service * unloads
    walk.service, walk.last_opening = service + walk.loading + walk.unloading, last_opening
    walk.meets_closed_hours = meets_closed_hours or home.first_closed < home.end_closed
    _weigh(book, truck, row, first, end)
    walk.loads_at_home, walk.unloads_at_home = loads, unloads
    walk.is_barred = (
        (is_alone and end > first + 1) or (loads and opening.has_left) or walk.peak[ROOM] > opening.room_left
    )
    return end


@inlined
def overshoot(truck: Truck, walk: Walk, for_weight: float, for_a_leg: float) -> float:
    """By how much the route that was last surveyed is over its limits, in distance at these rates."""
    too_far = max(0.0, walk.distance - truck.max_distance - TOLERANCE)
    return too_far + for_a_leg * max(0.0, walk.legs - truck.max_legs) + for_weight * walk.overload


def can_time_bind(book: Book, now: float) -> bool:
    """If not, a single route is legal whenever its survey is."""
    visits, jobs, trucks = book.visits, book.jobs, book.trucks
    limits = "ends_by", "max_seconds", "max_shift", "max_shift_driving", "max_week_distance", "max_week_seconds"
    closings = visits["closes"], jobs["loading_closes"], jobs["unloading_closes"], *(trucks[name] for name in limits)
    openings = visits["opens"], jobs["loading_opens"], jobs["unloading_opens"]
    may_wait = len(book.closed) or any((each > now).any() for each in openings)
    return bool(may_wait or trucks["has_hours"].any() or any((each < NEVER).any() for each in closings))


@kernel
def overloads(trucks: Table, load: Floats) -> bool:
    excess = 0.0
    for measure in range(len(load)):
        excess += over(trucks[0], measure, load[measure])
    return excess > 0
