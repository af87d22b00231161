"""Hours of service: the rules by name, their figures, and a driver's clocks."""

from typing import Literal, NamedTuple

from pydantic import Field

from schemas.document import Document
from schemas.values import Minutes

HoursRule = Literal["us-70-8", "us-60-7", "eu"]


class Law(NamedTuple):
    """In minutes. The first four are the clocks, when they are full."""

    drive: int
    shift: int
    until_break: int
    cycle: int
    cycle_days: int
    pause: int
    daily_rest: int
    weekly_rest: int


LAWS: dict[HoursRule, Law] = {
    # 49 CFR 395.3
    "us-70-8": Law(11 * 60, 14 * 60, 8 * 60, 70 * 60, 8, 30, 10 * 60, 34 * 60),
    "us-60-7": Law(11 * 60, 14 * 60, 8 * 60, 60 * 60, 7, 30, 10 * 60, 34 * 60),
    # Regulation (EC) 561/2006
    "eu": Law(9 * 60, 13 * 60, 270, 56 * 60, 7, 45, 11 * 60, 45 * 60),
}


class Clocks(Document):
    """The minutes left on each, as a logging device shows them. One that is left out is full."""

    drive: Minutes | None = None
    shift: Minutes | None = None
    until_break: Minutes | None = Field(None, alias="break")
    cycle: Minutes | None = None
