"""The answer to a backhaul offer, for its sender."""

from typing import Annotated

from fastapi import APIRouter, Depends, Path

from schemas.faults import shown
from schemas.plan import OfferAnswer
from service.api.access import FleetId, fleet_reader
from service.api.backend import TheBackend
from service.api.problems import Problem

router = APIRouter(tags=["plans"], dependencies=[Depends(fleet_reader)])


@router.get("/fleets/{fleet}/offers/{order:path}")
def get_offer(
    fleet_id: FleetId, order: Annotated[str, Path(description="The offer's id.")], backend: TheBackend
) -> OfferAnswer:
    """The latest answer and its reason. It stays readable after the offer has left the plan."""
    backend.store.fleets.status(fleet_id)
    answer = backend.store.plans.offer(fleet_id, order)
    if answer is None:
        raise Problem(404, f"no plan has answered an offer {shown(order)}; wait for the plan through its event")
    return answer
