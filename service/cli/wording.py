"""Figures, times and events, in a dispatcher's words."""

import json
from datetime import datetime, timedelta

from schemas import events
from schemas.drafts import Proposal
from schemas.fleet import Fleet
from schemas.formats.display.labels import (
    move_label,
    site_label,
)
from schemas.formats.display.site_times import SiteClock
from schemas.hours import Clocks
from schemas.orders import Order
from schemas.plan import Move


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def figure(value: float) -> str:
    return f"{value:,.1f}".removesuffix(".0")


def local_time(moment: str | None) -> str:
    """One of the service's own times, in this machine's zone."""
    return f"{datetime.fromisoformat(moment).astimezone():%Y-%m-%d %H:%M:%S %Z}" if moment else ""


def moves(verb: str, entries: list[Move]) -> list[str]:
    return [f"{verb} {', '.join(map(move_label, entries))}"] if entries else []


def _time_left(clocks: Clocks) -> str:
    named = {"drive": clocks.drive, "shift": clocks.shift, "break": clocks.until_break, "cycle": clocks.cycle}
    return ", ".join(
        f"{name} full" if left is None else f"{name} {int(left // 60)}:{int(left % 60):02}"
        for name, left in named.items()
    )


class Wording:
    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self.sites = {site.id: site for site in fleet.sites}

    def time(self, moment: datetime, site: str | None = None) -> str:
        """By the clock at that site, or else by the fleet's."""
        # A weekday names one day only within the fleet's first week.
        in_first_week = timedelta(0) <= moment - self._fleet.start < timedelta(days=6)
        return SiteClock.of(self._fleet, self.sites.get(site or "")).text(
            moment, "%a %H:%M" if in_first_week else "%Y-%m-%d %H:%M"
        )

    def distance(self, value: float) -> str:
        return f"{figure(value)} {self._fleet.units}"

    def site(self, site: str | None) -> str:
        site = site or self._fleet.depot or ""
        return site_label(site, self.sites[site].name if site in self.sites else None)

    def event(self, event: events.Event) -> str:
        data = event.data
        match data:
            case Order():
                return self._order(data)
            case events.Breakdown():
                place = f" at {self.site(data.site)}" if data.site else ""
                if data.position:
                    place = f" at the roadside ({data.position.lat}, {data.position.lon})"
                return data.vehicle + place + (f", until {self.time(data.until)}" if data.until else "")
            case events.Delay():
                return f"{data.vehicle} by {figure(data.minutes)} minutes"
            case events.ClockReport():
                return f"{data.vehicle} has left: {_time_left(data.clocks)}"
            case events.NewSite():
                return site_label(data.id, data.name)
            case Proposal():
                return counted(len(data.routes), "route")
            case events.Replan():
                return f"{data.scope} {data.vehicle or ''}"
        fields = data.model_dump(mode="json", exclude_unset=True)
        subject = [fields.pop(name) for name in ("order", "vehicle", "stop", "route", "id") if name in fields]
        return ", ".join(
            subject + [f"{name} {json.dumps(value, ensure_ascii=False)}" for name, value in fields.items()]
        )

    def _order(self, order: Order) -> str:
        parts = [f"{order.id}, {order.quantity} from {self.site(order.origin)} to {self.site(order.destination)}"]
        parts += [f"by way of {' and '.join(self.site(via.site) for via in order.via)}"] if order.via else []
        parts += [f"for {order.customer}"] if order.customer else []
        for window, opening, closing in (
            (order.pickup_window, "ready", "collect by"),
            (order.delivery_window, "deliver from", "due"),
        ):
            ends = zip((opening, closing), window or (None, None), strict=True)
            parts += [f"{words} {self.time(moment)}" for words, moment in ends if moment]
        parts += [f"weighing {figure(order.weight)}"] if order.weight else []
        parts += [f"{figure(amount)} {name}" for name, amount in order.size.items()]
        parts += [f"priority {order.priority}"] if order.priority else []
        parts += [f"needing {' and '.join(order.needs)}"] if order.needs else []
        parts += [f"paying {figure(order.revenue)}"] if order.revenue else []
        return ", ".join(parts)
