from datetime import timedelta

from schemas.parsing import parse_fleet
from solvers import engine
from tests.solvers.runs import REPEATABLE, START, Run, fleet_document, loaded, reasons, times, window

DAY = 24 * 60


def test_finished_routes_leave_the_plan_and_the_rest_carries_over():
    orders = [
        {"id": "done", "to": "A", "delivery_window": window(None, 100)},
        {"id": "under-way", "to": "C", "pickup_window": window(DAY - 60, DAY - 60)},
        {"id": "heavy", "to": "B", "weight": 9},
    ]
    run = Run(fleet_document(orders, rules={"max_weight": 5}))
    run.send("clock.advanced", DAY + 1)
    assert ([route.id for route in run.step.archived], [route.id for route in run.plan.routes]) == (["R1"], ["R2"])
    assert (reasons(run.plan), run.changes.vehicles) == ({"heavy": "weight"}, [])
    assert run.send("job.requested", DAY + 2, id="done", to="D").status == "applied", (
        "an id is free once it is archived"
    )
    assert run.carriers("done")[0].id == "R3"


def test_a_shift_runs_on_across_the_end_of_a_period():
    rules = {"period_minutes": 130, "max_shift_driving_minutes": 200, "rest_minutes": 500}
    run = Run(fleet_document([{"id": "first", "to": "A"}], vehicles=1, rules=rules))
    run.send("job.requested", 135, id="second", to="A")
    assert [times(route)[0] for route in run.plan.routes] == [620]


def test_a_wall_clock_fleet_asks_to_be_woken_when_its_night_ends():
    fleet = parse_fleet(fleet_document([{"id": "out", "to": "A"}], clock="wall"))
    first = engine.first_plan(fleet, START + timedelta(minutes=30), REPEATABLE)
    assert (times(first.plan.routes[0])[0], first.wake_at) == (30, START + timedelta(days=1))
    second = engine.advance(fleet, first.snapshot, [], first.wake_at, REPEATABLE)
    assert (second.plan.routes, len(second.archived), second.wake_at) == ([], 1, START + timedelta(days=2))


def test_weekly_orders_keep_their_local_time_when_the_clocks_change():
    order = {"id": "J1", "to": "A", "repeat": "weekly", "pickup_window": ["2027-03-08T09:00:00", "2027-03-08T09:00:00"]}
    run = Run(fleet_document([order], start="2027-03-07T00:00:00"))
    assert [(*loaded(route), route.stops[0].start.isoformat()) for route in run.plan.routes] == [
        ("J1@2027-03-07", "2027-03-08T09:00:00-06:00"),
        ("J1@2027-03-14", "2027-03-15T09:00:00-05:00"),
    ]


def test_the_next_nights_first_event_may_use_an_id_of_the_last():
    run = Run(fleet_document([{"id": "out", "to": "A"}]))
    assert run.send("job.requested", DAY + 1, id="out", to="B").status == "applied"
    assert ([route.id for route in run.step.archived], run.changes.assigned) == (["R1"], ["out"])
