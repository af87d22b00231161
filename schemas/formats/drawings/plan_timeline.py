"""Each vehicle's work over time, as an SVG chart."""

from collections.abc import Iterator
from datetime import UTC, datetime, timedelta
from xml.etree.ElementTree import Element
from zoneinfo import ZoneInfo

from schemas.formats.display.colours import ALERT, FAINT, INK, RULE, vehicle_colours
from schemas.formats.display.labels import driven_through, late_label, late_stops, via_label
from schemas.formats.display.legs import legs
from schemas.formats.display.rests import driving_spans, placed_rests
from schemas.formats.drawings.markup import add, picture, shortened
from schemas.plan import Plan

_WIDTH, _LEFT, _RIGHT, _TOP, _ROW = 1100, 110, 40, 62, 24
_MOST_TICKS = 14
_TICK_MINUTES = 5, 15, 30, 60, 120, 180, 360, 720, 1440, 2880
_WEEK = timedelta(weeks=1)


def plan_timeline(plan: Plan, zone: ZoneInfo) -> Element:
    """For a plan with at least one route."""
    colours = vehicle_colours(plan)
    rows = {vehicle: _TOP + _ROW * (i + 0.5) for i, vehicle in enumerate(colours)}
    first = min(route.stops[0].arrive for route in plan.routes).astimezone(UTC)
    last = max(first + timedelta(minutes=30), *(route.stops[-1].depart for route in plan.routes))
    bottom = _TOP + _ROW * len(rows)

    def x_of(moment: datetime) -> float:
        return _LEFT + (_WIDTH - _LEFT - _RIGHT) * ((moment - first) / (last - first))

    def span(begins: datetime, ends: datetime) -> str:
        return f"{begins.astimezone(zone):%a %H:%M} to {ends.astimezone(zone):%a %H:%M}"

    svg = picture(_WIDTH, bottom + 22, f"Timeline of the vehicles of {plan.fleet}")
    _draw_key(svg, with_rests=any(route.rests for route in plan.routes), with_late=bool(late_stops(plan)))
    day = None
    for tick in _ticks(first, last, zone):
        add(svg, "path", d=f"M{x_of(tick):.1f},{_TOP - 4} V{bottom}", stroke=RULE)
        add(svg, "text", f"{tick:%H:%M}", x=x_of(tick), y=_TOP - 8, text_anchor="middle", fill=FAINT, font_size=11)
        if day != (day := tick.date()):
            add(svg, "text", f"{tick:%a %d %b}", x=x_of(tick), y=_TOP - 22, text_anchor="middle", font_size=11)
    for vehicle, y in rows.items():
        add(add(svg, "text", shortened(vehicle, 14), x=_LEFT - 10, y=y + 4, text_anchor="end"), "title", vehicle)
    for route, here, there, loaded in legs(plan):
        y, pieces = rows[route.vehicle], [(x_of(a), x_of(b)) for a, b in driving_spans(route, here, there)]
        work = f"{route.id}: {here.site} to {there.site}, {'loaded' if loaded else 'empty'}"
        for left, right in pieces:
            bar = _bar(svg, left, right, y, colours[route.vehicle], loaded)
            add(bar, "title", f"{work}, {span(here.depart, there.arrive)}")
        left, right = max(pieces, key=lambda piece: piece[1] - piece[0])
        if letters := int((right - left - 6) / 6.5) if right - left >= min(6.5 * len(there.site) + 6, 50) else 0:
            label, fill = shortened(there.site, letters), "white" if loaded else INK
            add(svg, "text", label, x=right - 4, y=y + 3.5, text_anchor="end", font_size=10, fill=fill)
    for route in plan.routes:
        passed = driven_through(route)
        for stop in (stop for stop in route.stops if stop.id not in passed):
            mark = _stop(svg, x_of(stop.arrive), x_of(stop.depart), rows[route.vehicle], bool(stop.late_minutes))
            facts = span(stop.arrive, stop.depart), stop.state, via_label(stop), late_label(stop)
            add(mark, "title", f"{stop.id} at {stop.site}, {', '.join(filter(None, facts))}")
        for placed in placed_rests(route):
            begins, ends = placed.rest.start, placed.rest.end
            mark = _rest(svg, x_of(begins), x_of(ends), rows[route.vehicle])
            add(mark, "title", f"{route.id}: {placed.label} {placed.place()}, {span(begins, ends)}")
    if plan.through and plan.as_of and first <= plan.as_of <= last:
        add(svg, "path", d=f"M{x_of(plan.as_of):.1f},{_TOP - 4} V{bottom + 5}", stroke=ALERT, stroke_width=1.5)
        add(svg, "text", "now", x=x_of(plan.as_of), y=bottom + 16, text_anchor="middle", fill=ALERT)
    return svg


def _ticks(first: datetime, last: datetime, zone: ZoneInfo) -> Iterator[datetime]:
    """On round local times."""
    least = (last - first) / _MOST_TICKS
    steps = (timedelta(minutes=minutes) for minutes in _TICK_MINUTES)
    step = next((step for step in steps if step >= least), _WEEK * (least // _WEEK + 1))
    tick = first.astimezone(zone).replace(hour=0, minute=0, second=0)
    while tick <= last:
        if tick >= first:
            yield tick
        tick += step


def _bar(svg: Element, left: float, right: float, y: float, colour: str, loaded: bool) -> Element:
    fill, dashes = (colour, "none") if loaded else ("white", "3 2")
    width = max(right - left, 0.5)
    return add(svg, "rect", x=left, y=y - 7, width=width, height=14, fill=fill, stroke=colour, stroke_dasharray=dashes)


def _stop(svg: Element, left: float, right: float, y: float, is_late: bool = False) -> Element:
    """Wide stops are slim, so that a wait does not look like a leg."""
    outline = f"M{left:.1f},{y - 9} v18 m0,-9 H{right:.1f} m0,-9 v18"
    if is_late:
        return add(svg, "path", class_="late", d=outline, stroke=ALERT, stroke_width=3.5, fill="none")
    return add(svg, "path", d=outline, stroke=INK, fill="none")


def _rest(svg: Element, left: float, right: float, y: float) -> Element:
    width = max(right - left, 1.5)
    return add(svg, "rect", class_="rest", x=left, y=y - 4, width=width, height=8, rx=4, fill=RULE, stroke=FAINT)


def _draw_key(svg: Element, with_rests: bool, with_late: bool) -> None:
    _bar(svg, _LEFT, _LEFT + 28, 12, FAINT, loaded=True)
    _bar(svg, _LEFT + 110, _LEFT + 138, 12, FAINT, loaded=False)
    _stop(svg, _LEFT + 220, _LEFT + 248, 12)
    if with_rests:
        _rest(svg, _LEFT + 330, _LEFT + 358, 12)
    if with_late:
        _stop(svg, _LEFT + 330 + 110 * with_rests, _LEFT + 358 + 110 * with_rests, 12, is_late=True)
    for i, label in enumerate(("loaded", "empty", "at a site", *["break or rest"] * with_rests, *["late"] * with_late)):
        add(svg, "text", label, x=_LEFT + 34 + 110 * i, y=16)
