"""`hostler backup` and `hostler restore`."""

import signal
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from service.cli.serve import DATA, ArchiveFolder, Data, RedisUrl, explaining_failure
from service.settings import CannotStart, archive_folder

if TYPE_CHECKING:
    from workers.store.connection import Store

File = Annotated[Path, typer.Argument(metavar="FILE", dir_okay=False, readable=False)]


def backup(file: File, data: Data = DATA, redis_url: RedisUrl = None, archive: ArchiveFolder = None) -> None:
    """Copy a store and its archive to one file, running or not."""
    from service.cli.wording import counted
    from workers.store.backup import back_up
    from workers.store.connection import join_archive, require_own_store
    from workers.store.embedded import running_url

    with explaining_failure():
        if not redis_url and not (data / "store").is_dir():
            raise CannotStart(f"{data} holds no store: name the service's folder by --data, or give --redis-url")
        if not file.parent.is_dir():
            raise CannotStart(f"there is no folder {file.parent}")
        folder = archive_folder(archive, data, redis_url)
        with _store(data, redis_url or running_url(data), folder) as store:
            require_own_store(store)
            join_archive(store, may_begin=False)
            fleets = back_up(store, file)
    print(f"Backed up {counted(len(fleets), 'fleet')} to {file}.")


def restore(file: File, data: Data = DATA, redis_url: RedisUrl = None, archive: ArchiveFolder = None) -> None:
    """Fill a new, empty store from a backup."""
    from service.cli.wording import counted
    from workers.store import backup

    with explaining_failure(), _store(data, redis_url, archive_folder(archive, data, redis_url)) as store:
        fleets = backup.restore(store, file)
    print(f"Restored {counted(len(fleets), 'fleet')} from {file}.")


@contextmanager
def _store(data: Path, url: str | None, archive: Path | None) -> Iterator["Store"]:
    from workers.store.connection import Store
    from workers.store.embedded import EmbeddedStore

    # So that a store started here is stopped, and half a backup is removed.
    signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    with ExitStack() as running:
        yield Store.at(url or running.enter_context(EmbeddedStore(data)).url, archive)
