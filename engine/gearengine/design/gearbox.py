"""The figures of a gearbox, in rpm, percent, mm, kg, kW, N·m, MPa and Hz."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias

from gearengine.rating.reliability import Scatter

ToothCounts: TypeAlias = tuple[tuple[int, int], ...]
"""The (driver, driven) teeth of some pairs."""

ToothFinish: TypeAlias = Literal["shaped", "ground"]
"""How a cluster's teeth are made, and so what its grooves leave room for."""

NEAR_A_MODE = 5.0
"""Percent. A mesh frequency is near a mode if a natural frequency lies within so much of it."""


@dataclass(frozen=True)
class StageData:
    """A stage's pairs. Only one that is sized has a center distance and face widths."""

    pairs: ToothCounts
    module: float | None
    center_distance: float | None = None
    face_widths: tuple[float, ...] | None = None
    helix_angle: float | None = None


@dataclass(frozen=True)
class SharedGearData:
    """A gear that serves two stages, on a shaft counted from 1."""

    shaft: int
    teeth: int


@dataclass(frozen=True, kw_only=True)
class TrainData:
    """What tells one set of tooth counts from another. `belt` is the ratio of a belt before it."""

    tooth_sum: int
    speed_error: float | None
    mass: float | None
    structure: str
    teeth: str
    stages: tuple[StageData, ...]
    belt: float | None = None
    shared_gears: tuple[SharedGearData, ...] | None = None


@dataclass(frozen=True)
class SpeedData:
    """An output speed beside its target, and the pair that is engaged in each stage."""

    target: float | None
    actual: float
    error: float | None
    pairs: ToothCounts


@dataclass(frozen=True, kw_only=True)
class GearboxData(TrainData):
    """The chosen tooth counts and their speeds. `targets` is "exact", "rounded" or "listed"."""

    proven_optimal: bool
    input_speed: float
    targets: str | None
    speed_error_limit: float | None
    speeds: tuple[SpeedData, ...]
    overlapping_speeds: tuple[SpeedData, ...]
    surplus_speeds: tuple[SpeedData, ...]
    alternatives: tuple[TrainData, ...] | None = None
    pareto: tuple[TrainData, ...] | None = None


@dataclass(frozen=True)
class ShaftDuty:
    """A shaft's size, the range of its speeds, and its largest torque."""

    name: str
    diameter: float
    length: float
    min_speed: float
    max_speed: float
    torque: float | None


@dataclass(frozen=True)
class PositionData:
    """A shift position's output speed and engaged pairs, and how far each cluster has slid."""

    name: str
    speed: float
    pairs: ToothCounts
    slides: Mapping[str, float]


@dataclass(frozen=True)
class Excitation:
    """The frequencies at which the shafts turn and the teeth meet."""

    shafts: tuple[float, ...]
    meshes: tuple[float, ...]


@dataclass(frozen=True)
class TorsionData:
    """The natural frequencies at one output speed. A mode shape has each inertia's amplitude."""

    speed: float
    first_frequency: float
    dunkerley: float
    shaft_margin: float
    mesh_margin: float
    frequencies: tuple[float, ...]
    excitation: Excitation
    mode_shapes: tuple[Mapping[str, float], ...]

    @property
    def meshes_near_a_mode(self) -> tuple[float, ...]:
        """The mesh frequencies that are near a natural one."""
        return tuple(
            mesh
            for mesh in self.excitation.meshes
            if any(100 * abs(mode - mesh) < NEAR_A_MODE * mesh for mode in self.frequencies)
        )


@dataclass(frozen=True)
class TorsionModel:
    """The model's `ends`, each "held" or "free", and `mesh_stiffness`, a number or "rigid".

    If that is "contact", `mesh_stiffnesses` has the number of each mesh.
    """

    ends: tuple[str, ...]
    motor_inertia: float
    spindle_inertia: float
    mesh_stiffness: float | str
    mountings_tried: int
    mesh_stiffnesses: tuple[float, ...] | None = None


@dataclass(frozen=True)
class ClusterMounting:
    """Whether a cluster is on the "driving" or the "driven" side, and its teeth along +Z."""

    cluster: str
    shaft: str
    side: str
    teeth: tuple[int, ...]
    finish: ToothFinish | None = None


@dataclass(frozen=True)
class SpeedReliability:
    """At one output speed: to first order, and by Monte Carlo with its standard error."""

    speed: float
    power: float
    reliability: float
    monte_carlo: float
    standard_error: float


@dataclass(frozen=True)
class PowerPoint:
    """The same teeth sized for another power; the rest is None where they cannot be."""

    power: float
    mass: float | None
    gear_mass: float | None
    max_power: float | None
    modules: tuple[float, ...] | None


@dataclass(frozen=True, kw_only=True)
class BuiltGearboxData(GearboxData):
    """The figures of a box that is also sized and laid out. `arrangement` is in degrees."""

    gear_mass: float
    arrangement: tuple[float, ...]
    cross_section: tuple[float, float]
    shafts: tuple[ShaftDuty, ...]
    positions: tuple[PositionData, ...]
    strength_model: str
    power: float | None
    base_speed: float | None
    max_power: float
    torsion: tuple[TorsionData, ...]
    torsion_model: TorsionModel
    torsional_margin: float
    mountings: tuple[ClusterMounting, ...]
    pulley_diameter: float | None = None
    belt_pull: float | None = None
    reliability_target: float | None = None
    scatter: Scatter | None = None
    deviation_of_mass: float | None = None
    deviation_of_gear_mass: float | None = None
    reliability: tuple[SpeedReliability, ...] | None = None
    power_curve: tuple[PowerPoint, ...] | None = None


@dataclass(frozen=True)
class MeshStrength:
    """A mesh's hardest duty. The stresses are those of the Lewis and Hertz model, if it is used."""

    driven_speed: float
    driven_torque: float
    bending_stress: float | None = None
    allowable_bending_stress: float | None = None
    wear_stress: float | None = None
    allowable_wear_stress: float | None = None
