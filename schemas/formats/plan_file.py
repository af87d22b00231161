"""A file of one plan, or of the plans that a replay prints."""

from collections.abc import Iterator, Sequence

from schemas.events import Event
from schemas.faults import BadInput, InputFault, refuse, shown
from schemas.fleet import Fleet
from schemas.formats.json_text import parse_json_values
from schemas.parsing import parse_plan
from schemas.plan import Plan


def parse_plan_file(raw: bytes, fleet: Fleet, events: Sequence[Event]) -> list[Plan]:
    """A plan that states no `through` is taken to reflect all of `events`."""
    documents = parse_json_values(raw)
    plans: list[Plan] = []
    faults = [] if documents else [InputFault("", "holds no plan")]
    for place, document in documents:
        try:
            plan = parse_plan(document, fleet.zone)
            refuse(_mismatches(plan, fleet, len(events)))
        except BadInput as error:
            faults += [fault.within(place, ": ") for fault in error.faults]
        else:
            plans.append(plan if "through" in document else plan.model_copy(update={"through": len(events)}))
    refuse(faults)
    return plans


def _mismatches(plan: Plan, fleet: Fleet, events_given: int) -> Iterator[InputFault]:
    if plan.fleet != fleet.id:
        yield InputFault("fleet", f"the plan is for {shown(plan.fleet)}, not for {shown(fleet.id)}")
    if plan.through < 0:
        yield InputFault("through", f"should be 0 or more, not {plan.through}")
    if plan.through > events_given:
        given = f"the events given end at {events_given}" if events_given else "no events are given"
        yield InputFault("through", f"the plan reflects events up to {plan.through}, and {given}")
