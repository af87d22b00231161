"""Encoded by the official SDK."""

import json
from datetime import UTC, datetime

import pytest
from cloudevents.core.bindings import http
from cloudevents.core.formats.json import JSONFormat
from cloudevents.core.v1.event import CloudEvent

from tests.fleets import carried

EVENTS = "/v1/fleets/night/events"
SOURCE = '/gates/Zürich "süd" 100%'


def pickup(name, as_bytes=False):
    data = {"id": name, "from": "EAST"}
    attributes = {
        "id": name,
        "source": SOURCE,
        "type": "pickup.requested",
        "time": datetime(2027, 1, 12, 2, 30, tzinfo=UTC),
    }
    attributes |= {"datacontenttype": "application/json", "traceparent": "anything"}
    return CloudEvent(attributes, json.dumps(data).encode() if as_bytes else data)


def post(api, message):
    return api.post(EVENTS, headers=message.headers, content=message.body)


def test_one_event_in_any_mode_is_the_same_event(api, planned, work):
    bodies = [http.to_structured(pickup(name), JSONFormat()).body for name in ("a", "b")]
    batch = http.HTTPMessage({"Content-Type": "application/cloudevents-batch+json"}, b"[%s]" % b",".join(bodies))
    messages = [
        http.to_binary(pickup("a"), JSONFormat()),
        http.to_structured(pickup("a"), JSONFormat()),
        http.to_structured(pickup("a", as_bytes=True), JSONFormat()),
        batch,
    ]
    assert [post(api, message).json() for message in messages] == [{"sequence": n} for n in (1, 1, 1, 2)]
    assert [(each["source"], each["id"]) for each in api.get(EVENTS).json()["events"]] == [(SOURCE, "a"), (SOURCE, "b")]
    work()
    assert {"a", "b"} <= carried(api.get("/v1/fleets/night/plan").json())


def test_a_binary_event_needs_no_data(api, planned):
    message = http.to_binary(CloudEvent({"id": "tick", "source": "clock", "type": "clock.advanced"}), JSONFormat())
    assert post(api, message).json() == {"sequence": 1}


def test_an_empty_batch_is_in_order_and_stores_nothing(api, planned):
    empty = http.HTTPMessage({"Content-Type": "application/cloudevents-batch+json"}, b"[]")
    assert (post(api, empty).json(), api.get(EVENTS).json()) == ({"sequence": 0}, {"events": []})


@pytest.mark.parametrize(("header", "value", "place"), [("ce-source", "%ff", "ce-source"), ("ce-time", "noon", "time")])
def test_a_bad_attribute_is_named(api, planned, header, value, place):
    message = http.to_binary(pickup("a"), JSONFormat())
    message.headers[header] = value
    assert [fault["place"] for fault in post(api, message).json()["errors"]] == [place]
