"""One reader of the store's news, which wakes any number of waiting requests."""

import asyncio
import threading
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress

from redis import RedisError

from workers.store.news import Item, KeyRevoked, News

Topic = tuple[str, ...]

_READ_SECONDS = 1.0
_RETRY_SECONDS = 0.2


def new_plan(fleet_id: str) -> Topic:
    return ("plan", fleet_id)


def new_feed(fleet_id: str, vehicle: str) -> Topic:
    return ("feed", fleet_id, vehicle)


def first_plan(fleet_id: str) -> Topic:
    return ("first plan", fleet_id)


def revoked(key_id: str) -> Topic:
    return ("revoked", key_id)


class Hub:
    """A wake-up only says "look again", so a slow client costs no memory and can miss nothing."""

    def __init__(self, news: News) -> None:
        self._news = news
        self._listeners: defaultdict[Topic, set[asyncio.Event]] = defaultdict(set)
        self._closed = threading.Event()

    @property
    def closed(self) -> bool:
        return self._closed.is_set()

    def open(self) -> None:
        threading.Thread(target=self._read, args=(asyncio.get_running_loop(),), daemon=True).start()

    def close(self) -> None:
        self._closed.set()
        self._wake_all()

    @contextmanager
    def listening(self, *topics: Topic) -> Iterator[asyncio.Event]:
        """Clear the event before each look at the store, and wait on it after."""
        woken = asyncio.Event()
        for topic in topics:
            self._listeners[topic].add(woken)
        try:
            yield woken
        finally:
            for topic in topics:
                self._listeners[topic].discard(woken)
                if not self._listeners[topic]:
                    del self._listeners[topic]

    def _read(self, loop: asyncio.AbstractEventLoop) -> None:
        with suppress(RuntimeError):  # The loop has closed.
            while not self.closed:
                try:
                    position = self._news.end()
                    # Anything may have happened while the store was out of reach.
                    loop.call_soon_threadsafe(self._wake_all)
                    while not self.closed:
                        items, position = self._news.after(position, _READ_SECONDS)
                        loop.call_soon_threadsafe(self._wake, [topic for item in items for topic in _topics(item)])
                except RedisError:
                    self._closed.wait(_RETRY_SECONDS)

    def _wake_all(self) -> None:
        self._wake(self._listeners)

    def _wake(self, topics: Iterable[Topic]) -> None:
        for topic in topics:
            for woken in self._listeners.get(topic, ()):
                woken.set()


def _topics(item: Item) -> list[Topic]:
    if isinstance(item, KeyRevoked):
        return [revoked(item.key)]
    topics = [new_plan(item.fleet), *(new_feed(item.fleet, vehicle) for vehicle in item.vehicles)]
    return [*topics, first_plan(item.fleet)] if item.version == 1 else topics
