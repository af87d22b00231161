from tests.solvers.local.days import scattered
from tests.solvers.runs import at, fleet_document

FLEET = "/v1/fleets/night"
FAIR = {"goal": {"minimize": "weight_range"}, "time_limit": 0.3}


def test_drivers_see_nothing_until_a_draft_is_published(api, work):
    api.put(FLEET, json=scattered(3))
    work()
    feed = api.get(f"{FLEET}/vehicles/V1/feed").json()
    draft = api.post(f"{FLEET}/drafts", json=FAIR).json()
    front = api.post(f"{FLEET}/drafts", json={"from": 1, "front": "distance_range", "time_limit": 0.3}).json()
    assert [(each["number"], each["parent"]) for each in api.get(f"{FLEET}/drafts").json()["drafts"]] == [
        (1, None),
        (2, 1),
    ]
    assert (api.get(f"{FLEET}/drafts/2").json(), api.get(f"{FLEET}/vehicles/V1/feed").json()) == (front, feed)
    assert "<svg" in api.get(f"{FLEET}/drafts/2/plot").text
    assert api.post(f"{FLEET}/drafts/1/publish").json() == {"sequence": 1}
    work()
    assert api.get(f"{FLEET}/plan").json()["summary"]["weight_range"] == draft["figures"]["weight_range"]


def test_an_overtaken_draft_is_a_conflict(api, work):
    api.put(FLEET, json=scattered(3))
    work()
    api.post(f"{FLEET}/drafts", json=FAIR)
    api.post(f"{FLEET}/events", json={"id": "e1", "type": "clock.advanced", "time": at(5)})
    work()
    answer = api.post(f"{FLEET}/drafts/1/publish")
    assert (answer.status_code, "draft 1 has been overtaken" in answer.json()["detail"]) == (409, True)


def test_other_modes_and_unknown_drafts_are_refused(api, work):
    api.put(FLEET, json=fleet_document())
    work()
    assert [api.post(f"{FLEET}/drafts").status_code, api.get(f"{FLEET}/drafts/7").status_code] == [422, 404]
