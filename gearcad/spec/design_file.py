"""What every kind of design file has in common."""

import re
from typing import Annotated, Any

from pydantic import PlainValidator

from gearcad.spec.table import Table
from gearcad.spec.values import one_of

SAFE_NAME = re.compile(r"\w([\w .+()-]{0,78}[\w+()-])?")
"""A name that is one file name on every system, and so never a path."""

DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
"""Names that Windows keeps for devices."""


def checked_name(value: Any) -> str:
    if not isinstance(value, str) or not SAFE_NAME.fullmatch(value):
        raise ValueError(
            "must be text of up to 80 letters, digits, spaces and . _ + - ( ), starting with a "
            "letter or digit, since it names the output folder"
        )
    if DEVICE.fullmatch(value):
        raise ValueError("must not be a device's name on Windows, since it names the output folder")
    return value


Name = Annotated[str, PlainValidator(checked_name)]


class DesignFile(Table):
    """The top level of a design file. Without `name`, the design is named after its file.

    `units` changes how a result is shown, and never how a number is read or stored.
    """

    name: Name | None = None
    units: Annotated[str, one_of("mm", "inch")] = "mm"
