"""A fleet of `rich_fleets` in the whole numbers that the rivals take."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from benchmarks.problems import Document


@dataclass(frozen=True)
class Truck:
    """Equal for vehicles of one type."""

    home: int
    max_weight: int
    features: frozenset[str]
    fixed_cents: int
    cents_per_mile: int


class Numbers:
    """Sites by their place in the fleet's list, and times in seconds from its start."""

    def __init__(self, fleet: Document) -> None:
        rules = fleet["rules"]
        self._start = datetime.fromisoformat(fleet["start"])
        self.end = self._second(fleet["end"])
        self.sites = [site["id"] for site in fleet["sites"]]
        self.index = {site: i for i, site in enumerate(self.sites)}
        points = np.array([complex(site["x"], site["y"]) for site in fleet["sites"]])
        self.miles = np.abs(points[:, None] - points)
        # Rounded up, so that what is on time for a rival is on time for the fleet.
        self.drive_seconds = np.ceil(self.miles * 3600 / rules["speed"] - 1e-9).astype(np.int64)
        self.trucks = {
            vehicle["id"]: Truck(
                self.index[vehicle.get("home", fleet["depot"])],
                vehicle.get("max_weight", rules.get("max_weight")),
                frozenset(vehicle.get("features", [])),
                round(100 * vehicle.get("fixed_cost", 0)),
                round(100 * vehicle.get("cost_per_distance", 1)),
            )
            for vehicle in fleet["vehicles"]
        }

    def _second(self, moment: str) -> int:
        return round((datetime.fromisoformat(moment) - self._start).total_seconds())

    def window(self, order: Document, side: str) -> tuple[int, int]:
        """`side` is `pickup` or `delivery`."""
        opens, closes = order.get(f"{side}_window", (None, None))
        return self._second(opens) if opens else 0, self._second(closes) if closes else self.end

    def service(self, order: Document, side: str) -> int:
        return 60 * order.get(f"{side}_minutes", 0)
