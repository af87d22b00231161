"""Clients send while faults strike; then everything settles, and is audited."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, suppress
from dataclasses import dataclass
from random import Random
from time import sleep

from tests.chaos import audit
from tests.chaos.clients import FLEETS, Clients
from tests.chaos.cluster import FAULTS, Cluster
from tests.receiver import Receiver
from tests.running import PATIENCE_SECONDS, eventually

_SENDERS = "north", "south", "east", "west"
_VEHICLES = "V1", "V2"


@dataclass
class Result:
    findings: list
    figures: list
    recovery_seconds: list


def run(folder, store_kind, count, seed, careless=False, kinds=FAULTS):
    """The seed fixes the faults and each client's choices. How they interleave is up to the machine."""
    random, cluster = Random(seed), Cluster(folder, store_kind, list(FLEETS), careless)
    faults = random.sample([kinds[i % len(kinds)] for i in range(count)], count)
    clients = Clients(cluster.port, seed)
    with ExitStack() as stack:
        threads, receiver = stack.enter_context(ThreadPoolExecutor(32)), stack.enter_context(Receiver())
        for ending in cluster.stop, clients.ended.set, clients.enough.set:
            stack.callback(ending)
        cluster.start()
        for fleet, document in FLEETS.items():
            cluster.api.put(f"/v1/fleets/{fleet}", json=document).raise_for_status()
            cluster.api.post(f"/v1/fleets/{fleet}/webhooks", json={"url": receiver.url, "after": 0}).raise_for_status()
        for fleet in FLEETS:
            cluster.api.get(f"/v1/fleets/{fleet}/plan?wait=50").raise_for_status()
        listeners = [threads.submit(clients.listen, fleet, vehicle) for fleet in FLEETS for vehicle in _VEHICLES]
        senders = [threads.submit(clients.send, name) for name in _SENDERS]
        for fault in faults:
            sleep(random.uniform(0, 0.5))
            fault(cluster)
        clients.enough.set()
        for sender in senders:
            sender.result(60)
        # If it never settles, as after a fork, the audit says in what way.
        with suppress(AssertionError):
            eventually(lambda: _has_settled(cluster, clients), 10 if careless else PATIENCE_SECONDS)
        records = [audit.Record(cluster.api, document) for document in FLEETS.values()]
        received, publications = receiver.messages(), cluster.logged("plan.published")
    for listener in listeners:
        listener.result()
    findings = [f"{line['event']}: {line['exception']}" for line in cluster.logged("request.failed")]
    for record in records:
        findings += [*audit.of_log(record, clients.acknowledged), *audit.of_versions(record, publications)]
        findings += [*audit.of_plans(record), *audit.of_messages(record, received)]
        for vehicle in _VEHICLES:
            findings += audit.of_feed(record, vehicle, clients.feeds[record.fleet.id, vehicle])
    figures = [
        f"{count} faults: {', '.join(f'{n} {name}' for name, n in Counter(each.__name__ for each in faults).items())}",
        f"{sum(len(record.log) for record in records)} events, with {clients.retries} retries",
        f"{sum(len(record.versions) for record in records)} plans; {len(cluster.logged('plan.stale'))} stale",
        f"{len(received)} webhook calls, {len(received) - len({body for _, _, body in receiver.calls})} repeats",
        f"Replanned at most {max(cluster.recovery_seconds, default=0):.1f} s after a worker's death",
    ]
    return Result(findings, figures, cluster.recovery_seconds)


def _has_settled(cluster, clients):
    """Twice over, with no plan between, since an improvement may yet follow the last event."""

    def look():
        statuses = [cluster.store.fleets.status(fleet) for fleet in FLEETS]
        feeds = {key: [cluster.store.plans.newest_for(*key)[1]] for key in clients.feeds}
        has_caught_up = all(each.through == each.sequence for each in statuses) and not cluster.store.webhooks.behind()
        return has_caught_up and feeds == {key: versions[-1:] for key, versions in clients.feeds.items()} and statuses

    first = look()
    sleep(2 if first else 0.2)
    return first and look() == first
