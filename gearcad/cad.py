"""Gears and assemblies as CadQuery objects. CadQuery is loaded only when a shape is asked for."""

from collections.abc import Iterator
from copy import copy
from typing import TYPE_CHECKING, Any

from gearcad.solving import solve_source
from gearcad.spec.source import DesignInput, read_design
from gearcad.spec.table import Table, validate
from gearcad.spec.values import Angle, Length
from gearcad.storage.result import naming_damage
from gearengine.errors import InputError
from gearengine.findings import Finding
from gearengine.machine.frame import Frame
from gearengine.synthesis.pair.placing import place_mate

if TYPE_CHECKING:
    import cadquery as cq


class _Placing(Table):
    angle: Angle
    center_distance: Length | None


class Gear:
    """One gear. It takes the keys of a design file's [gear] table, and refuses any other.

    `gear["tip_diameter"]` gives any figure of the gear's entry in a result. A new gear stands
    on the XY plane around the Z axis, with a tooth on +X.
    """

    def __init__(
        self,
        teeth: int,
        module: float | str | None = None,
        face_width: float | str | None = None,
        **keys: Any,
    ) -> None:
        stated = {"teeth": teeth, "module": module, "face_width": face_width} | keys
        source = read_design({"gear": {k: v for k, v in stated.items() if v is not None}})
        design, self._result = solve_source(source)
        self._machine, self._pose = design.modelled, Frame()
        self._mesh_warnings: list[Finding] = []

    def __getitem__(self, key: str) -> Any:
        return self._result["gears"][0][key]

    def __iter__(self) -> Iterator[str]:
        return iter(self._result["gears"][0])

    def __repr__(self) -> str:
        stated = self._result["input"]["gear"]
        return f"Gear({', '.join(f'{key}={value!r}' for key, value in stated.items())})"

    @property
    def warnings(self) -> list[str]:
        """The limits that the gear breaks, such as undercut; once placed, its mesh's too."""
        return [*self._result["warnings"], *(warning.text for warning in self._mesh_warnings)]

    @property
    def center(self) -> tuple[float, float]:
        """Where its axis crosses the XY plane."""
        return self._pose.origin[:2]

    def meshed_with(
        self, other: "Gear", angle: float = 0.0, center_distance: float | None = None
    ) -> "Gear":
        """A copy of this gear, moved and turned into mesh with another, faces centered.

        Its axis lies `angle` degrees counter-clockwise from +X, seen from the other's. The center
        distance is by default the one that the shifts give, so that the backlash is what the
        thickness allowances leave. Raises `InputError` if the gears do not match, and
        `InfeasibleError` if they collide.
        """
        if not isinstance(other, Gear):
            raise InputError(f"meshed_with takes a Gear, not a {type(other).__name__}")
        placing = validate(_Placing, {"angle": angle, "center_distance": center_distance})
        placed = copy(self)
        placed._pose, placed._mesh_warnings = place_mate(
            other._machine.gears["gear"],
            other._pose,
            self._machine.gears["gear"],
            placing.angle,
            placing.center_distance,
        )
        return placed

    def solid(self) -> "cq.Solid":
        return self.workplane().val()

    def workplane(self) -> "cq.Workplane":
        """The solid on an XY workplane at its axis, ready to be cut and joined further.

        `faces(tag=...)` selects its "flanks", "fillets", "tips", "roots", "bore", "bottom" or
        "top", as they are before any such step.
        """
        from gearcad.solids.tags import tagged_workplane

        return tagged_workplane(self._machine, self._pose)


def assembly(design: DesignInput, *, speed: int | None = None) -> "cq.Assembly":
    """A design's parts, named, colored and in phase; for `show_object`, or to add more to.

    `design` is what `solve` takes, or what it returns. `speed` picks a gearbox's shift position,
    from 1 for the slowest. No mesh checks are run: those need `build`.
    """
    source = read_design(design)
    solved = solve_source(source).at_speed(speed).design
    machine = solved.modelled

    from gearcad.solids.parts import make_body
    from gearcad.writers.step import cad_assembly

    with naming_damage(is_saved=source.is_saved):
        solids = {part.name: make_body(machine, part).solid for part in machine.parts}
    return cad_assembly(machine, solids, solved.name)
