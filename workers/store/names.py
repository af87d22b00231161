"""Where everything lies in the store. A change here or to a stored value's shape is a new `FORMAT_VERSION`."""

from typing import Literal

FORMAT_VERSION = 4
OLDER_FORMATS = "1", "2", "3"
"""These only lack fields that have defaults, so they are read as they are."""
RESTORING = "restoring"
"""Stands in the version's place until a restore has finished."""

FORMAT = "hostler:format"
FLEETS = "hostler:fleets"
BEHIND = "hostler:behind"
WAKE_TIMES = "hostler:wake-times"
IMPROVABLE = "hostler:improvable"
NEWS = "hostler:news"
KEYS = "hostler:keys"
ARCHIVE = "hostler:archive"
TALLIES = "hostler:tallies"
WEBHOOKS = "hostler:webhooks"
WEBHOOK_PROGRESS = "hostler:webhook-progress"

Part = Literal[
    "document",
    "head",
    "events",
    "seen",
    "outcomes",
    "pending-ids",
    "additions",
    "plans",
    "changes",
    "snapshot",
    "feed-versions",
    "finished-routes",
    "offers",
    "drafts",
    "lease",
    "improving",
    "proposal",
    "pause",
    "queued-repair",
    "queued-improve",
]


def of_fleet(fleet_id: str, part: Part) -> str:
    # The id comes last, so that no text in it can reach another part.
    return f"hostler:fleet:{part}:{fleet_id}"


def of_webhook(webhook_id: str, part: Literal["attempts", "lease"]) -> str:
    return f"hostler:webhook:{part}:{webhook_id}"
