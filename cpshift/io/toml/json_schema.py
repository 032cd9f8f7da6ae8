"""The JSON Schema of a problem file, with which editors complete and check it."""

import json
from typing import Any

from pydantic.json_schema import GenerateJsonSchema

from cpshift.io.toml.schema import ProblemFile


class _ForToml(GenerateJsonSchema):
    """TOML has no null, and some tables have a shorter spelling."""

    def nullable_schema(self, schema: Any) -> dict[str, Any]:
        return self.generate_inner(schema["schema"])

    def default_schema(self, schema: Any) -> dict[str, Any]:
        inner = self.generate_inner(schema["schema"])
        silent = schema.get("default") is None or "examples" in inner  # a time's default is in minutes
        return inner if silent else super().default_schema(schema)

    def field_title_should_be_set(self, schema: Any) -> bool:
        return False

    def model_schema(self, schema: Any) -> dict[str, Any]:
        table = super().model_schema(schema)
        if schema["cls"] is not ProblemFile:
            del table["title"]
        short = schema["cls"].short_form(table["properties"])
        return table if short is None else {"description": table.pop("description"), "anyOf": [short, table]}


def json_schema() -> str:
    schema = {"$schema": _ForToml.schema_dialect, **ProblemFile.model_json_schema(schema_generator=_ForToml)}
    return json.dumps(schema | {"title": "cpshift problem"}, indent=2) + "\n"
