"""The limit on each key's rate of requests, counted in this process."""

import time

from service.api.problems import RETRY_SOON, Problem


class Throttle:
    """A key's second begins with its first request. The `limits` package starts a thread every 10 ms to do this."""

    def __init__(self, per_second: int) -> None:
        self._per_second = per_second
        self._seconds: dict[str, tuple[float, int]] = {}

    def admit(self, key_id: str) -> None:
        now = time.monotonic()
        ends, requests = self._seconds.get(key_id, (now, 0))
        if now >= ends:
            ends, requests = now + 1, 0
        self._seconds[key_id] = ends, requests + 1
        if 0 < self._per_second <= requests:
            detail = f"this key is over its limit of {self._per_second} requests a second; send events in lists"
            raise Problem(429, detail, headers=RETRY_SOON)
