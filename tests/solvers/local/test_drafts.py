from itertools import pairwise

import pytest

from schemas.drafts import DraftRequest
from schemas.faults import BadInput, validated
from solvers import drafting
from solvers.options import Options
from tests.solvers.local.days import scattered
from tests.solvers.runs import Run, way, window


def later(method="best"):
    """Nothing leaves in the first hour, so that every route can still change."""
    document = scattered(5, method=method)
    return Run(document | {"orders": [order | {"pickup_window": window(60, None)} for order in document["orders"]]})


def step(run, parent=None, **request):
    asked = validated(DraftRequest, {"from": parent and parent.number, **request})
    return drafting.make_draft(
        run.fleet, run.step.snapshot, None, asked, parent, 1 + (parent.number if parent else 0), Options(iterations=60)
    )


def publish(run, draft, time=1):
    return run.send("draft.published", time, **draft.proposal.model_dump())


def sites(draft):
    return [[stop.site for stop in route.stops] for route in draft.proposal.routes]


@pytest.mark.parametrize("method", ["classic", "best"])
def test_every_tradeoff_gives_at_least_what_it_promised(method):
    run = later(method)
    first = step(run, goal={"minimize": "distance_range", "limits": {"distance": run.plan.summary.distance + 1}})
    assert first.tradeoffs
    assert all("less spread in length for" in tradeoff.detail for tradeoff in first.tradeoffs)
    for number, tradeoff in enumerate(first.tradeoffs, 1):
        taken = step(run, first, take=number)
        assert all(taken.figures[name] <= tradeoff.figures[name] for name in ("distance", "distance_range"))


def test_the_front_trades_distance_for_spread_and_prices_each_point():
    run = later()
    points = step(run, front="distance_range").tradeoffs
    assert len(points) > 3
    assert (points[0].price, points[0].figures["distance"]) == (0, pytest.approx(run.plan.summary.distance))
    for wider, narrower in pairwise(points):
        assert narrower.figures["distance_range"] < wider.figures["distance_range"]
        assert narrower.figures["distance"] > wider.figures["distance"]


def test_a_published_draft_becomes_the_plan_and_an_earlier_one_can_be_gone_back_to():
    run = later()
    original, before = step(run), sorted(map(way, run.plan.routes))
    fair = step(run, original, goal={"minimize": "weight_range", "limits": {"distance": 9999}})
    assert publish(run, fair).status == "applied"
    assert (sorted(map(way, run.plan.routes)), run.plan.summary.weight_range) == (
        sorted(sites(fair)),
        fair.figures["weight_range"],
    )
    publish(run, original)
    assert sorted(map(way, run.plan.routes)) == before


def test_a_route_left_out_of_the_balance_keeps_its_stops_and_does_not_count():
    run = later()
    first = step(run)
    longest = max(range(len(first.routes)), key=lambda i: first.routes[i].distance)
    without = step(run, first, leave_out=[longest + 1])
    others = [route.distance for i, route in enumerate(first.routes) if i != longest]
    assert without.figures["distance_range"] == pytest.approx(max(others) - min(others))
    balanced = step(run, without, goal={"minimize": "distance_range"})
    publish(run, balanced)
    assert [way(route) for route in run.plan.routes if route.out_of_balance] == [sites(first)[longest]]


def test_a_route_is_reordered_by_hand_unless_that_makes_it_longer():
    run = later()
    first = step(run)
    number, calls = max(enumerate((route[1:-1] for route in sites(first)), 1), key=lambda each: len(each[1]))
    assert sites(step(run, first, reorder={"route": number, "sites": calls[::-1]}))[number - 1][1:-1] == calls[::-1]
    with pytest.raises(BadInput, match=r"reorder\.sites: that order is [\d.]+ mi longer"):
        step(run, first, reorder={"route": number, "sites": [*calls[1::2], *calls[::2]]})


@pytest.mark.parametrize(
    ("kind", "time", "data", "reason"),
    [
        ("order.cancelled", 1, {"order": "to-C1"}, "to-C1 can no longer be planned"),
        ("job.requested", 1, {"id": "new", "to": "C1", "pickup_window": window(60, None)}, "new came or changed after"),
        ("clock.advanced", 61, {}, "and 7 more can no longer be planned"),
    ],
)
def test_a_draft_that_events_have_overtaken_is_refused_with_the_reason(kind, time, data, reason):
    run = later()
    draft = step(run, goal={"minimize": "weight_range"})
    run.send(kind, time, **data)
    with pytest.raises(drafting.Overtaken, match=reason):
        step(run, draft)
    assert reason in publish(run, draft, time).reason
    assert run.changes.routes == []
