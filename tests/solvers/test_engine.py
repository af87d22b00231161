from schemas.events import LoggedEvent
from schemas.parsing import parse_event, parse_fleet
from solvers import engine
from solvers.dispatch.events import fold
from solvers.linehaul.kim import Kim
from solvers.registry import mode_named
from tests.solvers.runs import REPEATABLE, Run, at, fleet_document, reasons

OUT = [{"id": "out", "to": "A"}]
JOB = {"id": "e1", "type": "job.requested", "time": at(10), "data": {"id": "new", "to": "B"}}


class Reckless(Kim):
    def repair(self, board, loads, budget):
        super().repair(board, loads, budget)
        board.routes()[-1].stops[0].empties = 7


class Crashing(Kim):
    def repair(self, board, loads, budget):
        raise ZeroDivisionError


def advanced(run, *documents):
    logged = [LoggedEvent(i, parse_event(document, run.fleet.zone)) for i, document in enumerate(documents, 1)]
    return engine.advance(run.fleet, run.step.snapshot, logged, None, REPEATABLE)


def test_a_plan_that_fails_the_check_gives_way_to_the_published_method(monkeypatch):
    run = Run(fleet_document(OUT))
    monkeypatch.setitem(mode_named("linehaul").planners, "best", Reckless())
    step = advanced(run, JOB)
    assert (step.plan.method, step.changes.assigned) == ("classic", ["new"])
    assert "pulls 8 trailers" in step.warnings[0]


def test_when_every_planner_fails_the_old_routes_stand_and_the_new_work_is_listed(monkeypatch):
    run = Run(fleet_document(OUT))
    for method in "best", "classic":
        monkeypatch.setitem(mode_named("linehaul").planners, method, Crashing())
    step = advanced(run, JOB)
    assert (step.changes.routes, reasons(step.plan), step.outcomes[1].status) == ([], {"new": "not_planned"}, "applied")


def test_an_event_that_breaks_the_fold_is_rejected_alone(monkeypatch):
    run = Run(fleet_document(OUT))
    monkeypatch.setattr(fold.reports, "delay", lambda *_: 1 / 0)
    step = advanced(run, {"id": "e0", "type": "vehicle.delayed", "data": {"vehicle": "V1", "minutes": 5}}, JOB)
    assert ([outcome.status for outcome in step.outcomes.values()], step.changes.assigned) == (
        ["rejected", "applied"],
        ["new"],
    )


def test_replay_passes_over_a_duplicate():
    fleet = parse_fleet(fleet_document(OUT))
    *_, last = engine.replay(fleet, [parse_event(JOB, fleet.zone)] * 2, REPEATABLE)
    assert (last.outcomes[2].reason, last.changes.routes) == ("a duplicate of event 1", [])
