"""One fleet of a running service: its plans and its log, read and shown."""

import json
from collections.abc import Sequence
from itertools import groupby
from typing import Any

from schemas import limits
from schemas.events import Outcome
from schemas.formats.display.particulars import Orders, Particulars
from schemas.parsing import parse_event, parse_fleet
from schemas.plan import Changes, Plan
from service.cli.connection import Connection, segment
from service.cli.report import Report
from service.cli.terminal import Screen

Entry = dict[str, Any]
Identity = tuple[str | None, str]

_ENVELOPE = "id", "source", "time", "type", "data"


class RemoteFleet:
    def __init__(self, service: Connection, fleet_id: str) -> None:
        self.service, self.path = service, f"/fleets/{segment(fleet_id)}"
        self.fleet = parse_fleet(service.get(self.path))
        self.report = Report(self.fleet)
        self._shown_version = 0

    def status(self) -> Any:
        return self.service.get(f"{self.path}/status")

    def plan_through(self, sequence: int, wait: float) -> Plan:
        return Plan.model_validate(self.service.get(f"{self.path}/plan", through=sequence, wait=wait))

    def plan(self, version: int) -> Plan:
        return Plan.model_validate(self.service.get(f"{self.path}/plans/{version}"))

    def orders(self) -> Orders:
        """As they stand in the newest plan."""
        return {
            each["id"]: Particulars.model_validate(each)
            for each in self.service.get(f"{self.path}/situation")["orders"]
        }

    def changes(self, version: int) -> Changes:
        return Changes.model_validate(self.service.get(f"{self.path}/plans/{version}/changes"))

    def log(self, first: int, last: int) -> list[Entry]:
        most, entries = limits.MAX_EVENTS_PER_REQUEST, []
        for after in range(first - 1, last, most):
            entries += self.service.get(f"{self.path}/events", after=after, limit=min(most, last - after))["events"]
        return entries

    def logged(self, identities: Sequence[Identity], last: int) -> list[Entry]:
        """The log's entries for these events, none of which lies after `last`. A repeat may lie far back."""
        missing, found, size = set(identities), {}, len(identities)
        while missing and last > 0:
            for entry in self.log(max(last - size, 0) + 1, last):
                if (identity := (entry.get("source"), entry["id"])) in missing:
                    missing.remove(identity)
                    found[identity] = entry
            last, size = last - size, limits.MAX_EVENTS_PER_REQUEST
        return [found[identity] for identity in identities]

    def show_entries(self, entries: Sequence[Entry], as_json: bool) -> None:
        """Each event with its outcome, and after those of one version, what it changed. A repeat changes nothing."""
        new = [entry for entry in entries if not entry.get("duplicate")]
        for version, alike in groupby(new, key=lambda entry: entry["outcome"].get("version")):
            together = list(alike)
            changes = self.changes(version) if version else None
            for entry in together:
                is_last = entry is together[-1]
                self._show_entry(entry, as_json, changes if is_last else None)
            if changes and not as_json:
                self.show_changes(changes)
        for entry in entries:
            if entry.get("duplicate"):
                self._show_entry(entry, as_json, None)

    def show_changes(self, changes: Changes) -> None:
        if changes.version > 1 and changes.version != self._shown_version + 1:
            self.report.take_as_known(self.plan(changes.version - 1))
        self.report.changes(changes, self.plan(changes.version))
        self._shown_version = changes.version

    def _show_entry(self, entry: Entry, as_json: bool, changes: Changes | None) -> None:
        if as_json:
            print(json.dumps(entry | ({"changes": changes.model_dump(mode="json")} if changes else {})), flush=True)
            return
        event = parse_event({name: entry[name] for name in _ENVELOPE if name in entry}, self.fleet.zone)
        status = entry["outcome"]["status"]
        outcome = None if status == "pending" else Outcome.model_validate(entry["outcome"])
        self.report.event(entry["sequence"], event, outcome)
        if entry.get("duplicate"):
            Screen().line("sent before; no further effect", indent=4)
