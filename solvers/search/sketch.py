"""A row's cost, and figures that rule out at a glance what cannot be legal. The rule-book has the last word."""

from math import inf

from solvers.compiled import inlined, inner
from solvers.rules.cargo import over
from solvers.rules.opening import latest_end, on_duty_from
from solvers.rules.resting import least_time
from solvers.rules.tables import HOME, IN, OUT, PEAK, Book, Ints, Table, Truck
from solvers.rules.tables import WEIGHT as WEIGHT_MEASURE
from solvers.search.tables import (
    DISTANCE,
    HERE,
    KEPT,
    MINUTES,
    ONWARD,
    SO_FAR,
    STOPS,
    WEIGHT,
    Gap,
    Search,
    Seat,
    Task,
    Trip,
)

ROUNDING = 1e-6
_LAST_DAY = 10**9


@inlined
def leg_seconds(book: Book, before: int, after: int) -> float:
    """Two jobs at one site share a stop, and so take the site's service once."""
    return float(book.seconds[before, after] if before != after else -book.docks[after].service)


@inlined
def earliest(book: Book, search: Search, bank: int, job: int) -> float:
    """When the rule-book has the job over; zero where it shares its last stop."""
    first, time = job * book.walk[0].most_duties, inf if search.counts[bank, job] else 0.0
    for index in range(first, first + search.counts[bank, job]):
        time = min(time, search.kept[bank, index].time)
    return time


@inlined
def time_cost(search: Search, task: Task, ends: float) -> float:
    return float(
        task.urgency * (ends - task.earliest_end) + search.progress[0].late_rate * max(0.0, ends - task.on_time_until)
    )


@inlined
def _change_cost(seat: Seat, row: Ints) -> float:
    key = 0
    for place in range(seat.end * (seat.change_cost > 0)):
        key = (key * 1_000_003 + row[place] + 1) & (2**40 - 1)
    seat.given_key = key if seat.given_key < 0 else seat.given_key
    return float(seat.change_cost * (key != seat.given_key))


@inlined
def imbalance(bands: Table, distance: float, seconds: float, weight: float, stops: float) -> float:
    charge = 0.0
    for figure, value in ((DISTANCE, distance), (MINUTES, seconds / 60), (WEIGHT, weight), (STOPS, stops)):
        charge += bands[figure].charge * max(0.0, bands[figure].low - value, value - bands[figure].high)
    return charge


@inlined
def _note_loads(book: Book, search: Search, number: int, first: int, end: int) -> bool:
    loads, aboard, row, fits = book.loads, search.aboard[number], search.rows[number], True
    for measure in range(aboard.shape[2]):
        load = 0.0
        for place in range(first, end):
            load += loads[row[place], OUT, measure]
        most = load
        for place in range(first, end + 1):
            most = aboard[place, SO_FAR, measure] = max(most, load)
            aboard[place, HERE, measure] = load
            load += loads[row[place], IN, measure] - loads[row[place], OUT, measure]
        fits, most = fits and not over(book.trucks[number], measure, most), 0.0
        for place in range(end, first - 1, -1):
            most = aboard[place, ONWARD, measure] = max(most, aboard[place, HERE, measure])
    return fits


@inlined
def _forward(book: Book, search: Search, number: int, trip: Trip, site: int, time: float) -> tuple[int, float]:
    """Sketches the route that begins at `trip.place`. Returns the place of its end, and what its jobs cost."""
    truck, row, gaps, jobs, tasks = (
        book.trucks[number],
        search.rows[number],
        search.gaps[number],
        book.jobs,
        search.tasks,
    )
    first = end = trip.place
    loads = unloads = False
    loading = unloading = opens = last_opening = cost = weight = 0.0
    trip.latest_begin, trip.unloading_closes, trip.day = inf, inf, 0
    while row[end] != HOME:
        job, end = jobs[row[end]], end + 1
        last_opening = max(last_opening, job.last_opening)
        if job.loads_at_home:
            loads, loading, opens = True, loading + job.loading, max(opens, job.loading_opens)
            trip.latest_begin = min(trip.latest_begin, job.loading_closes)
        if job.unloads_at_home:
            unloads, unloading = True, unloading + job.unloading
            trip.unloading_closes = min(trip.unloading_closes, job.unloading_closes)
    trip.has_left, trip.loads_at_home, service = jobs[row[first]].has_left, loads, book.docks[truck.home].service
    distance, worked, legs, stops = 0.0, 0.0, 0, 0
    if loads:
        distance, worked = book.distance[site, truck.home], book.seconds[site, truck.home]
        time, trip.latest_begin = max(time, opens - worked), trip.latest_begin - worked
        site, worked, legs = truck.home, worked + loading + service, int(site != truck.home)
    if truck.first_off < truck.end_off and not jobs[row[first]].is_forgiven:
        time = on_duty_from(book.closed, truck, time, 0.0, last_opening)
    trip.begins = started = tasks[row[first]].latest_arrival if trip.has_left else time
    time, handled, is_careful = started + worked, 0.0, search.progress[0].is_careful and truck.is_timed
    for place in range(first, end):
        job, task, gap = jobs[row[place]], tasks[row[place]], gaps[place]
        gap.before, gap.after, gap.started, gap.leaves, gap.worked = site, job.origin, started, time, worked
        gap.distance, gap.seconds = book.distance[site, job.origin], leg_seconds(book, site, job.origin)
        takes = least_time(truck, gap.seconds + job.driving) + job.service
        if job.has_left:
            gap.seconds, takes = 0.0, task.earliest_end - time
        time = max(time + takes, task.earliest_end)
        worked += takes if job.has_left else gap.seconds + job.driving + job.service
        if is_careful:
            time = max(time, earliest(book, search, KEPT, row[place]))
        is_shared = site == job.goal and not job.legs
        handled = task.handling + handled * is_shared
        started = (time - handled - book.docks[job.goal].service) * (not job.has_left)
        distance, legs = distance + gap.distance + job.distance, legs + job.legs + (site != job.origin)
        cost += time_cost(search, task, time) - search.progress[0].loaded_rate * job.distance
        weight += book.loads[row[place], OUT, WEIGHT_MEASURE] + book.loads[row[place], PEAK, WEIGHT_MEASURE]
        site, stops, trip.day = job.goal, stops + (not is_shared), max(trip.day, task.day)
        search.truck_of[row[place]] = number
    gap, goes_home = gaps[end], truck.returns or unloads
    gap.before, gap.after = site, truck.home if goes_home else len(book.docks) - 1
    gap.started, gap.leaves, gap.worked = started, time, worked
    gap.distance, gap.seconds = book.distance[site, gap.after], book.seconds[site, gap.after]
    trip.unloading = unloading + service * unloads
    trip.distance, trip.legs = distance + gap.distance, legs + (goes_home and site != truck.home)
    trip.work = worked + gap.seconds + trip.unloading
    trip.ends = time + least_time(truck, gap.seconds) + trip.unloading
    trip.weight, trip.stops = weight, stops
    return end, cost


@inlined
def _backward(book: Book, truck: Truck, tasks: Table, row: Ints, gaps: Table, trip: Trip, latest: float) -> None:
    """`latest` is for the arrival after its last gap."""
    gaps[trip.end_gap - 1].latest = latest
    for place in range(trip.end_gap - 2, trip.place - 1, -1):
        job, gap, closes = book.jobs[row[place]], gaps[place], tasks[row[place]].latest_arrival
        if gap.before == gap.after:
            closes += max(0.0, gap.leaves + gap.seconds - gap.started)
        latest -= least_time(truck, job.driving + gaps[place + 1].seconds) + job.service
        latest = gap.latest = closes if job.has_left else min(latest, closes)
    trip.latest_begin = min(trip.latest_begin, latest - gaps[trip.place].seconds - gaps[trip.place].worked)
    trip.seconds = max(trip.work, trip.ends - trip.latest_begin)


@inlined
def _blank(book: Book, truck: Truck, trip: Trip, gap: Gap, site: int, time: float) -> None:
    trip.is_blank, trip.has_left, trip.loads_at_home, trip.legs, trip.stops = True, False, False, 0, 0
    trip.distance = trip.work = trip.seconds = trip.weight = trip.unloading = 0.0
    trip.begins = trip.ends = gap.started = gap.leaves = time
    trip.latest_begin = trip.unloading_closes = inf
    gap.before, gap.after = site, truck.home if truck.returns else len(book.docks) - 1
    gap.distance = gap.seconds = gap.worked = 0.0


@inlined
def _note_idle(search: Search, number: int) -> None:
    seat = search.seats[number]
    seat.is_idle = not seat.end
    if seat.is_idle and not 0 <= search.idle[seat.kind] < number:
        search.idle[seat.kind] = number
    elif not seat.is_idle and search.idle[seat.kind] == number:
        search.idle[seat.kind] = -1
        for other in range(number + 1, len(search.seats)):
            if search.seats[other].is_idle and search.seats[other].kind == seat.kind:
                search.idle[seat.kind] = other
                break


@inner
def sketch(book: Book, search: Search, number: int) -> bool:
    """False if the row cannot be legal."""
    seat, truck, row, progress = search.seats[number], book.trucks[number], search.rows[number], search.progress[0]
    trips, gaps, routes, nowhere = search.trips[number], search.gaps[number], 0, len(book.docks) - 1
    for place in range(seat.end * seat.may_open):
        routes += row[place] == HOME
    may_open = seat.may_open and routes < seat.most_routes
    count, first, blank, site, day, fits = 0, 0, seat.end, truck.site, seat.last_day, True
    again = 0
    time, cost, running = max(book.starts[number].time, truck.ready), 0.0, seat.fixed_cost * (seat.end > 0)
    while True:
        if may_open and first >= seat.fixed:
            trip, count, blank = trips[count], count + 1, blank + 1
            trip.place, trip.first_gap, trip.end_gap, trip.day = first, blank - 1, blank, day
            _blank(book, truck, trip, gaps[blank - 1], site, time)
            for measure in range(search.aboard.shape[3]):
                for kind in (HERE, SO_FAR, ONWARD):
                    search.aboard[number, blank - 1, kind, measure] = 0.0
        if first == seat.end:
            break
        trip, count = trips[count], count + 1
        trip.place, trip.is_blank = first, False
        end, added = _forward(book, search, number, trip, site, time)
        trip.first_gap, trip.end_gap = end + 1 if book.jobs[row[first]].is_alone else max(first, seat.fixed), end + 1
        fits = _note_loads(book, search, number, first, end) and fits and trip.distance <= truck.max_distance + ROUNDING
        cost, again = cost + added, again + (trip.day <= day and seat.second_trip > 0)
        running, day = running + seat.per_distance * trip.distance, max(day, trip.day)
        first, site = end + 1, gaps[end].before if gaps[end].after == nowhere else truck.home
        time = trip.ends + truck.turnaround
    ends_by, onward, onward_by, day = truck.ends_by, nowhere, inf, _LAST_DAY
    for index in range(count - 1, -1, -1):
        trip = trips[index]
        gap, latest = gaps[trip.end_gap - 1], min(ends_by - trip.unloading, trip.unloading_closes)
        if gap.after == nowhere and onward != nowhere:
            # A truck that stays out goes on from here to its next route.
            gap.after, gap.distance, latest = onward, book.distance[gap.before, onward], onward_by
            gap.seconds = book.seconds[gap.before, onward]
        if trip.is_blank:
            gap.latest, trip.next_day = latest, day
            continue
        for _ in range(2):
            _backward(book, truck, search.tasks, row, gaps, trip, latest)
            if truck.first_off == truck.end_off or book.jobs[row[trip.place]].is_forgiven:
                break
            latest = min(latest, latest_end(book.closed, truck, trip.latest_begin) - trip.unloading)
        fits = fits and trip.begins <= trip.latest_begin + ROUNDING and trip.seconds <= seat.longest_route
        cost += seat.per_second * (trip.work if truck.has_hours else trip.seconds)
        if progress.balances:
            cost += imbalance(search.bands, trip.distance, trip.seconds, trip.weight, float(trip.stops))
        ends_by, day, opening = min(ends_by, trip.latest_begin - truck.turnaround), trip.day, gaps[trip.place]
        onward = truck.home if trip.loads_at_home else opening.after
        onward_by = opening.latest - truck.turnaround
    cost, seat.second_trips = cost + again * seat.second_trip + _change_cost(seat, row), again
    progress.cost += cost + running - seat.cost
    seat.trips, seat.cost, seat.running_cost = count, cost + running, running
    if seat.kind >= 0 and seat.is_idle != (not seat.end):
        _note_idle(search, number)
    return fits
