"""A store and its archive as one file, taken while events arrive, and put back into an empty store of any make."""

import base64
import gzip
import json
import os
import zlib
from collections.abc import Generator, Iterator, Mapping
from contextlib import ExitStack, closing, nullcontext
from itertools import groupby
from pathlib import Path
from typing import Any, Literal

from redis import Redis

from workers.store import names
from workers.store.connection import Store, UnusableStore, explaining_failure, require_format
from workers.store.replies import number, text

Shape = Literal["string", "hash", "stream", "sorted", "list"]
Line = list[Any]

_FLEET_PARTS: dict[names.Part, Shape] = {
    "document": "string",
    "head": "hash",
    "events": "stream",
    "seen": "hash",
    "outcomes": "hash",
    "pending-ids": "sorted",
    "additions": "list",
    "plans": "hash",
    "changes": "hash",
    "snapshot": "string",
    "feed-versions": "hash",
    "finished-routes": "stream",
    "offers": "hash",
    "drafts": "hash",
}
_SHARED = names.KEYS, names.WEBHOOKS, names.WEBHOOK_PROGRESS, names.TALLIES
_HEADING = "hostler backup"
_COMMANDS_AT_A_TIME = 500


def back_up(store: Store, path: Path) -> list[str]:
    """Gives the fleets. The file appears only when it is whole and on disk, and only its owner can read it."""
    partial = path.with_name(f"{path.name}.part")
    has_archive = bool(store.redis.exists(names.ARCHIVE))
    try:
        with open(partial, "wb", opener=lambda name, flags: os.open(name, flags, 0o600)) as file:
            fleets = []
            with (
                explaining_failure(),
                closing(_lines(store, has_archive)) as lines,
                gzip.GzipFile("", "wb", 4, file) as packed,
            ):
                for line in lines:
                    fleets += [line[1]] if line[0] == "fleet" else []
                    packed.write(json.dumps(line, default=_encoded).encode() + b"\n")
            file.flush()
            os.fsync(file.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
    return fleets


def restore(store: Store, path: Path) -> list[str]:
    """Gives the fleets. Until it has finished, no service will start on the store."""
    redis, archive = store.redis, store.archive
    kinds = {line[0] for line in _read(path)}
    if "archived" in kinds and not archive.path:
        raise UnusableStore(f"{path} holds an archive: name a folder for it by --archive")
    with explaining_failure():
        own = archive.prepare() if archive.path else None
        if text(redis.get(names.FORMAT)) == names.RESTORING:
            _undo(store, own)
        if set(map(text, redis.scan_iter("hostler:*"))):
            raise UnusableStore("the store is not empty; restore into a new one. Nothing was changed")
        if own and not archive.is_free():
            raise UnusableStore(
                f"{archive.path} is the archive of another store: give --archive another folder. Nothing was changed"
            )
        redis.mset({names.FORMAT: names.RESTORING} | ({names.ARCHIVE: own} if own else {}))
        if own:
            archive.claim()
        for kind, lines in groupby(_read(path), lambda line: line[0]):
            if kind == "archived":
                with archive.alone():
                    for _, fleet_id, *record in lines:
                        archive.add(fleet_id, [tuple(record)])
            else:
                _write(redis, lines)
        redis.set(names.FORMAT, names.FORMAT_VERSION)
    return store.fleets.ids()


def _lines(store: Store, has_archive: bool) -> Generator[Line, None, None]:
    yield [_HEADING, names.FORMAT_VERSION]
    with ExitStack() as reading:
        # Nothing leaves the store while it is read. The archive, which may hold years, holds nobody up.
        with store.archive.alone() if has_archive else nullcontext():
            yield from _in_memory(store)
            past = reading.enter_context(store.archive.everything()) if has_archive else ()
        yield from (["archived", *record] for record in past)


def _in_memory(store: Store) -> Iterator[Line]:
    redis = store.redis
    # Before the fleets, so that no webhook's place lies beyond its fleet's plans.
    shared: dict[str, Shape] = dict.fromkeys(_SHARED, "hash")
    shared |= {names.of_webhook(webhook.id, "attempts"): "list" for webhook, _ in store.webhooks.all()}
    yield from _at_one_instant(redis, shared)
    for fleet_id in store.fleets.ids():
        parts = {names.of_fleet(fleet_id, part): shape for part, shape in _FLEET_PARTS.items()}
        yield from _at_one_instant(redis, parts, fleet_id)


def _at_one_instant(redis: Redis, shapes: Mapping[str, Shape], fleet_id: str | None = None) -> Iterator[Line]:
    with redis.pipeline() as together:
        for key, shape in shapes.items():
            match shape:
                case "string":
                    together.get(key)
                case "hash":
                    together.hgetall(key)
                case "stream":
                    together.xrange(key)
                case "sorted":
                    together.zrange(key, 0, -1, withscores=True)
                case "list":
                    together.lrange(key, 0, -1)
        together.sismember(names.BEHIND, fleet_id or "")
        together.zscore(names.WAKE_TIMES, fleet_id or "")
        *values, is_behind, wake_at = together.execute()
    for (key, shape), value in zip(shapes.items(), values, strict=True):
        match shape:
            case "string":
                yield from [[shape, key, value]] if value is not None else []
            case "hash":
                yield from ([shape, key, *field] for field in value.items())
            case "stream":
                yield from ([shape, key, position, list(fields.items())] for position, fields in value)
            case "sorted":
                yield from ([shape, key, *member] for member in value)
            case "list":
                yield from ([shape, key, item] for item in value)
    if fleet_id:
        yield ["fleet", fleet_id, bool(number(is_behind)), wake_at]


def _write(redis: Redis, lines: Iterator[Line]) -> None:
    with redis.pipeline(transaction=False) as together:
        for line in lines:
            match line:
                case ["string", key, value]:
                    together.set(key, value)
                case ["hash", key, field, value]:
                    together.hset(key, field, value)
                case ["stream", key, position, fields]:
                    together.xadd(key, dict(fields), position)
                case ["sorted", key, member, score]:
                    together.zadd(key, {member: score})
                case ["list", key, item]:
                    together.rpush(key, item)
                case ["fleet", fleet_id, is_behind, wake_at]:
                    together.sadd(names.FLEETS, fleet_id)
                    if is_behind:
                        together.sadd(names.BEHIND, fleet_id)
                    if wake_at is not None:
                        together.zadd(names.WAKE_TIMES, {fleet_id: wake_at})
            if len(together) >= _COMMANDS_AT_A_TIME:
                together.execute()
        together.execute()


def _undo(store: Store, archive_id: str | None) -> None:
    """Of a restore that was cut short."""
    if archive_id and text(store.redis.get(names.ARCHIVE)) == archive_id:
        store.archive.clear()
    for key in store.redis.scan_iter("hostler:*"):
        if text(key) != names.FORMAT:
            store.redis.delete(key)
    store.redis.delete(names.FORMAT)


def _read(path: Path) -> Iterator[Line]:
    """gzip's own checksum shows a file that was cut short or damaged."""
    try:
        with gzip.open(path) as file:
            match json.loads(file.readline(100)):
                case [heading, version] if heading == _HEADING:
                    require_format(str(version), "backup")
                case _:
                    raise ValueError("it does not begin as one does")
            yield from (json.loads(line, object_hook=_decoded) for line in file)
    except (OSError, EOFError, ValueError, zlib.error) as error:
        raise UnusableStore(f"{path} cannot be read as a whole backup: {error}. Nothing was changed") from None


def _encoded(value: bytes) -> dict[str, str]:
    try:
        return {"text": value.decode()}
    except UnicodeDecodeError:
        return {"base64": base64.b64encode(value).decode()}


def _decoded(value: dict[str, str]) -> bytes:
    return value["text"].encode() if "text" in value else base64.b64decode(value["base64"])
