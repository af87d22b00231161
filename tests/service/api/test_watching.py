"""What the console stands on: its files, waiting for a version, and the history."""

import time
from concurrent.futures import ThreadPoolExecutor

NIGHT = "/v1/fleets/night"


def test_the_status_waits_for_another_version(api, planned, work):
    started = time.monotonic()
    assert api.get(f"{NIGHT}/status?after=1&wait=0.2").json()["version"] == 1
    assert time.monotonic() - started >= 0.2
    with ThreadPoolExecutor() as pool:
        waiting = pool.submit(api.get, f"{NIGHT}/status?after=1&wait=600")
        api.post(f"{NIGHT}/replans")
        work()
        assert waiting.result().json()["version"] == 2
    assert api.get(f"{NIGHT}/status?after=9&wait=600").json()["version"] == 2


def test_the_history_is_listed_in_pages(api, planned, work):
    api.post(f"{NIGHT}/replans")
    work()
    first, second = (api.get(f"{NIGHT}/plans/{version}/changes").json() for version in (1, 2))
    pages = [api.get(f"{NIGHT}/changes?{query}").json()["changes"] for query in ("", "limit=1", "after=1", "after=2")]
    assert pages == [[first, second], [first], [second], []]


def test_the_console_serves_only_its_own_files_under_a_strict_policy(api):
    answer = api.get("/", follow_redirects=True)
    assert answer.url.path == "/console/"
    assert "default-src 'none'; script-src 'self';" in answer.headers["Content-Security-Policy"]
    assert api.get("/console/%2E%2E/routes.py").status_code == 404
