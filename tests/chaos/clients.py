"""Terminal systems that send until they are answered, and drivers who reconnect."""

import itertools
import threading
from contextlib import suppress
from random import Random

import httpx

from benchmarks.problems import MODES, at, new_order
from tests.running import OPERATOR_KEY, bearer, next_message

_SIZES = {"linehaul": 8, "dedicated": 10, "truckload": 20, "local": 15}
_MINUTES_AN_EVENT = 20

FLEETS = {mode: MODES[mode][0](size, 0) for mode, size in _SIZES.items()}


class Clients:
    def __init__(self, port, seed):
        self._url, self._seed = f"http://127.0.0.1:{port}/v1/fleets", seed
        self._numbers = {fleet: itertools.count(1) for fleet in FLEETS}
        self.enough, self.ended = threading.Event(), threading.Event()
        self.acknowledged, self.feeds, self.retries = {}, {}, 0
        """By sender, (fleet, events, sequence); and by fleet and vehicle, each feed's version as it came."""

    def send(self, name):
        random, done = Random(f"{self._seed}-{name}"), self.acknowledged.setdefault(name, [])
        with self._client() as client:
            while not self.enough.wait(random.uniform(0, 0.8)):
                fleet = random.choice(list(FLEETS))
                events = [self._event(fleet, random) | {"source": name} for _ in range(random.randint(1, 3))]
                for _ in range(1 + (random.random() < 0.1)):
                    done.append((fleet, events, self._post(client, fleet, events)))

    def listen(self, fleet, vehicle):
        versions, path = self.feeds.setdefault((fleet, vehicle), []), f"/{fleet}/vehicles/{vehicle}/feed/stream"
        with self._client() as client:
            while not self.ended.wait(0.2):
                headers = {"Last-Event-ID": str(versions[-1])} if versions else {}
                with suppress(httpx.TransportError), client.stream("GET", path, headers=headers, timeout=30) as stream:
                    lines = stream.iter_lines()
                    while stream.is_success and (message := next_message(lines)):
                        versions.append(int(message["id"]))

    def _client(self):
        return httpx.Client(base_url=self._url, headers=bearer(OPERATOR_KEY), timeout=2, trust_env=False)

    def _post(self, client, fleet, events):
        while not self.ended.is_set():
            with suppress(httpx.TransportError):
                answer = client.post(f"/{fleet}/events", json=events)
                if answer.status_code not in (429, 503):
                    return answer.raise_for_status().json()["sequence"]
            self.retries += 1
            self.ended.wait(0.1)
        raise AssertionError(f"{events[0]['id']} was never acknowledged")

    def _event(self, fleet, random):
        number = next(self._numbers[fleet])
        event, roll = new_order(FLEETS[fleet], number, _MINUTES_AN_EVENT * number), random.random()
        if roll < 0.6:
            return event
        if roll < 0.8:
            return event | {"type": "order.cancelled", "data": {"order": f"new-{number - random.randint(1, 9)}"}}
        if roll < 0.97:
            return event | {"type": "vehicle.delayed", "data": {"vehicle": "V1", "minutes": 10}}
        until = at(_MINUTES_AN_EVENT * number + 120)
        return event | {"type": "vehicle.broke_down", "data": {"vehicle": "V1", "until": until}}
