from concurrent.futures import ThreadPoolExecutor

from tests.solvers.runs import at, fleet_document

FLEET = "/v1/fleets/night"


def pickup(name, site):
    return {"id": name, "type": "pickup.requested", "time": at(10), "data": {"id": name, "from": site}}


def quoted(api, work, events):
    with ThreadPoolExecutor(1) as pool:
        answer = pool.submit(api.post, f"{FLEET}/quotes", json=events)
        while not answer.done():
            work()
    return answer.result()


def test_a_quote_names_the_truck_the_miles_and_the_drivers_and_stores_nothing(api, work):
    api.put(FLEET, json=fleet_document([{"id": "out", "to": "A"}]))
    work()
    quote = quoted(
        api, work, [pickup("late", "C"), {"id": "x", "type": "order.cancelled", "data": {"order": "no"}}]
    ).json()
    assert [outcome["status"] for outcome in quote["outcomes"]] == ["applied", "rejected"]
    assert [quote["changes"][name] for name in ("assigned", "vehicles", "distance_change")] == [["late"], ["V1"], 120]
    status = api.get(f"{FLEET}/status").json()
    assert (status["sequence"], status["version"]) == (0, 1)


def test_a_delay_changes_no_drivers_work_and_says_so_with_a_zero(api, work):
    api.put(FLEET, json=fleet_document([{"id": "out", "to": "A"}]))
    work()
    delay = {"id": "d", "type": "vehicle.delayed", "time": at(10), "data": {"vehicle": "V1", "minutes": 20}}
    assert quoted(api, work, delay).json()["changes"]["drivers_changed"] == 0
    api.post(f"{FLEET}/events", json=delay).raise_for_status()
    work()
    listed = api.get(f"{FLEET}/changes").json()["changes"]
    assert [(each["vehicles"], each["drivers_changed"]) for each in listed] == [(["V1"], 1), (["V1"], 0)]


def test_bad_input_and_a_drivers_key_get_no_quote(api, work, new_key):
    api.put(FLEET, json=fleet_document([{"id": "out", "to": "A"}]))
    work()
    _, driver = new_key("driver", fleets=["night"], vehicle="V1")
    assert api.post(f"{FLEET}/quotes", json=pickup("late", "nowhere")).status_code == 422
    assert api.post(f"{FLEET}/quotes", json=pickup("late", "C"), headers=driver).status_code == 403
