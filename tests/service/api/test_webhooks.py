import pytest


@pytest.mark.parametrize(
    ("asked", "place", "cause"),
    [
        ({"url": "http://127.0.0.1:9/"}, "url", "not public"),
        ({"url": "http://localhost:9/"}, "url", "not public"),
        ({"url": "http://[::1]:9/"}, "url", "not public"),
        ({"url": "http://2130706433:9/"}, "url", "not public"),
        ({"url": "http://[::ffff:127.0.0.1]:9/"}, "url", "not public"),
        ({"url": "file:///hook"}, "url", "should be an address"),
        ({"url": "http://127.0.0.1:99999/"}, "url", "should be an address"),
        ({"url": "http://me:secret@127.0.0.1/"}, "url", "no name or password"),
        ({"url": "http://127.0.0.1/", "types": ["plan.made"]}, "types[0]", "plan.published"),
        ({"url": "http://127.0.0.1/", "after": 7}, "after", "the newest is 1"),
    ],
)
def test_a_webhook_that_cannot_be_is_refused_with_its_cause(api, planned, asked, place, cause):
    [fault] = api.post("/v1/fleets/night/webhooks", json=asked).json()["errors"]
    assert fault["place"] == place
    assert cause in fault["cause"]
    assert api.get("/v1/fleets/night/webhooks").json() == {"webhooks": []}
