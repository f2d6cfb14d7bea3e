"""Find the code that models or draws one family of teeth."""

from importlib import import_module
from types import ModuleType

from gearengine.gears.teeth import Teeth


def family_module(package: str, teeth: Teeth) -> ModuleType:
    """The module `gearcad.<package>.<family>` for the teeth of a `ToothedPart`.

    In `solids` it has `solid(teeth)` and `contour(teeth)`. In `drawings` it has what
    `drawings.sheets` and `drawings.developed` call.
    """
    return import_module(f"gearcad.{package}.{teeth.family}")
