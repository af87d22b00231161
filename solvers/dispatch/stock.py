"""Where each order's units are once the routes have run, and what is left waiting."""

from collections import Counter
from collections.abc import Iterable
from itertools import pairwise

from solvers.dispatch.model import Load, Order, Route
from solvers.dispatch.world import World


def opening_stock(order: Order) -> dict[str, int]:
    return {order.origin: order.quantity} if order.opening_stock is None else dict(order.opening_stock)


def stock_after(world: World, routes: Iterable[Route]) -> dict[str, dict[str, int]]:
    stock = {name: opening_stock(order) for name, order in world.orders.items()}
    for route in routes:
        for stop in route.stops:
            for name, quantity in stop.unload.items():
                site = world.orders[name].place(stop.site)
                stock[name][site] = stock[name].get(site, 0) + quantity
            for name, quantity in stop.load.items():
                site = world.orders[name].place(stop.site)
                stock[name][site] = stock[name].get(site, 0) - quantity
    return stock


def left_waiting(order: Order, stock: dict[str, int]) -> list[Load]:
    at_rest = order.origin if order.cancelled else order.destination, order.by_way_of
    away = ((site, held - order.kept * (site == order.destination)) for site, held in stock.items())
    return [Load(order, site, quantity) for site, quantity in away if quantity > 0 and site not in at_rest]


def waiting(world: World, routes: Iterable[Route]) -> list[Load]:
    """In the order of their arrival."""
    stock = stock_after(world, routes)
    orders = (
        order
        for name, order in world.orders.items()
        if order.cancelled or stock[name].get(order.destination) != order.quantity
    )
    return [load for order in orders for load in left_waiting(order, stock[order.id])]


def trailers_gained(world: World, routes: Iterable[Route]) -> dict[str, int]:
    """What each terminal ends with, less what it began with."""
    if not world.mode.balances_trailers:
        return {}
    gained = Counter(world.state.opening_trailers)
    for route in routes:
        loaded = 0
        for here, there in pairwise(route.stops):
            loaded += sum(here.load.values()) - sum(here.unload.values())
            gained[here.site] -= loaded + here.empties
            gained[there.site] += loaded + here.empties
    return {site: count for site, count in sorted(gained.items()) if count and site != world.fleet.depot}


def empties_drawn(world: World, routes: Iterable[Route]) -> list[tuple[int, int]]:
    """Each time that empties leave the depot (above zero) or come back to it (below), in order."""
    drawn = []
    for route in routes:
        arriving = 0
        for stop in route.stops:
            if stop.site == world.fleet.depot and (count := stop.empties - arriving):
                drawn.append((stop.start if count > 0 else stop.depart, count))
            arriving = stop.empties
    return sorted(drawn)


def tally(loads: Iterable[Load]) -> Counter[tuple[str, str]]:
    """Quantities by order and site, of loads that differ in these."""
    return Counter({(load.order.id, load.site): load.quantity for load in loads})


def loaded_by(world: World, route: Route) -> Counter[tuple[str, str]]:
    """As `tally` counts them."""
    loaded = Counter[tuple[str, str]]()
    for stop in route.stops:
        loaded.update({(name, world.orders[name].place(stop.site)): count for name, count in stop.load.items()})
    return loaded


def trailers_out_of_balance(world: World, routes: Iterable[Route]) -> int:
    return sum(map(abs, trailers_gained(world, routes).values()))
