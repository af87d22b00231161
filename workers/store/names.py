"""Where everything lies in the store. A change here or to a stored value's shape is a new `FORMAT_VERSION`."""

from typing import Literal

FORMAT_VERSION = 1

FORMAT = "hostler:format"
FLEETS = "hostler:fleets"
BEHIND = "hostler:behind"
WAKE_TIMES = "hostler:wake-times"
NEWS = "hostler:news"
KEYS = "hostler:keys"

Part = Literal[
    "document",
    "head",
    "events",
    "seen",
    "outcomes",
    "pending-ids",
    "plans",
    "changes",
    "snapshot",
    "feed-versions",
    "archive",
    "offers",
    "drafts",
    "lease",
    "pause",
    "queued-repair",
    "queued-improve",
]


def of_fleet(fleet_id: str, part: Part) -> str:
    # The id comes last, so that no text in it can reach another part.
    return f"hostler:fleet:{part}:{fleet_id}"
