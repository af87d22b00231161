import json
from zoneinfo import ZoneInfo

from schemas import limits
from schemas.parsing import parse_event
from service.cli.batches import batches


def test_batches_keep_the_order_and_fit_the_largest_request(monkeypatch):
    documents = [{"id": f"é{i}", "type": "clock.advanced"} for i in range(10)]
    placed = [(f"line {i}", parse_event(each, ZoneInfo("UTC"))) for i, each in enumerate(documents, 1)]
    assert [len(batch.events) for batch in batches("file", placed, 4)] == [4, 4, 2]
    monkeypatch.setattr(limits, "MAX_EVENTS_BYTES", 130)
    cut = list(batches("file", placed, 4))
    assert max(len(batch.body) for batch in cut) <= 130
    assert [event for batch in cut for event in json.loads(batch.body)] == documents
    assert cut[1].locate("[1].data.from") == "file: line 5: data.from"
