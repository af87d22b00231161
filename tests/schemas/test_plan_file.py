import json

import pytest

from schemas.formats.plan_file import parse_plan_file
from schemas.parsing import parse_event

PLAN = {"fleet": "night", "routes": []}


@pytest.fixture
def events(fleet):
    return [parse_event({"id": name, "type": "replan.requested"}, fleet.zone) for name in "ab"]


def test_plan_without_through_reflects_every_event(fleet, events):
    raw = f"{json.dumps(PLAN | {'through': 0})}\n{json.dumps(PLAN)}\n".encode()
    assert [plan.through for plan in parse_plan_file(raw, fleet, events)] == [0, 2]


@pytest.mark.parametrize(
    ("changes", "fault"),
    [
        ({"fleet": "day"}, "fleet: the plan is for 'day', not for 'night'"),
        ({"through": 3}, "through: the plan reflects events up to 3, and the events given end at 2"),
        ({"through": -1}, "through: should be 0 or more, not -1"),
        ({"routes": [{"id": "R1", "vehicle": "V1", "distance": 0, "stops": []}]}, "routes[0].stops: is empty"),
    ],
)
def test_bad_plan_is_named_with_its_cause(fleet, events, refusal, changes, fault):
    assert refusal(parse_plan_file, json.dumps(PLAN | changes, indent=1).encode(), fleet, events) == [fault]


def test_empty_file_does_not_pass_as_faultless(fleet, refusal):
    assert refusal(parse_plan_file, b"\n", fleet, []) == ["holds no plan"]
