"""The gear data table: a column for each gear of a part, from left to right."""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from gearcad.drawings.sketch import Sketch
from gearcad.drawings.tables import table
from gearcad.drawings.view import MINUS, View
from gearengine.gears.cylindrical.gear import Gear
from gearengine.gears.rack import Rack
from gearengine.machine.parts import Toothed

ALPHA, BETA, RHO = "\N{GREEK SMALL LETTER ALPHA}", "β", "\N{GREEK SMALL LETTER RHO}"

FLANK_TOLERANCES = {
    "f_pT": ("Single pitch tolerance", "f_pT"),
    "F_pT": ("Total pitch tolerance", "F_pT"),
    "F_alphaT": ("Profile tolerance", f"F_{ALPHA}T"),
    "F_betaT": ("Helix tolerance", f"F_{BETA}T"),
    "F_rT": ("Runout tolerance", "F_rT"),
}

Entry = tuple[str, str, str]
"""What it is, its symbol, and its value."""


def gear_table(view: View, result: Mapping[str, Any], toothed: Sequence[Toothed]) -> Sketch:
    """A rack is given as a `Toothed` of its name."""
    columns = [_groups(view, result, section) for section in toothed]
    rows, breaks = [["Gear data", "", *(section.gear for section in toothed)]], set()
    for group in zip(*columns, strict=True):
        breaks.add(len(rows))
        values = [_by_row(entries) for entries in group]
        for key in _merged([list(column) for column in values]):
            rows.append([*key[:2], *(column.get(key, "\N{EN DASH}") for column in values)])
    return table(rows, symbols=1, breaks=breaks)


def _by_row(entries: list[Entry]) -> dict[tuple[str, str, int], str]:
    """A gear with two mates has some rows twice."""
    names = [entry[0] for entry in entries]
    return {
        (name, symbol, names[:index].count(name)): value
        for index, (name, symbol, value) in enumerate(entries)
    }


def _merged(orders: list[list[Any]]) -> list[Any]:
    """Every key once, each after the one that it follows in its own list."""
    keys: list[Any] = []
    for order in orders:
        place = 0
        for key in order:
            if key not in keys:
                keys.insert(place, key)
            place = keys.index(key) + 1
    return keys


def _groups(view: View, result: Mapping[str, Any], section: Toothed) -> list[list[Entry]]:
    name, machine = section.gear, view.machine
    entry = {entry["name"]: entry for entry in result["gears"]}.get(name, {})
    gear = machine.teeth[name]
    assert isinstance(gear, Gear | Rack)
    sizes = (
        _rack_sizes(view, gear) if isinstance(gear, Rack) else _sizes(view, gear, entry, section)
    )
    return [
        list(_teeth(view, gear)),
        list(sizes),
        list(_accuracy(view, entry.get("tolerances"))),
        list(_inspection(view, entry.get("inspection"), gear)),
        list(_mates(view, result, name)),
    ]


def _teeth(view: View, gear: Gear | Rack) -> Iterator[Entry]:
    internal = isinstance(gear, Gear) and gear.internal
    yield "Number of teeth", "z", f"{abs(gear.teeth):g}" + (" internal" if internal else "")
    if view.units.inch:
        yield "Normal diametral pitch", "P_nd", _plain(view.units.tooth_size(float(gear.module))[1])
    yield "Normal module" + (", mm" if view.units.inch else ""), "m_n", _plain(gear.module)
    yield "Normal pressure angle", f"{ALPHA}_n", f"{_plain(gear.pressure_angle)}°"
    yield "Helix angle", BETA, f"{_plain(abs(gear.helix_angle))}°"
    yield "Hand", "", _hand(gear)
    if isinstance(gear, Gear):
        if gear.helix_angle:
            lead = math.pi * gear.reference_diameter / math.tan(gear.beta)
            yield "Lead", "p_z", view.length(abs(float(lead)))
        yield "Profile shift coefficient", "x", _plain(gear.shift)
    yield "Basic rack: addendum", "h_aP*", _plain(gear.addendum)
    yield "Basic rack: dedendum", "h_fP*", _plain(gear.dedendum)
    yield "Basic rack: root radius", f"{RHO}_fP*", _plain(gear.root_radius)
    if isinstance(gear, Gear) and gear.cutter_teeth:
        yield "Teeth of the shaper cutter", "z_0", str(gear.cutter_teeth)


def _hand(gear: Gear | Rack) -> str:
    """Right-handed teeth, inside or out, turn counter-clockwise as they advance along +Z."""
    if not gear.helix_angle:
        return "spur"
    winding = gear.twist if isinstance(gear, Gear) else gear.helix_angle
    near, far = ("right", "left") if winding > 0 else ("left", "right")
    return f"{near}, then {far}" if gear.herringbone else near


def _sizes(view: View, gear: Gear, entry: Mapping[str, Any], section: Toothed) -> Iterator[Entry]:
    def size(value: Any) -> str:
        return view.units.number(abs(float(value)), "mm")

    yield "Reference diameter", "d", size(gear.reference_diameter)
    yield "Base diameter", "d_b", size(gear.base_diameter)
    yield "Tip diameter", "d_a", size(gear.tip_diameter)
    yield "Root diameter, as cut", "d_f", size(gear.root_diameter)
    if entry.get("form_diameter"):
        yield "Root form diameter", "d_Ff", size(entry["form_diameter"])
    yield "Tooth depth", "h", size((gear.tip_diameter - gear.root_diameter) / 2)
    yield "Face width", "b", view.length(float(gear.face_width))
    if not entry.get("inspection"):
        yield "Normal tooth thickness", "s_n", size(gear.tooth_thickness)
    details = {
        ("Tip relief", f"C_{ALPHA}a"): gear.tip_relief,
        ("Tip relief, length of roll", f"L_C{ALPHA}a"): gear.tip_relief and gear.tip_relief_length,
        ("Crowning", f"C_{BETA}"): gear.crowning,
        ("Tip chamfer", "h_K"): gear.tip_chamfer,
        ("Tip rounding", "r_K"): gear.tip_rounding,
        ("Tooth-end chamfer, left", ""): section.chamfers[0],
        ("Tooth-end chamfer, right", ""): section.chamfers[1],
    }
    yield from ((*key, view.length(float(value))) for key, value in details.items() if value)


def _rack_sizes(view: View, rack: Rack) -> Iterator[Entry]:
    yield "Pitch along the rack", "p_t", view.units.number(rack.pitch, "mm", 4)
    yield "Tooth depth", "h", view.units.number(rack.tip_height + rack.root_depth, "mm")
    yield "Normal tooth thickness", "s_n", view.units.number(rack.thickness_at(0.0), "mm")
    yield "Face width", "b", view.length(rack.face_width)


def _accuracy(view: View, tolerances: Mapping[str, Any] | None) -> Iterator[Entry]:
    if tolerances:
        standard = f"ISO 1328-1:{tolerances['tolerance_edition']}"
        yield f"Grade, {standard}", "", str(tolerances["tolerance_class"])
        for key, (name, symbol) in FLANK_TOLERANCES.items():
            yield name, symbol, view.units.number(tolerances[key] / 1000, "mm", 4)


def _inspection(view: View, sizes: Mapping[str, Any] | None, gear: Gear | Rack) -> Iterator[Entry]:
    """Only the sizes that can be measured on this gear."""
    if not sizes:
        return

    def limits(name: str, symbol: str, key: str) -> Iterator[Entry]:
        ends = sorted(abs(sizes[f"{key}_{end}"]) for end in ("upper", "lower"))
        yield f"{name}, max.", symbol, view.units.number(ends[1], "mm")
        yield f"{name}, min.", symbol, view.units.number(ends[0], "mm")

    internal = isinstance(gear, Gear) and gear.internal
    yield from limits("Normal tooth thickness", "s_n", "s_n")
    if sizes.get("span_usable"):
        yield f"{'Gaps' if internal else 'Teeth'} spanned", "k", str(abs(sizes["span_teeth"]))
        yield from limits("Span across gaps" if internal else "Span", "W_k", "W_k")
    if sizes.get("ball_usable"):
        yield "Ball diameter", "D_M", view.length(sizes["ball_diameter"])
        yield from limits(f"Size {'between' if internal else 'over'} balls", "M_dK", "M_dK")
    if sizes.get("chord_usable") and not (sizes.get("span_usable") and sizes.get("ball_usable")):
        yield "Chordal height", "h_c", view.units.number(sizes["h_chord"], "mm")
        yield from limits("Chordal thickness", "s_c", "s_chord")


def _mates(view: View, result: Mapping[str, Any], name: str) -> Iterator[Entry]:
    machine = view.machine
    for mesh in (mesh for mesh in result["meshes"] if name in mesh["gears"]):
        other = mesh["gears"][mesh["gears"][0] == name]
        mate = machine.teeth[other]
        assert isinstance(mate, Gear | Rack)
        yield "Mate", "", other
        yield "Teeth of the mate", "z", f"{abs(mate.teeth):g}"
        on_rack = mesh["gears"][1] not in machine.gears
        label = "Axis to rack's reference line" if on_rack else "Center distance"
        yield label, "a", view.units.number(abs(mesh["center_distance"]), "mm")
        yield "Backlash at max. thickness", "j", view.units.number(mesh["backlash"], "mm")


def _plain(value: Any) -> str:
    text = f"{round(float(value), 4) + 0.0:.4f}".rstrip("0").rstrip(".")
    return text.replace("-", MINUS)
