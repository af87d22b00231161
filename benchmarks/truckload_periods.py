"""Smith's ten routing periods through the service, by each method."""

import json
from pathlib import Path

from schemas.plan import Route
from service.cli.demo_player import Player
from service.cli.demo_service import scratch_service
from service.cli.terminal import Screen

EXAMPLE = Path(__file__).parents[1] / "examples" / "truckload-periods.json"
HEADINGS = "Method", ">Loads moved", ">Left", ">Tours", ">Miles", ">Empty", ">Empty a load", ">In process", ">Improved"


def _loads(route: Route) -> int:
    return sum(move.quantity for stop in route.stops for move in stop.load)


def _has_empty_leg_ahead(route: Route, now: float) -> bool:
    is_under_way = route.stops[0].depart.timestamp() < now
    return is_under_way and any(s.unload and not s.load and s.depart.timestamp() >= now for s in route.stops[:-1])


def _empty_miles(route: Route, miles: dict[tuple[str, str], float]) -> float:
    aboard, empty = 0, 0.0
    for here, there in zip(route.stops, route.stops[1:], strict=False):
        aboard += len(here.load) - len(here.unload)
        empty += 0 if aboard else miles[here.site, there.site]
    return empty


def main() -> None:
    document, rows = json.loads(EXAMPLE.read_text()), []
    sites, distance = document["travel"]["sites"], document["travel"]["distance"]
    miles = {(a, b): distance[i][j] for i, a in enumerate(sites) for j, b in enumerate(sites)}
    with scratch_service() as service:
        for method in "classic", "best":
            player = Player(
                service.client, document | {"id": method, "method": method}, EXAMPLE.with_suffix(".events.jsonl")
            )
            routes, in_process, improved = {route.id: route for route in player.plan.routes}, 0, 0
            for turn in player.turns():
                before, time = dict(routes), turn.events[0].time
                for changes, plan in turn.versions:
                    routes |= {route.id: route for route in plan.routes}
                    routes = {
                        name: r
                        for name, r in routes.items()
                        if name not in {c.route for c in changes.routes if c.kind == "removed"}
                    }
                if time and turn.events[0].type == "clock.advanced":
                    carried = [route for route in before.values() if _has_empty_leg_ahead(route, time.timestamp())]
                    in_process += len(carried)
                    improved += sum(_loads(routes[route.id]) > _loads(route) for route in carried)
            moved, empty = (
                sum(map(_loads, routes.values())),
                sum(_empty_miles(route, miles) for route in routes.values()),
            )
            total = sum(route.distance for route in routes.values())
            rows.append(
                (
                    method,
                    moved,
                    player.plan.summary.unassigned,
                    len(routes),
                    f"{total:,.0f}",
                    f"{empty:,.0f}",
                    f"{empty / moved:.1f}",
                    in_process,
                    improved,
                )
            )
    Screen().table(HEADINGS, [rows])


if __name__ == "__main__":
    main()
