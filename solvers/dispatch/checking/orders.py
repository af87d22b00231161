"""Every unit of every order, followed from site to site: none is lost, and none is carried twice."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from solvers.dispatch.checking.sheet import Sheet, opening_stock


def order_faults(sheet: Sheet) -> Iterator[str]:
    orders = sheet.world.orders
    held: dict[str, Counter[str]] = defaultdict(Counter)
    for name, order in orders.items():
        for site, quantity in opening_stock(order).items():
            held[name][order.place(site)] += quantity
    # Reports can put what is done in an impossible order, so that is taken as one moment, before all else.
    handled = sorted(
        (
            0 if stop.state == "done" else stop.start.timestamp(),
            moves is stop.load,
            move.order,
            stop.site,
            move.quantity,
        )
        for route in sheet.plan.routes
        for stop in route.stops
        for moves in (stop.unload, stop.load)
        for move in moves
    )
    for time, loading, name, site, quantity in handled:
        place = orders[name].place(site)
        held[name][place] += -quantity if loading else quantity
        if held[name][place] < 0 and time:
            yield f"{name} is loaded at {site} when it is not there"
    listed: Counter[str] = Counter()
    for entry in sheet.plan.unassigned:
        listed[entry.order] += entry.quantity
        if not entry.reason:
            yield f"{entry.order} is unassigned without a reason"
        elif entry.reason == "outsourced" and orders[entry.order].outsource_cost is None:
            yield f"{entry.order} is outsourced, but has no outsource_cost"
        elif entry.reason == "outsourced" and not sheet.world.minimizes_cost:
            yield f"{entry.order} is outsourced, but the fleet does not minimize cost"
    for name, order in orders.items():
        away = order.quantity - held[name][order.goal]
        # Part of a cancelled order may have been delivered in time.
        settled = held[name][order.destination] if order.cancelled else 0
        if min(held[name].values(), default=0) < 0:
            yield f"more of {name} is loaded than there is"
        elif listed[name] > away:
            yield f"{name} is both carried and listed as unassigned"
        elif listed[name] < away - settled:
            yield f"{away - settled - listed[name]} of {name} is neither delivered nor listed as unassigned"
