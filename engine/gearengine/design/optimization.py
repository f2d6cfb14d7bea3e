"""What the search for a pair's goal did and found."""

from dataclasses import dataclass
from typing import Self

from gearengine.rating.contact.figures import ContactData


@dataclass(frozen=True)
class ChosenValue:
    """A quantity that the search could vary between `least` and `most`."""

    name: str
    value: int | float
    least: int | float
    most: int | float


@dataclass(frozen=True)
class Convergence:
    """The best value of the objective after each iteration, and by how much it broke the limits."""

    objective: str
    values: tuple[float | None, ...]
    violations: tuple[float | None, ...]


@dataclass(frozen=True)
class Sensitivity:
    """A variable's share of all effects on the objective, from 0 to 1."""

    variable: str
    share: float


@dataclass(frozen=True)
class ParetoPair:
    """A pair that no other beats in every objective. `S_H` and `S_F` are the weaker gear's.

    `S_H` is None if neither flank is rated for pitting, as those of dry plastics.
    """

    pick: int
    teeth: tuple[int, int]
    shift: tuple[float, float]
    module: float
    helix_angle: float
    face_width: float
    ratio: float
    center_distance: float
    mass: float
    contact_ratio: float
    sliding: float
    efficiency: float
    overlap_ratio: float
    S_H: float | None
    S_F: float


@dataclass(frozen=True)
class ComparedPair:
    """The pair that a goal found, or the one that it replaces, with figures of `ContactData`."""

    pair: str
    contact_ratio: float
    torque: float
    transmission_error: float
    mesh_stiffness: float
    max_pressure: float
    max_load_share: float
    error_curve: tuple[float, ...]
    error_as_made: float | None = None

    @classmethod
    def of(cls, pair: str, contact_ratio: float, contact: ContactData) -> Self:
        """The row of the pair of that name, at the torque of a contact."""
        shared = cls.__dataclass_fields__.keys() & vars(contact)
        return cls(pair, contact_ratio, **{key: getattr(contact, key) for key in shared})


@dataclass(frozen=True, kw_only=True)
class GoalFigures:
    """The results of a goal; each fills in its own few. Values in twos are (pinion, wheel)."""

    contact_ratio: float | None = None
    least_margin: float | None = None
    balanced: bool | None = None
    specific_sliding: tuple[float | None, float | None] | None = None
    root_stress_factors: tuple[float | None, float | None] | None = None
    K_Halpha: float | None = None
    K_Halpha_unclamped: float | None = None
    mass: float | None = None
    sensitivities: tuple[Sensitivity, ...] | None = None
    pareto_size: int | None = None
    pick: int | None = None
    pareto: tuple[ParetoPair, ...] | None = None
    comparison: tuple[ComparedPair, ...] | None = None


@dataclass(frozen=True, kw_only=True)
class _Run:
    goal: str
    target: float | tuple[float, float] | str | None = None
    method: str
    seed: int
    evaluations: int


@dataclass(frozen=True, kw_only=True)
class Optimization(GoalFigures, _Run):
    """The record of a search. `in_the_way` names what keeps the design from being better."""

    in_the_way: tuple[str, ...]
    variables: tuple[ChosenValue, ...]
    convergence: Convergence | None = None
