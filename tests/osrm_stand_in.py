"""OSRM's table service on loopback, as its documentation describes it, over a map that is easy to work out.

A degree of longitude is 100 km, a degree of latitude 10 km, and driving east adds 1 km. All roads allow 100 km/h.
"""

import json
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, unquote, urlsplit

ISLAND_LAT, OFF_THE_MAP_LAT = 45.5, 49.5


def metres(origin, destination):
    (lon, lat), (to_lon, to_lat) = origin, destination
    if origin != destination and ISLAND_LAT in (lat, to_lat):
        return None
    return 100_000 * abs(to_lon - lon) + 10_000 * abs(to_lat - lat) + 1000 * (to_lon > lon)


class _Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        server.requests.append(self.path)
        trouble = server.troubles.pop(0) if server.troubles else None
        if trouble == "silence":
            server.closing.wait(30)
            return
        status, answer = trouble or self._table()
        with suppress(OSError):
            self.send_response(status)
            self.end_headers()
            self.wfile.write(json.dumps(answer).encode())

    def _table(self):
        address = urlsplit(self.path)
        _, service, version, _, coordinates = unquote(address.path).split("/")
        points = [tuple(map(float, pair.split(","))) for pair in coordinates.split(";")]
        query = {name: values[0] for name, values in parse_qs(address.query).items()}
        if (service, version) != ("table", "v1") or len(points) < 2:
            return 400, {"code": "InvalidOptions"}
        sources, destinations = (
            [points[int(i)] for i in query[name].split(";")] for name in ("sources", "destinations")
        )
        if len(sources) * len(destinations) > self.server.max_table_size**2:
            return 400, {"code": "TooBig", "message": "Too many table coordinates"}
        distances = [[metres(source, destination) for destination in destinations] for source in sources]
        answer = {
            "code": "Ok",
            "durations": [[each and each * 0.036 for each in row] for row in distances],
            "sources": [{"distance": 250_000 if lat == OFF_THE_MAP_LAT else 4.2} for _, lat in sources],
        }
        return 200, answer | ({"distances": distances} if "distance" in query.get("annotations", "") else {})

    def log_message(self, *_):
        pass


@contextmanager
def osrm_stand_in(max_table_size=100):
    """`troubles` are answered first: each a status with a document, or "silence"."""
    with ThreadingHTTPServer(("127.0.0.1", 0), _Handler) as server:
        server.max_table_size, server.requests, server.troubles = max_table_size, [], []
        server.url, server.closing = f"http://127.0.0.1:{server.server_port}", threading.Event()
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        try:
            yield server
        finally:
            server.closing.set()
            server.shutdown()
