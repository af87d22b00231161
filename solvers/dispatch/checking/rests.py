"""Whether a route's rests lie where a driver can take them, and are what they are called."""

from bisect import bisect_right
from collections.abc import Iterator
from operator import itemgetter

from schemas.hours import LAWS
from schemas.plan import Route
from solvers.dispatch.checking.sheet import SLACK_SECONDS, Sheet, begins, ends


def rest_faults(sheet: Sheet, route: Route) -> Iterator[str]:
    if not route.rests:
        return
    rule = sheet.world.hours_rule(sheet.vehicles[route.vehicle])
    least = {"daily": LAWS[rule].daily_rest, "weekly": LAWS[rule].weekly_rest} if rule else {}
    # Where a leg and a stop meet. A report is a fact, even if it falls in a rest.
    seams = sorted(
        (moment.timestamp(), stop.site)
        for stop in route.stops
        if not stop.reported
        for moment in (stop.arrive, stop.depart)
    )
    last_end, leaves, is_back = float("-inf"), begins(route), ends(route)
    for rest in route.rests:
        start, end = rest.start.timestamp(), rest.end.timestamp()
        seam = bisect_right(seams, start + SLACK_SECONDS, key=itemgetter(0))
        fault = None
        if end < start:
            fault = "ends before it starts"
        elif start + SLACK_SECONDS < last_end:
            fault = "starts before the one before it ends"
        elif start + SLACK_SECONDS < leaves or end - SLACK_SECONDS > is_back:
            fault = "is not within the route"
        elif seam < len(seams) and seams[seam][0] < end - SLACK_SECONDS:
            fault = f"is partly on the road and partly at {seams[seam][1]}"
        elif end - start + SLACK_SECONDS < 60 * least.get(rest.kind, 0):
            fault = f"is called {rest.kind}, but lasts {(end - start) / 60:g} minutes of {least[rest.kind]}"
        if fault:
            yield f"has a rest from {sheet.world.calendar.text(int(start))} that {fault}"
        last_end = end
    for stop in route.stops:
        start = stop.start.timestamp()
        if sheet.resting(route, start, start + sheet.service(route, stop)) > SLACK_SECONDS:
            yield f"rests during its work at {stop.site}"
