"""A pair's design file in the engine's terms."""

from gearcad.kinds.rating import conditions_for
from gearcad.spec.pair import PairFile
from gearcad.spec.rating import PairRatingTable
from gearengine.elements.body import FULL_RIM, BodySpec
from gearengine.machine.parts import Bore
from gearengine.rating.conditions import Conditions
from gearengine.synthesis.pair.duty import Duty
from gearengine.synthesis.pair.requirements import Requirements
from gearengine.synthesis.pair.spec import PairSpec, blanks


def pair_spec(file: PairFile) -> PairSpec:
    """Teeth, module and face width are 0 where the goal is to find them."""
    table = file.pair
    sign, teeth, tips = -1 if table.has_ring else 1, table.teeth or (0, 0), table.tip_diameter
    return PairSpec(
        teeth=(teeth[0], sign * teeth[1]),
        module=table.normal_module or 0.0,
        face_width=table.face_width or (0.0, 0.0),
        pressure_angle=table.pressure_angle,
        helix_angle=table.helix_angle,
        center_distance=table.center_distance and sign * table.center_distance,
        shift=table.shifts,
        addendum=table.addendum,
        dedendum=table.from_rack("dedendum"),
        root_radius=table.from_rack("root_radius"),
        tip_diameter=(tips[0], sign * tips[1]) if tips else (None, None),
        tip_shortening=table.tip_shortening,
        clearance=file.limits.clearance,
        backlash=table.backlash,
        thickness_allowance=table.thickness_allowance,
        details=(table.features(0).details, table.features(1).details),
    )


def pair_bodies(file: PairFile) -> tuple[BodySpec, BodySpec]:
    return file.pair.features(0).body, file.pair.features(1).body


def pair_bores(file: PairFile) -> tuple[Bore | None, Bore | None]:
    first, second = pair_bodies(file)
    return first.bore, second.bore


def rating_as_built(file: PairFile) -> PairRatingTable:
    """[rating], with the tip relief and webs of [pair] wherever it does not state its own."""
    table, rating = file.pair, file.rating
    built: dict[str, tuple[float, ...]] = {}
    if any(table.tip_relief):
        built["tip_relief"] = table.tip_relief
    if any(table.web_thickness) and table.face_width and table.teeth and table.normal_module:
        webs = table.web_thickness
        built["web_ratio"] = tuple(
            w / b or 1.0 for w, b in zip(webs, table.face_width, strict=True)
        )
        # A solid gear is all rim, from its root circle to its bore.
        built["rim_thickness"] = tuple(
            FULL_RIM * table.normal_module if web else (abs(float(gear.root_diameter)) - bore) / 2
            for web, gear, bore in zip(webs, blanks(pair_spec(file)), table.bore, strict=True)
        )
    return rating.model_copy(update={k: v for k, v in built.items() if not rating.given(k)})


def pair_requirements(file: PairFile) -> Requirements:
    first, second = (radius or 0.0 for radius in file.pair.from_rack("root_radius"))
    duty = Duty(file.load.load, pair_conditions(file)) if file.load and file.load.stated else None
    return Requirements(file.limits.bounds, pair_bores(file), (first, second), duty)


def pair_conditions(file: PairFile) -> Conditions:
    return conditions_for(rating_as_built(file), file.pair.bore)
