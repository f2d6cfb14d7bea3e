"""What every kind of design file has in common."""

import re
import unicodedata
from abc import abstractmethod
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import PlainValidator, model_validator

from gearcad.spec.table import Table
from gearcad.spec.values import one_of
from gearengine.design import Design
from gearengine.progress import Progress

NO_CONTACT = (
    "[contact] covers the meshes of spur, helical, herringbone and internal gears on parallel "
    "axes, and this design has none; remove it"
)

_NAME = re.compile(r"\w([\w .+()-]{0,78}[\w+()-])?")
JOINERS = "\u200c\u200d"
"""Persian and the Indic scripts spell with these."""

DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?", re.IGNORECASE)
"""Names that Windows keeps for devices."""


def is_mark(character: str) -> bool:
    """Whether a character belongs to the letter before it, as an accent or a vowel sign does."""
    return unicodedata.category(character).startswith("M") or character in JOINERS


def is_safe_name(name: str) -> bool:
    """Whether a name is one file name on every system, and so never a path."""
    letters = name[:1] + "".join("a" if is_mark(sign) else sign for sign in name[1:81])
    return bool(_NAME.fullmatch(letters))


def checked_name(value: Any) -> str:
    """The value, if it can name a design and its folder. Raises `ValueError` if not."""
    if not isinstance(value, str) or not is_safe_name(value):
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

    @model_validator(mode="before")
    @classmethod
    def _refuse_contact_of_other_teeth(cls, data: Any) -> Any:
        if isinstance(data, Mapping) and "contact" in data and "contact" not in cls.model_fields:
            raise ValueError(NO_CONTACT)
        return data

    @abstractmethod
    def solve(self, progress: Progress) -> Design:
        """What the engine makes of the file's request."""
