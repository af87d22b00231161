"""What drivers say: a stop reached or completed, a delay, and their clocks. Each may come late or twice."""

from dataclasses import replace
from itertools import pairwise

from schemas.consistency import clock_faults
from schemas.events import ClockReport, Delay
from schemas.faults import shown
from solvers.dispatch.board import Board
from solvers.dispatch.clock import duration_text, seconds
from solvers.dispatch.duties import time_duty, time_onward
from solvers.dispatch.events.happening import Happening, Ignored, Rejected
from solvers.dispatch.events.reordering import Report, as_driven
from solvers.dispatch.events.reordering import reported_times as reported_times
from solvers.dispatch.logbook import fit_rests
from solvers.dispatch.model import Reading, Route, Stop, Vehicle
from solvers.dispatch.progress import stops_done
from solvers.dispatch.world import World

_SURPRISING_SECONDS = 2 * 3600


def last_known(board: Board) -> int:
    """No late event can move what a driver has since reported."""
    return max(reported_times([stop for route in board.routes() for stop in route.stops]), default=0)


def rewound(world: World, duty: list[Route], time: int) -> list[Route]:
    """Copies in which only what was done by then counts as done: what the clock assumed since is open to correction."""
    return [replace(route.copy(), done=stops_done(world, route, time)) for route in duty]


def is_at(world: World, stop: Stop, time: int) -> bool:
    return stop.arrived_at is not None or (world.fleet.progress == "estimated" and stop.arrive <= time)


def delay(happening: Happening, data: Delay) -> None:
    world, vehicle, late = happening.world, happening.vehicle(data.vehicle), seconds(data.minutes)
    if vehicle.down and vehicle.down[1] > world.now:
        raise Rejected(f"{vehicle.id} is broken down; vehicle.broke_down with `until` says when it is back")
    board = Board(world, [vehicle.id])
    board.release_holds()
    at = max(happening.at, last_known(board), vehicle.down[1] if vehicle.down else 0)
    duty = rewound(world, board.duties[vehicle.id], at)
    route = next((route for route in duty if not route.is_finished), None)
    if route and route.locked:
        stop = route.stops[route.done]
        if not route.done or is_at(world, stop, at):
            stop.depart_after = max(stop.depart + late, at)
        elif world.hours_rule(vehicle):
            stop.delay += max(late, at - stop.arrive)
        else:
            stop.arrive_after = max(stop.arrive + late, at)
    else:
        # A delay told days ahead is about today, not about a departure beyond the next rest.
        due = route.begins if route and route.begins - max(at, world.calendar.start) < world.rest else at
        vehicle.free_from = max(vehicle.free_from, due, world.calendar.start) + late
    board.force(vehicle.id, duty, as_of=at)
    board.save(happening.cause)


def read_clocks(happening: Happening, data: ClockReport) -> None:
    world, vehicle = happening.world, happening.vehicle(data.vehicle)
    for fault in clock_faults(data.clocks, world.hours_rule(vehicle), vehicle.team):
        raise Rejected(str(fault.within("data")))
    reading = Reading.of(max(happening.at, world.calendar.start), data.clocks, vehicle.team)
    if vehicle.reading and (reading.at < vehicle.reading.at or reading == vehicle.reading):
        raise Ignored(f"the clocks of {vehicle.id} are known as of {world.calendar.text(vehicle.reading.at)}")
    vehicle.reading = reading
    board = Board(world, [vehicle.id])
    # A reading can put what has been driven since it over a limit, even where it moves no stop.
    duty = [replace(r, cause=happening.cause) if r.ends > reading.at else r for r in board.duties[vehicle.id]]
    board.force(vehicle.id, duty)
    board.save(happening.cause)


def report(happening: Happening, name: str, completed: bool) -> str:
    """Returns the vehicle."""
    world, at = happening.world, happening.at
    found = next((route for route in world.state.routes for stop in route.stops if stop.id == name), None)
    if found is None or not found.vehicle:
        raise Rejected(f"{shown(name)} is not a stop of the current plan")
    happening.require_own(found.vehicle)
    if not at:
        raise Rejected("time: is required until an event has set the fleet's clock")
    board = Board(world, [found.vehicle])
    duty = [route.copy() for route in board.duties[found.vehicle]]
    position = next(i for i, route in enumerate(duty) if route.id == found.id)
    stops = [stop for each in duty for stop in each.stops]
    index = next(i for i, stop in enumerate(stops) if stop.id == name)
    _require_news(world, duty[: position + 1], stops[index], completed, at)
    news, vehicle = Report(name, completed, at), world.state.vehicles[found.vehicle]
    if contradiction := _contradiction(world, stops, index + completed, at):
        driven, first = as_driven(world, vehicle, duty, position, news, contradiction)
        board.notes.append(f"{vehicle.id} has made the stops of {found.id} in another order than planned")
        if completed and stops[index].arrived_at is not None:
            board.notes.append(f"{vehicle.id} is taken to have left {stops[index].site} unserved, and come back")
        duty[position] = driven
        _retrace(world, vehicle, duty, position, first)
    else:
        if (early := stops[index].arrive - at) > _SURPRISING_SECONDS:
            board.notes.append(f"{name} is reported {duration_text(early)} ahead of its plan; was that the stop meant?")
        _record(world, vehicle, duty, position, news)
    board.force(found.vehicle, duty, as_of=max(reported_times([stop for each in duty for stop in each.stops])))
    board.save(happening.cause)
    return found.vehicle


def _record(world: World, vehicle: Vehicle, duty: list[Route], position: int, news: Report) -> None:
    route, rule = duty[position], world.hours_rule(vehicle)
    reported = next(stop for stop in route.stops if stop.id == news.stop)
    if news.completed:
        reported.completed_at = news.at
    else:
        reported.arrived_at = news.at
        # His shift's clock runs from now, so a driver under hours of service does not wait for the planned time.
        is_held = route.pinned or route.held_until or news.at < world.calendar.start
        if reported is route.stops[0] and rule and not is_held:
            reported.start = min(reported.start, news.at)
    _correct_estimates(world, duty, position, reported)
    for each in duty:
        each.done = stops_done(world, each, 0)
        each.locked = max(each.locked, each.done, each is route)
        if rule:
            reached = [stop for i, stop in enumerate(each.stops) if i < each.done or stop.arrived_at is not None]
            for before, stop in pairwise(reached):
                fit_rests(world, rule, before, stop)


def _retrace(world: World, vehicle: Vehicle, duty: list[Route], position: int, first: int) -> None:
    """Plans a route's times and rests anew from that stop on, and takes its reports again in turn."""
    route, reports = duty[position], list[Report]()
    for stop in route.stops[first:]:
        times = (False, stop.arrived_at), (True, stop.completed_at)
        reports += [Report(stop.id, completed, at) for completed, at in times if at is not None]
        stop.arrived_at = stop.completed_at = None
        stop.implied, stop.road_rests, stop.dock_rests = False, (), ()
    left, ahead = route.stops[first - 1 : first + 1]
    ahead.arrive = left.depart + world.roads.drive((left.site, ahead.site)).seconds
    route.done, route.locked, known = first, len(route.stops), left.depart
    time_onward(world, route, first)
    for news in reports:
        duty[: position + 1] = so_far = time_duty(world, vehicle, duty[: position + 1], known)
        # Reports on later routes imply that all of this one is done, so they count only at the end.
        _record(world, vehicle, duty if news is reports[-1] else so_far, position, news)
        known = news.at


def _require_news(world: World, up_to: list[Route], stop: Stop, completed: bool, at: int) -> None:
    route, when = up_to[-1], world.calendar.text
    known = stop.completed_at if completed else stop.arrived_at
    if known is not None:
        raise Ignored(f"{stop.id} was already reported {'completed' if completed else 'reached'} at {when(known)}")
    if route.broken_down and (stop is route.stops[-1] or at > route.ends):
        raise Rejected(f"{route.id} ended with a breakdown at {when(route.ends)}")
    for earlier in up_to[:-1]:
        if not earlier.locked or (earlier.begins >= at and not earlier.stops[0].is_reported):
            raise Rejected(f"{earlier.id} comes before {route.id}, and has not begun")
        if earlier.broken_down and at < earlier.ends:
            raise Rejected(f"{when(at)} is before the breakdown at {when(earlier.ends)}")
    down = world.state.vehicles[route.vehicle].down
    if down and at < down[1] and route.begins >= down[1]:
        raise Rejected(f"{route.vehicle} is down until {when(down[1])}; send vehicle.repaired first")
    if down and route.begins < down[0] < at and not world.state.vehicles[route.vehicle].halt:
        raise Rejected(f"{route.vehicle} broke down at {when(down[0])}, and {route.id} had ended by then")


def _contradiction(world: World, stops: list[Stop], place: int, at: int) -> str | None:
    """Why a report at that place among the stops does not fit their planned order."""
    before, after, when = reported_times(stops[:place]), reported_times(stops[place:]), world.calendar.text
    if before and at < max(before):
        return f"{when(at)} is before {when(max(before))}, which was reported for an earlier step"
    if after and at > min(after):
        return f"{when(at)} is after {when(min(after))}, which was reported for a later step"
    return None


def _correct_estimates(world: World, duty: list[Route], position: int, reported: Stop) -> None:
    """Estimates after the report follow from it, and all are then moved back as far as later facts require."""
    route = duty[position]
    stops = [stop for each in duty for stop in each.stops]
    before = [(stop.arrive, stop.start, stop.depart) for stop in stops]
    breakdowns = {id(each.stops[-1]): each.ends for each in duty if each.broken_down}
    last_fact = max(i for i, stop in enumerate(stops) if stop.is_reported or id(stop) in breakdowns)
    reported.arrive_after = reported.depart_after = 0
    time_onward(world, route, next(i for i, stop in enumerate(route.stops) if stop is reported))
    for earlier, later in pairwise(duty[position:]):
        if later.stops[0].arrived_at is None and later.stops[0].arrive < earlier.ends and later.locked:
            later.stops[0].arrive = earlier.ends
            time_onward(world, later, 0)
    for i in range(last_fact, -1, -1):
        stop = stops[i]
        stop.depart = breakdowns.get(id(stop), stop.depart)
        if i < last_fact:
            stop.depart = min(stop.depart, stops[i + 1].arrive)
        stop.implied = stop.completed_at is None and i < last_fact and (stop.implied or id(stop) not in breakdowns)
        if before[i] != (stop.arrive, stop.start, stop.depart) and stop.start + world.service(stop) > stop.depart:
            service = 0 if id(stop) in breakdowns else world.service(stop)
            floor = max([0, *reported_times(stops[:i]), stop.arrived_at or 0])
            stop.start = min(stop.start, max(floor, stop.depart - service))
        stop.arrive = min(stop.arrive, stop.start)
