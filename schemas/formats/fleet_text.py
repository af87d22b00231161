"""A fleet as JSON or YAML for people to edit: a line for each site, order and row of a matrix."""

import json
from typing import Any

from schemas.fleet import Fleet

_WIDTH = 120


def document_of(fleet: Fleet) -> dict[str, Any]:
    document = fleet.model_dump(mode="json", exclude_unset=True)
    return document | {"orders": [{"id": order["id"]} | order for order in document.get("orders", [])]}


def fleet_json(document: dict[str, Any], ensure_ascii: bool = False) -> str:
    def text(value: object, indent: str) -> str:
        parts = value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
        is_entry = isinstance(value, dict) and indent and "id" in value
        if is_entry or not any(isinstance(part, dict | list) for part in parts):
            return json.dumps(value, ensure_ascii=ensure_ascii)
        inner = f"{indent}  "
        names = [f'"{name}": ' for name in value] if isinstance(value, dict) else [""] * len(parts)
        lines = ",\n".join(f"{inner}{name}{text(part, inner)}" for name, part in zip(names, parts, strict=True))
        return f"{{\n{lines}\n{indent}}}" if isinstance(value, dict) else f"[\n{lines}\n{indent}]"

    return f"{text(document, '')}\n"


def fleet_yaml(document: dict[str, Any]) -> str:
    import yaml

    return yaml.safe_dump(document, sort_keys=False, default_flow_style=None, allow_unicode=True, width=_WIDTH)
