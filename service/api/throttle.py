"""The limit on each key's rate of requests, counted in this process."""

from limits import RateLimitItemPerSecond
from limits.storage import MemoryStorage
from limits.strategies import FixedWindowRateLimiter

from service.api.problems import RETRY_SOON, Problem


class Throttle:
    def __init__(self, per_second: int) -> None:
        self._rate = RateLimitItemPerSecond(per_second)
        self._counts = FixedWindowRateLimiter(MemoryStorage())

    def admit(self, key_id: str) -> None:
        if self._rate.amount and not self._counts.hit(self._rate, key_id):
            detail = f"this key is over its limit of {self._rate.amount} requests a second; send events in lists"
            raise Problem(429, detail, headers=RETRY_SOON)
