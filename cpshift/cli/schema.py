def schema() -> None:
    """Print the JSON Schema of problem files, for editors."""
    from cpshift.io.toml.json_schema import json_schema

    print(json_schema().rstrip())
