"""A fleet as it stands, and all fleets at a glance."""

from datetime import UTC, datetime, timedelta

from service.api import overview
from tests.fleets import event, night, pickup

NIGHT = "/v1/fleets/night"
TRUCKS = [{"id": "T1", "driver": "Ada"}, {"id": "T2"}, {"id": "T3"}]


def glance(api):
    [fleet] = api.get("/v1/overview").json()["fleets"]
    return fleet


def test_the_situation_is_what_the_events_have_left(api, work):
    api.put(NIGHT, json=night(vehicles=TRUCKS))
    assert api.get(f"{NIGHT}/situation").status_code == 503
    assert api.get("/v1/fleets/none/situation").status_code == 404
    lanes = [{"from": "HUB", "to": "NEW", "distance": 7}]
    events = [
        event("site", "site.added", id="NEW", name="Newton", x=0, y=5, lanes=lanes),
        event("truck", "vehicle.added", id="T4", driver="Bo"),
        pickup("late", "NEW"),
        event("heavier", "order.changed", order="order-late", weight=12, delivery_window=[None, "2027-01-12T09:00"]),
        event("down", "vehicle.broke_down", vehicle="T4", until="2027-01-12T06:00"),
    ]
    api.post(f"{NIGHT}/events", json=events).raise_for_status()
    work()
    found = api.get(f"{NIGHT}/situation").json()
    assert found["through"] == len(events)
    assert [site["id"] for site in found["sites"]] == ["HUB", "EAST", "WEST", "NEW"]
    assert found["sites"][-1]["lanes"][0].items() >= lanes[0].items()
    assert {each["id"]: each["driver"] for each in found["vehicles"]} == {
        "T1": "Ada",
        "T2": None,
        "T3": None,
        "T4": "Bo",
    }
    since, until = "2027-01-11T20:30:00-06:00", "2027-01-12T06:00:00-06:00"
    assert found["breakdowns"] == [{"vehicle": "T4", "since": since, "until": until}]
    [late] = [order for order in found["orders"] if order["id"] == "order-late"]
    assert (late["from"], late["to"], late["weight"]) == ("NEW", "HUB", 12)
    assert late["delivery_window"] == [None, "2027-01-12T09:00:00-06:00"]


def test_an_idle_vehicles_breakdown_needs_attention_until_it_is_repaired(api, work):
    api.put(NIGHT, json=night(vehicles=TRUCKS))
    work()
    assert [glance(api)[name] for name in ("vehicles", "stops", "stops_done", "attention")] == [2, 6, 0, {}]
    for kind, attention in ("vehicle.broke_down", {"breakdown": 1}), ("vehicle.repaired", {}):
        api.post(f"{NIGHT}/events", json=event(kind, kind, vehicle="T3")).raise_for_status()
        work()
        assert glance(api)["attention"] == attention
        assert len(api.get(f"{NIGHT}/situation").json()["breakdowns"]) == len(attention)


def test_a_failure_needs_attention_before_the_first_plan_and_estimated_distances_never(api, store, work):
    sites = [{"id": name, "lat": 41, "lon": lon} for name, lon in [("HUB", -88), ("EAST", -87), ("WEST", -89)]]
    api.put(NIGHT, json=night(sites=sites))
    store.schedule.report("night", "MemoryError")
    assert (glance(api)["attention"], glance(api)["status"]["failure"]) == ({"failure": 1}, "MemoryError")
    work()
    assert api.get(f"{NIGHT}/plan").json()["warnings"]
    assert glance(api)["attention"] == {}


def test_the_wall_clock_ends_stops_and_breakdowns_with_no_new_plan(api, store, work):
    now = datetime.now(UTC).replace(microsecond=0)
    api.put(NIGHT, json=night(vehicles=TRUCKS, clock="wall", start=(now + timedelta(hours=1)).isoformat()))
    data = {"vehicle": "T3", "until": (now + timedelta(hours=2)).isoformat()}
    api.post(f"{NIGHT}/events", json={"id": "down", "type": "vehicle.broke_down", "data": data}).raise_for_status()
    work()
    status = store.fleets.status("night")
    early, late = (overview.fleet_at(store, status, now + timedelta(hours=hours)) for hours in (0, 4))
    assert (early.stops_done, early.attention) == (0, {"breakdown": 1})
    assert (late.stops_done, late.attention) == (4, {})
