"""What one size of fleet can carry in backhauls."""

from schemas.plan import Number, Plan, Published


class BackhaulOutlook(Published):
    trucks: int
    offers: int
    carried: list[str]
    revenue: Number
    detour_distance: Number
    net_revenue: Number
    plan: Plan
