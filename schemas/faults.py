"""Bad input, as a list of places and causes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

MAX_FAULTS_LISTED = 50

Model = TypeVar("Model", bound=BaseModel)


@dataclass(frozen=True, slots=True)
class InputFault:
    place: str
    cause: str

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}" if self.place else self.cause

    def within(self, outer: str, joint: str = ".") -> "InputFault":
        return InputFault(joint.join(part for part in (outer, self.place) if part), self.cause)


class BadInput(ValueError):
    def __init__(self, faults: Sequence[InputFault]) -> None:
        self.faults = list(faults[:MAX_FAULTS_LISTED])
        if len(faults) > MAX_FAULTS_LISTED + 1:
            self.faults.append(InputFault("", f"and {len(faults) - MAX_FAULTS_LISTED} more faults"))
        else:
            self.faults += faults[MAX_FAULTS_LISTED:]
        super().__init__("\n".join(map(str, self.faults)))


def refuse(faults: Iterable[InputFault]) -> None:
    if found := list(faults):
        raise BadInput(found)


def validated(model: type[Model], document: object, context: dict[str, Any] | None = None) -> Model:
    try:
        return model.model_validate(document, context=context)
    except ValidationError as error:
        raise BadInput([_fault(details) for details in error.errors(include_url=False)]) from None


def shown(value: object) -> str:
    """A user's value, short and safe to print."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _fault(details: ErrorDetails) -> InputFault:
    steps = (f"[{step}]" if isinstance(step, int) else f".{_field_name(step)}" for step in details["loc"])
    return InputFault("".join(steps).lstrip("."), _cause(details))


def _field_name(name: str) -> str:
    return name if name.isidentifier() and len(name) < 60 else shown(name)


def _cause(details: ErrorDetails) -> str:
    context = details.get("ctx", {})
    match details["type"]:
        case "missing":
            return "is required"
        case "unknown_field":
            return details["msg"]
        case "value_error":
            return str(context["error"])
        case "too_long":
            return f"has {context['actual_length'] or 'too many'} entries; the limit is {context['max_length']}"
        case "model_type" | "dict_type":
            return f"should be an object, not {shown(details['input'])}"
        case "tuple_type" | "list_type":
            return f"should be a list, not {shown(details['input'])}"
    return f"{details['msg'].removeprefix('Input ').removeprefix('String ')}, not {shown(details['input'])}"
