"""The gear data table: a column for each gear of a part, from left to right."""

import math
from collections.abc import Iterable, Iterator, Sequence
from typing import TypeAlias

from gearcad.display import hand_of
from gearcad.drawings import geometric
from gearcad.drawings.family import DataRow, drawing_family, shaped_drawing
from gearcad.drawings.sketch import Sketch
from gearcad.drawings.tabular import table
from gearcad.drawings.view import View, plain, trimmed
from gearengine.gears.cylindrical.data import GearData, Inspection, Tolerances
from gearengine.gears.teeth import ShapedData, ToothData
from gearengine.machine.parts import Toothed

ALPHA, BETA, RHO = "\N{GREEK SMALL LETTER ALPHA}", "β", "\N{GREEK SMALL LETTER RHO}"

FLANK_TOLERANCES = (
    ("Single pitch", "f_pT", "f_pT"),
    ("Total pitch", "F_pT", "F_pT"),
    ("Profile", "F_alphaT", f"F_{ALPHA}T"),
    ("Helix", "F_betaT", f"F_{BETA}T"),
    ("Runout", "F_rT", "F_rT"),
)
"""Each one's name, its key in a result, and its symbol."""

RowKey: TypeAlias = tuple[str, str, int]
"""A row's name and symbol, and how many rows of that name come before it: one for each mate."""


def gear_table(view: View, names: Sequence[str]) -> Sketch:
    """The table for the teeth of these names."""
    rows, breaks = [["Gear data", "", *names]], set()
    for group in zip(*(_groups(view, name) for name in names), strict=True):
        breaks.add(len(rows))
        columns = [_by_key(list(column)) for column in group]
        for key in _merged(columns):
            rows.append([*key[:2], *(column.get(key, "\N{EN DASH}") for column in columns)])
    return table(rows, symbols=1, breaks=breaks)


def _by_key(rows: list[DataRow]) -> dict[RowKey, str]:
    names = [name for name, _, _ in rows]
    return {(n, symbol, names[:i].count(n)): value for i, (n, symbol, value) in enumerate(rows)}


def _merged(columns: Iterable[Iterable[RowKey]]) -> list[RowKey]:
    """Every key once, each after the one that it follows in its own column."""
    keys: list[RowKey] = []
    for column in columns:
        place = 0
        for key in column:
            if key not in keys:
                keys.insert(place, key)
            place = keys.index(key) + 1
    return keys


def _groups(view: View, name: str) -> list[Iterable[DataRow]]:
    """One column, in the five groups that thick lines part."""
    data, teeth = view.design.teeth[name], view.machine.teeth[name]
    if isinstance(data, ShapedData):
        return [shaped_drawing(data).data_rows(view, data), (), (), (), _mates(view, name)]
    if not isinstance(data, GearData):
        sizes = drawing_family(teeth).size_rows(view, teeth)
        return [_teeth(view, data), sizes, (), (), _mates(view, name)]
    return [
        _teeth(view, data),
        _sizes(view, data),
        _accuracy(view, data.tolerances) if data.tolerances else (),
        _inspection(view, data.inspection, data.internal) if data.inspection else (),
        _mates(view, name),
    ]


def _teeth(view: View, data: ToothData) -> Iterator[DataRow]:
    gear = data if isinstance(data, GearData) else None
    yield "Number of teeth", "z", f"{data.teeth}" + (" internal" if gear and gear.internal else "")
    if view.units.inch:
        yield "Normal diametral pitch", "P_nd", plain(view.units.tooth_size(data.module)[1])
    yield "Normal module" + (", mm" if view.units.inch else ""), "m_n", plain(data.module)
    yield "Normal pressure angle", f"{ALPHA}_n", f"{plain(data.pressure_angle)}°"
    yield "Helix angle", BETA, f"{plain(abs(data.helix_angle))}°"
    yield "Hand", "", hand_of(data) if data.helix_angle else "spur"
    if gear and gear.helix_angle:
        slope = math.tan(math.radians(abs(gear.helix_angle)))
        yield "Lead", "p_z", view.length(math.pi * gear.reference_diameter / slope)
    if gear:
        yield "Profile shift coefficient", "x", plain(gear.shift)
    yield "Basic rack: addendum", "h_aP*", plain(data.addendum)
    yield "Basic rack: dedendum", "h_fP*", plain(data.dedendum)
    yield "Basic rack: root radius", f"{RHO}_fP*", plain(data.root_radius)
    if gear and gear.cutter_teeth:
        yield "Teeth of the shaper cutter", "z_0", str(gear.cutter_teeth)


def _sizes(view: View, gear: GearData) -> Iterator[DataRow]:
    yield "Reference diameter", "d", _size(view, gear.reference_diameter)
    yield "Base diameter", "d_b", _size(view, gear.base_diameter)
    yield "Tip diameter", "d_a", _size(view, gear.tip_diameter)
    yield "Root diameter, as cut", "d_f", _size(view, gear.root_diameter)
    yield "Root form diameter", "d_Ff", _size(view, gear.form_diameter)
    yield "Tooth depth", "h", _size(view, (gear.tip_diameter - gear.root_diameter) / 2)
    yield "Face width", "b", view.length(gear.face_width)
    if not gear.inspection:
        yield "Normal tooth thickness", "s_n", _size(view, gear.tooth_thickness)
    sections = view.machine.seat(gear.name)[0].sections
    left, right = next(
        s.chamfers for s in sections if isinstance(s, Toothed) and s.gear == gear.name
    )
    yield from _modifications(view, gear)
    details = {
        ("Tip chamfer", "h_K"): gear.tip_chamfer,
        ("Tip rounding", "r_K"): gear.tip_rounding,
        ("Tooth-end chamfer, left", ""): left,
        ("Tooth-end chamfer, right", ""): right,
    }
    yield from ((*key, view.length(value)) for key, value in details.items() if value)


def _modifications(view: View, gear: GearData) -> Iterator[DataRow]:
    def amount(value: float) -> str:
        return trimmed(view.units.number(abs(value), "mm", 4))

    if gear.tip_relief:
        yield "Tip relief", f"C_{ALPHA}a", amount(gear.tip_relief)
        yield "Tip relief, length of roll", f"L_C{ALPHA}a", view.length(gear.tip_relief_length)
    if gear.crowning:
        yield "Crowning", f"C_{BETA}", amount(gear.crowning)
    if correction := gear.helix_correction:
        yield "Helix correction, each flank", f"C_H{BETA}", amount(correction)
        yield "Thin end of the teeth; mark it", "", "right" if correction > 0 else "left"


def _accuracy(view: View, flanks: Tolerances) -> Iterator[DataRow]:
    yield f"Grade, ISO 1328-1:{flanks.tolerance_edition}", "", str(flanks.tolerance_class)
    for name, key, symbol in FLANK_TOLERANCES:
        yield f"{name} tolerance", symbol, view.units.number(getattr(flanks, key) / 1000, "mm", 4)


def _inspection(view: View, sizes: Inspection, internal: bool) -> Iterator[DataRow]:
    """Only the sizes that can be measured on this gear."""

    def limits(name: str, symbol: str, *ends: float) -> Iterator[DataRow]:
        yield f"{name}, max.", symbol, _size(view, max(ends, key=abs))
        yield f"{name}, min.", symbol, _size(view, min(ends, key=abs))

    yield from limits("Normal tooth thickness", "s_n", sizes.s_n_upper, sizes.s_n_lower)
    if sizes.span_usable:
        yield f"{'Gaps' if internal else 'Teeth'} spanned", "k", str(abs(sizes.span_teeth))
        name = "Span across gaps" if internal else "Span"
        yield from limits(name, "W_k", sizes.W_k_upper, sizes.W_k_lower)
    if sizes.ball_usable and sizes.M_dK_upper and sizes.M_dK_lower:
        yield "Ball diameter", "D_M", view.length(sizes.ball_diameter)
        name = "Size between balls" if internal else "Size over balls"
        yield from limits(name, "M_dK", sizes.M_dK_upper, sizes.M_dK_lower)
    if sizes.chord_usable and not (sizes.span_usable and sizes.ball_usable):
        yield "Chordal height", "h_c", view.units.number(sizes.h_chord, "mm")
        yield from limits("Chordal thickness", "s_c", sizes.s_chord_upper, sizes.s_chord_lower)


def _mates(view: View, name: str) -> Iterator[DataRow]:
    for index, mesh in enumerate(view.design.meshes):
        if name not in mesh.gears:
            continue
        driver, driven = mesh.gears
        mate = driven if name == driver else driver
        yield "Mate", "", mate
        yield "Teeth of the mate", "z", str(view.design.teeth[mate].teeth)
        if mesh.shaft_angle:
            yield "Shaft angle", "Σ", f"{plain(mesh.shaft_angle)}°"
        if mesh.center_distance:
            label = "Center distance"
            if not isinstance(view.design.teeth[driven], GearData | ShapedData):
                label = drawing_family(view.machine.teeth[driven]).CENTER_DISTANCE
            yield label, "a", _size(view, mesh.center_distance)
            tolerance = view.units.number(geometric.center_distance(view.design, index), "mm", 4)
            yield "Its tolerance", "", f"±{tolerance}"
        yield "Backlash at max. thickness", "j", view.units.number(mesh.backlash, "mm")


def _size(view: View, length: float) -> str:
    return view.units.number(abs(length), "mm")
