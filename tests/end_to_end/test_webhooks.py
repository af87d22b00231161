import pytest
import standardwebhooks

from tests.fleets import event, night, pickup
from tests.receiver import Receiver
from tests.running import eventually

NIGHT = "/v1/fleets/night"
OPTIONS = "--workers", 1, "--improvers", 0, "--webhook-networks", "127.0.0.0/8"


@pytest.fixture
def service(hostler, tmp_path):
    started = hostler("serve", "--data", tmp_path, *OPTIONS)
    started.client().put(NIGHT, json=night())
    started.client().get(f"{NIGHT}/plan?wait=50").raise_for_status()
    return started


def subscribed(api, receiver, **fields):
    return api.post(f"{NIGHT}/webhooks", json={"url": receiver.url, **fields}).raise_for_status().json()


def planned(api, *events):
    sequence = api.post(f"{NIGHT}/events", json=events).raise_for_status().json()["sequence"]
    return api.get(f"{NIGHT}/plan?through={sequence}&wait=50").raise_for_status().json()


def progress(api, webhook):
    return next(each for each in api.get(f"{NIGHT}/webhooks").json()["webhooks"] if each["id"] == webhook["id"])[
        "progress"
    ]


def test_each_kind_of_message_is_signed_and_a_stalled_receiver_holds_up_nobody(service):
    api = service.client()
    with Receiver() as stalled, Receiver() as receiver, Receiver() as choosy:
        stalled.may_answer.clear()
        subscribed(api, stalled, after=0)
        eventually(lambda: stalled.calls)
        webhook, chosen = subscribed(api, receiver), subscribed(api, choosy, types=["order.unassigned"])
        late = {"id": "late", "from": "WEST", "pickup_window": [None, "2027-01-11T20:31:00"]}
        offer = {"id": "offer", "from": "WEST", "revenue": 100}
        planned(api, pickup("a"), event("b", "pickup.requested", **late), event("c", "backhaul.offered", **offer))
        eventually(lambda: progress(api, webhook)["version"] == progress(api, chosen)["version"] == 2)

        verifier = standardwebhooks.Webhook(webhook["secret"])
        messages = [verifier.verify(body, headers) for _, headers, body in receiver.calls]
        assert [(each["type"], each["data"].get("vehicle") or each["data"].get("order")) for each in messages] == [
            ("plan.published", None),
            ("vehicle.work_changed", "V1"),
            ("vehicle.work_changed", "V2"),
            ("order.unassigned", "late"),
            ("offer.answered", "offer"),
        ]
        assert (messages[3]["data"]["reason"], messages[4]["data"]["status"]) == ("window", "accepted")
        assert all(each["timestamp"] and each["data"]["version"] == 2 for each in messages)
        assert choosy.messages() == [messages[3]]
        assert webhook["secret"] not in service.output + api.get(f"{NIGHT}/webhooks").text


def test_a_message_is_tried_again_under_one_id_across_a_kill_of_everything(service, hostler, tmp_path):
    api = service.client()
    with Receiver() as receiver:
        receiver.answers = [(500, {"Retry-After": "600"})]
        webhook = subscribed(api, receiver, types=["plan.published"])
        path = f"{NIGHT}/webhooks/{webhook['id']}"
        planned(api, pickup("a"))
        eventually(lambda: progress(api, webhook)["failures"])
        assert 'hostler_failing_webhooks{fleet="night",mode="linehaul"} 1.0' in api.get("/metrics").text
        planned(api, pickup("b"))
        receiver.may_answer.clear()
        api.post(f"{path}/resume").raise_for_status()
        eventually(lambda: len(receiver.calls) == 2)
        service.kill_everything()
        receiver.may_answer.set()

        api = hostler("serve", "--data", tmp_path, *OPTIONS).client()
        eventually(lambda: progress(api, webhook)["version"] == 3)
        assert [each["data"]["version"] for each in receiver.messages()] == [2, 2, 2, 3]
        assert len({headers["webhook-id"] for _, headers, _ in receiver.calls[:3]}) == 1
        attempts = api.get(f"{path}/deliveries").json()["attempts"]
        assert [(each["version"], each["status"]) for each in attempts] == [(3, 204), (2, 204), (2, 500)]

        receiver.answers = [(503, {}), (410, {})]
        planned(api, pickup("c"))
        assert eventually(lambda: (now := progress(api, webhook))["disabled"] and now)["failures"] == 2
        assert api.post(f"{path}/resume", json={"after": 4}).json()["progress"]["disabled"] is False
        assert [api.delete(path).status_code for _ in range(2)] == [204, 404]
