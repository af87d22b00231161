"""The shortest ways between sites, through other sites."""

from math import inf

from solvers.compiled import kernel
from solvers.rules.tables import Floats, Ints


@kernel
def shorten_ways(
    direct: Floats, ways: Floats, first: Ints, reach: Floats, least_gain: float, may_be_slower: bool
) -> None:
    """`direct` and `ways` hold distances and seconds, and `first` the site that each way leads to next.

    A way sets off to one of the first `len(reach)` sites, by a road no longer than the `reach` of where it begins.
    """
    distance, seconds, has_changed = ways[0], ways[1], True
    while has_changed:
        has_changed = False
        for here in range(len(first)):
            for through in range(len(reach)):
                road, driving = direct[0, here, through], direct[1, here, through]
                if through == here or road == inf or (here < len(reach) and road > reach[here]):
                    continue
                shorter = 0
                for there in range(len(first)):
                    shorter += road + least_gain + distance[through, there] < distance[here, there]
                for there in range(len(first) if shorter else 0):
                    length, takes = road + distance[through, there], driving + seconds[through, there]
                    if length + least_gain < distance[here, there] and (may_be_slower or takes <= seconds[here, there]):
                        distance[here, there], seconds[here, there], first[here, there] = length, takes, through
                        has_changed = True
