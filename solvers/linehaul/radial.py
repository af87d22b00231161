"""A bound that takes no time: a tractor goes at least as far as its farthest trailer, and back."""

import math

import numpy as np

from solvers.dispatch.roads import Matrix
from solvers.dispatch.world import World
from solvers.linehaul.night import Night


def _from_first(lengths: Matrix) -> Matrix:
    """The shortest ways from the first site, by Bellman and Ford: few rounds, as few ways beat the direct road."""
    known = lengths[0]
    while not np.array_equal(known, shorter := (known[:, None] + lengths).min(axis=0)):
        known = shorter
    return np.asarray(known)


def radial_bound(world: World, night: Night) -> float:
    hub, most = world.default_homes()[0], world.most_trailers
    sites = list(dict.fromkeys([hub, *world.roads.sites]))
    direct, index = world.roads.matrices(sites)[0], {site: i for i, site in enumerate(sites)}
    out, back = _from_first(direct), _from_first(direct.T)
    under_way, room, trips = 0.0, 0, (list[float](), list[float]())
    for tour in night.tours:
        start = index[night.start(tour, hub)]
        drops = [index[trailer.site] for trailer in tour.trailers if tour.under_way and not trailer.is_pickup]
        if tour.under_way:
            onward = (max(0, out[drop] - out[start], back[start] - back[drop]) + back[drop] for drop in drops)
            under_way, room = under_way + max(onward, default=back[start]), room + most - tour.aboard()[1]
        for trailer in (each for each in tour.trailers if each.is_pickup or not tour.under_way):
            trips[trailer.is_pickup].append(out[index[trailer.site]] + back[index[trailer.site]])
    deliveries, pickups = (sorted(each, reverse=True) for each in trips)
    return math.floor(night.fixed_distance + under_way + max(sum(deliveries[::most]), sum(pickups[room::most])) + 1e-6)
