"""What has left the store's memory: old events and plans, finished routes and answered offers, in one SQLite file."""

import sqlite3
import threading
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Literal
from uuid import uuid4

Kind = Literal["event", "outcome", "seen", "plan", "changes", "route", "offer"]
Record = tuple[Kind, int | str, bytes]

FILE_NAME = "archive.sqlite"
_BUSY_SECONDS = 2
_SCHEMA = """
CREATE TABLE IF NOT EXISTS identity (only INTEGER PRIMARY KEY CHECK (only = 1), id TEXT NOT NULL);
CREATE TABLE IF NOT EXISTS records (fleet TEXT, kind TEXT, name, body BLOB, UNIQUE (fleet, kind, name));
"""


class ArchiveUnavailable(Exception):
    pass


def packed(document: str) -> bytes:
    """Plans shrink to about a tenth, in memory and on disk alike."""
    return zlib.compress(document.encode(), 1)


def unpacked(stored: bytes) -> str:
    return zlib.decompress(stored).decode()


class Archive:
    """Without a folder it holds nothing, which suits workers: they read only what no plan reflects yet."""

    def __init__(self, folder: Path | None = None) -> None:
        self.path = folder and folder.absolute() / FILE_NAME
        self._local = threading.local()

    def prepare(self) -> str:
        """Makes the file if it is missing, and gives the id by which a store knows its own archive."""
        if self.path:
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self.path.touch(0o600)
        with self._connection() as connection:
            connection.execute("PRAGMA journal_mode = WAL")
            connection.executescript(_SCHEMA)
            # Even an insert that is ignored would wait for a backup to end.
            if not connection.execute("SELECT id FROM identity").fetchall():
                connection.execute("INSERT OR IGNORE INTO identity VALUES (1, ?)", [uuid4().hex])
            return str(connection.execute("SELECT id FROM identity").fetchone()[0])

    def is_free(self) -> bool:
        """No store has claimed it, or written to it."""
        with self._connection() as connection:
            return not self._is_claimed() and connection.execute("SELECT 1 FROM records LIMIT 1").fetchone() is None

    def claim(self) -> None:
        """Once a store holds its id. Two stores in one archive would overwrite each other's fleets."""
        with self._connection() as connection:
            if not self._is_claimed():
                connection.execute("PRAGMA user_version = 1")

    def get(self, fleet_id: str, kind: Kind, name: int | str) -> bytes | None:
        if not self.path or (isinstance(name, int) and abs(name) >= 2**63):
            return None
        with self._connection() as connection:
            query = "SELECT body FROM records WHERE fleet = ? AND kind = ? AND name = ?"
            row = connection.execute(query, [fleet_id, kind, name]).fetchone()
        return bytes(row[0]) if row else None

    def last(self, fleet_id: str, kind: Kind) -> int:
        """Of a kind that is numbered; 0 if it holds none."""
        with self._connection() as connection:
            query = "SELECT MAX(name) FROM records WHERE fleet = ? AND kind = ?"
            return int(connection.execute(query, [fleet_id, kind]).fetchone()[0] or 0)

    def run_of(self, fleet_id: str, kind: Kind, numbers: range) -> list[bytes]:
        """All of them, as the store no longer has any."""
        if not numbers:
            return []
        with self._connection() as connection:
            query = "SELECT body FROM records WHERE fleet = ? AND kind = ? AND name BETWEEN ? AND ? ORDER BY name"
            bodies = [body for (body,) in connection.execute(query, [fleet_id, kind, numbers[0], numbers[-1]])]
        if len(bodies) < len(numbers):
            raise ArchiveUnavailable(f"{self.path} lacks some of {kind}s {numbers[0]} to {numbers[-1]} of {fleet_id}")
        return bodies

    @contextmanager
    def everything(self) -> Iterator[Iterable[tuple[str, Kind, int | str, bytes]]]:
        """As it is on entering, whatever is added while it is being read."""
        with Archive(self.path and self.path.parent)._connection() as own, closing(own):
            yield own.execute("SELECT fleet, kind, name, body FROM records ORDER BY rowid")

    def add(self, fleet_id: str, records: Iterable[Record]) -> None:
        with self._connection() as connection:
            rows: Iterable[Sequence[object]] = ((fleet_id, *record) for record in records)
            connection.executemany("INSERT OR REPLACE INTO records VALUES (?, ?, ?, ?)", rows)

    def clear(self) -> None:
        with self._connection() as connection:
            connection.execute("DELETE FROM records")
            connection.execute("PRAGMA user_version = 0")

    @contextmanager
    def alone(self) -> Iterator[None]:
        """Nobody else adds anything meanwhile. What this thread adds is on disk, all or none, once it ends."""
        with self._connection() as connection:
            connection.execute("BEGIN IMMEDIATE")
            with connection:
                yield

    def _is_claimed(self) -> bool:
        with self._connection() as connection:
            return bool(connection.execute("PRAGMA user_version").fetchone()[0])

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        if not self.path:
            raise ArchiveUnavailable("this store has an archive, and this process was started without --archive")
        try:
            if not hasattr(self._local, "connection"):
                connection = sqlite3.connect(f"{self.path.as_uri()}?mode=rw", _BUSY_SECONDS, uri=True)
                connection.isolation_level = None
                connection.execute("PRAGMA synchronous = FULL")
                self._local.connection = connection
            yield self._local.connection
        except sqlite3.Error as error:
            raise ArchiveUnavailable(f"{self.path}: {error}") from None
