"""The optional map tiles under the console's routes."""

import re
from functools import cache

import structlog
from pydantic import BaseModel
from pydantic_settings import BaseSettings, SettingsConfigDict

log = structlog.get_logger()

# The origin goes into a Content-Security-Policy, so it may hold nothing but a host and a port.
_ORIGIN = re.compile(r"https?://[A-Za-z0-9.-]+(:\d+)?(?=/)")


class _Variables(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="HOSTLER_TILE_")

    url: str = ""
    attribution: str = ""


class Tiles(BaseModel):
    url: str
    origin: str
    attribution: str


@cache
def configured_tiles() -> Tiles | None:
    variables = _Variables()
    if not variables.url:
        return None
    origin = _ORIGIN.match(variables.url)
    if origin and all(part in variables.url for part in ("{z}", "{x}", "{y}")):
        return Tiles(url=variables.url, origin=origin[0], attribution=variables.attribution)
    log.warning("tiles.ignored", cause="HOSTLER_TILE_URL should look like https://HOST/{z}/{x}/{y}.png")
    return None
