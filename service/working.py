"""`hostler worker`, and the same as a child process of `hostler serve`."""

import gc
import os
import signal
import sys

from service.logs import configure_logs
from service.settings import WorkerSettings
from solvers.engine import warm_up
from solvers.options import Options
from workers.planning import Planning
from workers.pool import Pool
from workers.store.connection import open_store


def run_workers(url: str, settings: WorkerSettings, parent_pid: int | None = None) -> None:
    configure_logs(settings.log_level, settings.log_format)
    if parent_pid is None:
        open_store(url).redis.close()
    # Every job is a fork of this process, and so starts with the planners imported and compiled.
    warm_up()
    # A job would otherwise look through all of that for cycles, and copy each page that it touched in doing so.
    gc.freeze()
    gc.set_threshold(100_000)
    planning = Planning(
        repair_options=Options(time_limit_seconds=settings.time_limit_seconds),
        search_options=Options(time_limit_seconds=settings.search_time_limit_seconds),
    )
    Pool(url, planning, settings.workers, settings.improvers).run(parent_pid)


if __name__ == "__main__":
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    run_workers(os.environ["HOSTLER_REDIS_URL"], WorkerSettings.model_validate_json(sys.argv[1]), int(sys.argv[2]))
