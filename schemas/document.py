"""The base of every document that users write."""

from difflib import get_close_matches
from typing import Any, Self

from pydantic import (
    BaseModel,
    ConfigDict,
    Field,
    ModelWrapValidatorHandler,
    ValidationError,
    ValidationInfo,
    model_validator,
)
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

from schemas.faults import MAX_FAULTS_LISTED, NOT_CHECKED

# One fault is counted again by each document around it.
_ENOUGH_FAULTS = 5 * MAX_FAULTS_LISTED


def omissible(default: Any = None, **terms: Any) -> Any:
    """A field that is not written out while it has its default."""
    return Field(default, exclude_if=lambda value: value == default, **terms)


class Document(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True)

    @model_validator(mode="wrap")
    @classmethod
    def _explain_faults(cls, value: Any, handler: ModelWrapValidatorHandler[Self], info: ValidationInfo) -> Self:
        """Suggests names for unknown fields, and stops looking once there are more faults than will be listed."""
        tally = {} if info.context is None else info.context
        if tally.get("faults", 0) > _ENOUGH_FAULTS:
            raise PydanticCustomError(NOT_CHECKED, "is not checked")
        try:
            return handler(value)
        except ValidationError as error:
            tally["faults"] = tally.get("faults", 0) + error.error_count()
            restated = [cls._restated(details) for details in error.errors(include_url=False)[: MAX_FAULTS_LISTED + 1]]
            raise ValidationError.from_exception_data(cls.__name__, restated) from None

    @classmethod
    def _restated(cls, details: ErrorDetails) -> InitErrorDetails:
        kind, message = details["type"], details["msg"]
        if kind == "extra_forbidden":
            names = [field.alias or name for name, field in cls.model_fields.items()]
            close = get_close_matches(str(details["loc"][-1]).lower()[:60], names, n=1)
            hint = f"did you mean {close[0]!r}?" if close else f"the fields are {', '.join(names) or 'none'}"
            kind, message = "unknown_field", f"is not a known field; {hint}"
        error = PydanticCustomError(kind, message, details.get("ctx"))
        return InitErrorDetails(type=error, loc=details["loc"], input=details["input"])
