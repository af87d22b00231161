import pytest

from tests.fleets import night
from tests.running import OPERATOR_KEY, Hostler, bearer


@pytest.fixture(scope="session")
def api_process(store_url, tmp_path_factory):
    """Without workers of its own, so that a test decides when planning happens."""
    process = Hostler(tmp_path_factory.mktemp("api") / "output.log", "serve", "--redis-url", store_url, "--workers", 0)
    try:
        yield process.client()
    finally:
        process.close()


@pytest.fixture
def api(api_process, store):
    store.keys.configure("tests", OPERATOR_KEY)
    return api_process


@pytest.fixture
def planned(api, work):
    """The first plan of the fleet `night`."""
    assert api.put("/v1/fleets/night", json=night()).status_code == 201
    work()
    return api.get("/v1/fleets/night/plan").json()


@pytest.fixture
def new_key(api):
    """Makes a key, and gives its id and the headers that carry it."""

    def create(role, **scope):
        answer = api.post("/v1/keys", json={"name": f"a {role}", "role": role, **scope})
        assert answer.status_code == 201, answer.text
        return answer.json()["id"], bearer(answer.json()["secret"])

    return create
