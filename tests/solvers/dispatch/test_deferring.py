import pytest

from tests.solvers.runs import PLACES, Run, fleet_document, reasons, times, way, window

DAY, WEEK = 24 * 60, 7 * 24 * 60
METHODS = ["best", "classic"]


def by_period(method="best", far=300, rules=None, **fields):
    rules = {"period_minutes": 240, **(rules or {})}
    places = {"HUB": (0, 0), "Z": (far, 0)}
    return fleet_document(vehicles=1, rules=rules, places=places, mode="truckload", method=method, **fields)


@pytest.mark.parametrize("method", METHODS)
def test_a_load_that_would_be_late_does_not_wait_for_the_period(method):
    run = Run(by_period(method))
    run.send("job.requested", 10, id="t", to="Z", delivery_window=window(None, 510))
    run.send("clock.advanced", 240)
    assert (reasons(run.plan), times(run.route("R1")), run.plan.summary.distance) == ({}, [10, 310, 610], 600)


@pytest.mark.parametrize(
    ("far", "closes", "terms", "waits"),
    [
        (300, 560, {}, True),
        (300, 550, {}, False),
        (300, 560, {"service": 10}, False),
        (300, 560, {"rules": {"notice_minutes": 30}}, False),
        (700, 1500, {}, True),
        (700, 1500, {"rules": {"hours_of_service": "us-70-8"}}, False),
        (700, 1700, {"rules": {"hours_of_service": "us-70-8"}}, True),
    ],
)
def test_waiting_allows_for_service_notice_rests_and_a_margin(far, closes, terms, waits):
    run = Run(by_period(far=far, **terms))
    run.send("job.requested", 10, id="t", to="Z", delivery_window=window(None, closes))
    assert reasons(run.plan) == ({"t": "next_period"} if waits else {})
    run.send("clock.advanced", 240)
    assert (reasons(run.plan), run.plan.violations) == ({}, [])


def test_a_load_does_not_wait_if_its_site_would_have_closed():
    document = by_period()
    document["sites"][1]["hours"] = "Mo-Su 00:00-03:00"
    run = Run(document)
    run.send("job.requested", 10, id="t", to="Z", delivery_window=window(None, 1000))
    assert reasons(run.plan) == {}


@pytest.mark.parametrize("closes", [400, 510])
def test_a_tightened_window_ends_the_wait(closes):
    run = Run(by_period())
    run.send("job.requested", 10, id="t", to="Z")
    assert reasons(run.plan) == {"t": "next_period"}
    run.send("order.changed", 20, order="t", delivery_window=window(None, closes))
    assert (reasons(run.plan), times(run.route("R1"))[0]) == ({}, 20)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("terms", [None, {"pickup_window": window(200, None)}, {"delivery_window": window(1000, 1050)}])
def test_an_early_delivery_tomorrow_leaves_that_morning(method, terms):
    today = [{"id": "today", "to": "C", **terms}] if terms else []
    run = Run(fleet_document(today, vehicles=1, mode="local", method=method))
    run.send("job.requested", 120, id="t", to="A", delivery_window=window(DAY, DAY + 45))
    run.send("replan.requested", 121, scope="full")
    (route,) = run.carriers("t")
    assert (way(route), times(route)) == (["HUB", "A", "HUB"], [DAY - 60, DAY, DAY + 60])
    run.send("clock.advanced", DAY)
    assert (reasons(run.plan), run.plan.violations) == ({}, [])


@pytest.mark.parametrize("method", METHODS)
def test_todays_work_does_not_wait_for_tomorrows_early_route(method):
    run = Run(fleet_document(vehicles=1, mode="local", method=method))
    run.send("job.requested", 120, id="t", to="A", delivery_window=window(DAY, DAY + 45))
    run.send("job.requested", 130, id="today", to="C")
    assert [times(run.carriers(name)[0])[0] for name in ("today", "t")] == [130, DAY - 60]


def test_two_days_share_a_route_if_they_cannot_be_served_otherwise():
    run = Run(fleet_document([{"id": "today", "to": "C", "delivery_window": window(1340, 1350)}], 1, mode="local"))
    run.send("job.requested", 120, id="t", to="A", delivery_window=window(DAY, DAY + 45))
    assert (reasons(run.plan), len(run.plan.routes)) == ({}, 1)


def test_a_later_delivery_tomorrow_waits_for_its_day():
    run = Run(fleet_document(vehicles=1, mode="local"))
    run.send("job.requested", 120, id="t", to="A", delivery_window=window(DAY, DAY + 180))
    assert reasons(run.plan) == {"t": "next_period"}


@pytest.mark.parametrize("mode", ["linehaul", "dedicated", "truckload"])
def test_an_order_does_not_wait_for_a_week_that_opens_after_its_pickup(mode):
    weekly = {"id": "weekly", "to": "A", "repeat": "weekly"}
    rules = {"max_wait_minutes": 2 * WEEK}
    run = Run(fleet_document([weekly], rules=rules, places=PLACES, mode=mode))
    due = window(2 * WEEK, None)
    run.send("job.requested", 10, id="later", to="C", delivery_window=due)
    run.send("job.requested", 10, id="t", to="C", pickup_window=window(None, WEEK - 60), delivery_window=due)
    assert reasons(run.plan) == {"later": "next_period"}
