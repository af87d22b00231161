from concurrent.futures import ThreadPoolExecutor

import pytest

from schemas.parsing import parse_fleet
from tests.fleets import event, night, parsed, pickup
from workers.store.event_log import EventConflict, Sender
from workers.store.fleets import UnknownFleet


@pytest.fixture
def append(store):
    store.fleets.create(parse_fleet(night()))
    return lambda *documents: store.events.append("night", parsed(*documents), Sender())


def ids(store):
    return [entry.document["id"] for entry in store.events.read("night")]


def test_duplicates_keep_their_first_number_within_a_batch_too(store, append):
    append(pickup("a"))
    appended = append(pickup("b"), pickup("a"), pickup("b"), pickup("c"))
    assert (appended.sequences, appended.fresh) == ([2, 1, 2, 3], 2)
    assert ids(store) == ["a", "b", "c"]


def test_the_same_id_from_another_source_is_another_event(append):
    sources = [{}, {"source": "gate"}, {"source": "null"}]
    assert append(*(pickup("a") | source for source in sources)).sequences == [1, 2, 3]


@pytest.mark.parametrize(("clashing_id", "stored_as"), [("a", 1), ("b", None)])
def test_a_conflict_stores_none_of_its_batch(store, append, clashing_id, stored_as):
    append(pickup("a"))
    with pytest.raises(EventConflict) as caught:
        append(pickup("b"), pickup(clashing_id, "WEST"))
    assert (caught.value.index, caught.value.stored_as) == (1, stored_as)
    assert ids(store) == ["a"]
    assert append(pickup("b", "WEST")).sequences == [2]


def test_racing_writers_store_each_event_once_and_leave_no_gap(store, append):
    documents = [pickup(f"e{i % 20}") for i in range(80)]
    with ThreadPoolExecutor(8) as writers:
        answers = list(writers.map(append, documents))
    entries = store.events.read("night")
    assert [entry.sequence for entry in entries] == list(range(1, 21))
    numbers = {entry.document["id"]: entry.sequence for entry in entries}
    assert [answer.sequences for answer in answers] == [[numbers[document["id"]]] for document in documents]


def test_an_event_reads_back_as_sent_with_its_driver(store, append):
    [change] = parsed(event('é"\\ 🚚', "order.changed", order="out-east", pickup_window=None))
    store.events.append("night", [change], Sender(only_vehicle="V1"))
    logged = store.events.read("night")[0].logged()
    assert (logged.event, logged.only_vehicle) == (change, "V1")
    assert logged.event.data.model_fields_set == {"order", "pickup_window"}
    assert logged.received.tzinfo


def test_an_unknown_fleet_gets_no_log(store):
    with pytest.raises(UnknownFleet):
        store.events.append("night", parsed(pickup("a")), Sender())
    assert ids(store) == []
