"""YAML in which a field decides its value's type, so that `NO`, `007` and `18:30` stay as they were written."""

import re
from collections.abc import Iterator
from typing import Any, NoReturn

import yaml

from schemas import limits
from schemas.faults import BadInput, InputFault, shown

_TEXT_FIELDS = {
    *("id", "name", "from", "to", "depot", "home", "homes", "driver", "sites", "zip", "timezone"),
    *("at", "features", "needs", "hours_of_service"),
    *("depots", "site", "hours", "address", "phone", "notes", "customer", "references"),
}
_NAMED_VALUES = {"references", "size", "capacity"}
_FLAG_FIELDS = {"relays", "both_ways", "team", "returns"}
_FLAGS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}
_NULLS = {"", "~", "null", "Null", "NULL"}
_NUMBER = re.compile(r"[-+]?([0-9]{1,30}(_[0-9]{3}){0,9}(\.[0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]{1,3})?")
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "bool", "map", "seq"))}
# A long text weighs as several values, so that aliases cannot multiply it either.
_CHARACTERS_IN_A_VALUE = 50


class _Plain(str):
    """A scalar without quotes."""


def parse_yaml(text: str) -> tuple[Any, dict[str, int]]:
    """The document, and the line of each place in it."""
    # No-break spaces come with text that is copied from a web page.
    text = text.replace("\xa0", " ")
    builder = _Builder(yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)))
    try:
        return _typed(builder.document(), ""), builder.lines
    except yaml.MarkedYAMLError as error:
        mark = error.problem_mark
        place = f"line {mark.line + 1}, column {mark.column + 1}" if mark else ""
        raise BadInput([InputFault(place, f"is not YAML: {error.problem}")]) from None
    except yaml.YAMLError as error:
        raise BadInput([InputFault("", f"is not YAML: {str(error).splitlines()[0]}")]) from None


class _Builder:
    """Works on the parser's events, to stop at a limit before anything large or deep exists."""

    def __init__(self, events: Iterator[Any]) -> None:
        self.lines: dict[str, int] = {}
        self._events = events
        self._anchors: dict[str, tuple[Any, int, int]] = {}
        self._values = self._deepest = 0

    def document(self) -> Any:
        documents: list[Any] = []
        for event in self._events:
            if isinstance(event, yaml.NodeEvent) and (value := self._node(event, "", 0)) != "":
                if documents:
                    _refuse(event, "starts a second document; a file holds one fleet")
                documents.append(value)
        if not documents:
            raise BadInput([InputFault("", "is empty")])
        return documents[0]

    def _node(self, event: Any, place: str, depth: int) -> Any:
        self.lines.setdefault(place, event.start_mark.line + 1)
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self._anchors:
                _refuse(event, f"the alias {shown(event.anchor)} has no finished anchor before it")
            value, size, height = self._anchors[event.anchor]
            self._count(event, size, depth + height)
            return value
        if event.tag not in _PLAIN_TAGS:
            _refuse(event, f"the tag {shown(event.tag)} is not supported")
        values_before, deepest_before, self._deepest = self._values, self._deepest, depth
        self._count(event, 1 + len(getattr(event, "value", "")) // _CHARACTERS_IN_A_VALUE, depth)
        if isinstance(event, yaml.ScalarEvent):
            value = event.value if event.style or event.tag == "tag:yaml.org,2002:str" else _Plain(event.value)
        elif isinstance(event, yaml.SequenceStartEvent):
            value = [self._node(entry, f"{place}[{i}]", depth + 1) for i, entry in enumerate(self._entries())]
        else:
            value = self._mapping(place, depth + 1)
        if event.anchor:
            self._anchors[event.anchor] = value, self._values - values_before, self._deepest - depth
        self._deepest = max(self._deepest, deepest_before)
        return value

    def _mapping(self, place: str, depth: int) -> dict[str, Any]:
        own: dict[str, Any] = {}
        merged: dict[str, Any] = {}
        for event in self._entries():
            name = self._node(event, place, depth)
            if not isinstance(name, str):
                _refuse(event, "a field's name should be text")
            if name in own:
                _refuse(event, f"the field {shown(name)} is given twice")
            value = self._node(next(self._events), f"{place}.{name[:30]}".lstrip(".")[:100], depth)
            if name != "<<":
                own[str(name)] = value
                continue
            for other in reversed(value) if isinstance(value, list) else [value]:
                if not isinstance(other, dict):
                    _refuse(event, "<< merges only mappings")
                merged.update(other)
        return merged | own

    def _entries(self) -> Iterator[Any]:
        while not isinstance(event := next(self._events), yaml.CollectionEndEvent):
            yield event

    def _count(self, event: Any, values: int, depth: int) -> None:
        self._values += values
        self._deepest = max(self._deepest, depth)
        if depth > limits.MAX_YAML_DEPTH:
            _refuse(event, f"is nested more than {limits.MAX_YAML_DEPTH} deep")
        if self._values > limits.MAX_YAML_VALUES:
            _refuse(event, f"holds more than {limits.MAX_YAML_VALUES:,} values, counting what its aliases repeat")


def _refuse(event: Any, cause: str) -> NoReturn:
    raise BadInput([InputFault(f"line {event.start_mark.line + 1}", cause)])


def _typed(value: Any, field: str) -> Any:
    if isinstance(value, dict):
        # The names in these are the user's own, and say nothing of a type.
        return {name: _typed(entry, field if field in _NAMED_VALUES else name) for name, entry in value.items()}
    if isinstance(value, list):
        return [_typed(entry, field) for entry in value]
    if not isinstance(value, _Plain):
        return value
    if value in _NULLS:
        return None
    if field in _FLAG_FIELDS:
        return _FLAGS.get(value.lower(), str(value))
    if field not in _TEXT_FIELDS and _NUMBER.fullmatch(value):
        return int(value) if value.lstrip("+-").replace("_", "").isdigit() else float(value)
    return str(value)
