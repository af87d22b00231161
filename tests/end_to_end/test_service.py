import os
import re
import signal

from tests.fleets import carried, night, pickup
from tests.running import OPERATOR_KEY, bearer, eventually, is_running, next_message
from workers.store.embedded import EmbeddedStore

NIGHT = "/v1/fleets/night"
EVENTS = f"{NIGHT}/events"


def plan_through(api, sequence):
    answer = api.get(f"{NIGHT}/plan", params={"through": sequence, "wait": 50})
    assert answer.status_code == 200, answer.text
    return answer.json()


def children(service):
    return [pid for name in ("store.started", "pool.started", "worker.started") for pid in service.pids(name)]


def test_an_accepted_event_survives_a_kill_of_everything(hostler, tmp_path):
    data = tmp_path / "my data"
    first = hostler("serve", "--data", data, "--workers", 1, "--improvers", 0)
    api = first.client()
    api.put(NIGHT, json=night())
    eventually(lambda: first.logged("plan.published"))
    # Paused, so that the kill certainly comes before the event is planned.
    os.kill(first.pids("worker.started")[0], signal.SIGSTOP)
    assert api.post(EVENTS, json=pickup("a")).status_code == 202
    assert api.get(EVENTS).json()["events"][0]["outcome"] == {"status": "pending"}
    first.kill_everything()

    api = hostler("serve", HOSTLER_DATA=str(data), HOSTLER_WORKERS="1").client()
    plan = plan_through(api, 1)
    assert (plan["version"], "order-a" in carried(plan)) == (2, True)
    assert api.post(EVENTS, json=pickup("a")).json() == {"sequence": 1}


def test_a_restart_stops_the_orphaned_store_and_shows_no_second_key(hostler, tmp_path):
    first = hostler("serve", "--data", tmp_path, "--workers", 1, HOSTLER_OPERATOR_KEY="")
    secret = eventually(lambda: re.search(r"only this once: (\S+)\n", first.output))[1]
    first.client(secret).put(NIGHT, json=night())
    eventually(lambda: first.pids("worker.started"))
    first.process.kill()
    first.exit_code()

    second = hostler("serve", "--data", tmp_path, "--workers", 0, HOSTLER_OPERATOR_KEY="")
    assert second.client(secret).get(NIGHT).status_code == 200
    assert second.logged("store.orphan_found")
    assert "only this once" not in second.output
    eventually(lambda: not any(map(is_running, children(first))))


def test_dead_children_are_replaced_and_a_signal_stops_them_all(hostler, tmp_path):
    service = hostler("serve", "--data", tmp_path, "--workers", 1, "--improvers", 0)
    api = service.client()
    api.put(NIGHT, json=night())
    for number, name in enumerate(["worker.started", "store.started", "pool.started"], 1):
        plan_through(api, number - 1)
        before = eventually(lambda name=name: service.pids(name))
        os.kill(before[-1], signal.SIGKILL)
        eventually(lambda name=name, before=before: service.pids(name) != before)
        assert api.post(EVENTS, json=pickup(name)).json() == {"sequence": number}
    assert plan_through(api, 3)["version"] == 4

    with api.stream("GET", f"{NIGHT}/vehicles/V1/feed/stream") as stream:
        lines = stream.iter_lines()
        assert next_message(lines)
        service.process.send_signal(signal.SIGINT)
        assert next_message(lines) is None
    assert service.exit_code() == 0
    eventually(lambda: not any(map(is_running, children(service))))


def test_with_the_store_down_the_answer_is_503_and_with_it_back_work_goes_on(hostler, tmp_path):
    with EmbeddedStore(tmp_path) as server:
        service = hostler("serve", "--redis-url", server.url, "--workers", 0)
        api = service.client()
        assert api.get("/readyz").status_code == 503
        worker = hostler("worker", "--workers", 1, HOSTLER_REDIS_URL=server.url)
        eventually(lambda: api.get("/readyz").is_success)
        api.put(NIGHT, json=night())
        plan_through(api, 0)

        server.stop()
        refused = api.post(EVENTS, json=pickup("a"))
        assert (refused.status_code, refused.headers["Retry-After"]) == (503, "1")
        assert [api.get(probe).status_code for probe in ("/healthz", "/readyz")] == [200, 503]

        server.start()
        assert api.get(EVENTS).json() == {"events": []}
        assert api.post(EVENTS, json=pickup("a"), headers={"X-Request-ID": "retry-1"}).status_code == 202
        assert "order-a" in carried(plan_through(api, 1))

        [folded] = eventually(lambda: worker.logged("event.folded"))
        assert folded.items() >= {"request": "retry-1", "event_id": "a", "fleet": "night", "version": 2}.items()
        assert folded["job"] == worker.logged("plan.published")[-1]["job"]
        assert service.logged("events.accepted")[0]["request"] == "retry-1"
        assert api.get(NIGHT, headers=bearer("a-mistyped-key")).status_code == 401
        assert not re.search(f"{OPERATOR_KEY}|a-mistyped-key", service.output + worker.output)
        worker.process.terminate()
        assert worker.exit_code() == 0


def test_a_service_that_cannot_start_says_why(hostler, tmp_path):
    port = hostler("serve", "--data", tmp_path, "--workers", 0).client().base_url.port
    attempts = {
        "cannot listen on 127.0.0.1": hostler("serve", "--data", tmp_path / "other", "--port", port),
        "in use by another": hostler("serve", "--data", tmp_path),
        "cannot use the store": hostler("worker", "--redis-url", f"unix://{tmp_path}/none.sock"),
    }
    for cause, attempt in attempts.items():
        assert attempt.exit_code() == 2
        assert cause in attempt.output
        assert "Traceback" not in attempt.output
