import pytest

from schemas.faults import BadInput
from schemas.parsing import parse_fleet
from service.measuring import with_road_distances, with_road_lanes
from service.osrm import OsrmFailed, Point, osrm_at
from tests.fleets import night
from tests.osrm_stand_in import ISLAND_LAT, OFF_THE_MAP_LAT, metres, osrm_stand_in

SITES = [{"id": "HUB", "lat": 41, "lon": -88}, {"id": "EAST", "lat": 42, "lon": -87}]
PAIR = [Point(41, -88), Point(42, -87)]


@pytest.fixture
def osrm(monkeypatch):
    with osrm_stand_in(max_table_size=3) as server:
        monkeypatch.setenv("HOSTLER_OSRM_URL", server.url)
        yield server


def fleet_with(*sites, **fields):
    return parse_fleet(night(sites=[*SITES, *sites], orders=[], units="km", **fields))


def test_longitude_comes_first_and_no_route_is_no_road(osrm):
    travel = with_road_distances(fleet_with({"id": "ISLE", "lat": ISLAND_LAT, "lon": -85})).travel
    assert osrm.requests[0].startswith("/table/v1/driving/-88.000000,41.000000;-87.000000,42.000000;")
    assert travel.distance == [[0, 111, None], [110, 0, None], [None, None, 0]]
    assert (travel.minutes[0], travel.source) == ([0, 66.6, None], "osrm")


def test_stated_speed_is_the_top_speed(osrm):
    assert with_road_distances(fleet_with(rules={"speed": 60})).travel.minutes == [[0, 111], [110, 0]]


def test_blocks_shrink_to_the_servers_limit(osrm):
    points = [Point(40 + i % 3, -90 + i) for i in range(10)]
    with osrm_at(osrm.url) as client:
        table = client.table(points, points)
    assert [[drive.metres for drive in row] for row in table] == [
        [metres(origin[::-1], destination[::-1]) for destination in points] for origin in points
    ]
    assert len(osrm.requests) == 2 + 4 * 4


def test_silence_and_overload_are_tried_again(osrm):
    osrm.troubles += ["silence", (503, {}), (429, {})]
    with osrm_at(osrm.url, seconds=0.3, pauses=[0] * 9) as client:
        assert client.table(PAIR, PAIR)[0][1].metres == 111_000


@pytest.mark.parametrize(
    ("troubles", "cause"),
    [
        ([(500, {})] * 3, "the OSRM server answered 500"),
        ([(400, {"code": "NoSegment", "message": "no match"})], "the OSRM server answered NoSegment: no match"),
        ([(200, {"code": "Ok", "durations": [[0]]})], "lacks distances or durations"),
        ([(200, {"code": "Ok", "durations": [[0]], "distances": [[0]]})], "another size"),
        ([(200, "hello")], "not as OSRM does"),
    ],
)
def test_failure_is_never_an_estimate(osrm, troubles, cause):
    osrm.troubles += troubles
    with osrm_at(osrm.url, pauses=[0, 0]) as client, pytest.raises(OsrmFailed, match=cause):
        client.table(PAIR, PAIR)
    assert len(osrm.requests) == len(troubles)


def test_site_off_the_map_is_refused(osrm):
    with pytest.raises(BadInput, match="site 'FAR': is 250 km from any road"):
        with_road_distances(fleet_with({"id": "FAR", "lat": OFF_THE_MAP_LAT, "lon": -85}))


def test_server_is_not_asked_without_need(osrm, monkeypatch):
    for fleet in parse_fleet(night()), fleet_with(travel={"circuity": 1.3}):
        assert with_road_distances(fleet) is fleet
    monkeypatch.delenv("HOSTLER_OSRM_URL")
    assert (with_road_distances(fleet_with()).travel.is_estimated, osrm.requests) == (True, [])


def test_new_sites_get_lanes_to_all_before_them(osrm):
    events = [{"type": "site.added", "data": {"id": f"N{n}", "lat": 41, "lon": -88 - n}} for n in (1, 2)]
    _, second = with_road_lanes(events, with_road_distances(fleet_with()))
    lanes = {(lane["from"], lane["to"]): lane["distance"] for lane in second["data"]["lanes"]}
    assert (len(lanes), lanes["N2", "N1"], lanes["HUB", "N2"]) == (6, 101, 200)
