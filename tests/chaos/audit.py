"""What must hold after any faults. Each function yields what does not."""

from collections import Counter
from itertools import pairwise

from schemas.history import Version
from schemas.parsing import parse_event, parse_fleet
from schemas.webhooks import messages_of
from service.cli.following import faults_of


class Record:
    """A fleet's log and versions, as the API gives them."""

    def __init__(self, api, document):
        def get(path):
            return api.get(f"/v1/fleets/{document['id']}/{path}").raise_for_status().json()

        self.fleet, self.status, self.versions = parse_fleet(document), get("status"), []
        pages = range(0, self.status["sequence"] + 1, 1000)
        self.log = [entry for after in pages for entry in get(f"events?after={after}&limit=1000")["events"]]
        for number in range(1, self.status["version"] + 1):
            outcomes = {
                each["sequence"]: each["outcome"] for each in self.log if each["outcome"].get("version") == number
            }
            self.versions.append(
                Version(plan=get(f"plans/{number}"), changes=get(f"plans/{number}/changes"), outcomes=outcomes)
            )


def of_log(record, acknowledged):
    name, log = (
        record.fleet.id,
        [(each["source"], each["id"], each["type"], each["data"].keys()) for each in record.log],
    )
    if [each["sequence"] for each in record.log] != list(range(1, record.status["sequence"] + 1)):
        yield f"{name}: the log's numbers have a gap"
    sent = set()
    for sender, requests in acknowledged.items():
        own = [(events, sequence) for fleet, events, sequence in requests if fleet == name]
        for events, sequence in own:
            expected = [(sender, each["id"], each["type"], each["data"].keys()) for each in events]
            sent |= {each[:2] for each in expected}
            if log[sequence - len(events) : sequence] != expected:
                yield f"{name}: {events[-1]['id']} was acknowledged as event {sequence}, and is not there"
        if any(earlier[1] > later[1] for earlier, later in pairwise(own)):
            yield f"{name}: the events of {sender} are out of order"
    if len(log) != len(sent):
        yield f"{name}: the log has {len(log)} events, and {len(sent)} were acknowledged"


def of_versions(record, publications):
    name, through = record.fleet.id, 0
    for version, times in Counter(each["version"] for each in publications if each["fleet"] == name).items():
        if times > 1 or version > len(record.versions):
            yield f"{name}: plan {version} is a fork: it was published {times} times"
    for number, version in enumerate(record.versions, 1):
        if version.plan.version != number or list(version.outcomes) != list(
            range(through + 1, version.plan.through + 1)
        ):
            yield f"{name}: plan {number} does not follow plan {number - 1}"
        through = version.plan.through
    if through != len(record.log):
        yield f"{name}: the last plan reflects {through} of {len(record.log)} events"


def of_plans(record):
    envelopes = ({key: each[key] for key in ("id", "source", "time", "type", "data")} for each in record.log)
    events = [parse_event(each, record.fleet.zone) for each in envelopes]
    for version, faults in zip(record.versions, faults_of(record.fleet, events, record.versions), strict=True):
        yield from (f"{record.fleet.id}: plan {version.plan.version}: {fault}" for fault in faults)


def of_messages(record, received):
    """A message may come again, but only before the next."""
    own = [each for each in received if each["data"]["fleet"] == record.fleet.id]
    once = [each for before, each in pairwise([None, *own]) if each != before]
    due = [each.model_dump(mode="json") for version in record.versions for each in messages_of(version.changes)]
    if once != due:
        yield f"{record.fleet.id}: the receiver got {len(once)} messages, which are not the {len(due)} due, in order"


def of_feed(record, vehicle, versions):
    due = [1, *(each.plan.version for each in record.versions if vehicle in each.changes.vehicles)]
    if versions != sorted(set(versions) & set(due)) or versions[-1:] != due[-1:]:
        yield f"{record.fleet.id}: the stream of {vehicle} went back, or did not end at version {due[-1]}"
