"""The base of every document that users write."""

from difflib import get_close_matches
from typing import Any, Self

from pydantic import BaseModel, ConfigDict, ModelWrapValidatorHandler, ValidationError, model_validator
from pydantic_core import ErrorDetails, InitErrorDetails, PydanticCustomError

_SUGGESTIONS = 20  # Looking for a likely name is slow, and a body may hold a great many unknown fields.


class Document(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False, serialize_by_alias=True)

    @model_validator(mode="wrap")
    @classmethod
    def _suggest_field_names(cls, value: Any, handler: ModelWrapValidatorHandler[Self]) -> Self:
        try:
            return handler(value)
        except ValidationError as error:
            errors = error.errors(include_url=False)
            if not any(details["type"] == "extra_forbidden" for details in errors):
                raise
            restated = [cls._restated(details, suggest=i < _SUGGESTIONS) for i, details in enumerate(errors)]
            raise ValidationError.from_exception_data(cls.__name__, restated) from None

    @classmethod
    def _restated(cls, details: ErrorDetails, suggest: bool) -> InitErrorDetails:
        kind, message = details["type"], details["msg"]
        if kind == "extra_forbidden":
            names = [field.alias or name for name, field in cls.model_fields.items()]
            close = get_close_matches(str(details["loc"][-1]).lower()[:60], names, n=1) if suggest else []
            hint = f"did you mean {close[0]!r}?" if close else f"the fields are {', '.join(names)}"
            kind, message = "unknown_field", f"is not a known field; {hint}"
        error = PydanticCustomError(kind, message, details.get("ctx"))
        return InitErrorDetails(type=error, loc=details["loc"], input=details["input"])
