"""What must hold from each plan to the next, and a run that asserts all of it."""

from collections import Counter
from datetime import timedelta

from solvers import engine
from solvers.dispatch import ranking, replanning, state
from solvers.dispatch.world import World
from tests.solvers.runs import Run, loaded, way

CORRECTS_ESTIMATES = {"stop.arrived", "stop.completed", "vehicle.delayed", "vehicle.broke_down", "vehicle.repaired"}
TAKES_NOTHING_AWAY = {"pickup.requested", "replan.requested", "site.added", "vehicle.added", "backhaul.offered"}


def facts(stop):
    return stop.id, stop.site, stop.arrive, stop.start, stop.depart, stop.load, stop.unload, stop.empties


def assert_the_past_stands(before, after, now, estimates, corrected):
    for name in before.keys() | after.keys():
        old, new = before.get(name), after.get(name)
        if (old or new).vehicle in corrected or (new or old).vehicle in corrected:
            continue
        done = [stop for stop in old.stops if stop.state == "done" or (estimates and stop.depart < now)] if old else []
        assert [facts(stop) for stop in (new.stops if new else []) if stop.state == "done"] == list(map(facts, done))
        if old and new and estimates:
            assert [(r.start, r.end) for r in old.rests if r.end < now] == [
                (r.start, r.end) for r in new.rests if r.end < now
            ]
        if done:
            assert (new.vehicle, way(new)[: len(done) + 1]) == (old.vehicle, way(old)[: len(done) + 1])


def assert_promises_stand(before, after, run):
    yielding = {offer.order for offer in before.offers if offer.status != "accepted"}
    was, still = (sum(map(loaded, routes), Counter()) for routes in (before.routes, after.values()))
    outranked = {entry.order for entry in run.plan.unassigned if entry.reason in ("priority", "outsourced")}
    assert (was - still).keys() <= yielding | outranked
    for old in before.routes:
        if old.pinned:
            assert list(map(facts, after[old.id].stops)) == list(map(facts, old.stops))


def assert_only_changed_drivers_are_told(before, after, run, events):
    def feed(routes, vehicle):
        own = (route for route in routes if route.vehicle == vehicle)
        return {route.id: [(*facts(stop), stop.reported) for stop in route.stops] + route.rests for route in own}

    changed = {name for name in run.step.vehicles if feed(before.routes, name) != feed(after.values(), name)}
    rebriefed = {event["data"].get("order") for event in events if event["data"].keys() & {"notes", "via"}}
    orders = {name for route in after.values() for name in loaded(route) if {name, name.partition("@")[0]} & rebriefed}
    readers = {route.vehicle for route in after.values() if orders & loaded(route).keys()}
    assert changed <= set(run.changes.vehicles) <= changed | readers


def board_of(run, step):
    return replanning.open_board(World(run.fleet, engine.mode_named(run.fleet.mode), state.load(step.snapshot)))


def planner_of(run):
    return engine.mode_named(run.fleet.mode).planners[run.fleet.method]


def work(route):
    return [(stop.site, stop.load, stop.unload) for stop in route.stops]


def timed_work(route):
    return work(route), [stop.start for stop in route.stops]


def has_left(route, now):
    return route.stops[0].state == "done" or route.stops[0].reported or route.stops[0].start < now


def assert_no_worse(run, old, new):
    assert ranking.compare(board_of(run, old), board_of(run, new), planner_of(run)) >= 0


def assert_firm_routes_stand(before, after, minutes):
    def firm(plan):
        until = before.as_of + timedelta(minutes=minutes)
        soon = (r for r in plan.routes if r.stops[0].state == "planned" and r.stops[0].depart < until)
        return {route.id: (route.vehicle, loaded(route)) for route in soon}

    if minutes and before.as_of:
        was, now = ({route.id: (route.vehicle, loaded(route)) for route in plan.routes} for plan in (before, after))
        assert firm(before).items() <= now.items(), "a firm route has changed"
        assert firm(after).items() <= was.items(), "a route that leaves soon has been given work"


def assert_routes_move_for_a_gain(run, old, new):
    """Trucks that exchange work form a group. One in which a route only changes its truck must gain."""
    boards = board_of(run, old), board_of(run, new)
    was, now = ([route for route in step.plan.routes if route.stops[-1].state != "done"] for step in (old, new))
    gone, come = (
        [one for one in these if not any((one.vehicle, work(one)) == (r.vehicle, work(r)) for r in those)]
        for these, those in ((was, now), (now, was))
    )
    pairs = [(a, b) for a in gone for b in come if loaded(a) & loaded(b)]
    for one, other in pairs:
        if timed_work(one) == timed_work(other):
            group = {one.vehicle, other.vehicle}
            for a, b in pairs * len(pairs):
                group |= {a.vehicle, b.vehicle} if group & {a.vehicle, b.vehicle} else set()
            without = boards[1].copy()
            without.duties |= {name: boards[0].duties.get(name, []) for name in group}
            without.allowances = boards[0].allowances | boards[1].allowances
            assert ranking.compare(without, boards[1], planner_of(run)) > 0, f"{one.id} has moved for nothing"


def assert_notice_is_given(before, after, minutes, corrected):
    """A truck at home leaves no sooner than the notice, or than its driver was already told."""
    now = after.as_of
    for route in after.routes if minutes and now else ():
        own = [old for old in before.routes if old.vehicle == route.vehicle]
        is_out = any(old.stops[0].start < now < old.stops[-1].depart for old in own)
        if not (is_out or route.vehicle in corrected or has_left(route, now)):
            told = [old.stops[0].start for old in own if old.stops[0].start >= now]
            assert route.stops[0].start >= min([now + timedelta(minutes=minutes), *told]), f"{route.id} has no notice"


def assert_holds_miss_nothing(run):
    """No rule is broken by more than it would be if every truck went as soon as it could."""
    held = World(run.fleet, engine.mode_named(run.fleet.mode), state.load(run.step.snapshot))
    early = Counter()
    for breach in board_of(run, run.step).breaches():
        early[breach.key] = max(early[breach.key], breach.amount)
    for key, amount in replanning.Board(held).allowances.items():
        assert amount <= early[key], f"a hold breaks {key}"


def assert_times_stand(before, after, violations, concerned):
    """Of trucks whose work is the same, which no event has concerned, and which have not become less late."""
    for name in {route.vehicle for route in before.routes} - concerned:
        old, new = ([route for route in routes if route.vehicle == name] for routes in (before.routes, after.values()))
        old, new = (sorted(routes, key=lambda route: route.id) for routes in (old, new))
        was, now = (
            sum(v.amount for v in each if v.route in {r.id for r in old}) for each in (before.violations, violations)
        )
        if now >= was and [(r.id, work(r)) for r in old] == [(r.id, work(r)) for r in new]:
            assert [[facts(stop)[2:5] for stop in r.stops] for r in old] == [
                [facts(stop)[2:5] for stop in r.stops] for r in new
            ], f"the times of {name} have moved"


def concerned_by(events, before, after):
    """The vehicles that the events name, or whose stops, routes or orders they name."""
    named = {event["data"].get(field) for event in events for field in ("vehicle", "stop", "route", "order")}
    routes = [*before.routes, *after.values()]
    # The time of a handover follows the truck that brings the load.
    left = {move.order for route in routes for move in route.stops[-1].unload}
    named |= left & {move.order for route in routes for move in route.stops[0].load}
    named |= {move.order for route in routes if route.broken_down for move in route.stops[-1].unload}
    return named | {
        route.vehicle
        for route in routes
        if named & {route.id, *(stop.id for stop in route.stops), *loaded(route)}
        or named & {name.partition("@")[0] for name in loaded(route)}
    }


class GuardedRun(Run):
    def burst(self, documents, only_vehicle=None):
        before, rules = self.plan, self.fleet.rules
        super().burst(documents, only_vehicle)
        after = {route.id: route for route in [*self.plan.routes, *self.step.archived]}
        kinds = {event["type"] for event in documents}
        owners = {stop.id: route.vehicle for route in before.routes for stop in route.stops}
        reports = [event["data"] for event in documents if event["type"] in CORRECTS_ESTIMATES]
        corrected = reporting = {data.get("vehicle") or owners.get(data["stop"]) for data in reports}
        # Correcting a breakdown also corrects what others were assumed to have fetched from it.
        if corrected & {route.vehicle for route in before.routes if route.broken_down} or None in corrected:
            corrected = set(self.step.vehicles)
        if len(documents) == 1 or kinds <= TAKES_NOTHING_AWAY:
            earlier = {route.id: route for route in before.routes}
            assert_the_past_stands(earlier, after, self.plan.as_of, self.fleet.progress == "estimated", corrected)
        if kinds <= TAKES_NOTHING_AWAY:
            assert_promises_stand(before, after, self)
        if len(documents) == 1:
            stops = {event["data"]["stop"] for event in documents if "stop" in event["data"]}
            assert_notice_is_given(before, self.plan, rules.notice_minutes, reporting if stops else ())
            if rules.departure == "late" and corrected == reporting:
                assert_times_stand(before, after, self.plan.violations, concerned_by(documents, before, after))
        assert_only_changed_drivers_are_told(before, after, self, documents)
        assert (self.plan.version, self.plan.through) == (before.version + 1, len(self.events))

    def improve(self):
        return self._unasked(super().improve)

    def carry(self):
        return self._unasked(super().carry)

    def _unasked(self, improve):
        old, before, rules = self.step, self.plan, self.fleet.rules
        step = improve()
        after = {route.id: route for route in self.plan.routes}
        assert_the_past_stands({route.id: route for route in before.routes}, after, before.as_of, False, set())
        assert_promises_stand(before, after, self)
        if step:
            assert_no_worse(self, old, step)
            assert_firm_routes_stand(before, self.plan, rules.firm_minutes)
            assert_routes_move_for_a_gain(self, old, step)
            assert_notice_is_given(before, self.plan, rules.notice_minutes, ())
        return step

    def _take(self, step):
        super()._take(step)
        for route in self.plan.routes:
            ahead = {move.order for stop in route.stops if stop.state == "planned" for move in stop.load}
            assert {self.plan.held_orders.get(order, route.vehicle) for order in ahead} <= {route.vehicle}
        assert all(entry.reason != "not_planned" for entry in self.plan.unassigned)
        if self.fleet.rules.departure == "late":
            assert_holds_miss_nothing(self)
