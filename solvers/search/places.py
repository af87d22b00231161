"""The places on one truck where a job could go, by the sketch of its row, and what each would cost."""

from math import inf

import numpy as np

from solvers.compiled import inlined
from solvers.rules.cargo import may_carry, over
from solvers.rules.resting import least_time
from solvers.rules.tables import IN, OUT, PEAK, WEIGHT, Book, Job, Truck
from solvers.search.sketch import ROUNDING, imbalance, leg_seconds, time_cost
from solvers.search.tables import HERE, ONWARD, SO_FAR, Gap, Search, Seat, Task, Trip

CHEAPEST, WITH_BLINKS, EVERY = range(3)
"""Which places are listed. A blink passes one over, so that the same ruin need not be rebuilt the same way."""
BLINK = 0.01
_OWN_ROUTE = 1e-7
"""Of two places that cost the same, a route of its own lets the truck wait at home."""
_USUAL_HOLD_UP = 600


@inlined
def _has_room(book: Book, search: Search, truck: int, job: int, gaps: tuple[int, int], ahead: int) -> bool:
    """For what it takes from the route's start up to the one gap, and for what it adds from the other."""
    own, loads, aboard, excess = book.trucks[truck], book.loads[job], search.aboard[truck], 0.0
    for measure in range(aboard.shape[2]):
        excess += over(own, measure, aboard[gaps[0], SO_FAR, measure] + loads[OUT, measure])
        excess += over(own, measure, aboard[gaps[1], ahead, measure] + loads[IN, measure])
    return not excess


@inlined
def _is_out_of_reach(gap: Gap, job: Job, task: Task, lead: float, onward: float) -> bool:
    """By the least time that the ways could take, which is far quicker to work out than to look up."""
    arrives = gap.leaves + (lead - 1 if lead else -job.service)
    ends = max(task.earliest_end, arrives + job.service)
    return bool(
        ((lead > 0) & (arrives > task.latest_arrival)) | (ends + (onward - 1 if onward else -job.service) > gap.latest)
    )


@inlined
def _timed(
    book: Book, search: Search, seat: Seat, truck: Truck, trip: Trip, gap: Gap, number: int, so_far: tuple[float, ...]
) -> float:
    """What the job's time would cost in the gap, infinite if there is none for it.

    `so_far` is the way to it, when the truck would leave for it, the work before that, and the route's latest begin.
    """
    job, task, (lead, leaves, worked, latest_begin) = book.jobs[number], search.tasks[number], so_far
    if lead > 0 and leaves + least_time(truck, lead) > task.latest_arrival:
        return inf
    onward = leg_seconds(book, job.goal, gap.after)
    ends = max(task.earliest_end, leaves + least_time(truck, lead + job.driving) + job.service)
    takes = lead + job.driving + onward
    arrives = max(
        ends + least_time(truck, onward), leaves + least_time(truck, takes) + job.service * (job.goal != gap.after)
    )
    if arrives > gap.latest:
        return inf
    rest, takes = trip.work - gap.worked - gap.seconds + job.unloading, takes + job.service
    latest_begin = min(
        latest_begin, task.latest_arrival - worked - lead if lead > 0 else inf, gap.latest - worked - takes
    )
    work = worked + takes + rest
    seconds = max(work, max(trip.ends, arrives + rest) - latest_begin)
    waits_too_long = seconds - work > trip.seconds - trip.work + truck.max_wait and not truck.has_hours
    if waits_too_long or (seconds > seat.longest_route and (truck.returns or not trip.is_blank)):
        return inf
    paid = work - trip.work if truck.has_hours else seconds - trip.seconds
    return float(seat.per_second * max(0.0, paid) + time_cost(search, task, ends))


@inlined
def _list(search: Search, place: tuple[int, int, int, int], cost: float, under: float, listing: int) -> float:
    """Returns what a further place must cost less than."""
    progress = search.progress[0]
    if cost >= under or (listing == WITH_BLINKS and np.random.random() < BLINK):
        return under
    progress.options = 1 + progress.options * (listing == EVERY)
    option = search.options[progress.options - 1]
    option.cost = cost
    option.truck, option.trip, option.gap, option.delivery_gap = place
    return under if listing == EVERY else cost


@inlined
def _single(
    book: Book, search: Search, number: int, where: tuple[int, int], base: float, under: float, listing: int
) -> float:
    job, task, truck, seat = book.jobs[number], search.tasks[number], book.trucks[where[0]], search.seats[where[0]]
    trip, gaps = search.trips[where], search.gaps[where[0]]
    inward, outward, begins, loading = search.inward[job.origin], book.distance[job.goal], trip.begins, 0.0
    if job.loads_at_home:
        begins = max(begins, job.loading_opens if trip.loads_at_home or truck.site == truck.home else 0.0)
        loading = job.loading + book.docks[truck.home].service * (not trip.loads_at_home)
        if trip.has_left or begins + loading > trip.latest_begin or begins > job.loading_closes:
            return under
    spare = truck.max_distance + ROUNDING - trip.distance - job.distance if truck.returns else inf
    most, pace = min((under - base) / seat.per_distance, spare), search.progress[0].pace
    for place in range(trip.first_gap, trip.end_gap):
        gap = gaps[place]
        if gap.started > task.latest_arrival:
            break
        way_in, way_out = inward[gap.before], outward[gap.after]
        added = way_in + way_out - gap.distance
        if added >= most or _is_out_of_reach(gap, job, task, way_in * pace, way_out * pace):
            continue
        legs = job.legs + (gap.before != job.origin) + (job.goal != gap.after) - (gap.before != gap.after)
        if (truck.returns and trip.legs + legs > truck.max_legs) or not _has_room(
            book, search, where[0], number, (place, place), ONWARD
        ):
            continue
        lead, worked = leg_seconds(book, gap.before, job.origin), gap.worked + loading
        latest_begin = min(trip.latest_begin - loading, job.loading_closes)
        so_far = lead, max(gap.leaves, begins + worked), worked, latest_begin
        cost = base + seat.per_distance * added + _timed(book, search, seat, truck, trip, gap, number, so_far)
        if cost < under:
            under = _list(search, (where[0], where[1], place, place), cost, under, listing)
            most = min((under - base) / seat.per_distance, spare)
    return under


@inlined
def _pair(
    book: Book, search: Search, number: int, where: tuple[int, int], base: float, under: float, listing: int
) -> float:
    """For each gap that the pickup could take, the best for its delivery."""
    job, task, truck, seat = book.jobs[number], search.tasks[number], book.trucks[where[0]], search.seats[where[0]]
    trip, gaps, goal = search.trips[where], search.gaps[where[0]], book.jobs[task.delivery].origin
    spare, due = truck.max_distance + ROUNDING - trip.distance if truck.returns else inf, search.tasks[task.delivery]
    for place in range(trip.first_gap, trip.end_gap):
        gap, least, chosen = gaps[place], under, -1
        if gap.started > task.latest_arrival:
            break
        way_in, way_out = search.inward[job.origin, gap.before], book.distance[job.origin, gap.after]
        to_fetch, pace = way_in + way_out - gap.distance, search.progress[0].pace
        if base + seat.per_distance * to_fetch >= under or _is_out_of_reach(
            gap, job, task, way_in * pace, way_out * pace
        ):
            continue
        lead, onward = leg_seconds(book, gap.before, job.origin), leg_seconds(book, job.origin, gap.after)
        if lead > 0 and gap.leaves + lead > task.latest_arrival:
            continue
        leaves, worked = max(task.earliest_end, gap.leaves + lead + job.service), gap.worked + lead + job.service
        latest_begin = min(trip.latest_begin, task.latest_arrival - gap.worked - lead if lead > 0 else inf)
        site, added = job.origin, to_fetch - way_out
        for later in range(place, trip.end_gap):
            there = gaps[later]
            if later > place:
                passed = gaps[later - 1]
                if leaves + onward > passed.latest or there.started > due.latest_arrival:
                    break
                takes = onward + there.worked - passed.worked - passed.seconds
                latest_begin = min(latest_begin, passed.latest - worked - onward)
                leaves, worked = max(there.leaves, leaves + takes), worked + takes
                site, added, onward = there.before, to_fetch - there.distance, there.seconds
            if not _has_room(book, search, where[0], number, (later, later), HERE):
                break
            detour = added + search.inward[goal, site] + book.distance[goal, there.after]
            cost = base + seat.per_distance * detour
            if cost < least and detour < spare:
                so_far = leg_seconds(book, site, goal), leaves, worked, latest_begin
                cost += _timed(book, search, seat, truck, trip, there, task.delivery, so_far)
                if cost < least and not (listing == WITH_BLINKS and np.random.random() < BLINK):
                    least, chosen = cost, later
        under = _list(search, (where[0], where[1], place, chosen), least, under, listing)
    return under


@inlined
def _opening_cost(book: Book, search: Search, number: int, truck: int, trip: Trip) -> float:
    """Of a route of its own, but for the way through the gap."""
    job, day, home, gap = (
        book.jobs[number],
        search.tasks[number].day,
        book.trucks[truck].home,
        search.gaps[truck, trip.first_gap],
    )
    distance, by_home = book.distance, 0.0
    if job.loads_at_home:
        by_home += distance[gap.before, home] + distance[home, job.origin] - distance[gap.before, job.origin]
    if job.unloads_at_home:
        by_home += distance[job.goal, home] + distance[home, gap.after] - distance[job.goal, gap.after]
    again = search.seats[truck].second_trip * (day <= trip.day or day >= trip.next_day)
    # In front of other routes it holds those up, so an idle truck is the better.
    held_up = search.tasks[number].urgency * _USUAL_HOLD_UP * (trip.place < search.seats[truck].end)
    return float(search.seats[truck].per_distance * by_home + again + held_up - _OWN_ROUTE)


@inlined
def _imbalance_added(book: Book, search: Search, number: int, trip: Trip) -> float:
    """By the route's usual way to a stop and not by the place, or a short route would be given the worst."""
    stops = 1 + (search.tasks[number].delivery > 0)
    grown, weight = (
        1 + 0.5 * stops / (trip.stops + 1),
        book.loads[number, OUT, WEIGHT] + book.loads[number, PEAK, WEIGHT],
    )
    after = imbalance(
        search.bands, trip.distance * grown, trip.seconds * grown, trip.weight + weight, float(trip.stops + stops)
    )
    before = imbalance(search.bands, trip.distance, trip.seconds, trip.weight, float(trip.stops))
    return 0.0 if trip.is_blank else after - before


@inlined
def list_places(book: Book, search: Search, number: int, truck: int, under: float, listing: int, alone: bool) -> float:
    """Adds to `search.options` those under the limit, and returns the limit for further ones."""
    job, seat, progress, is_pair = (
        book.jobs[number],
        search.seats[truck],
        search.progress[0],
        search.tasks[number].delivery > 0,
    )
    if seat.is_frozen or not seat.trips or seat.end + 3 > search.rows.shape[1] or not may_carry(book, truck, job):
        return under
    carrier = search.tasks[number].aboard_of
    if 0 <= carrier != truck:
        return under
    for measure in range(book.loads.shape[2] * (job.legs > 0)):
        if over(book.trucks[truck], measure, book.loads[number, PEAK, measure]):
            return under
    own = seat.fixed_cost * (not seat.end) + (seat.per_distance - progress.loaded_rate) * job.distance
    for index in range(seat.trips):
        trip, base = search.trips[truck, index], own
        if carrier >= 0 and not trip.has_left:
            continue
        if trip.is_blank:
            base += _opening_cost(book, search, number, truck, trip)
        elif alone or job.is_alone or trip.first_gap == trip.end_gap:
            continue
        if progress.balances:
            base += _imbalance_added(book, search, number, trip)
        if is_pair:
            under = _pair(book, search, number, (truck, index), base, under, listing)
        elif _has_room(book, search, truck, number, (trip.first_gap, trip.end_gap - 1), ONWARD):
            under = _single(book, search, number, (truck, index), base, under, listing)
    return under
