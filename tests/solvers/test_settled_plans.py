"""Once a plan has settled after events, an operator's full replan has next to nothing to gain."""

from random import Random

import pytest

from solvers.dispatch import ranking
from solvers.options import Options
from tests.solvers.guarantees import board_of, planner_of
from tests.solvers.random_nights import MODES, random_event, random_fleet
from tests.solvers.random_terms import random_own_event, random_own_fleet
from tests.solvers.runs import Run, minute

_ITERATIONS, _FOR_BALANCE, _AMPLE = 10, 150, 4


def assert_little_is_gained(run, settled, other):
    planner, was, now = planner_of(run), ranking.shortfall(settled), ranking.shortfall(other)
    for name, old, new in zip(("unserved", "trailers out of balance", "minutes late"), was, now, strict=True):
        assert new >= old, f"{name}: {old} to {new}"
        if new > old:
            return
    gain, size = planner.gained(settled, other), planner.size(settled)
    assert gain <= 0.02 * size + 1e-6, f"gains {gain:.1f} of {size:.1f}"


def assert_a_full_replan_gains_little(run):
    settled, run.settles = run.step, False
    run.options = Options(iterations=_AMPLE * run.options.iterations, seed=1)
    run.send("replan.requested", minute(run.plan.as_of), scope="full")
    assert_little_is_gained(run, board_of(run, settled), board_of(run, run.step))


def settling(document):
    """A turn of the search for balance is far shorter than one of the search for distance."""
    iterations = _FOR_BALANCE if "limits" in document.get("goal", {}) else _ITERATIONS
    return Run(document, Options(iterations=iterations), settles=True)


def play(mode, seed):
    random, now = Random(seed), 0
    fleet_of, event_of = (random_own_fleet, random_own_event) if seed % 2 else (random_fleet, random_event)
    document = fleet_of(random, mode)
    run = settling(document | {"method": "best", "orders": document["orders"][:7]})
    for number in range(random.randint(2, 7)):
        now += random.choice([0, 5, 20, 40, 90])
        run.burst([event_of(random, run, now, number)])
    assert_a_full_replan_gains_little(run)


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("mode", MODES)
def test_a_full_replan_gains_little_on_a_settled_plan(mode, seed):
    play(mode, seed)


def test_a_duty_that_an_overdue_report_holds_up_is_not_made_late_by_a_search():
    play("linehaul", 102)
