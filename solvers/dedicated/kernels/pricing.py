"""The most valuable week that one truck can run, by exhaustive search with knapsack bounds."""

from typing import NamedTuple

from solvers.compiled import kernel
from solvers.dedicated.kernels.week import Floats, Ints, Problem, fits_in_time


class Pricing(NamedTuple):
    order: Ints
    """The jobs that have a price, the dearest first."""
    prices: Floats
    sizes: Ints
    """By resource and job, rounded down."""
    most: Floats
    """By resource, first place in `order`, and room left: the most that jobs from that place on can add."""
    columns: Ints
    """For each first job, the length and the jobs of its best week, if that is worth over one truck."""
    values: Floats
    sequence: Ints
    places: Ints
    starts: Floats


@kernel
def best_weeks(problem: Problem, pricing: Pricing, steps: int) -> bool:
    """False if the steps allowed for some first job ran out, so that a better week may exist."""
    order, sequence, places, most = pricing.order, pricing.sequence, pricing.places, pricing.most
    complete = True
    for first in range(len(order)):
        # A week that repeats can be turned so that its dearest job comes first.
        lowest = first + 1 if problem.period else 0
        best, value, distance, hours, depth, steps_left = (
            1.0 + 1e-7,
            0.0,
            most.shape[2] - 1,
            most.shape[2] - 1,
            0,
            steps,
        )
        pricing.columns[first, 0], places[0] = 0, first
        while steps_left and (depth or places[0] == first):
            if places[depth] == len(order):
                depth -= 1
                job = sequence[depth]
                value, distance, hours = (
                    value - pricing.prices[job],
                    distance + pricing.sizes[0, job],
                    hours + pricing.sizes[1, job],
                )
                places[depth] += 1
                continue
            steps_left -= 1
            job = sequence[depth] = order[places[depth]]
            room, time, worth = (
                distance - pricing.sizes[0, job],
                hours - pricing.sizes[1, job],
                value + pricing.prices[job],
            )
            fits = room >= 0 and time >= 0 and worth + min(most[0, lowest, room], most[1, lowest, time]) > best
            for i in range(depth if fits else 0):
                fits = fits and sequence[i] != job
            if fits and fits_in_time(problem, sequence, depth + 1, 0, pricing.starts):
                value, distance, hours, depth = worth, room, time, depth + 1
                places[depth] = lowest
                if value > best:
                    best, pricing.columns[first, 0] = value, depth
                    for i in range(depth):
                        pricing.columns[first, i + 1] = sequence[i]
            else:
                places[depth] += 1
        pricing.values[first] = best
        complete = complete and steps_left > 0
    return complete
