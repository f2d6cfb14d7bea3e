"""What every kind of design file has in common."""

import re
from typing import Annotated, Any

from pydantic import PlainValidator

from gearcad.spec.table import Table

SAFE_NAME = re.compile(r"\w([\w .+()-]{0,78}[\w+()-])?")
"""A name that is one file name on every system, and so never a path."""


def _name(value: Any) -> str:
    if not isinstance(value, str) or not SAFE_NAME.fullmatch(value):
        raise ValueError(
            "must be text of up to 80 letters, digits, spaces and . _ + - ( ), starting with a "
            "letter or digit, since it names the output folder"
        )
    return value


Name = Annotated[str, PlainValidator(_name)]


class DesignFile(Table):
    """The top level of a design file. Without `name`, the design is named after its file."""

    name: Name | None = None
