"""The design file of a gearbox."""

import math
from collections.abc import Iterator
from functools import cache, partial
from typing import TypeAlias

from gearcad.spec.contact import ContactTable, contact_request, refuse_stated_flanks
from gearcad.spec.gearbox_problem import fixed, per_stage, stage_counts, train_problem
from gearcad.spec.gearbox_tables import GearboxLimits, GearboxLoad, GearboxOptimize, GearboxTable
from gearcad.spec.housing import HousedFile, HousingTable
from gearcad.spec.load import AGREEMENT
from gearcad.spec.rating import PairRatingTable, RatingTable
from gearcad.spec.service import ReliabilityTable, StrengthTable, TorsionTable
from gearcad.spec.shafts import GearboxShafts
from gearengine.design import Design
from gearengine.dynamics.lumping import BoundaryConditions
from gearengine.errors import InputError
from gearengine.findings import Finding
from gearengine.gears.cylindrical.modules import module_series
from gearengine.progress import Progress
from gearengine.rating.conditions import AGMA, VDI, Conditions
from gearengine.rating.reliability import Scatter
from gearengine.synthesis.gearbox.box.request import BoxRequest
from gearengine.synthesis.gearbox.box.strength import (
    IsoModel,
    LewisHertzModel,
    ReliabilityTarget,
    StrengthModel,
)
from gearengine.synthesis.gearbox.design import design_gearbox
from gearengine.synthesis.gearbox.request import GearboxRequest
from gearengine.synthesis.pair.flank_space import QUIET_RANGES
from gearengine.synthesis.pair.goal import Ranges
from gearengine.synthesis.pair.quiet import QUIET

Keys: TypeAlias = tuple[str, ...]

BUILT_KEYS = (
    *("face_width", "pressure_angle", "backlash", "crowning"),
    *("arrangement", "compact_triples", "pulley_diameter"),
)
"""Those of [gearbox] that only a box which is built has a use for."""


class GearboxFile(HousedFile):
    """A design file with a [gearbox] table."""

    gearbox: GearboxTable
    load: GearboxLoad | None = None
    limits: GearboxLimits = GearboxLimits()
    rating: RatingTable = RatingTable()
    strength: StrengthTable = StrengthTable()
    reliability: ReliabilityTable | None = None
    shafts: GearboxShafts = GearboxShafts()
    torsion: TorsionTable = TorsionTable()
    optimize: GearboxOptimize = GearboxOptimize()
    contact: ContactTable | None = None
    housing: HousingTable | None = None

    @property
    def is_housed(self) -> bool:
        return self.housing is not None and self.limits.buildable

    def oil_conditions(self) -> Conditions:
        return self.rating.request().conditions

    def solve_bare(self, progress: Progress) -> Design:
        return design_gearbox(self.request(), progress)

    def request(self) -> GearboxRequest:
        """The file as the engine takes it. Raises `InputError` if its tables clash."""
        table, targets, sampled = self.gearbox, self.gearbox.targets(), self.reliability
        counts, others = stage_counts(table, self.limits, targets)
        problem = cache(partial(train_problem, table, self.limits, targets))
        problem(counts[0])  # a fault in the stages is told before one in the other tables
        self._require_speeds_and_size(has_targets=bool(targets.speeds))
        self._require_every_table_to_count()
        rating = self.rating.request(keys=PairRatingTable.model_fields, load=self.load)
        return GearboxRequest(
            problem=problem,
            box=cache(self._box),
            buildable=self.limits.buildable,
            stage_counts=counts,
            other_counts=others,
            targets=targets.kind,
            has_belt=bool(table.belt),
            states_speed_error=self.limits.given("speed_error"),
            search=self.optimize.options,
            alternatives=self.optimize.alternatives,
            lightest=self.optimize.goal == "mass",
            rating=rating,
            monte_carlo=(sampled.samples, sampled.seed) if sampled else None,
            power_curve=tuple(sorted(set(self.strength.power_curve or ()))),
            notices=tuple(self._idle_keys()),
            contact=contact_request(self.contact, rating.conditions, self.optimize.goal),
            quiet=self._quiet() if self.optimize.goal == QUIET else None,
        )

    def _quiet(self) -> tuple[Ranges, int]:
        """What the goal "quiet" varies, and its seed. Raises `InputError` if it cannot work."""
        refuse_stated_flanks(self.rating)
        if not (self.load and self.limits.buildable):
            raise InputError('optimize.goal = "quiet" needs a [load], and limits.buildable = true')
        if self.gearbox.composite:
            raise InputError(
                'optimize.goal = "quiet" chooses the flanks of each mesh alone, so it cannot be '
                "set with gearbox.composite, which shares a gear between two"
            )
        vary = {key: ends for key, ends in QUIET_RANGES.items() if not self.gearbox.given(key)}
        return vary, self.optimize.seed

    def _box(self, stages: int) -> BoxRequest:
        table, torsion = self.gearbox, self.torsion
        conditions = self.rating.request(load=self.load).conditions
        inertias = torsion.motor_inertia or 0.0, torsion.spindle_inertia or 0.0
        stiffness = None if torsion.mesh_stiffness == "contact" else torsion.mesh_stiffness
        return BoxRequest(
            power=self.load.power_at(table.input_speed) if self.load else None,
            base_speed=(self.load and self.load.base_speed) or 0.0,
            strength=self._strength_model(conditions, stages),
            face_widths=per_stage([fixed(width) for width in table.face_width], stages),
            pressure_angle=table.pressure_angle,
            backlash=table.backlash,
            crowning=table.crowning,
            bounds=self.limits.bounds,
            shafts=self.shafts.rules(webs=True).for_gears(conditions),
            arrangement=table.arrangement,
            compact_triples=table.compact_triples,
            strict=table.stages is None,
            helix_angles=table.helix_angles(stages),
            modules=module_series(inch=table.size_key == "diametral_pitch"),
            torsional_margin=torsion.margin,
            boundary=BoundaryConditions(torsion.held, inertias, stiffness),
            motor_speed=table.input_speed,
            belt=bool(table.belt),
            pulley_diameter=table.pulley_diameter,
            tolerance_class=conditions.tolerance_class,
            contact_materials=conditions.materials if torsion.mesh_stiffness == "contact" else None,
        )

    def _strength_model(self, conditions: Conditions, stages: int) -> StrengthModel:
        table, asked = self.strength, self.reliability
        target = None
        if asked:
            target = ReliabilityTarget(asked.target, Scatter(**dict(asked.scatter)), stages)
        if table.model != "thesis":
            return IsoModel(conditions, proportions=table.proportions, target=target)
        return LewisHertzModel(
            table.bending_strength or LewisHertzModel.bending_strength,
            table.wear_strength or LewisHertzModel.wear_strength,
            proportions=table.proportions,
            target=target,
        )

    def _require_speeds_and_size(self, *, has_targets: bool) -> None:
        table, speed = self.gearbox, self.load.speed if self.load else None
        if speed and not math.isclose(speed, table.input_speed, rel_tol=AGREEMENT):
            raise InputError(
                f"load.speed = {speed:g} contradicts gearbox.input_speed = {table.input_speed:g}; "
                "the load is stated at that speed, so leave load.speed out"
            )
        states_error = self.limits.given("speed_error")
        if not has_targets and (states_error or len(set(table.belt or ())) > 1):
            key = "limits.speed_error" if states_error else "a range in gearbox.belt"
            raise InputError(f"{key} has no effect without targets; give gearbox.speeds")
        is_sized = self.load or table.given(table.size_key) or table.given("center_distance")
        if self.limits.buildable and not is_sized:
            raise InputError(
                "nothing sets the size of the gears: give gearbox.module, or a [load] from which "
                "to find it, or set limits.buildable = false for tooth counts only"
            )

    def _require_every_table_to_count(self) -> None:
        if self.optimize.goal == "mass" and not self.gearbox.is_given:
            if not self.limits.buildable:
                raise InputError(
                    'optimize.goal = "mass" weighs real parts, so it needs limits.buildable = true'
                )
            if self.load is None:
                raise InputError('optimize.goal = "mass" needs a [load] to size the gears for')
        if self.load is None and self.limits.buildable:
            self.shafts.refuse_without_load()
            idle = ["[reliability]"] if self.given("reliability") else []
            idle += [
                f"strength.{k}" for k in ("proportions", "power_curve") if self.strength.given(k)
            ]
            idle += ["gearbox.pulley_diameter"] if self.gearbox.pulley_diameter else []
            if self.torsion.mesh_stiffness == "contact":
                raise InputError('torsion.mesh_stiffness = "contact" needs a [load] table; add one')
            if idle:
                raise InputError(f"{idle[0]} has no effect without a [load] table; add one")
        if self.strength.model == "thesis" and any(self.gearbox.helix_angle):
            raise InputError(
                'strength.model = "thesis" is for spur teeth; with gearbox.helix_angle use '
                '"iso-6336"'
            )
        if self.strength.model == "thesis" and self.load and self.load.spectrum:
            raise InputError(
                'strength.model = "thesis" knows no load cycles, so load.spectrum would not size '
                'the gears; use "iso-6336"'
            )
        if self.rating.method == VDI:
            raise InputError(
                "rating.material cannot be a plastic in a [gearbox], whose splined and sliding "
                "hubs are rated for steel only; rate each pair of plastic gears as a [pair]"
            )
        states_iso = self.strength.given("model") and self.strength.model == "iso-6336"
        if self.rating.method == AGMA and states_iso:
            raise InputError(
                'strength.model = "iso-6336" contradicts rating.standard = "agma"; remove one'
            )
        materials = self.rating.material
        if self.gearbox.composite and materials and materials[0] != materials[1]:
            raise InputError(
                "rating.material must be one material with gearbox.composite, since a shared gear "
                "both drives and is driven"
            )

    def _idle_keys(self) -> Iterator[Finding]:
        """A warning for the keys that given stages or `buildable = false` leave without effect."""
        if self.gearbox.is_given:
            reason = "every stage is given, so nothing is searched"
            is_used = self.optimize.goal == QUIET and self.optimize.model_fields_set <= {
                "goal",
                "seed",
            }
            tables = () if is_used else ("optimize",)
            if tables and self.optimize.goal == QUIET:
                reason += ' but the flanks, for goal = "quiet"'
            yield from self._idle(reason, tables, (), ("shaft_room",))
        if not self.limits.buildable:
            yield from self._idle(
                "limits.buildable = false gives tooth counts only",
                (
                    "load",
                    "rating",
                    "strength",
                    "reliability",
                    "torsion",
                    "shafts",
                    "contact",
                    "housing",
                ),
                BUILT_KEYS,
                ("shaft_room", "tip_thickness", "clearance", "contact_ratio"),
            )

    def _idle(self, reason: str, tables: Keys, of_gearbox: Keys, of_limits: Keys) -> list[Finding]:
        idle = [f"[{table}]" for table in tables if self.given(table)]
        idle += [f"gearbox.{key}" for key in of_gearbox if self.gearbox.given(key)]
        idle += [f"limits.{key}" for key in of_limits if self.limits.given(key)]
        return [Finding("idle key", (), f"{reason}; not used: {', '.join(idle)}")] if idle else []
