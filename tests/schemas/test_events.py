import json

import pytest

from schemas.events import EVENT_MODELS
from schemas.fleet import Rules
from schemas.formats.event_file import parse_event_file
from schemas.parsing import parse_event, parse_fleet

TIME = "2027-01-11T21:00"
DATA = {
    "pickup.requested": {"id": "late", "from": "A", "pickup_window": [TIME, None]},
    "job.requested": {"id": "late", "to": "A"},
    "backhaul.offered": {"id": "offer", "from": "A", "revenue": 300},
    "order.changed": {"order": "out", "delivery_window": None},
    "order.cancelled": {"order": "out"},
    "vehicle.broke_down": {"vehicle": "V1", "position": {"lat": 41.5, "lon": -88.1}},
    "vehicle.repaired": {"vehicle": "V1"},
    "vehicle.delayed": {"vehicle": "V1", "minutes": 20},
    "clocks.reported": {"vehicle": "V1", "clocks": {"drive": 60, "break": 30}},
    "stop.arrived": {"stop": "R1-2"},
    "stop.completed": {"stop": "R1-2"},
    "site.added": {"id": "C", "lat": 41.5, "lon": -88.1},
    "vehicle.added": {"id": "V3"},
    "route.pinned": {"route": "R1"},
    "route.unpinned": {"route": "R1"},
    "replan.requested": {"scope": "full"},
    "clock.advanced": {},
    "order.moved": {"order": "out-1", "vehicle": None},
    "draft.published": {"routes": [], "left_out": ["out-1"]},
}


def under_a_rule(fleet):
    return fleet.model_copy(update={"rules": Rules(hours_of_service="eu")})


def event(kind, **changes):
    return {"id": kind, "type": kind, "time": TIME, "data": DATA[kind] | changes}


def lines(*events):
    return "".join(f"{json.dumps(entry)}\n" for entry in events).encode()


@pytest.mark.parametrize("kind", EVENT_MODELS)
def test_event_reads_back_equal(fleet, kind):
    [parsed] = parse_event_file(lines(event(kind)), under_a_rule(fleet))
    again = parse_event(json.loads(json.dumps(parsed.document())), fleet.zone)
    assert again == parsed
    assert again.document()["data"].keys() == DATA[kind].keys()


@pytest.mark.parametrize(
    ("document", "fault"),
    [
        (event("pickup.requested", to="Z"), "data.to: 'Z' is not a site of this fleet"),
        (event("order.changed", to="Z"), "data.to: 'Z' is not a site of this fleet"),
        (event("vehicle.added", home="Z"), "data.home: 'Z' is not a site of this fleet"),
        (event("vehicle.repaired", vehicle="V9"), "data.vehicle: 'V9' is not a vehicle of this fleet"),
        (event("vehicle.delayed", minutes=-5), "data.minutes: should be greater than 0, not -5"),
        (event("vehicle.delayed", minutes=float("inf")), "data.minutes: should be a finite number, not inf"),
        (event("vehicle.broke_down", site="A"), "data: give a site or a position, not both"),
        (
            event("vehicle.broke_down", until="2027-01-11T20:30"),
            "data.until: 2027-01-11T20:30:00-06:00 is before the breakdown",
        ),
        (
            event("vehicle.broke_down", position={"lat": -88.1, "lon": 41.5}),
            "data.position: lat -88.1 lies outside -60 to 90: latitude and longitude look swapped",
        ),
        (event("site.added", lat=None, lon=None), "data: needs lat and lon, as no distances are given"),
        (
            event("site.added", lanes=[{"from": "A", "to": "B", "distance": 9}]),
            "data.lanes[0]: neither starts nor ends at the new site 'C'",
        ),
        (event("order.changed") | {"data": {"order": "out"}}, "data: names no field to change"),
        (event("backhaul.offered") | {"data": {"id": "offer", "from": "A"}}, "data.revenue: is required"),
        (event("stop.arrived") | {"tiem": TIME}, "tiem: is not a known field; did you mean 'time'?"),
        (
            event("stop.arrived") | {"type": "stop.arived"},
            "type: 'stop.arived' is not an event type; did you mean 'stop.arrived'?",
        ),
        (
            event("stop.arrived") | {"time": "2027-03-14T02:30"},
            "time: 2027-03-14T02:30:00 does not exist in America/Chicago: the clocks skip it",
        ),
        ({"id": "e", "type": "clock.advanced"}, "time: is required to advance a fleet whose clock follows its events"),
        ({"id": "e"}, "type: is required"),
        ({"type": "replan.requested"}, "id: is required"),
    ],
)
def test_bad_event_is_named_with_its_line_and_cause(fleet, refusal, document, fault):
    raw = lines(event("route.pinned")) + b"\n" + lines(document)
    assert refusal(parse_event_file, raw, fleet) == [f"line 3: {fault}"]


def test_cloudevent_may_carry_other_attributes(fleet):
    plain = event("stop.arrived") | {"source": "/cab/7"}
    structured = plain | {"specversion": "1.0", "datacontenttype": "application/json", "traceparent": "00-ab"}
    assert parse_event(structured, fleet.zone) == parse_event(plain, fleet.zone)


def test_site_and_vehicle_are_known_only_after_they_are_added(fleet, refusal):
    additions = event("site.added"), event("vehicle.added")
    uses = event("job.requested", to="C"), event("vehicle.delayed", vehicle="V3")
    assert len(parse_event_file(lines(*additions, *uses), fleet)) == 4
    assert refusal(parse_event_file, lines(*uses, *additions), fleet) == [
        "line 1: data.to: 'C' is not a site of this fleet",
        "line 2: data.vehicle: 'V3' is not a vehicle of this fleet",
    ]


def test_fleet_without_a_list_leaves_vehicles_to_the_planner(fleet_document):
    del fleet_document["vehicles"]
    [delay] = parse_event_file(lines(event("vehicle.delayed", vehicle="V9")), parse_fleet(fleet_document))
    assert delay.data.vehicle == "V9"


def test_duplicate_is_passed_on_however_its_time_is_written(fleet):
    first = event("stop.arrived")
    assert len(parse_event_file(lines(first, first | {"time": "2027-01-12T03:00:00Z"}), fleet)) == 2


def test_same_id_with_other_content_is_a_conflict_within_one_source(fleet, refusal):
    first, other = event("stop.arrived"), event("stop.arrived", stop="R1-3")
    assert refusal(parse_event_file, lines(first, other), fleet) == [
        "line 2: id: 'stop.arrived' repeats the id of line 1, with other content"
    ]
    assert len(parse_event_file(lines(first, other | {"source": "gate"}), fleet)) == 2


def test_event_in_an_array_is_named_by_its_index(fleet, refusal):
    raw = json.dumps([event("stop.arrived"), {"id": "e"}], indent=2).encode()
    assert refusal(parse_event_file, raw, fleet) == ["[1]: type: is required"]
