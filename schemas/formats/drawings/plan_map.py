"""A plan's routes as an SVG map."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from textwrap import wrap
from typing import NamedTuple
from unicodedata import east_asian_width
from xml.etree.ElementTree import Element

from schemas.fleet import Fleet
from schemas.formats.display.colours import ALERT, FAINT, INK, vehicle_colours
from schemas.formats.display.labels import (
    driven_through,
    homes_in,
    late_label,
    late_stops,
    site_label,
)
from schemas.formats.display.legs import Leg, legs
from schemas.formats.display.rests import placed_rests, share_driven
from schemas.formats.drawings.markup import add, picture, shortened
from schemas.formats.drawings.site_layout import lay_out
from schemas.places import Site
from schemas.plan import Plan, RestKind

_MARGIN, _TOP, _BOTTOM = 70, 76, 80
_LONGEST_LABEL = 34
_CROWD = 150
_LONG_LEG, _MOST_LONG_LEGS_IN_FULL_INK = 150, 80
_MOST_VEHICLES_IN_KEY = 8
_SHORTEST_LEG_WITH_ARROW = 26
_REST_SIZES: dict[RestKind, float] = {"break": 3.5, "daily": 6, "weekly": 8}

_Bends = dict[tuple[str, str], complex]


class _Box(NamedTuple):
    left: float
    top: float
    right: float
    bottom: float

    def meets(self, other: "_Box") -> bool:
        across = self.left < other.right and other.left < self.right
        return across and self.top < other.bottom and other.top < self.bottom


def plan_map(fleet: Fleet, plan: Plan, added: Sequence[Site] = (), heading: str = "", figures: str = "") -> Element:
    """`added` are the sites that events brought."""
    sites = list({site.id: site for site in (*fleet.sites, *added, *plan.roadside_sites)}.values())
    layout = lay_out(fleet, plan, sites)
    width = 1500 if len(sites) > _CROWD else 1100
    points, height = _on_page(layout.points, width)
    svg = picture(width, height, f"Map of the routes of {plan.fleet}")
    add(svg, "text", heading, x=20, y=28, font_size=17, font_weight="600")
    for i, line in enumerate(wrap(figures, width // 8, max_lines=2)):
        add(svg, "text", line, x=20, y=47 + 15 * i, fill=FAINT)
    add(
        svg,
        "style",
        ".loaded:hover, .empty:hover { opacity: 1 } .loaded:hover path, .empty:hover path { stroke-width: 4 }",
    )
    _draw_rests(svg, fleet, plan, points, _draw_legs(svg, plan, points))
    unnamed = _draw_sites(svg, fleet, plan, sites, points, _Box(4, _TOP - 8, width - 4, height - _BOTTOM + 10))
    notes = ["Point at a site or a leg for its details."]
    if unnamed:
        notes.insert(0, f"Names left out for lack of room: {unnamed}.")
    if layout.estimated:
        which = "Sites are" if layout.estimated == len(sites) else "Sites without coordinates are"
        notes.insert(0, f"{which} placed by their distances, so directions are not true.")
    _draw_key(svg, plan, height - 58)
    add(svg, "text", " ".join(notes), x=20, y=height - 12, fill=FAINT)
    return svg


def _on_page(points: dict[str, complex], width: int) -> tuple[dict[str, complex], int]:
    """One scale for both directions, and a page as tall as the sites need."""
    east, north = [point.real for point in points.values()], [point.imag for point in points.values()]
    across, up = max(east) - min(east), max(north) - min(north)
    scale = (width - 2 * _MARGIN) / (max(across, up / (1 if len(points) > _CROWD else 0.8)) or 1)
    height = round(up * scale) + _TOP + _BOTTOM + _MARGIN
    centre = complex(max(east) + min(east), max(north) + min(north)) / 2
    middle = complex(width, height + _TOP - _BOTTOM) / 2
    return {name: middle + (point - centre).conjugate() * scale for name, point in points.items()}, height


def _draw_legs(svg: Element, plan: Plan, points: dict[str, complex]) -> _Bends:
    """Gives each leg's control point, by its route and the stop that it leads to."""
    colours, bends = vehicle_colours(plan), _Bends()
    lanes: dict[tuple[str, str, bool], list[Leg]] = defaultdict(list)
    for leg in legs(plan):
        lanes[leg.origin.site, leg.destination.site, leg.loaded].append(leg)
    is_tangle = sum(abs(points[a] - points[b]) > _LONG_LEG for a, b, _ in lanes) > _MOST_LONG_LEGS_IN_FULL_INK
    # Empty legs go on top, and in a tangle the long loaded ones fade, so that the rest can still be read.
    for (origin, destination, loaded), driven in sorted(lanes.items(), key=lambda lane: not lane[0][2]):
        start, end = points[origin], points[destination]
        length, vehicles = abs(end - start), {leg.route.vehicle for leg in driven}
        onward = (end - start) / (length or 1)
        # Each direction bends to its right, and an empty leg further, so that none hides another.
        bend = onward * 1j * min(length * 0.1, 16) * (2.2 if not loaded and (origin, destination, True) in lanes else 1)
        control = (start + end) / 2 + bend
        bends |= {(leg.route.id, leg.destination.id): control for leg in driven}
        colour = colours[driven[0].route.vehicle] if len(vehicles) == 1 else FAINT
        fades = is_tangle and loaded and length > _LONG_LEG
        group = add(svg, "g", class_="loaded" if loaded else "empty", opacity=0.5 if fades else 1)
        routes = shortened(", ".join(f"{leg.route.id} ({leg.route.vehicle})" for leg in driven), 300)
        add(group, "title", f"{origin} to {destination}, {'loaded' if loaded else 'empty'}: {routes}")
        _stroke(group, f"M{_xy(start)} Q{_xy(control)} {_xy(end)}", colour, loaded, thin=fades)
        if length >= _SHORTEST_LEG_WITH_ARROW:
            middle = (start + end) / 2 + bend / 2
            corners = (middle + onward * corner for corner in (5, -4 + 4j, -4 - 4j))
            add(group, "polygon", points=" ".join(map(_xy, corners)), fill=colour if loaded else "white", stroke=colour)
    return bends


def _draw_rests(svg: Element, fleet: Fleet, plan: Plan, points: dict[str, complex], bends: _Bends) -> None:
    colours = vehicle_colours(plan)
    for route in plan.routes:
        for placed in placed_rests(route):
            start, end = points[placed.origin.site], points[placed.destination.site]
            control, share = bends.get((route.id, placed.destination.id), start), share_driven(route, placed)
            at = (1 - share) ** 2 * start + 2 * share * (1 - share) * control + share**2 * end
            # Beside a site, whose own mark would hide it.
            mark = _rest_mark(svg, at + (8 + 11j if placed.site else 0), placed.rest.kind, colours[route.vehicle])
            begins = f"{placed.rest.start.astimezone(fleet.zone):%a %H:%M}"
            add(mark, "title", f"{route.id} ({route.vehicle}): {placed.label} {placed.place()}, from {begins}")


def _rest_mark(parent: Element, at: complex, kind: RestKind, colour: str) -> Element:
    corners = " ".join(_xy(at + _REST_SIZES[kind] * corner) for corner in (1, 1j, -1, -1j))
    return add(parent, "polygon", class_="rest", points=corners, fill="white", stroke=colour, stroke_width=2)


def _stroke(parent: Element, path: str, colour: str, loaded: bool, thin: bool = False) -> None:
    weight = 1.2 if thin else 2.2 if loaded else 1.5
    dashes = "none" if loaded else "5 4"
    add(parent, "path", d=path, fill="none", stroke=colour, stroke_width=weight, stroke_dasharray=dashes)


def _draw_sites(
    svg: Element, fleet: Fleet, plan: Plan, sites: Sequence[Site], points: dict[str, complex], frame: _Box
) -> int:
    """Gives the number of names that found no room. Homes and the busiest sites choose first."""
    visits = Counter[str]()
    for route in plan.routes:
        passed = driven_through(route)
        visits.update(stop.site for stop in route.stops if stop.id not in passed)
    homes = homes_in(fleet, plan)
    roadside = {site.id for site in plan.roadside_sites}
    size = 11 if len(sites) > _CROWD else 12
    taken = [_Box(at.real - 3, at.imag - 3, at.real + 3, at.imag + 3) for at in points.values()]
    marks = add(svg, "g")
    for route, stop in late_stops(plan):
        add(_mark(marks, points[stop.site], "late"), "title", f"{route.id} is {late_label(stop)} at {stop.site}")
    names = add(svg, "g", font_size=size, stroke="white", stroke_width=4, stroke_linejoin="round", paint_order="stroke")
    unnamed, centre = 0, points[fleet.depot].real if fleet.depot else (frame.left + frame.right) / 2
    for site in sorted(sites, key=lambda site: (site.id not in homes, -visits[site.id])):
        at, is_home = points[site.id], site.id in homes
        kind = "home" if is_home else "roadside" if site.id in roadside else "stop" if visits[site.id] else "no stop"
        add(
            _mark(marks, at, kind),
            "title",
            ", ".join([site_label(site.id, site.name), *(site.address or "").splitlines()]),
        )
        label = shortened(site.name or site.id, _LONGEST_LABEL)
        length = size * sum(1 if east_asian_width(letter) in "WF" else 0.62 for letter in label)
        places = _label_places(at, length, size, 9 if is_home else 6, leftward=at.real < centre)
        if box := next((box for box in places if _fits(box, frame, taken)), places[0] if is_home else None):
            taken.append(box)
            # Anchored at the end nearest to its site, as the length is only an estimate.
            x = min(max(at.real, box.left), box.right)
            anchor = "start" if x == box.left else "end" if x == box.right else "middle"
            weight = "700" if is_home else "400"
            add(names, "text", label, x=x, y=box.bottom - size * 0.15, text_anchor=anchor, font_weight=weight)
        else:
            unnamed += 1
    return unnamed


def _label_places(at: complex, length: float, size: float, gap: float, leftward: bool) -> list[_Box]:
    """The side away from the depot comes first, as most legs lead towards it."""
    right, left, centred = at.real + gap, at.real - gap - length, at.real - length / 2
    level, above, below = at.imag - size / 2, at.imag - gap - size, at.imag + gap
    outer, inner = (left, right) if leftward else (right, left)
    corners = [(outer, level), (centred, above), (centred, below), (inner, level)]
    corners += [(x, y) for x in (outer, inner) for y in (above + gap / 2, below - gap / 2)]
    return [_Box(x, y, x + length, y + size) for x, y in corners]


def _fits(box: _Box, frame: _Box, taken: list[_Box]) -> bool:
    inside = frame.left <= box.left and box.right <= frame.right and frame.top <= box.top and box.bottom <= frame.bottom
    return inside and not any(box.meets(other) for other in taken)


def _mark(parent: Element, at: complex, kind: str) -> Element:
    if kind == "home":
        return add(parent, "rect", x=at.real - 6, y=at.imag - 6, width=12, height=12, fill=INK, stroke="white")
    if kind == "late":
        return add(
            parent,
            "circle",
            class_="late",
            cx=at.real,
            cy=at.imag,
            r=8,
            fill="white",
            fill_opacity=0,
            stroke=ALERT,
            stroke_width=2,
        )
    if kind == "roadside":
        return add(parent, "path", d=f"M{_xy(at - 4 - 4j)} l8,8 m0,-8 l-8,8", stroke=ALERT, stroke_width=2.5)
    return add(parent, "circle", cx=at.real, cy=at.imag, r=3, fill=INK if kind == "stop" else "white", stroke=INK)


def _draw_key(svg: Element, plan: Plan, y: float) -> None:
    x = 20.0
    for label in "loaded", "empty":
        _stroke(svg, f"M{x},{y} h32", INK, label == "loaded")
        add(svg, "text", label, x=x + 38, y=y + 4)
        x += 100
    for kind in (
        "home",
        "stop",
        "no stop",
        *["roadside"] * bool(plan.roadside_sites),
        *["late"] * bool(late_stops(plan)),
    ):
        _mark(svg, complex(x + 6, y), kind)
        add(svg, "text", kind, x=x + 17, y=y + 4)
        x += 40 + 7 * len(kind)
    taken = {rest.kind for route in plan.routes for rest in route.rests}
    for rest_kind in filter(taken.__contains__, _REST_SIZES):
        _rest_mark(svg, complex(x + 6, y), rest_kind, INK)
        add(svg, "text", label := "break" if rest_kind == "break" else f"{rest_kind} rest", x=x + 19, y=y + 4)
        x += 40 + 7 * len(label)
    colours, x = vehicle_colours(plan), 20
    if len(colours) > _MOST_VEHICLES_IN_KEY:
        add(svg, "text", f"Colours repeat over {len(colours)} vehicles; grey legs are shared.", x=x, y=y + 25)
    elif colours:
        for vehicle, colour in *colours.items(), ("shared", FAINT):
            _stroke(svg, f"M{x},{y + 21} h18", colour, loaded=True)
            add(svg, "text", label := shortened(vehicle, 11), x=x + 23, y=y + 25)
            x += 40 + 7 * len(label)


def _xy(point: complex) -> str:
    return f"{point.real:.1f},{point.imag:.1f}"
