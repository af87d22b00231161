"""The functions that jobs name. The worker supplies the dispatcher, as a job carries only a fleet's id."""

from contextvars import ContextVar

from structlog.contextvars import bound_contextvars

from workers.dispatcher import Dispatcher

current_dispatcher: ContextVar[Dispatcher] = ContextVar("current_dispatcher")


def repair(fleet_id: str) -> None:
    with bound_contextvars(fleet=fleet_id, work="repair"):
        current_dispatcher.get().repair(fleet_id)


def improve(fleet_id: str) -> None:
    with bound_contextvars(fleet=fleet_id, work="improve"):
        current_dispatcher.get().improve(fleet_id)


def quote(fleet_id: str, quote_id: str) -> None:
    with bound_contextvars(fleet=fleet_id, work="quote"):
        current_dispatcher.get().quote(fleet_id, quote_id)
