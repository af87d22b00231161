from tests.solvers.dedicated.weeks import job, week
from tests.solvers.runs import at

FLEET = "/v1/fleets/night"


def test_a_sender_reads_the_answer_also_after_the_offer_has_left_the_plan(api, work, new_key):
    api.put(FLEET, json=week([job("a", 10, 10)], rules={"max_weight": 45}))
    _, terminal = new_key("terminal", fleets=["night"])
    offer = {"id": "steel/7", "from": "MILL", "weight": 60, "revenue": 900}
    api.post(f"{FLEET}/events", json={"id": "e1", "type": "backhaul.offered", "data": offer}, headers=terminal)
    assert api.get(f"{FLEET}/offers/steel/7", headers=terminal).status_code == 404
    work()
    api.post(f"{FLEET}/events", json={"id": "e2", "type": "clock.advanced", "time": at(8 * 24 * 60)})
    work()
    assert "offers" not in api.get(f"{FLEET}/plan").json()
    assert api.get(f"{FLEET}/offers/steel/7", headers=terminal).json() == {
        "order": "steel/7",
        "status": "declined",
        "routes": [],
        "reason": "weight",
        "detail": "it weighs 60; max_weight is 45",
    }


def test_an_operator_asks_to_dissolve_a_week_and_reads_why_not(api, work):
    api.put(FLEET, json=week([job("a", 10, 10)]))
    assert api.post(f"{FLEET}/replans", json={"scope": "dissolve"}).status_code == 422
    assert api.post(f"{FLEET}/replans", json={"scope": "dissolve", "vehicle": "V1"}).status_code == 202
    work()
    (event,) = api.get(f"{FLEET}/events").json()["events"]
    assert event["outcome"]["reason"] == "in the standing week, no gap on the other trucks takes a"
