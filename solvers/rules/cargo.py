"""The rules that do not depend on the time: what a route carries, how far it goes, and which truck may run it."""

from math import inf

from solvers.compiled import inlined, inner, kernel
from solvers.rules.tables import HOME, Book, Ints, Job, Table, Truck, Walk
from solvers.rules.trail import TOLERANCE

NEVER = 1e12


@inlined
def may_carry(book: Book, truck: int, job: Job) -> bool:
    return bool(book.equipped[job.needs, book.trucks[truck].equipment])


@inlined
def has_room(truck: Truck, weight: float, room: float) -> bool:
    return weight <= truck.max_weight + TOLERANCE and room <= truck.room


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
    weight_out = room_out = weight = room = heaviest = fullest = distance = driving = service = 0.0
    weight_in = room_in = 0.0
    loads = unloads = is_alone = False
    end, legs, here = first, 0, jobs[row[first]].origin
    while row[end] != HOME:
        job, end = jobs[row[end]], end + 1
        distance += book.distance[here, job.origin] + job.distance
        driving += book.seconds[here, job.origin] + job.driving
        service += job.service
        legs, here, is_alone = legs + job.legs + (here != job.origin), job.goal, is_alone or job.is_alone
        # The load is counted from the route's start, and what was put on at home is added at the end.
        weight_out, room_out = weight_out + job.weight_out, room_out + job.room_out
        weight_in, room_in = weight_in + job.weight_in, room_in + job.room_in
        weight, room = weight - job.weight_out, room - job.room_out
        heaviest, fullest = max(heaviest, weight + job.weight_peak), max(fullest, room + job.room_peak)
        weight, room = weight + job.weight_in, room + job.room_in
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
    walk.service = service + truck.home_service * (loads + unloads)
    walk.weight_out, walk.room_out, walk.weight_in, walk.room_in = weight_out, room_out, weight_in, room_in
    walk.heaviest, walk.fullest = weight_out + heaviest, room_out + fullest
    walk.loads_at_home, walk.unloads_at_home = loads, unloads
    walk.is_barred = (is_alone and end > first + 1) or (loads and opening.has_left) or walk.fullest > opening.room_left
    return end


@inlined
def overshoot(truck: Truck, walk: Walk, for_weight: float, for_a_leg: float) -> float:
    """By how much the route that was last surveyed is over its limits, in distance at these rates."""
    over = max(0.0, walk.distance - truck.max_distance - TOLERANCE) + for_a_leg * max(0.0, walk.legs - truck.max_legs)
    if not has_room(truck, walk.heaviest, walk.fullest):
        over += for_weight * max(walk.heaviest - truck.max_weight, walk.fullest - truck.room)
    return over


def can_time_bind(book: Book, now: float) -> bool:
    """If not, a single route is legal whenever its survey is."""
    visits, jobs, trucks = book.visits, book.jobs, book.trucks
    limits = "ends_by", "max_seconds", "max_shift", "max_shift_driving", "max_week_distance", "max_week_seconds"
    closings = visits["closes"], jobs["loading_closes"], jobs["unloading_closes"], *(trucks[name] for name in limits)
    openings = visits["opens"], jobs["loading_opens"], jobs["unloading_opens"]
    may_wait = len(book.closed) or any((each > now).any() for each in openings)
    return bool(may_wait or trucks["has_hours"].any() or any((each < NEVER).any() for each in closings))


@kernel
def overloads(trucks: Table, weight: float, room: float) -> bool:
    return not has_room(trucks[0], weight, room)
