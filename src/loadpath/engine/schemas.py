"""JSON Schemas of the project file and the report, made from the types that define them."""

import json
from typing import Any

from pydantic import TypeAdapter
from pydantic.json_schema import GenerateJsonSchema

from loadpath.project.schema import Project
from loadpath.report.results import Report


class _WithoutDrawings(GenerateJsonSchema):
    def field_is_present(self, field: Any) -> bool:
        return field.get("name") != "drawings" and super().field_is_present(field)


def json_schema(name: str) -> str:
    schema = (
        TypeAdapter(Project).json_schema()
        if name == "project"
        else TypeAdapter(Report).json_schema(schema_generator=_WithoutDrawings)
    )
    schema = {
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        **_without_defaults(schema),
    }
    return json.dumps(schema, indent=1) + "\n"


def _without_defaults(node: dict[str, object]) -> dict[str, object]:
    """TOML has no null, so an editor must not offer the defaults that hold one."""
    return {
        key: _without_defaults(value) if isinstance(value, dict) else value
        for key, value in node.items()
        if key != "default" or not (value is None or isinstance(value, dict))
    }
