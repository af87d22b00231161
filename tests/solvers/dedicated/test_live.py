import pytest

from schemas.parsing import parse_fleet
from solvers.backhaul_study import backhaul_study
from tests.solvers.dedicated.weeks import WEEK_HOURS, departures, hours, job, week
from tests.solvers.runs import REPEATABLE, Run, at, reasons, way

METHODS = ["classic", "best"]
THIS, NEXT = "@2027-01-11", "@2027-01-18"


def once(name, length, opens=None, closes=None):
    return job(name, length, opens, closes, weekly=False)


def request(run, order):
    return run.send("job.requested", 1, **order)


def offer(run, name, weight=10, revenue=500, **terms):
    run.send("backhaul.offered", 1, id=name, weight=weight, revenue=revenue, **{"from": "MILL", **terms})
    return {answer.order: answer.reason or answer.status for answer in run.plan.offers}


@pytest.mark.parametrize("method", METHODS)
def test_a_simple_gap_takes_a_job_and_nothing_moves(method):
    run = Run(week([once("a", 10, 10), once("b", 10, 40, 60)], method=method))
    request(run, once("new", 10, 15, 30))
    assert run.changes.notes == ["new takes a simple gap: V1 after a, leaving Tue 12 Jan 16:00"]
    assert [change.kind for change in run.changes.routes] == ["added"]


@pytest.mark.parametrize("method", METHODS)
def test_only_push_pull_places_this_job_and_it_moves_no_more_than_it_must(method):
    run = Run(week([once("a", 10, 10), once("b", 10, 24, 60), once("c", 10, 70, 90)], vehicles=1, method=method))
    request(run, once("new", 10, 22))
    assert departures(run.plan) == {"a": ("V1", 10), "new": ("V1", 22), "b": ("V1", 32), "c": ("V1", 70)}
    assert run.changes.notes == [
        "new takes a push-pull gap: V1 after a, leaving Tue 12 Jan 18:00; "
        "b leaves Wed 13 Jan 04:00 instead of Tue 12 Jan 20:00"
    ]


def test_a_job_is_pulled_forward_only_as_far_as_needed():
    run = Run(week([once("gone", 20, 2), once("a", 10, 2, 22)], vehicles=1))
    run.send("order.cancelled", 1, order="gone")
    request(run, once("new", 10, 28))
    assert departures(run.plan)["a"] == ("V1", 18)


@pytest.mark.parametrize(("method", "trucks", "changed"), [("classic", 3, 1), ("best", 2, 2)])
def test_best_moves_one_other_job_before_it_uses_another_truck(method, trucks, changed):
    run = Run(week([once("a", 10, 10), once("gone", 10, 40)], method=method))
    request(run, once("b", 10, 40))
    run.send("order.cancelled", 1, order="gone")
    assert departures(run.plan) == {"a": ("V1", 10), "b": ("V2", 40)}
    request(run, once("new", 30, 15))
    assert (run.plan.summary.vehicles, len(run.changes.routes)) == (trucks, changed)


@pytest.mark.parametrize("method", METHODS)
def test_the_standing_week_rolls_on_and_a_one_time_change_leaves_it_as_it_is(method):
    run = Run(week([job("a", 60, 10, 40), job("b", 60), job("c", 60, 100)], method=method))
    usual = {name: departures(run.plan)[name + THIS] for name in "abc"}
    run.send("vehicle.broke_down", 1, vehicle=usual["a"][0], site="HUB", until=at(60 * 50))
    assert departures(run.plan)["a" + THIS][0] != usual["a"][0]
    assert {name: departures(run.plan)[name + NEXT] for name in "abc"} == {
        name: (truck, hour + WEEK_HOURS) for name, (truck, hour) in usual.items()
    }
    run.send("clock.advanced", 60 * (2 * WEEK_HOURS + 1))
    assert {name: departures(run.plan)[f"{name}@2027-02-01"] for name in "abc"} == {
        name: (truck, hour + 3 * WEEK_HOURS) for name, (truck, hour) in usual.items()
    }


def test_free_jobs_keep_their_local_times_when_the_clocks_change():
    run = Run(week([job("a", 30), job("b", 30)], start="2027-03-01T00:00"))
    run.send("clock.advanced", 60 * 24 * 56)
    faces = {}
    for route in run.plan.routes:
        faces.setdefault(route.stops[0].load[0].order[0], []).append(route.stops[0].start.strftime("%a %H:%M %z"))
    assert all(before[:-5] == after[:-5] and before != after for before, after in faces.values())


def test_a_new_weekly_job_joins_the_standing_week_and_a_cancelled_one_leaves_it():
    run = Run(week([job("a", 60, 10)]))
    request(run, job("b", 60, 80))
    run.send("order.cancelled", 2, order="a")
    run.send("clock.advanced", 60 * (WEEK_HOURS + 1))
    assert departures(run.plan) == {"b" + NEXT: ("V1", 80 + WEEK_HOURS), "b@2027-01-25": ("V1", 80 + 2 * WEEK_HOURS)}


def test_one_occurrence_can_be_cancelled_alone():
    run = Run(week([job("a", 60, 10)]))
    run.send("order.cancelled", 1, order="a" + THIS)
    assert list(departures(run.plan)) == ["a" + NEXT]


@pytest.mark.parametrize("method", METHODS)
def test_a_trucks_week_is_dissolved_whole_or_not_at_all(method):
    run = Run(week([job("a", 20, 10), job("b", 20, 20), job("c", 20, 100)], method=method))
    truck = departures(run.plan)["b" + THIS][0]
    outcome = run.send("replan.requested", 1, scope="dissolve", vehicle=truck)
    assert (outcome.reason, run.changes.routes) == ("in the standing week, no gap on the other trucks takes b", [])
    run.send("order.changed", 2, order="a", pickup_window=hours(10, 60))
    assert run.send("replan.requested", 3, scope="dissolve", vehicle=truck).status == "applied"
    run.send("clock.advanced", 60 * (WEEK_HOURS + 1))
    assert (run.plan.summary.vehicles, run.plan.unassigned) == (1, [])


def test_a_load_stranded_on_the_way_is_fetched_and_the_trucks_backhaul_is_taken_over():
    run = Run(week([once("a", 20, 2), once("b", 10, 40)]))
    offer(run, "paper", pickup_window=hours(40, 60))
    run.send("vehicle.broke_down", 60 * 7, vehicle="V1", site="H10")
    assert [way(route) for route in run.plan.routes if route.vehicle == "V2"] == [
        ["HUB", "H10", "MILL", "HUB"],
        ["HUB", "H10", "H20", "HUB"],
    ]


@pytest.mark.parametrize("method", METHODS)
def test_several_backhauls_share_a_return_up_to_its_weight(method):
    run = Run(week([once("a", 10, 10)], rules={"max_weight": 45}, method=method))
    offer(run, "paper", 20), offer(run, "pulp", 25)
    assert offer(run, "more", 1) == {"paper": "accepted", "pulp": "accepted", "more": "no_room"}
    assert way(run.plan.routes[0]) == ["HUB", "H10", "MILL", "HUB"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("orders", "fields", "reason"),
    [
        ([], {"rules": {"max_weight": 5}}, "weight"),
        ([], {"rules": {"max_week_distance": 650}}, "limit"),
        ([], {"rules": {"max_week_minutes": 650}}, "limit"),
        ([once("next", 2, 20)], {"rules": {"cost_per_distance": 5}}, "window"),
        (
            [],
            {"travel": {"lanes": [{"from": "HUB", "to": to, "distance": 9, "both_ways": True} for to in ("H10",)]}},
            "no_road",
        ),
    ],
)
def test_a_backhaul_must_pass_the_four_checks_and_have_a_road(method, orders, fields, reason):
    run = Run(week([once("a", 10, 10), *orders], method=method, **fields))
    assert offer(run, "paper", pickup_window=hours(0, 17)) == {"paper": reason}


@pytest.mark.parametrize(("method", "riding"), [("classic", {"first"}), ("best", {"second", "third"})])
def test_best_chooses_among_provisional_offers_by_net_revenue(method, riding):
    run = Run(week([once("a", 10, 10)], rules={"max_weight": 40, "cost_per_distance": 1}, method=method))
    for name, weight, revenue in ("first", 40, 500), ("second", 20, 300), ("third", 20, 300):
        offer(run, name, weight, revenue, answer_by=at(120))
    assert {answer.order for answer in run.plan.offers if answer.routes} == riding


def test_an_offer_can_be_withdrawn_or_expire():
    run = Run(week([once("a", 10, 10)]))
    offer(run, "paper")
    run.send("order.cancelled", 1, order="paper")
    offer(run, "early", pickup_window=hours(0, 1), answer_by=at(300))
    run.send("clock.advanced", 61)
    assert [(answer.status, answer.reason) for answer in run.plan.offers] == [
        ("withdrawn", None),
        ("declined", "expired"),
    ]
    assert (way(run.plan.routes[0]), reasons(run.plan)) == (["HUB", "H10", "HUB"], {"early": "expired"})


def test_the_study_shows_what_each_further_truck_brings():
    offers = [{"id": f"o{i}", "from": "MILL", "weight": 40, "revenue": 500} for i in range(4)]
    rules = {"max_week_distance": 1270, "max_weight": 40, "cost_per_distance": 1}
    rows = backhaul_study(
        parse_fleet(week([*(job(name, 10) for name in "abcd"), *offers], rules=rules)), [], 3, REPEATABLE
    )
    assert [(row.trucks, len(row.carried), row.revenue) for row in rows] == [
        (2, 2, 1000),
        (3, 3, 1500),
        (4, 4, 2000),
        (5, 4, 2000),
    ]
    assert rows[2].net_revenue == pytest.approx(2000 - 4 * 65.94, abs=0.1)


@pytest.mark.parametrize("method", METHODS)
def test_a_backhaul_does_not_take_the_time_of_a_week_not_yet_planned(method):
    run = Run(week([job("first", 10, 0), job("last", 10, 158)], vehicles=1, method=method))
    assert offer(run, "paper", pickup_window=hours(300, 340)) != {"paper": "accepted"}
    run.send("clock.advanced", 60 * (WEEK_HOURS + 1))
    assert run.plan.unassigned == []


def test_a_job_for_a_later_week_waits_for_that_weeks_standing_jobs():
    run = Run(week([job("a", 10, 20)], vehicles=1))
    request(run, once("far", 10, 2 * WEEK_HOURS + 20, 2 * WEEK_HOURS + 40))
    assert reasons(run.plan) == {"far": "next_period"}
    run.send("clock.advanced", 60 * WEEK_HOURS)
    assert [departures(run.plan)[name][1] - 2 * WEEK_HOURS for name in ("a@2027-01-25", "far")] == [20, 30]


@pytest.mark.parametrize("method", METHODS)
def test_an_accepted_backhaul_moves_to_another_return_to_let_a_job_in(method):
    run = Run(week([once("a", 10, 10)], vehicles=1, method=method))
    offer(run, "paper")
    request(run, once("new", 10, 20))
    assert (run.plan.unassigned, departures(run.plan)["paper"]) == ([], ("V1", 20))


def test_an_offer_answered_at_once_must_pay_for_the_detour_by_itself():
    run = Run(week([once("a", 10, 10)], rules={"cost_per_distance": 1}))
    offer(run, "maybe", answer_by=at(120))
    assert offer(run, "cheap", revenue=5) == {"maybe": "provisional", "cheap": "unprofitable"}


def test_a_repaired_truck_gets_its_jobs_back():
    run = Run(week([job("a", 10, 20)]))
    usual = departures(run.plan)
    run.send("vehicle.broke_down", 1, vehicle="V1")
    run.send("vehicle.repaired", 60, vehicle="V1")
    assert departures(run.plan) == usual
