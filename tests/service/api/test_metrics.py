from prometheus_client.parser import text_string_to_metric_families

from tests.fleets import event, night, pickup


def samples(answer):
    families = text_string_to_metric_families(answer.raise_for_status().text)
    return {(each.name, *each.labels.values()): each.value for family in families for each in family.samples}


def test_metrics_follow_events_from_the_backlog_into_a_plan(api, planned, work):
    late = event("b", "pickup.requested", **{"id": "late", "from": "WEST", "pickup_window": [None, "2027-01-11T20:31"]})
    api.post("/v1/fleets/night/events", json=[pickup("a"), late])
    waiting = samples(api.get("/metrics"))
    assert waiting["hostler_backlog_events", "night", "linehaul"] == 2
    assert waiting["hostler_backlog_age_seconds", "night", "linehaul"] > 0
    assert (waiting["hostler_queued_jobs", "repair"], waiting["hostler_workers", "repair"]) == (1, 0)
    work()
    done = samples(api.get("/metrics"))
    assert done["hostler_backlog_events", "night", "linehaul"] == 0
    assert done["hostler_unassigned_orders", "night", "linehaul"] == 1
    assert done["hostler_event_to_plan_seconds_count", "linehaul"] == 2
    assert done["hostler_solve_seconds_bucket", "+Inf", "linehaul"] == 2


def test_metrics_name_a_fleet_only_to_an_operator(api, planned, new_key):
    request = api.build_request("GET", "/metrics")
    del request.headers["Authorization"]
    answer = api.send(request)
    assert samples(answer)["hostler_backlog_events", "linehaul"] == 0
    assert "night" not in answer.text
    assert api.get("/metrics", headers=new_key("terminal", fleets=["night"])[1]).status_code == 403


def test_a_gap_is_reported_only_for_a_plan_with_a_bound(api, planned, work):
    api.put("/v1/fleets/proven", json=night(id="proven", method="best"))
    work()
    gaps = {labels[1]: value for labels, value in samples(api.get("/metrics")).items() if "gap" in labels[0]}
    assert gaps == {"proven": 0}
