"""Users' files, sent to a running service as they are."""

import json
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import httpx

from schemas.faults import InputFault
from schemas.formats.reading import File
from service.cli.connection import BAD_INPUT, REJECTED, Connection, Failed, segment
from service.cli.files import show_notes
from service.cli.remote_fleet import RemoteFleet
from service.cli.terminal import Screen
from service.cli.wording import counted

_DISTANCES = {
    "given": "distances as given",
    "osrm": "road distances from OSRM",
    "estimated": "distances estimated from coordinates",
    "straight": "distances in straight lines",
}


class Uploader(Connection):
    def __init__(self, service: Connection) -> None:
        super().__init__(service._client)
        self._client.event_hooks["response"].append(_show_notes)

    def upload(self, path: str, files: Sequence[File], settings: Mapping[str, str], is_check: bool = False) -> Any:
        form = httpx.Request("POST", path, data=settings, files=[("file", (file.name, file.content)) for file in files])
        usual, self._client.headers["Content-Type"] = self._client.headers["Content-Type"], form.headers["Content-Type"]
        try:
            return self.request("POST", path, form.read(), {"check": is_check}, is_repeatable=True)[1]
        except Failed as failure:
            failure.lines = list(map(_for_a_command, failure.lines))
            raise
        finally:
            self._client.headers["Content-Type"] = usual


def contents(mode: str, sites: int, orders: int, vehicles: int | None, distances: str) -> str:
    fleet = "vehicles as needed" if vehicles is None else counted(vehicles, "vehicle")
    return f"{mode}, {counted(sites, 'site')}, {counted(orders, 'order')}, {fleet}, {_DISTANCES[distances]}"


def send_fleet(
    service: Uploader, files: Sequence[File], settings: Mapping[str, str], wait: float, as_json: bool
) -> None:
    try:
        answer = service.upload("/imports", files, settings)
    except Failed as failure:
        if failure.exit_status == BAD_INPUT and "409 Conflict" in failure.lines[0]:
            failure.lines.append("--id ID makes another fleet, and --into ID adds these orders to that one.")
        raise
    name, held = (
        answer["fleet"],
        contents(*(answer[part] for part in ("mode", "sites", "orders", "vehicles", "distances"))),
    )
    if not as_json:
        Screen().line(
            f"Created {name}: {held}." if answer["status"] == "created" else f"{name} exists; nothing changed."
        )
    remote = RemoteFleet(service, name)
    plan = remote.plan_through(0, wait) if wait else None
    if as_json:
        print(json.dumps(answer), flush=True)
    elif plan:
        remote.report.plan(plan, with_stops=False)


def send_orders(
    service: Uploader,
    fleet_id: str,
    files: Sequence[File],
    settings: Mapping[str, str],
    wait: float,
    is_check: bool,
    as_json: bool,
) -> int:
    """Gives the exit status."""
    answer = service.upload(f"/fleets/{segment(fleet_id)}/imports", files, settings, is_check)
    events, remote = answer["events"], RemoteFleet(service, fleet_id)
    if answer["sequence"]:
        if wait:
            remote.plan_through(answer["sequence"], wait)
        entries = remote.logged([(event["source"], event["id"]) for event in events], answer["sequence"])
        for event, entry in zip(events, entries, strict=True):
            event["outcome"] = entry["outcome"]
        if not as_json:
            remote.show_entries(
                [entry for event, entry in zip(events, entries, strict=True) if not event["duplicate"]], False
            )
    rejected = [event for event in events if event.get("outcome", {}).get("status") == "rejected"]
    if as_json:
        print(json.dumps(answer), flush=True)
    else:
        tally = Counter(
            "sent before" if each["duplicate"] else each.get("outcome", {}).get("status", "new") for each in events
        )
        for event in rejected:
            Screen().line(f"{event['place']}: rejected: {event['outcome']['reason']}", "red")
        outcomes = ", ".join(f"{count:,} {status}" for status, count in tally.items()) or "nothing to send"
        Screen().line(f"{counted(len(events), 'event')}: {outcomes}{'; nothing was stored' * is_check}", "bold")
    return REJECTED if rejected else 0


def _for_a_command(text: str) -> str:
    return text.replace("the setting ", "--set ")


def _show_notes(response: httpx.Response) -> None:
    """They come with a refusal too, where a column that was not used often explains a fault."""
    if response.request.method == "POST" and "json" in response.headers.get("Content-Type", ""):
        try:
            notes = [(note["place"], note["cause"]) for note in json.loads(response.read())["notes"]]
        except (ValueError, LookupError, TypeError):
            return
        show_notes(InputFault(*map(_for_a_command, note)) for note in notes)
