"""JSON and JSON Lines, as editors on any system save them."""

import codecs
import json
from collections import Counter
from typing import Any

from schemas import limits
from schemas.faults import MAX_FAULTS_LISTED, BadInput, InputFault, shown


def decode(raw: bytes) -> str:
    """UTF-8, -16 or -32, with or without a mark. A code page would have to be guessed, so it is refused."""
    try:
        return raw.decode(json.detect_encoding(raw)).removeprefix(codecs.BOM_UTF8.decode())
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        cause = f"byte 0x{raw[error.start]:02x} is not {error.encoding.upper()}; save the file as UTF-8"
        raise BadInput([InputFault(f"line {line}", cause)]) from None


def parse_json(raw: bytes) -> Any:
    return parse_json_text(decode(raw))


def parse_json_text(text: str) -> Any:
    return _parsed(text, first_line=1)


def parse_json_values(raw: bytes) -> list[tuple[str, Any]]:
    """JSON Lines, an array, or one value over several lines: each value with its place in the file."""
    text = decode(raw).replace("\r\n", "\n").replace("\r", "\n")
    if _is_json_lines(text):
        return _parsed_lines(text)
    value = _parsed(text, first_line=1)
    return [(f"[{i}]", entry) for i, entry in enumerate(value)] if isinstance(value, list) else [("", value)]


def _is_json_lines(text: str) -> bool:
    """By the first line, or by the second where the first is cut short."""
    first, _, rest = (part.strip() for part in text.strip().partition("\n"))
    if first.startswith("[") or first.endswith(("[", "{", ",", ":")):
        return False
    return not first or first.endswith("}") or rest.startswith("{")


def _parsed_lines(text: str) -> list[tuple[str, Any]]:
    values = []
    faults: list[InputFault] = []
    # Not splitlines(): it also breaks at characters that may stand inside a JSON string.
    for number, line in enumerate(text.split("\n"), 1):
        if line.strip() and len(faults) <= MAX_FAULTS_LISTED:
            try:
                values.append((f"line {number}", _parsed(line, first_line=number)))
            except BadInput as error:
                faults += [InputFault(fault.place or f"line {number}", fault.cause) for fault in error.faults]
    if faults:
        raise BadInput(faults)
    return values


def _parsed(text: str, first_line: int) -> Any:
    # Three bytes of text can make sixty of memory.
    if text.count("[") + text.count("{") > limits.MAX_LISTS_AND_OBJECTS:
        cause = f"is nested too deeply, or holds more than {limits.MAX_LISTS_AND_OBJECTS:,} lists and objects"
        raise BadInput([InputFault("", cause)])
    try:
        return json.loads(text, object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        place = f"line {first_line + error.lineno - 1}, column {error.colno}"
        fault = InputFault(place, f"is not JSON: {error.msg}") if text.strip() else InputFault("", "is empty")
        raise BadInput([fault]) from None
    except BadInput:
        raise
    except RecursionError:
        raise BadInput([InputFault("", "is nested too deeply")]) from None
    except ValueError:
        raise BadInput([InputFault("", "holds a number with thousands of digits")]) from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    if len(pairs) > limits.MAX_OBJECT_FIELDS:
        raise BadInput([InputFault("", f"one object has {len(pairs)} fields; the limit is {limits.MAX_OBJECT_FIELDS}")])
    fields = dict(pairs)
    if len(fields) < len(pairs):
        name = Counter(name for name, _ in pairs).most_common(1)[0][0]
        owner = f"the object with id {shown(fields['id'])}" if "id" in fields else "one object"
        raise BadInput([InputFault("", f"the field {shown(name)} is given twice in {owner}")])
    return fields
