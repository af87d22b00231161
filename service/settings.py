"""How the service is run. The command line fills these in, and holds their defaults."""

from typing import Literal

from pydantic import BaseModel

LogLevel = Literal["debug", "info", "warning", "error"]
LogFormat = Literal["auto", "text", "json"]


class CannotStart(Exception):
    """The message is for the operator."""


class WorkerSettings(BaseModel):
    workers: int
    improvers: int
    time_limit_seconds: float
    search_time_limit_seconds: float
    log_level: LogLevel
    log_format: LogFormat
