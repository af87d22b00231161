"""The colours of drawings and workbooks."""

from itertools import cycle

from schemas.formats.display.labels import vehicle_order
from schemas.plan import Plan

INK, FAINT, RULE, ALERT = "#1c2733", "#5b6774", "#dde2e8", "#b3261e"
# Told apart by most colour-blind readers, and dark enough for a thin line on white.
_VEHICLE_COLOURS = "#0072b2", "#d55e00", "#009e73", "#b0508f", "#b88400", "#3a9bd0", "#6b4fbb", "#8c564b"


def vehicle_colours(plan: Plan) -> dict[str, str]:
    vehicles = sorted({route.vehicle for route in plan.routes}, key=vehicle_order)
    return dict(zip(vehicles, cycle(_VEHICLE_COLOURS)))
