"""What `hostler serve` does beside answering requests: delivering webhooks and archiving."""

import asyncio
import threading
import time

import structlog
from redis import RedisError

from service.settings import ApiSettings
from workers.store.archive import ArchiveUnavailable
from workers.store.connection import Store
from workers.store.retention import Archiver, Retention
from workers.webhooks.courier import Courier
from workers.webhooks.sending import Sender

log = structlog.get_logger()

_ROUND_SECONDS = 1
_AFTER_FAILURE_SECONDS = 5


def start_chores(store: Store, settings: ApiSettings) -> None:
    """Either is safe to cut off at any line, so both simply end with the process."""
    courier = Courier(store, Sender(settings.webhook_networks))
    threading.Thread(target=_deliver, args=(courier,), daemon=True).start()
    if store.archive.path:
        archiver = Archiver(store.redis, store.archive, Retention(settings.retention))
        threading.Thread(target=_archive, args=(store, archiver), daemon=True).start()


def _deliver(courier: Courier) -> None:
    while threading.main_thread().is_alive():
        try:
            asyncio.run(courier.run())
        except Exception:
            # At exit, Python refuses the courier new threads.
            if threading.main_thread().is_alive():
                log.exception("webhooks.stopped")
            time.sleep(_AFTER_FAILURE_SECONDS)


def _archive(store: Store, archiver: Archiver) -> None:
    while True:
        try:
            moved = [fleet_id for fleet_id in store.fleets.ids() if archiver.move_some(fleet_id)]
            time.sleep(0 if moved else _ROUND_SECONDS)
        except RedisError:
            time.sleep(_ROUND_SECONDS)
        except Exception as error:
            log.error("archive.failed", cause=str(error), exc_info=not isinstance(error, ArchiveUnavailable))
            time.sleep(_AFTER_FAILURE_SECONDS)
