"""Opening a store, and refusing one that this release cannot read."""

from dataclasses import dataclass
from typing import Self

from redis import Redis, RedisError

from workers.store import names
from workers.store.drafts import Drafts
from workers.store.event_log import EventLog
from workers.store.fleets import Fleets
from workers.store.keys import Keys
from workers.store.news import News
from workers.store.plans import Plans
from workers.store.replies import text
from workers.store.schedule import Schedule

_TIMEOUT_SECONDS = 3


class UnusableStore(Exception):
    """The message is for the operator."""


@dataclass(frozen=True, slots=True)
class Store:
    redis: Redis
    fleets: Fleets
    events: EventLog
    plans: Plans
    drafts: Drafts
    schedule: Schedule
    keys: Keys
    news: News

    @classmethod
    def at(cls, url: str) -> Self:
        """Connects only when first used."""
        try:
            redis = Redis.from_url(url, socket_timeout=_TIMEOUT_SECONDS, socket_connect_timeout=_TIMEOUT_SECONDS)
        except ValueError:
            # The URL may hold a password, so neither it nor the parser's message is shown.
            raise UnusableStore("the store's URL should look like redis://HOST:PORT/0 or unix:///PATH") from None
        return cls(
            redis,
            Fleets(redis),
            EventLog(redis),
            Plans(redis),
            Drafts(redis),
            Schedule(redis),
            Keys(redis),
            News(redis),
        )


def open_store(url: str) -> Store:
    store = Store.at(url)
    try:
        store.redis.set(names.FORMAT, names.FORMAT_VERSION, nx=True)
        found = text(store.redis.get(names.FORMAT))
    except (RedisError, TypeError) as error:  # TypeError: the URL's query names an unknown setting.
        raise UnusableStore(f"cannot use the store: {error}") from None
    if found != str(names.FORMAT_VERSION):
        raise UnusableStore(
            f"the store has format {found}, and this release reads format {names.FORMAT_VERSION}: "
            "upgrade Hostler. Nothing was changed"
        )
    return store
