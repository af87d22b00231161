"""The table service of an OSRM server: metres and seconds by road between points."""

import math
import os
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any, NamedTuple

import httpx
from pydantic import BaseModel, ConfigDict, ValidationError

URL_VARIABLE = "HOSTLER_OSRM_URL"
# OSRM's own default for --max-table-size, which bounds sources times destinations by its square.
_BLOCK_SIDE = 100
_PAUSES_SECONDS = 0.2, 1.0
_ANSWER_SECONDS, _CONNECT_SECONDS, _WHOLE_SECONDS = 20.0, 5.0, 600.0
# OSRM moves a point to the nearest road however far that is, so one outside its map would get another place's figures.
FARTHEST_ROAD_METRES = 10_000
_LOOPBACK = "127.0.0.1", "localhost", "::1"


class Point(NamedTuple):
    lat: float
    lon: float


class Drive(NamedTuple):
    metres: float
    seconds: float


Drives = list[list[Drive | None]]


class OsrmFailed(Exception):
    """The message leaves out the address, which may hold a password."""


class _TooBig(Exception):
    pass


class _Waypoint(BaseModel):
    distance: float = 0


class _Table(BaseModel):
    model_config = ConfigDict(allow_inf_nan=False)

    distances: list[list[float | None]]
    durations: list[list[float | None]]
    sources: list[_Waypoint] = []


class Osrm:
    def __init__(self, client: httpx.Client, pauses: Sequence[float] = _PAUSES_SECONDS) -> None:
        self._client, self._pauses = client, pauses
        self._side = _BLOCK_SIDE
        self._deadline = time.monotonic() + _WHOLE_SECONDS
        self.off_the_map: dict[Point, float] = {}
        """The sources that are far from any road, with the metres to it."""

    def table(self, sources: Sequence[Point], destinations: Sequence[Point]) -> Drives:
        """None where there is no road. Blocks shrink until the server takes them."""
        while True:
            rows: Drives = [[] for _ in sources]
            side = self._side
            try:
                for top in range(0, len(sources), side):
                    for left in range(0, len(destinations), side):
                        block = self._block(sources[top : top + side], destinations[left : left + side])
                        for row, part in zip(rows[top : top + side], block, strict=True):
                            row += part
                return rows
            except _TooBig:
                if side == 1:
                    raise OsrmFailed("the OSRM server finds even one pair of sites too many") from None
                self._side = math.ceil(min(side, max(len(sources), len(destinations))) / 2)

    def _block(self, sources: Sequence[Point], destinations: Sequence[Point]) -> Drives:
        points = list(dict.fromkeys([*sources, *destinations]))
        # OSRM refuses a single coordinate.
        path = ";".join(f"{point.lon:.6f},{point.lat:.6f}" for point in points * (2 if len(points) == 1 else 1))
        starts, ends = (";".join(str(points.index(point)) for point in each) for each in (sources, destinations))
        answer = self._get(
            f"table/v1/driving/{path}?sources={starts}&destinations={ends}&annotations=duration,distance"
        )
        if answer["code"] == "NoTable":
            return [[None] * len(destinations) for _ in sources]
        try:
            table = _Table.model_validate(answer)
        except ValidationError:
            raise OsrmFailed("the OSRM server's answer lacks distances or durations") from None
        shape = [len(destinations)] * len(sources)
        if any(list(map(len, matrix)) != shape for matrix in (table.distances, table.durations)):
            raise OsrmFailed("the OSRM server's table has another size than was asked for")
        for point, waypoint in zip(sources, table.sources, strict=False):
            if waypoint.distance > FARTHEST_ROAD_METRES:
                self.off_the_map[point] = waypoint.distance
        # Between points on one stretch of road, a figure can come out a little below zero.
        return [
            [None if m is None or s is None else Drive(max(m, 0), max(s, 0)) for m, s in zip(*row, strict=True)]
            for row in zip(table.distances, table.durations, strict=True)
        ]

    def _get(self, path: str) -> Any:
        trouble = "took too long"
        for pause in (0, *self._pauses):
            if time.monotonic() > self._deadline:
                break
            time.sleep(pause)
            try:
                response = self._client.get(path)
            except httpx.RequestError as error:
                trouble = "timed out" if isinstance(error, httpx.TimeoutException) else "does not answer"
                continue
            if not (response.is_server_error or response.status_code == httpx.codes.TOO_MANY_REQUESTS):
                return _answer(response)
            trouble = f"answered {response.status_code}"
        raise OsrmFailed(f"the OSRM server {trouble}")


def _answer(response: httpx.Response) -> Any:
    if response.status_code == httpx.codes.REQUEST_URI_TOO_LONG:
        raise _TooBig
    try:
        answer = response.json()
        code = answer["code"]
    except (ValueError, LookupError, TypeError):
        raise OsrmFailed(f"{URL_VARIABLE} answered {response.status_code}, and not as OSRM does") from None
    if code == "TooBig":
        raise _TooBig
    if code not in ("Ok", "NoTable"):
        raise OsrmFailed(f"the OSRM server answered {str(code)[:40]}: {str(answer.get('message', ''))[:200]}")
    return answer


def configured_url() -> str | None:
    return os.environ.get(URL_VARIABLE, "").strip() or None


@contextmanager
def osrm_at(url: str, seconds: float = _ANSWER_SECONDS, pauses: Sequence[float] = _PAUSES_SECONDS) -> Iterator[Osrm]:
    try:
        address = httpx.URL(url)
    except (httpx.InvalidURL, UnicodeError):
        address = httpx.URL()
    if address.scheme not in ("http", "https") or not address.host or address.query or (address.port or 0) >= 2**16:
        raise OsrmFailed(f"{URL_VARIABLE} should be like http://127.0.0.1:5000")
    patience = httpx.Timeout(seconds, connect=min(seconds, _CONNECT_SECONDS))
    with httpx.Client(base_url=address, timeout=patience, trust_env=address.host not in _LOOPBACK) as client:
        yield Osrm(client, pauses)
