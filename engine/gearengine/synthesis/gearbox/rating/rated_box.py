"""A box with its torsion and reliability, and the warnings of resonance. Margins in percent."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearengine.dynamics.drivetrain import Vibration, vibrations
from gearengine.dynamics.lumping import LumpedModel, lump
from gearengine.findings import Finding, Limit
from gearengine.rating.dynamics import RESONANCE_END
from gearengine.rating.rate import rate
from gearengine.rating.validity import RESONANCE
from gearengine.synthesis.gearbox.box.model import Box
from gearengine.synthesis.gearbox.box.strength import IsoModel, stacked_loads
from gearengine.synthesis.gearbox.rating.reliability import first_order_reliabilities
from gearengine.synthesis.gearbox.rating.stiffness import mesh_stiffnesses

TORSIONAL_MARGIN = "torsional margin"

NEAR_RESONANCE = 20.0
"""Percent. With no margin stated, the first frequency should be this far above the shafts."""


@dataclass(frozen=True)
class PathTorsion:
    """The modes in one power path, and the frequencies of its shafts and meshes in Hz."""

    vibration: Vibration
    shaft_frequencies: tuple[float, ...]
    mesh_frequencies: tuple[float, ...]

    @property
    def shaft_margin(self) -> float:
        """By how much the first frequency exceeds the fastest shaft; negative if it does not."""
        return float(100 * (self.vibration.frequencies[0] / max(self.shaft_frequencies) - 1))

    @property
    def mesh_margin(self) -> float:
        """The least distance of any natural frequency from a mesh's, as a share of the latter."""
        ratios = np.divide.outer(self.vibration.frequencies, self.mesh_frequencies)
        return float(100 * np.abs(ratios - 1).min())


@dataclass(frozen=True, eq=False)
class RatedGearbox:
    """A box, and what follows from it. The search for its torsional margin took `builds` boxes."""

    box: Box
    mountings_tried: int = 0
    builds: int = 1

    @cached_property
    def mesh_stiffness(self) -> float | tuple[float, ...] | None:
        """That of `BoundaryConditions`: as stated, or from each mesh's loaded contact."""
        request = self.box.request
        if request.contact_materials:
            return mesh_stiffnesses(self.box, request.contact_materials)
        return request.boundary.mesh_stiffness

    @cached_property
    def lumped(self) -> LumpedModel:
        """The lumped model, with the motor's inertia referred to the input shaft."""
        request, speed = self.box.request, self.box.train.input_speed
        (motor, spindle), belt = request.boundary.inertias, speed / (request.motor_speed or speed)
        inertias = motor / belt**2, spindle
        boundary = replace(request.boundary, inertias=inertias, mesh_stiffness=self.mesh_stiffness)
        return lump(self.box.machine, boundary)

    @cached_property
    def torsion(self) -> tuple[PathTorsion, ...]:
        """The vibration in each power path."""
        paths, stages = [], self.box.train.stages
        for path, vibration in zip(self.box.paths, vibrations(self.lumped.trains), strict=True):
            turning = tuple(rpm / 60 for rpm in path.shaft_speeds)
            meshing = (turning[n] * stages[n].pairs[pair][0] for n, pair in enumerate(path.pairs))
            paths.append(PathTorsion(vibration, turning, tuple(meshing)))
        return tuple(paths)

    @property
    def shaft_margin(self) -> float:
        """The least torsional margin of any path."""
        return min(path.shaft_margin for path in self.torsion)

    @property
    def keeps_margin(self) -> bool:
        """Whether it has the torsional margin that is asked for, if any is."""
        margin = self.box.request.torsional_margin
        return margin is None or self.shaft_margin >= margin

    @cached_property
    def limits(self) -> tuple[Limit, ...]:
        """The box's limits, then any on its reliability and torsional margin."""
        box, request, limits = self.box, self.box.request, self.box.limits
        if box.duty and (target := request.strength.target):
            reached = first_order_reliabilities(box, target.scatter)
            limits += (_worst_speed("reliability", reached, target.reliability),)
        if request.torsional_margin is not None:
            margins = [path.shaft_margin for path in self.torsion]
            limits += (_worst_speed(TORSIONAL_MARGIN, margins, request.torsional_margin, "%"),)
        return limits

    @property
    def resonances(self) -> list[Finding]:
        """A warning for the shafts and for each mesh, if they run near a resonance."""
        return [*_shaft_resonance(self), *_mesh_resonances(self.box)]


def _worst_speed(name: str, values: list[float], bound: float, unit: str = "") -> Limit:
    return Limit(name, f"speed {values.index(min(values)) + 1}", min(values), bound, unit)


def _shaft_resonance(rated: RatedGearbox) -> Iterator[Finding]:
    number, nearest = min(enumerate(rated.torsion, 1), key=lambda one: one[1].shaft_margin)
    if rated.box.request.torsional_margin is None and nearest.shaft_margin < NEAR_RESONANCE:
        text = (
            f"speed {number}: the first torsional frequency, "
            f"{nearest.vibration.frequencies[0]:.4g} Hz, is not {NEAR_RESONANCE:g} % above the "
            f"fastest shaft's {max(nearest.shaft_frequencies):.4g} Hz; state torsion.margin to "
            "have the shafts stiffened"
        )
        yield Finding("torsional resonance", (f"speed {number}",), text)


def _mesh_resonances(box: Box) -> Iterator[Finding]:
    """A warning for each pair that nears the resonance of its own teeth (ISO 6336-1)."""
    model = box.request.strength
    if not box.duty or not isinstance(model, IsoModel) or "K_v" in model.conditions.factors:
        return
    for stage, cases in zip(box.stages, box.duty.by_pair, strict=True):
        for pair, names, loads in zip(stage.pairs, stage.names, cases, strict=True):
            mesh = rate(pair, *model.inputs(pair, stacked_loads(loads))).mesh
            ratios = np.extract((mesh["N"] > mesh["N_S"]) & (mesh["N"] <= RESONANCE_END), mesh["N"])
            if ratios.size:
                text = (
                    f"{'/'.join(names)}: one of its speeds is {ratios.max():.2f} of the mesh's "
                    "resonance speed, where K_v is uncertain; use fewer teeth or a smaller module"
                )
                yield Finding(RESONANCE, names, text)
