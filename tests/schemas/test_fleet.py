import json
from datetime import UTC, datetime

import pytest

from schemas import limits
from schemas.faults import MAX_FAULTS_LISTED
from schemas.parsing import parse_fleet

NAN, INFINITY = float("nan"), float("inf")
SITES = ["HUB", "A", "B"]
SQUARE = [[0, 1, 2], [1, 0, 3], [2, 3, 0]]
LANE = {"from": "HUB", "to": "A", "distance": 5}

BAD_FIELDS = [
    ("depot", "HBU", "depot: 'HBU' is not a site of this fleet"),
    ("depot", None, "depot: is required in a linehaul fleet"),
    ("orders.0.to", "Z", "orders[0].to: 'Z' is not a site of this fleet"),
    ("orders.1.from", "Z", "orders[1].from: 'Z' is not a site of this fleet"),
    ("vehicles.1.home", "Z", "vehicles[1].home: 'Z' is not a site of this fleet"),
    ("rules", {"homes": ["Z"]}, "rules.homes[0]: 'Z' is not a site of this fleet"),
    ("sites.2.id", "A", "sites[2].id: 'A' repeats sites[1].id"),
    ("vehicles.1.id", "V1", "vehicles[1].id: 'V1' repeats vehicles[0].id"),
    ("orders.1.id", "out", "orders[1].id: 'out' repeats orders[0].id"),
    ("orders.0.to", "HUB", "orders[0]: goes from 'HUB' to the same site; `from` and `to` default to the depot"),
    ("orders.0.answer_by", "2027-01-11T21:00", "orders[0].answer_by: belongs to an offer, which needs `revenue`"),
    (
        "orders.0.pickup_window",
        ["2027-01-11T23:00", "2027-01-11T22:00"],
        "orders[0].pickup_window: closes at 2027-01-11T22:00:00-06:00, before it opens at 2027-01-11T23:00:00-06:00",
    ),
    ("orders.0.pickup_window", "22:00", "orders[0].pickup_window: should be [opens, closes], not '22:00'"),
    ("end", "2027-01-11T19:00", "end: 2027-01-11T19:00:00-06:00 is not after start, 2027-01-11T20:00:00-06:00"),
    ("orders.0.quantity", -1, "orders[0].quantity: should be greater than or equal to 1, not -1"),
    ("orders.0.quantity", 1.5, "orders[0].quantity: should be a valid integer, not 1.5"),
    ("orders.0.quantity", True, "orders[0].quantity: should be a valid integer, not True"),
    ("orders.0.quantity", 1001, "orders[0].quantity: should be less than or equal to 1000, not 1001"),
    ("orders.0.weight", NAN, "orders[0].weight: should be a finite number, not nan"),
    ("orders.0.weight", "12", "orders[0].weight: should be a valid number, not '12'"),
    ("sites.1.service_minutes", -5, "sites[1].service_minutes: should be greater than or equal to 0, not -5"),
    ("rules", {"speed": INFINITY}, "rules.speed: should be a finite number, not inf"),
    ("rules", {"speed": 0}, "rules.speed: should be greater than or equal to 0.1, not 0"),
    ("orders.0.quantiy", 2, "orders[0].quantiy: is not a known field; did you mean 'quantity'?"),
    ("orders.0.From", "B", "orders[0].From: is not a known field; did you mean 'from'?"),
    (
        "vehicles.0.colour",
        "red",
        "vehicles[0].colour: is not a known field; the fields are id, home, driver, features, at, returns, "
        "max_routes, hours_of_service, clocks, team, max_weight, capacity, max_route_distance, max_route_minutes, "
        "trailers_per_tractor, cost_per_distance, fixed_cost, cost_per_hour, hours, off",
    ),
    ("start", "2027-03-14T02:30", "start: 2027-03-14T02:30:00 does not exist in America/Chicago: the clocks skip it"),
    (
        "start",
        "2027-11-07T01:30",
        "start: 2027-11-07T01:30:00 occurs twice in America/Chicago: "
        "write 2027-11-07T01:30:00-05:00 or 2027-11-07T01:30:00-06:00",
    ),
    ("start", "0027-01-11T20:00", "start: '0027-01-11T20:00' lies outside the years 1971 to 2200"),
    ("timezone", "Central", "timezone: 'Central' is not an IANA time zone such as 'America/Chicago'"),
    ("timezone", "localtime", "timezone: 'localtime' is not an IANA time zone such as 'America/Chicago'"),
    ("mode", "ltl", "mode: should be 'linehaul', 'dedicated', 'truckload' or 'local', not 'ltl'"),
    ("id", "my night", "id: 'my night' should start with a letter or digit, and hold only those and . _ -"),
    ("vehicles.0.id", "a/b", "vehicles[0].id: 'a/b' cannot be part of an address: leave out slashes"),
    ("orders.0.id", "\x1b[2J", "orders[0].id: '\\x1b[2J' holds a control character"),
    ("orders.0.id", "\ud800", "orders[0].id: holds half of a Unicode surrogate pair"),
    ("orders.0.id", " ", "orders[0].id: is blank"),
    ("sites", [], "sites: is empty"),
    ("sites.1", {"id": "A", "lat": 40.69}, "sites[1]: needs both lat and lon, or neither"),
    ("sites.1", {"id": "A"}, "sites[1]: needs lat and lon, as no distances are given"),
    (
        "sites.1",
        {"id": "A", "lat": -89.59, "lon": 40.69},
        "sites[1]: lat -89.59 lies outside -60 to 90: latitude and longitude look swapped",
    ),
    (
        "goal",
        {"limits": {"miles": 1}},
        "goal.limits.miles: should be 'distance', 'distance_range', 'minutes_range', 'weight_range' or "
        "'stops_range', not 'miles'",
    ),
]

BAD_TRAVEL = [
    ({"sites": SITES, "distance": [[0, 1, 2], [1, 0], [2, 3, 0]]}, "travel.distance[1]: has 2 entries for 3 sites"),
    ({"sites": SITES, "distance": SQUARE, "minutes": SQUARE[:2]}, "travel.minutes: has 2 rows for 3 sites"),
    ({"sites": SITES[:2], "distance": [[0, 1], [1, 0]]}, "travel.sites: leaves out the site 'B'"),
    (
        {"sites": SITES, "distance": [[0, 1, -2], *SQUARE[1:]]},
        "travel.distance[0][2]: should be greater than or equal to 0, not -2",
    ),
    ({"distance": SQUARE}, "travel: a matrix needs both sites and distance"),
    ({"sites": SITES, "distance": SQUARE, "lanes": []}, "travel: give a matrix or lanes, not both"),
    ({"lanes": [LANE | {"to": "Z"}]}, "travel.lanes[0].to: 'Z' is not a site of this fleet"),
    (
        {"lanes": [LANE | {"both_ways": True}, LANE | {"from": "A", "to": "HUB"}]},
        "travel.lanes[1]: repeats travel.lanes[0]",
    ),
]

GERMAN_TOWNS = {"HUB": (51.31, 9.48), "A": (50.98, 11.03), "B": (52.37, 9.73)}


def put(document, path, value):
    *parents, last = (int(step) if step.isdigit() else step for step in path.split("."))
    for step in parents:
        document = document[step]
    document[last] = value


def in_germany(document, swapped):
    sites = []
    for name, place in GERMAN_TOWNS.items():
        lat, lon = reversed(place) if name in swapped else place
        sites.append({"id": name, "lat": lat, "lon": lon})
    return document | {"timezone": "Europe/Berlin", "sites": sites}


@pytest.mark.parametrize(("path", "value", "fault"), BAD_FIELDS, ids=[path for path, *_ in BAD_FIELDS])
def test_bad_field_is_named_with_its_cause(fleet_document, refusal, path, value, fault):
    put(fleet_document, path, value)
    assert refusal(parse_fleet, fleet_document)[0] == fault


@pytest.mark.parametrize(("travel", "fault"), BAD_TRAVEL)
def test_bad_travel_is_named_with_its_cause(fleet_document, refusal, travel, fault):
    assert refusal(parse_fleet, fleet_document | {"travel": travel}) == [fault]


def test_one_swapped_site_is_found_by_the_others(fleet_document, refusal):
    assert refusal(parse_fleet, in_germany(fleet_document, swapped=["A"])) == [
        "sites[1]: lat 11.03, lon 50.98 is far from the other sites: latitude and longitude look swapped"
    ]


def test_sites_that_are_all_swapped_are_found_by_the_time_zone(fleet_document, refusal):
    assert refusal(parse_fleet, in_germany(fleet_document, swapped=SITES)) == [
        "sites: lie around lat 9.73, lon 51.31, far from Europe/Berlin: latitude and longitude look swapped"
    ]


@pytest.mark.parametrize("timezone", ["Europe/Berlin", "America/Chicago", "UTC"])
def test_sites_may_lie_far_from_their_time_zone(fleet_document, timezone):
    assert parse_fleet(in_germany(fleet_document, swapped=[]) | {"timezone": timezone}).sites[0].lat == 51.31


@pytest.mark.parametrize("text", ["2027-01-11", "01/11/2027 20:00", "2027-01-11T20:00-06:00:30", 1799719200])
def test_time_that_would_need_a_guess_is_refused(fleet_document, refusal, text):
    assert refusal(parse_fleet, fleet_document | {"start": text}) == [
        f"start: {text!r} is not a time such as '2027-01-11T20:00:00' or '2027-01-11T20:00:00-06:00'"
    ]


@pytest.mark.parametrize(
    "text", ["2027-01-11T20:00", "2027-01-11 20:00:00", "2027-01-12T02:00:00.250Z", "2027-01-11t21:00:00-0500"]
)
def test_one_instant_has_many_spellings(fleet_document, text):
    assert parse_fleet(fleet_document | {"start": text}).start == datetime(2027, 1, 12, 2, tzinfo=UTC)


def test_fleet_reads_back_equal(fleet):
    assert parse_fleet(json.loads(fleet.model_dump_json())) == fleet


def test_all_faults_of_shape_are_listed_together(fleet_document, refusal):
    del fleet_document["start"]
    fleet_document["orders"][1]["quantity"] = 0
    assert refusal(parse_fleet, fleet_document) == [
        "start: is required",
        "orders[1].quantity: should be greater than or equal to 1, not 0",
    ]


@pytest.mark.parametrize(
    ("field", "most"), [("sites", limits.MAX_SITES), ("vehicles", limits.MAX_VEHICLES), ("orders", limits.MAX_ORDERS)]
)
def test_overlong_list_is_refused_before_its_entries_are_read(fleet_document, refusal, field, most):
    assert refusal(parse_fleet, fleet_document | {field: [None] * (most + 1)}) == [
        f"{field}: has {most + 1} entries; the limit is {most}"
    ]


def test_total_quantity_is_limited(fleet_document, refusal):
    orders = [{"id": str(number), "to": "A", "quantity": 1000} for number in range(21)]
    assert refusal(parse_fleet, fleet_document | {"orders": orders}) == [
        "orders: quantities add up to 21000; the limit is 20000"
    ]


@pytest.mark.parametrize("mistake", [{"too": "A"}, {"to": "Z"}])
def test_one_mistake_made_throughout_gives_a_short_list(fleet_document, refusal, mistake):
    orders = [{"id": str(number)} | mistake for number in range(2000)]
    *listed, last = refusal(parse_fleet, fleet_document | {"orders": orders})
    assert [fault.partition(".")[0] for fault in listed] == [f"orders[{i}]" for i in range(MAX_FAULTS_LISTED)]
    assert last == "and more faults"
