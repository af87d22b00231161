"""Dedicated fleets: weekly round trips from one depot, on the fewest trucks."""
