import json

import pytest


@pytest.fixture
def plans(hostler, write, night, late_pickup):
    """Before and after the late pickup."""
    done = hostler("replay", write("night.json", night), write("e.jsonl", late_pickup), "--json")
    return [json.loads(line) for line in done.stdout.splitlines()]


def test_sound_plan_passes(hostler, plans):
    done = hostler("check", "night.json", "-", input=json.dumps(plans[0], indent=2))
    assert (done.returncode, done.stdout) == (0, "No faults in 1 plan.\n")


def test_each_plan_of_a_replay_is_held_to_its_own_events(hostler, write, plans):
    done = hostler("check", "night.json", write("plans.jsonl", *plans), "--events", "e.jsonl")
    assert (done.returncode, done.stdout) == (0, "No faults in 2 plans.\n")


def test_lost_order_is_a_fault_of_its_plan(hostler, write, plans):
    stale = plans[0] | {"version": 2, "through": 1}
    done = hostler("check", "night.json", write("plans.jsonl", plans[0], stale), "--events", "e.jsonl")
    assert done.returncode == 1
    assert done.stdout.startswith("plan 2: ")
    assert "late" in done.stdout


def test_plan_made_after_events_needs_them(hostler, write, plans):
    done = hostler("check", "night.json", write("plan.json", plans[1]))
    assert done.returncode == 2
    assert done.stderr.endswith("through: the plan reflects events up to 1, and no events are given\n")


def test_ids_in_a_plan_cannot_drive_the_terminal(hostler, write, plans):
    plans[0]["routes"][0] |= {"id": "\x1b[2J", "distance": 1}
    done = hostler("check", "night.json", write("plan.json", plans[0]))
    assert done.returncode == 1
    assert "\\x1b[2J" in done.stdout
    assert "\x1b" not in done.stdout
