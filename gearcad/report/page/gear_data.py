"""The chapter with the data of a design's teeth and meshes."""

from gearcad.display import Units
from gearcad.report.page.tables import Chapter, Tabulator, mesh_name
from gearcad.report.terms import Cells, cells_of, in_order, symbol_of
from gearengine.design import Design
from gearengine.gears.cylindrical.data import GearData, Inspection
from gearengine.gears.teeth import ToothData

GAUGES = {
    "span_usable": ("span_teeth", "W_k_upper", "W_k_lower"),
    "ball_usable": ("ball_diameter", "M_dK_upper", "M_dK_lower"),
    "chord_usable": ("h_chord", "s_chord_upper", "s_chord_lower"),
}
NOMINAL_SIZES = ("s_n", "W_k", "M_dK", "s_chord")
"""Sizes with no allowance, to which nobody should cut."""

RING_NOTE = "A ring is measured between the balls, and its span is over gaps."

OPTIONS = (
    *("internal", "herringbone", "groove_width", "tip_relief", "tip_relief_length", "crowning"),
    *("tip_chamfer", "tip_rounding", "tip_alteration"),
)
"""Listed only if some gear has them."""


def gear_chapter(design: Design, units: Units) -> Chapter:
    """The geometry of all teeth and meshes, the inspection sizes and the flank tolerances."""
    gears = [data for data in design.teeth.values() if isinstance(data, GearData)]
    every = [cells_of(data) for data in design.teeth.values()]
    unused = [key for key in OPTIONS if not any(cells.get(key) for cells in every)]
    if not any(gear.tip_chamfer or gear.tip_rounding for gear in gears):
        unused += ["tip_form_diameter", "tip_form_thickness"]
    if all(gear.part == gear.name for gear in gears):
        unused.append("part")
    teeth = {name: _geometry(data, unused, units) for name, data in design.teeth.items()}
    meshes = {mesh_name(mesh): cells_of(mesh, "gears") for mesh in design.meshes}
    sizes = {gear.name: _sizes(gear.inspection) for gear in gears if gear.inspection}
    flanks = {gear.name: cells_of(gear.tolerances) for gear in gears if gear.tolerances}
    in_words, in_symbols = Tabulator(units), Tabulator(units, symbol_of)
    tables = [
        *in_words.compared("Gears", teeth),
        *in_words.compared("Meshes", meshes),
        *in_symbols.compared("Inspection sizes", sizes),
        *in_symbols.compared("Flank tolerances", flanks),
    ]
    return Chapter("Gear data", tables, RING_NOTE if any(gear.internal for gear in gears) else "")


def _geometry(data: ToothData, unused: list[str], units: Units) -> Cells:
    cells = cells_of(data, "name", *unused)
    if not cells.get("internal"):
        cells.pop("cutter_teeth", None)
    if data.helix_angle:
        hands = ("right", "left") if data.helix_angle > 0 else ("left", "right")
        hand = ", then ".join(hands) if data.herringbone else hands[0]
        cells |= {"helix_angle": abs(data.helix_angle), "hand": hand}
    if units.inch:
        cells["diametral_pitch"] = units.tooth_size(data.module)[1]
    return in_order(cells, "words")


def _sizes(inspection: Inspection) -> Cells:
    sizes = cells_of(inspection, *NOMINAL_SIZES)
    for usable, keys in GAUGES.items():
        if not sizes.pop(usable):
            sizes |= dict.fromkeys(keys, "unusable")
    return in_order(sizes, "symbols")
