"""Bad input, as a list of places and causes."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

MAX_FAULTS_LISTED = 50
NOT_CHECKED = "not_checked"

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
        if len(faults) > MAX_FAULTS_LISTED:
            self.faults.append(InputFault("", "and more faults"))
        super().__init__("\n".join(map(str, self.faults)))


def refuse(faults: Iterable[InputFault]) -> None:
    """Draws no more faults than can be listed, so that a generator need not find them all."""
    if found := list(islice(faults, MAX_FAULTS_LISTED + 1)):
        raise BadInput(found)


def validated(model: type[Model], document: object, context: dict[str, Any] | None = None) -> Model:
    try:
        return model.model_validate(document, context=dict(context or {}))
    except ValidationError as error:
        found = [details for details in error.errors(include_url=False) if details["type"] != NOT_CHECKED]
        raise BadInput([_fault(details) for details in found[: MAX_FAULTS_LISTED + 1]]) from None


def shown(value: object) -> str:
    """A user's value, short and safe to print."""
    text = repr(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _fault(details: ErrorDetails) -> InputFault:
    path = [step for step in details["loc"] if step != "[key]"]
    steps = (f"[{step}]" if isinstance(step, int) else f".{_field_name(step)}" for step in path)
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
        case "too_short":
            return "is empty"
        case "string_unicode":
            return "holds half of a Unicode surrogate pair"
        case "model_type" | "dict_type":
            return f"should be an object, not {shown(details['input'])}"
        case "tuple_type" | "list_type":
            return f"should be a list, not {shown(details['input'])}"
    return f"{details['msg'].removeprefix('Input ').removeprefix('String ')}, not {shown(details['input'])}"
