"""What a family of teeth provides to model a `ToothedPart`."""

from importlib import import_module
from typing import Protocol

import cadquery as cq

from gearcad.solids.contours import Contour
from gearengine.gears.teeth import Teeth


class SolidFamily(Protocol):
    """The module `solids/<family>.py`. Each function takes teeth of its own family."""

    def solid(self, teeth: Teeth, /) -> cq.Solid:
        """The whole part, in its own frame."""

    def contour(self, teeth: Teeth, /) -> Contour:
        """Its outline at z = 0, counter-clockwise."""


def solid_family(teeth: Teeth) -> SolidFamily:
    """The module that models these teeth."""
    return import_module(f"gearcad.solids.{teeth.family}")
