"""Boxes for the trains of a design file: sized, reliable and clear of resonance."""

import re
from dataclasses import replace

from gearcad.kinds.gearbox_problem import fixed, helix_angles, is_given, per_stage
from gearcad.kinds.rating import conditions_for
from gearcad.kinds.solution import Progress
from gearcad.spec.gearbox import GearboxFile
from gearengine.dynamics.lumping import Surroundings
from gearengine.errors import GearError, InfeasibleError, InputError
from gearengine.findings import Limit
from gearengine.gears.cylindrical.modules import module_series
from gearengine.rating.reliability import Scatter
from gearengine.synthesis.gearbox.box.design import Box, BoxRequest
from gearengine.synthesis.gearbox.box.strength import IsoModel, StrengthModel, Target, ThesisModel
from gearengine.synthesis.gearbox.lightest.search import lightest
from gearengine.synthesis.gearbox.search.problem import Clock
from gearengine.synthesis.gearbox.service.design import (
    TORSIONAL_MARGIN,
    ServedBox,
    Service,
    serve,
)
from gearengine.synthesis.gearbox.synthesis import Choice, Synthesis
from gearengine.synthesis.gearbox.torsion.stiffening import Mountings
from gearengine.synthesis.gearbox.train import Train

MOST_SOFT_TRAINS = 3
"""Trains that may miss the torsional margin in every mounting before the search gives up."""


class HopelessError(GearError):
    """Not the fault of one train, so the search is not to go on with the next."""


class Builder:
    """Called with a train, it gives the box. `served` keeps all that is known of each."""

    def __init__(self, file: GearboxFile, progress: Progress) -> None:
        _require_consistency(file)
        self.file, self.progress, self.service = file, progress, _service(file)
        self.served: dict[Train, ServedBox] = {}
        self._too_soft: list[str] = []

    def __call__(self, train: Train) -> Box | None:
        if not self.file.limits.buildable:
            return None
        try:
            self.served[train] = self._sound(train)
        except InfeasibleError as refusal:
            if TORSIONAL_MARGIN in str(refusal) and not self.served:
                self._too_soft.append(str(refusal))
            if len(self._too_soft) < MOST_SOFT_TRAINS:
                raise
            raise HopelessError(
                f"torsion.margin = {self.service.margin:g} is out of reach for the "
                f"{MOST_SOFT_TRAINS} best sets of tooth counts, in every mounting and with the "
                f"thickest shafts that fit. In the best of them, {self._too_soft[0]}"
            ) from None
        return self.served[train].box

    def request(self, train: Train) -> BoxRequest:
        table = self.file.gearbox
        return BoxRequest(
            face_widths=per_stage([fixed(width) for width in table.face_width], len(train.stages)),
            pressure_angle=table.pressure_angle,
            backlash=table.backlash,
            bounds=self.file.limits.bounds,
            shafts=self.file.shafts.rules(conditions_for(self.file.rating), webs=True),
            arrangement=table.arrangement,
            compact_triples=table.compact_triples,
            strict=table.stages is None,
            helix_angles=helix_angles(self.file, len(train.stages)),
            modules=module_series(inch=table.size_key == "diametral_pitch"),
        )

    def lightened(self, start: Synthesis[Box | None], clock: Clock) -> Synthesis[Box | None]:
        """The goal "mass", from the box with the fewest teeth."""
        self.progress("Searching for the lightest box")
        first, count = start.best[0], self.file.optimize.alternatives or 1
        reference = Choice(first.train, first.diagram, self.served[first.train])
        found = lightest(start.problem, reference, self._sound, clock, count)
        self.served |= {choice.train: choice.built for choice in found}
        notice = (
            f"the search for the lightest box stopped at optimize.time_limit = {clock.limit:g} s; "
            "this is the best design so far"
        )
        return replace(
            start,
            best=tuple(Choice(choice.train, choice.diagram, choice.built.box) for choice in found),
            proven_optimal=False,
            warnings=(notice,) if clock.cut_short else start.warnings,
        )

    def _sound(
        self, train: Train, mountings: Mountings | None = None, heaviest: float | None = None
    ) -> ServedBox:
        """A train that the search proposes must meet all limits, apart from its given stages'."""
        request = replace(self.request(train), mountings=mountings)
        served = serve(train, request, self.service, heaviest)
        for limit in served.limits:
            if not limit.met and not self._concerns_given_stage(limit):
                raise InfeasibleError(limit.describe())
        return served

    def _concerns_given_stage(self, limit: Limit) -> bool:
        stages = self.file.gearbox.stages
        named = re.match(r"stage-(\d+)", limit.subject)
        return is_given(self.file) or bool(stages and named and stages[int(named[1]) - 1])


def _service(file: GearboxFile) -> Service:
    torsion, speed = file.torsion, file.gearbox.input_speed
    inertias = torsion.motor_inertia or 0.0, torsion.spindle_inertia or 0.0
    return Service(
        power=file.load.power_at(speed) if file.load else None,
        base_speed=(file.load and file.load.base_speed) or 0.0,
        strength=_model(file),
        surroundings=Surroundings(torsion.held, inertias, torsion.mesh_stiffness),
        margin=torsion.margin,
        motor_speed=speed,
    )


def _model(file: GearboxFile) -> StrengthModel:
    table, asked = file.strength, file.reliability
    target = Target(asked.target, Scatter(**dict(asked.scatter))) if asked else None
    if table.model != "thesis":
        return IsoModel(conditions_for(file.rating), proportions=table.proportions, target=target)
    return ThesisModel(
        table.bending_strength or ThesisModel.bending_strength,
        table.wear_strength or ThesisModel.wear_strength,
        proportions=table.proportions,
        target=target,
    )


def _require_consistency(file: GearboxFile) -> None:
    if file.optimize.goal == "mass" and not is_given(file):
        if not file.limits.buildable:
            raise InputError(
                'optimize.goal = "mass" weighs real parts, so it needs limits.buildable = true'
            )
        if file.load is None:
            raise InputError('optimize.goal = "mass" needs a [load] to size the gears for')
    if file.load is None and file.limits.buildable:
        file.shafts.refuse_without_load()
        idle = ["[reliability]"] * file.given("reliability")
        idle += [f"strength.{k}" for k in ("proportions", "power_curve") if file.strength.given(k)]
        if idle:
            raise InputError(f"{idle[0]} has no effect without a [load] table; add one")
    if file.strength.model == "thesis" and any(file.gearbox.helix_angle):
        raise InputError(
            'strength.model = "thesis" is for spur teeth; with gearbox.helix_angle use "iso-6336"'
        )
    materials = file.rating.material
    if file.gearbox.composite and materials and materials[0] != materials[1]:
        raise InputError(
            "rating.material must be one material with gearbox.composite, since a shared gear "
            "both drives and is driven"
        )
