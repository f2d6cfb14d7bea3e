"""From what a gear pair or gearbox must do to optimized, checked STEP and STL files.

The names listed here are the public interface. Everything in sub-modules is internal.
"""

from gearcad.building import CheckError, build, check
from gearcad.cad import Gear, assembly
from gearcad.solving import solve
from gearcad.storage.result import Result
from gearengine.errors import GearError, InfeasibleError, InputError

__all__ = [
    "CheckError",
    "Gear",
    "GearError",
    "InfeasibleError",
    "InputError",
    "Result",
    "assembly",
    "build",
    "check",
    "solve",
]
