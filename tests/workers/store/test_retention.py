import asyncio
import sqlite3
from contextlib import closing
from dataclasses import replace

import pytest

from schemas.parsing import parse_fleet
from solvers import engine
from solvers.options import Options
from tests.fleets import event, night, parsed, pickup
from workers.store import backup, names
from workers.store.archive import ArchiveUnavailable
from workers.store.backup import back_up, restore
from workers.store.connection import Store, UnusableStore, join_archive, open_store
from workers.store.doorway import Doorway
from workers.store.embedded import EmbeddedStore
from workers.store.event_log import Batch, EventConflict, Sender
from workers.store.retention import Archiver, Retention

OPTIONS = Options(iterations=1)
DAYS = 12


def day(number):
    time = f"2027-01-{11 + number}T20:30:00"
    offer = event(f"offer-{number}", "backhaul.offered", **{"id": f"offer-{number}", "from": "WEST", "revenue": 1})
    ticks = [event(f"tick-{number}-{i}", "clock.advanced") for i in range(3)]
    return [each | {"time": time} for each in (pickup(f"e{number}"), offer, *ticks)]


@pytest.fixture
def kept(store, store_url, tmp_path):
    """A store with an archive, and twelve days of one fleet."""
    kept, fleet = open_store(store_url, tmp_path), parse_fleet(night())
    join_archive(kept)
    kept.fleets.create(fleet)
    kept.plans.publish(step := engine.first_plan(fleet, None, OPTIONS), 0)
    for number in range(DAYS):
        kept.events.append("night", parsed(*day(number)), Sender(name="gate\nnorth"))
        events = [entry.logged() for entry in kept.events.read("night", step.plan.through)]
        kept.plans.publish(step := engine.advance(fleet, step.snapshot, events, None, OPTIONS), number + 1)
    yield kept
    kept.redis.close()


def archive_all(store):
    while Archiver(store.redis, store.archive, Retention(1)).move_some("night"):
        pass


def all_that_is_readable(store):
    pages = [(after, limit) for after in (0, 3, 38, 39, 40, 41, 59, 60, 61) for limit in (1, 2, 7, 100)]
    return (
        [store.events.read("night", after, limit) for after, limit in [*pages, (0, None)]],
        store.events.outcomes("night", range(1, 62)),
        [(store.plans.plan_json("night", n), store.plans.changes_json("night", n)) for n in range(DAYS + 3)],
        [store.plans.archived("night", after, limit) for after in range(30) for limit in (1, 4, 100)],
        [store.plans.offer("night", f"offer-{number}") for number in range(DAYS + 1)],
    )


def test_what_has_left_memory_reads_as_before(kept):
    before = all_that_is_readable(kept)
    assert len(kept.plans.archived("night", 0, 100)) > 10
    archive_all(kept)
    hashes = {part: kept.redis.hlen(names.of_fleet("night", part)) for part in ("plans", "changes", "seen", "outcomes")}
    assert hashes == {"plans": 1, "changes": 1, "seen": 20, "outcomes": 20}
    assert [kept.redis.xlen(names.of_fleet("night", part)) for part in ("events", "finished-routes")] == [20, 5]
    assert kept.redis.hlen(names.of_fleet("night", "offers")) == 1
    assert all_that_is_readable(kept) == before


def test_an_archived_event_is_still_a_duplicate_or_a_conflict(kept):
    archive_all(kept)
    assert kept.events.sequences_of("night", parsed(pickup("e0"), pickup("e11"), pickup("new"))) == [1, 56, 0]
    appended = kept.events.append("night", parsed(day(0)[0], pickup("new")), Sender())
    assert (appended.sequences, appended.fresh) == ([1, 61], 1)
    with pytest.raises(EventConflict) as conflict:
        kept.events.append("night", parsed(pickup("e0", "WEST")), Sender())
    assert conflict.value.stored_as == 1


def test_waiting_events_are_never_archived(kept):
    kept.events.append("night", parsed(*(pickup(f"waits-{i}") for i in range(50))), Sender())
    archive_all(kept)
    assert (
        len(Store.at(f"unix://{kept.redis.connection_pool.connection_kwargs['path']}").events.read("night", 60)) == 50
    )


def test_a_death_between_writing_and_forgetting_loses_nothing(kept):
    before, dying = all_that_is_readable(kept), Archiver(kept.redis, kept.archive, Retention(1))
    dying._forget = lambda *_: None
    assert dying.move_some("night")
    assert all_that_is_readable(kept) == before
    archive_all(kept)
    assert all_that_is_readable(kept) == before


def test_a_process_without_the_archive_takes_no_event_that_it_cannot_check(kept, store):
    archive_all(kept)
    with pytest.raises(ArchiveUnavailable):
        store.events.append("night", parsed(day(0)[0]), Sender())
    assert store.fleets.status("night").sequence == 60


def test_a_store_opens_only_with_its_own_archive(kept, store, store_url, tmp_path):
    archive_all(kept)
    stranger = Store.at(store_url, tmp_path / "other")
    for opened, cause in (store, "none is given"), (stranger, "there is no "):
        with pytest.raises(UnusableStore, match=cause):
            join_archive(opened)
    stranger.archive.prepare()
    with pytest.raises(UnusableStore, match="of another store"):
        join_archive(stranger)
    store.redis.flushall()
    with pytest.raises(UnusableStore, match="of another store"):
        join_archive(replace(store, archive=kept.archive))


def test_a_service_starts_while_a_backup_holds_the_archive(kept, store_url, tmp_path):
    with kept.archive.alone():
        join_archive(Store.at(store_url, tmp_path))


def test_two_stores_never_share_an_archive_that_is_still_empty(kept, tmp_path):
    back_up(kept, tmp_path / "file")
    with EmbeddedStore(tmp_path / "second") as second:
        with pytest.raises(UnusableStore, match="of another store"):
            join_archive(Store.at(second.url, tmp_path))
        with pytest.raises(UnusableStore, match="of another store"):
            restore(Store.at(second.url, tmp_path), tmp_path / "file")
        restore(restored := Store.at(second.url, tmp_path / "own"), tmp_path / "file")
        assert not restored.archive.is_free()
        join_archive(restored)
    join_archive(kept)


def test_an_older_copy_of_the_archive_is_refused(kept, tmp_path):
    with closing(sqlite3.connect(kept.archive.path)) as archive, closing(sqlite3.connect(":memory:")) as copy:
        archive.backup(copy)
        archive_all(kept)
        join_archive(kept)
        copy.backup(archive)
    with pytest.raises(UnusableStore, match="is older than the store: it lacks events 1 to 40 of night"):
        join_archive(kept)


def test_an_older_copy_of_the_store_is_refused(kept):
    copy = {key: kept.redis.dump(key) for key in kept.redis.scan_iter()}
    kept.events.append("night", parsed(*(event(f"t{i}", "clock.advanced") for i in range(30))), Sender())
    snapshot, events = (
        kept.plans.checkpoint("night").snapshot,
        [each.logged() for each in kept.events.read("night", 60)],
    )
    kept.plans.publish(engine.advance(kept.fleets.get("night"), snapshot, events, None, OPTIONS), DAYS + 1)
    archive_all(kept)
    for key, value in copy.items():
        kept.redis.restore(key, 0, value, replace=True)
    with pytest.raises(UnusableStore, match="is newer than the store: it holds event 70 of night"):
        join_archive(kept)


def test_a_fleet_whose_archive_is_missing_does_not_fail_the_events_of_another(kept, store, store_url):
    archive_all(kept)
    store.fleets.create(parse_fleet(night(id="young")))
    batches = [Batch(fleet_id, parsed(pickup("new")), Sender()) for fleet_id in ("night", "young")]

    async def append_together():
        doorway = Doorway(store_url, store)
        try:
            return await doorway.append_each(batches, 0)
        finally:
            await doorway.close()

    (refused, appended), _ = asyncio.run(append_together())
    assert isinstance(refused, ArchiveUnavailable)
    assert appended.sequences == [1]


def test_archiving_goes_on_while_a_backup_copies_the_archive(kept, store_url, tmp_path, monkeypatch):
    kept.archive.add("night", [("offer", "long-ago", b"marker")])
    before, encoded, beside = all_that_is_readable(kept), backup._encoded, Store.at(store_url, tmp_path)

    def meanwhile(value):
        if value == b"marker":
            archive_all(beside)
        return encoded(value)

    monkeypatch.setattr(backup, "_encoded", meanwhile)
    back_up(kept, tmp_path / "file")
    assert kept.archive.last("night", "event") == 40
    kept.redis.flushall()
    restore(restored := Store.at(store_url, tmp_path / "new"), tmp_path / "file")
    assert restored.archive.last("night", "event") == 0
    assert all_that_is_readable(restored) == before
