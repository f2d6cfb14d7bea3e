"""The command `schema`."""

import json
from typing import Annotated

import typer


def schema(
    result: Annotated[bool, typer.Option("--result", help="That of design.json instead.")] = False,
) -> None:
    """Print the JSON Schema of the design file, for editors."""
    from gearcad.spec.schema import design_schema
    from gearcad.storage.document import result_schema

    print(json.dumps(result_schema() if result else design_schema(), indent=1))
