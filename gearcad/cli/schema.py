"""The command `schema`."""


def schema() -> None:
    """Print the JSON Schema of the design file, for editors."""
    from gearcad.spec.schema import schema_text

    print(schema_text(), end="")
