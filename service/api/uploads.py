"""Files and settings from a multipart form."""

from collections.abc import AsyncGenerator
from dataclasses import dataclass
from typing import Any

from fastapi import Request
from starlette.formparsers import MultiPartException, MultiPartParser

from schemas import limits
from schemas.faults import BadInput, InputFault
from schemas.formats.reading import CHOICES, File
from service.api.bodies import read_body
from service.api.problems import Problem

_MOST_SETTINGS, _LONGEST_SETTING_BYTES, _LONGEST_FILE_NAME = 200, 4096, 300
_FORM_BYTES = 2**20


@dataclass(frozen=True, slots=True)
class Upload:
    files: list[File]
    settings: dict[str, str]


async def read_upload(request: Request) -> Upload:
    if not request.headers.get("Content-Type", "").lower().startswith("multipart/form-data"):
        raise Problem(415, "send multipart/form-data, with each file in a part named `file`")
    body = await read_body(request, limits.MAX_FLEET_BYTES + _FORM_BYTES)

    async def chunks() -> AsyncGenerator[bytes, None]:
        yield body

    parser = MultiPartParser(
        request.headers,
        chunks(),
        max_files=limits.MAX_IMPORT_FILES,
        max_fields=_MOST_SETTINGS,
        max_part_size=_LONGEST_SETTING_BYTES,
    )
    try:
        form = await parser.parse()
    except (MultiPartException, ValueError) as error:
        raise Problem(400, f"the form cannot be read: {getattr(error, 'message', 'it is malformed')}") from None
    upload = Upload([], {})
    try:
        for name, value in form.multi_items():
            if not isinstance(value, str):
                content = await value.read()
                # A browser sends an empty part for a file field that was left empty.
                if value.filename or content:
                    upload.files.append(File((value.filename or name)[-_LONGEST_FILE_NAME:], content))
            elif value.strip() and name != "file":
                upload.settings[name] = value.strip()
    finally:
        await form.close()
    if not upload.files:
        raise BadInput([InputFault("file", "is required: one or more parts, each with a file name")])
    return upload


def documented_form(description: str, settings: dict[str, dict[str, Any]]) -> dict[str, Any]:
    """For a route's `openapi_extra`."""
    file = {"type": "string", "format": "binary"}
    properties = {
        "file": {"type": "array", "items": file, "minItems": 1, "maxItems": limits.MAX_IMPORT_FILES},
        **{name: {"type": "string", "enum": list(choices)} for name, choices in CHOICES.items()},
        "encoding": {"type": "string", "examples": ["cp1252"]},
        **{name: {"type": "string", **schema} for name, schema in settings.items()},
    }
    schema = {"type": "object", "required": ["file"], "properties": properties, "description": description}
    return {"requestBody": {"required": True, "content": {"multipart/form-data": {"schema": schema}}}}
