"""How the service is run. The command line fills these in, and holds their defaults."""

import re
from ipaddress import IPv4Network, IPv6Network
from pathlib import Path
from typing import Literal

from pydantic import BaseModel

LogLevel = Literal["debug", "info", "warning", "error"]
LogFormat = Literal["auto", "text", "json"]

_TILE_ORIGIN = re.compile(r"https?://[A-Za-z0-9.-]+(:\d+)?(?=/)")


def is_tile_url(url: str) -> bool:
    return bool(_TILE_ORIGIN.match(url)) and all(part in url for part in ("{z}", "{x}", "{y}"))


class MapTiles(BaseModel):
    url: str
    credit: str

    @property
    def origin(self) -> str:
        return "/".join(self.url.split("/")[:3])


class CannotStart(Exception):
    """The message is for the operator."""


class WorkerSettings(BaseModel):
    workers: int
    improvers: int
    time_limit_seconds: float
    search_time_limit_seconds: float
    log_level: LogLevel
    log_format: LogFormat


class ApiSettings(BaseModel):
    rate_limit: int
    backlog_limit: int
    stall_seconds: float
    retention: int
    webhook_networks: list[IPv4Network | IPv6Network]
    tiles: MapTiles | None


def archive_folder(given: Path | None, data: Path, redis_url: str | None) -> Path | None:
    """An external store may outlive this machine's disk, so its past is moved only where the operator says."""
    return given or (None if redis_url else data / "archive")
