"""A file's events, cut into requests that the service accepts."""

import json
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from schemas import limits
from schemas.events import Event


@dataclass(frozen=True, slots=True)
class Batch:
    file_name: str
    places: Sequence[str]
    events: Sequence[Event]
    body: bytes

    def locate(self, place: str) -> str:
        """From the service's `[3].data.from` to the file's `line 104: data.from`."""
        found = re.fullmatch(r"\[(\d+)\]\.?(.*)", place)
        parts = (self.places[int(found[1])], found[2]) if found else (place,)
        return ": ".join(filter(None, (self.file_name, *parts)))


def batches(file_name: str, placed: Sequence[tuple[str, Event]], most_events: int) -> Iterator[Batch]:
    texts = [json.dumps(event.document(), ensure_ascii=False).encode() for _, event in placed]
    start = 0
    while start < len(texts):
        end, size = start + 1, len(texts[start]) + 2
        while (
            end < min(len(texts), start + most_events)
            and (size := size + len(texts[end]) + 1) <= limits.MAX_EVENTS_BYTES
        ):
            end += 1
        places, events = zip(*placed[start:end], strict=True)
        yield Batch(file_name, places, events, b"[" + b",".join(texts[start:end]) + b"]")
        start = end
