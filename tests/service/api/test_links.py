from xml.etree import ElementTree

import pytest

from tests.running import bearer

VEHICLES = "/v1/fleets/night/vehicles"


def test_a_link_holds_a_key_for_its_vehicle_alone(api, planned):
    answer = api.post(f"{VEHICLES}/V1/links")
    made = answer.json()
    assert (answer.status_code, answer.headers["Cache-Control"]) == (201, "no-store")
    assert made["url"] == f"{api.base_url}/driver/#fleet=night&vehicle=V1&key={made['key']}"
    assert ElementTree.fromstring(made["qr_svg"]).tag == "{http://www.w3.org/2000/svg}svg"
    driver = bearer(made["key"])
    assert [api.get(f"{VEHICLES}/{name}/trip", headers=driver).status_code for name in ("V1", "V2")] == [200, 403]
    assert api.post(f"{VEHICLES}/V1/links", headers=driver).status_code == 403
    api.delete(f"/v1/keys/{made['key_id']}")
    assert api.get(f"{VEHICLES}/V1/trip", headers=driver).status_code == 401


def test_a_link_may_name_its_holder_and_a_public_address(api, planned):
    made = api.post(f"{VEHICLES}/V1/links", json={"name": "Dana", "base_url": "https://dispatch.example/h/"}).json()
    assert made["url"].startswith("https://dispatch.example/h/driver/#")
    assert {key["id"]: key["name"] for key in api.get("/v1/keys").json()["keys"]}[made["key_id"]] == "Dana"


@pytest.mark.parametrize("address", ["javascript:1", "dispatch", "https://a.example/?", "https://u:p@a.example", 7])
def test_a_bad_address_makes_no_key(api, planned, address):
    answer = api.post(f"{VEHICLES}/V1/links", json={"base_url": address})
    assert (answer.status_code, answer.json()["errors"][0]["place"]) == (422, "base_url")
    assert len(api.get("/v1/keys").json()["keys"]) == 1


def test_an_unknown_vehicle_has_no_link(api, planned):
    assert api.post(f"{VEHICLES}/red/links").status_code == 404
