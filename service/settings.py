"""How the service is run. The command line fills these in, and holds their defaults."""

import re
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
