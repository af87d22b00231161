"""A file of events, held to the rules that the API holds a request to."""

from collections.abc import Iterable

from schemas.consistency import event_faults
from schemas.events import Event, SiteAdded, VehicleAdded
from schemas.faults import MAX_FAULTS_LISTED, BadInput, InputFault, refuse, shown
from schemas.fleet import Fleet
from schemas.formats.json_text import parse_json_values
from schemas.parsing import parse_event


def parse_event_file(raw: bytes, fleet: Fleet) -> list[Event]:
    return parse_placed_events(parse_json_values(raw), fleet)


def parse_placed_events(documents: Iterable[tuple[str, object]], fleet: Fleet) -> list[Event]:
    """An exact duplicate stays in the list, so that every event of the file has an outcome."""
    sites = {site.id for site in fleet.sites}
    vehicles = None if fleet.vehicles is None else {vehicle.id for vehicle in fleet.vehicles}
    first_seen: dict[tuple[str | None, str], tuple[str, Event]] = {}
    events: list[Event] = []
    faults: list[InputFault] = []
    for place, document in documents:
        if len(faults) > MAX_FAULTS_LISTED:
            break
        try:
            event = parse_event(document, fleet.zone)
        except BadInput as error:
            faults += [fault.within(place, ": ") for fault in error.faults]
            continue
        faults += [fault.within(place, ": ") for fault in event_faults(event, fleet, sites, vehicles)]
        first_place, first = first_seen.setdefault((event.source, event.id), (place, event))
        if first is not event and first.fingerprint() != event.fingerprint():
            conflict = InputFault("id", f"{shown(event.id)} repeats the id of {first_place}, with other content")
            faults.append(conflict.within(place, ": "))
        if isinstance(event, SiteAdded):
            sites.add(event.data.id)
        if isinstance(event, VehicleAdded) and vehicles is not None:
            vehicles.add(event.data.id)
        events.append(event)
    refuse(faults)
    return events
