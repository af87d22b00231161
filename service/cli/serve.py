"""`hostler serve` and `hostler worker`. They import the service only when run, to keep the other commands quick."""

from collections.abc import Iterator
from contextlib import contextmanager
from ipaddress import IPv4Network, IPv6Network, ip_network
from pathlib import Path
from typing import Annotated

import typer

from service.settings import (
    ApiSettings,
    CannotStart,
    LogFormat,
    LogLevel,
    MapTiles,
    WorkerSettings,
    archive_folder,
    is_tile_url,
)

DATA = Path("hostler-data")
_MOST_PROCESSES = 256
_LONGEST_LIMIT_SECONDS = 86_400


def _seconds(value: float) -> float:
    if not 0 < value <= _LONGEST_LIMIT_SECONDS:
        raise typer.BadParameter(f"should be above 0 and at most {_LONGEST_LIMIT_SECONDS} seconds, not {value}")
    return value


def _host(value: str) -> str:
    if not value.strip():
        raise typer.BadParameter("is blank; 0.0.0.0 stands for every address")
    return value


def _networks(value: str) -> list[IPv4Network | IPv6Network]:
    try:
        return [ip_network(each) for each in value.replace(",", " ").split()]
    except ValueError as error:
        raise typer.BadParameter(f"{error}; write 10.1.0.0/16", param_hint="--webhook-networks") from None


def _tile_url(value: str | None) -> str | None:
    if value and not is_tile_url(value):
        raise typer.BadParameter("should be like https://tiles.example/{z}/{x}/{y}.png")
    return value


Workers = Annotated[
    int, typer.Option(envvar="HOSTLER_WORKERS", min=0, max=_MOST_PROCESSES, help="Workers that repair plans.")
]
Improvers = Annotated[
    int | None,
    typer.Option(
        envvar="HOSTLER_IMPROVERS",
        min=0,
        max=_MOST_PROCESSES,
        help="Workers that improve plans in the background.",
        show_default="1, or 0 with --workers 0",
    ),
]
TimeLimit = Annotated[
    float, typer.Option(envvar="HOSTLER_TIME_LIMIT", callback=_seconds, help="Seconds for each repair.")
]
SearchTimeLimit = Annotated[
    float,
    typer.Option(
        envvar="HOSTLER_SEARCH_TIME_LIMIT",
        callback=_seconds,
        help="Seconds for each first plan, full replan and improvement.",
    ),
]
Level = Annotated[LogLevel, typer.Option(envvar="HOSTLER_LOG_LEVEL", case_sensitive=False, help="The least to log.")]
Format = Annotated[LogFormat, typer.Option(envvar="HOSTLER_LOG_FORMAT", help="auto: text at a terminal, else JSON.")]
Data = Annotated[Path, typer.Option(envvar="HOSTLER_DATA", help="The embedded store's folder.")]
RedisUrl = Annotated[
    str | None, typer.Option(envvar="HOSTLER_REDIS_URL", help="A Redis or Valkey, in place of the embedded store.")
]
ArchiveFolder = Annotated[
    Path | None,
    typer.Option(
        envvar="HOSTLER_ARCHIVE",
        help="The folder for old events and plans.",
        show_default="DATA/archive; none with --redis-url",
    ),
]


def serve(
    host: Annotated[
        str, typer.Option(envvar="HOSTLER_HOST", callback=_host, help="The address to listen on.")
    ] = "127.0.0.1",
    port: Annotated[int, typer.Option(envvar="HOSTLER_PORT", min=0, max=65535, help="0 takes a free port.")] = 8000,
    data: Data = DATA,
    redis_url: RedisUrl = None,
    archive: ArchiveFolder = None,
    retention: Annotated[
        int,
        typer.Option(
            envvar="HOSTLER_RETENTION", min=1, max=10**6, help="Plans of each fleet in memory; the rest are archived."
        ),
    ] = 100,
    rate_limit: Annotated[
        int, typer.Option(envvar="HOSTLER_RATE_LIMIT", min=0, help="Requests a second for each key; 0 for any.")
    ] = 500,
    backlog_limit: Annotated[
        int,
        typer.Option(
            envvar="HOSTLER_BACKLOG_LIMIT", min=0, max=10**9, help="Events of a fleet that may wait; 0 for any."
        ),
    ] = 10_000,
    stall_seconds: Annotated[
        float,
        typer.Option(envvar="HOSTLER_STALL_SECONDS", callback=_seconds, help="Drops a client that takes no data."),
    ] = 60,
    webhook_networks: Annotated[
        str,
        typer.Option(envvar="HOSTLER_WEBHOOK_NETWORKS", help="Private networks that webhooks may reach, by commas."),
    ] = "",
    tile_url: Annotated[
        str | None,
        typer.Option(envvar="HOSTLER_TILE_URL", callback=_tile_url, help="The console's map tiles, by {z}, {x}, {y}."),
    ] = None,
    tile_credit: Annotated[str, typer.Option(envvar="HOSTLER_TILE_CREDIT", help="Shown with the tiles.")] = "",
    workers: Workers = 2,
    improvers: Improvers = None,
    time_limit: TimeLimit = 1.0,
    search_time_limit: SearchTimeLimit = 5.0,
    log_level: Level = "info",
    log_format: Format = "auto",
) -> None:
    """Run the API and its workers. HOSTLER_OPERATOR_KEY sets the first key; without it one is made and shown once."""
    from service.serving import run_service

    settings = _settings(workers, improvers, time_limit, search_time_limit, log_level, log_format)
    tiles = MapTiles(url=tile_url, credit=tile_credit) if tile_url else None
    api = ApiSettings(
        rate_limit=rate_limit,
        backlog_limit=backlog_limit,
        stall_seconds=stall_seconds,
        retention=retention,
        webhook_networks=_networks(webhook_networks),
        tiles=tiles,
    )
    with explaining_failure():
        run_service(host, port, data, redis_url, archive_folder(archive, data, redis_url), settings, api)


def worker(
    redis_url: Annotated[str, typer.Option(envvar="HOSTLER_REDIS_URL", help="The store that the API uses.")],
    workers: Workers = 2,
    improvers: Improvers = None,
    time_limit: TimeLimit = 1.0,
    search_time_limit: SearchTimeLimit = 5.0,
    log_level: Level = "info",
    log_format: Format = "auto",
) -> None:
    """Run more workers, on any machine that can reach the store."""
    from service.working import run_workers

    settings = _settings(workers, improvers, time_limit, search_time_limit, log_level, log_format)
    with explaining_failure():
        run_workers(redis_url, settings)


def _settings(
    workers: int, improvers: int | None, time_limit: float, search_time_limit: float, level: LogLevel, form: LogFormat
) -> WorkerSettings:
    return WorkerSettings(
        workers=workers,
        improvers=min(workers, 1) if improvers is None else improvers,
        time_limit_seconds=time_limit,
        search_time_limit_seconds=search_time_limit,
        log_level=level,
        log_format=form,
    )


@contextmanager
def explaining_failure() -> Iterator[None]:
    from workers.store.connection import UnusableStore

    try:
        yield
    except (CannotStart, UnusableStore) as error:
        typer.echo(f"hostler: {error}", err=True)
        raise typer.Exit(2) from None
