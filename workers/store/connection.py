"""Opening a store, and refusing one that this release cannot read."""

from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Self

from redis import BlockingConnectionPool, Redis, RedisError
from redis.exceptions import OutOfMemoryError

from workers.store import names
from workers.store.archive import Archive, ArchiveUnavailable, Kind
from workers.store.drafts import Drafts
from workers.store.event_log import EventLog
from workers.store.fleets import Fleets
from workers.store.keys import Keys
from workers.store.news import News
from workers.store.plans import Plans
from workers.store.replies import number, text
from workers.store.schedule import Schedule
from workers.store.webhooks import Webhooks

TIMEOUT_SECONDS = 3
_MOST_CONNECTIONS = 5


class UnusableStore(Exception):
    """The message is for the operator."""


@dataclass(frozen=True, slots=True)
class Store:
    redis: Redis
    archive: Archive
    fleets: Fleets
    events: EventLog
    plans: Plans
    drafts: Drafts
    schedule: Schedule
    keys: Keys
    news: News
    webhooks: Webhooks

    @classmethod
    def at(cls, url: str, archive_folder: Path | None = None) -> Self:
        """Connects only when first used."""
        try:
            pool = BlockingConnectionPool.from_url(
                url,
                max_connections=_MOST_CONNECTIONS,
                timeout=TIMEOUT_SECONDS,
                socket_timeout=TIMEOUT_SECONDS,
                socket_connect_timeout=TIMEOUT_SECONDS,
            )
        except ValueError:
            # The URL may hold a password, so neither it nor the parser's message is shown.
            raise UnusableStore("the store's URL should look like redis://HOST:PORT/0 or unix:///PATH") from None
        redis, archive = Redis.from_pool(pool), Archive(archive_folder)
        return cls(
            redis,
            archive,
            Fleets(redis),
            EventLog(redis, archive),
            Plans(redis, archive),
            Drafts(redis),
            Schedule(redis),
            Keys(redis),
            News(redis),
            Webhooks(redis),
        )


@contextmanager
def explaining_failure() -> Iterator[None]:
    try:
        yield
    except (RedisError, TypeError) as error:  # TypeError: the URL's query names an unknown setting.
        raise UnusableStore(f"cannot use the store: {error}") from None
    except ArchiveUnavailable as error:
        raise UnusableStore(f"cannot use the archive: {error}") from None


def open_store(url: str, archive_folder: Path | None = None) -> Store:
    store = Store.at(url, archive_folder)
    with explaining_failure():
        # Read first, so that a store whose memory is full still opens.
        if not store.redis.exists(names.FORMAT):
            store.redis.set(names.FORMAT, names.FORMAT_VERSION, nx=True)
        # Marked before anything is written, so that an earlier release cannot plan it without the drivers' hours.
        elif text(store.redis.get(names.FORMAT) or b"") in names.OLDER_FORMATS:
            with suppress(OutOfMemoryError):
                store.redis.set(names.FORMAT, names.FORMAT_VERSION)
    require_own_store(store)
    return store


def require_format(found: str, holder: str) -> None:
    if found == names.RESTORING:
        raise UnusableStore("a restore into this store did not finish: run `hostler restore` again")
    if found not in (*names.OLDER_FORMATS, str(names.FORMAT_VERSION)):
        raise UnusableStore(
            f"the {holder} has format {found}, and this release reads format {names.FORMAT_VERSION}: "
            "upgrade Hostler. Nothing was changed"
        )


def require_own_store(store: Store) -> None:
    with explaining_failure():
        if not (found := store.redis.get(names.FORMAT)):
            raise UnusableStore("no Hostler service has used this store")
    require_format(text(found), "store")


def join_archive(store: Store, may_begin: bool = True) -> None:
    """A store and its archive are one history, so neither is used without the other, or with a stranger."""
    archive = store.archive
    with explaining_failure():
        known = store.redis.get(names.ARCHIVE)
        if known and not (archive.path and archive.path.is_file()):
            where = f"there is no {archive.path}" if archive.path else "none is given"
            raise UnusableStore(f"this store keeps its past in an archive, and {where}: name its folder by --archive")
        if not archive.path or not (known or may_begin):
            return
        try:
            own = archive.prepare()
        except OSError as error:
            raise UnusableStore(f"cannot use the archive: {error}") from None
        if not known and archive.is_free():
            store.redis.set(names.ARCHIVE, own, nx=True)
        if text(store.redis.get(names.ARCHIVE)) != own:
            raise UnusableStore(f"{archive.path} is the archive of another store: give --archive another folder")
        for fleet_id in store.fleets.ids():
            _require_same_age(store, fleet_id, "event", "sequence")
            _require_same_age(store, fleet_id, "plan", "version")
        archive.claim()


def _require_same_age(store: Store, fleet_id: str, kind: Kind, newest_field: str) -> None:
    """Copies from different times would store an event twice, or drop one as a duplicate of what the log lacks."""
    head, archive = names.of_fleet(fleet_id, "head"), store.archive
    # All three only grow, so in this order another process's archiving cannot make them disagree.
    moved = number(store.redis.hget(head, f"archived-{kind}s"))
    last = archive.last(fleet_id, kind)
    newest = number(store.redis.hget(head, newest_field))
    advice = "Use the archive that belongs with this store, or restore both from one backup"
    if last < moved:
        raise UnusableStore(
            f"{archive.path} is older than the store: it lacks {kind}s {last + 1} to {moved} of {fleet_id}. {advice}"
        )
    if last > newest:
        raise UnusableStore(
            f"{archive.path} is newer than the store: it holds {kind} {last} of {fleet_id}, "
            f"and the store ends at {newest}. {advice}"
        )
