"""What a worm and its wheel add to the drawings of their parts: data, dimensions and notes."""

from collections.abc import Iterator

from gearcad.drawings import dimensions
from gearcad.drawings.dimensions import FIRST, STEP
from gearcad.drawings.family import DataRow
from gearcad.drawings.gear_data import ALPHA, RHO
from gearcad.drawings.sketch import Sketch, text_width
from gearcad.drawings.view import View, plain
from gearengine.gears.worm.data import WormData, WormWheelData

GAMMA = "\N{GREEK SMALL LETTER GAMMA}"

FLANKS = {
    "ZI": "an involute helicoid",
    "ZA": "straight in the axial section",
    "ZN": "straight in the normal section of the space",
}


def data_rows(view: View, data: WormData | WormWheelData) -> Iterator[DataRow]:
    """The rows of the gear data table, but for those of the mate."""
    is_worm = isinstance(data, WormData)
    section = "Axial" if is_worm else "Transverse"
    yield "Number of starts" if is_worm else "Number of teeth", "z", str(data.teeth)
    if view.units.inch:
        yield f"{section} diametral pitch", "P", plain(view.units.tooth_size(data.module)[1])
    yield f"{section} module{', mm' if view.units.inch else ''}", "m", plain(data.module)
    yield "Flank form" if is_worm else "Flank form of the hob", "", data.form
    yield "Normal pressure angle", f"{ALPHA}_n", f"{plain(data.pressure_angle)}°"
    yield "Hand", "", data.hand
    yield "Reference diameter", "d", _size(view, data.reference_diameter)
    yield from _worm_rows(view, data) if isinstance(data, WormData) else _wheel_rows(view, data)


def _worm_rows(view: View, data: WormData) -> Iterator[DataRow]:
    yield "Lead angle", GAMMA, f"{plain(data.lead_angle)}°"
    yield "Lead", "p_z", view.units.number(data.lead, "mm", 4)
    yield "Axial pitch", "p_x", view.units.number(data.axial_pitch, "mm", 4)
    if data.base_diameter:
        yield "Base diameter", "d_b", _size(view, data.base_diameter)
    if data.form == "ZA":
        yield "Axial pressure angle", f"{ALPHA}_x", f"{plain(data.axial_pressure_angle)}°"
    yield "Tip diameter", "d_a", _size(view, data.tip_diameter)
    yield "Root diameter", "d_f", _size(view, data.root_diameter)
    yield "Root radius, axial section", f"{RHO}_f", _size(view, data.root_radius * data.module)
    yield "Length of the thread", "b", view.length(data.length)
    yield "Axial thickness, max.", "s_x", _size(view, data.axial_thickness)
    yield "Normal thickness, max.", "s_n", _size(view, data.normal_thickness)
    yield "At a height of", "h_a", _size(view, data.addendum * data.module)


def _wheel_rows(view: View, data: WormWheelData) -> Iterator[DataRow]:
    wheel = data.gear
    yield "Profile shift coefficient", "x", plain(data.shift)
    yield "Throat diameter", "d_a", _size(view, data.tip_diameter)
    yield "Throat radius", "r_g", _size(view, data.throat_radius)
    yield "Outside diameter", "d_e", _size(view, data.outside_diameter)
    yield "Root diameter, mid-plane", "d_f", _size(view, data.root_diameter)
    yield "Face width", "b", view.length(data.face_width)
    yield "Hob: starts", "z_0", str(data.starts)
    yield "Hob: lead angle", f"{GAMMA}_0", f"{plain(abs(data.helix_angle))}°"
    yield "Hob: reference diameter", "d_0", _size(view, data.worm_diameter)
    yield "Hob: tip diameter", "d_a0", _size(view, 2 * wheel.hob_radius)
    yield "Hob: tip radius, axial section", f"{RHO}_a0", _size(view, data.root_radius * data.module)
    yield (
        "Hob: axial thickness",
        "s_x0",
        _size(view, wheel.hob.thickness_at(data.worm_diameter / 2)),
    )


def dimension(sketch: Sketch, view: View, data: WormData | WormWheelData, start: float) -> None:
    """On a wheel: the throat's diameter and radius, and where the mid-plane is."""
    if isinstance(data, WormData):
        return
    middle, outside = start + data.face_width / 2, data.outside_diameter / 2
    throat = view.at(middle, data.tip_diameter / 2)
    dimensions.center_line(
        sketch, view.at(middle, data.root_diameter / 2), view.at(middle, outside)
    )
    text = view.diameter(data.tip_diameter)
    dimensions.vertical(sketch, throat, throat.conjugate(), sketch.right + STEP, text)
    text, y = view.length(data.face_width / 2), sketch.top + FIRST
    dimensions.horizontal(sketch, view.at(start, outside), throat, y, text)
    offset = 0.4 * data.gear.throat_width
    on_arc = view.at(middle + offset, float(data.gear.tip_radius_at(offset)))
    # The leader points from the throat's center. Its text stands clear of the part and its hub.
    toward = view.at(middle, data.gear.center_distance) - on_arc
    rise = view.scale * outside + FIRST / 2 - on_arc.imag
    knee, text = on_arc + toward * rise / toward.imag, f"R{view.length(data.throat_radius)}"
    start_of_text = complex(sketch.right, knee.imag)
    dimensions.arrow(sketch, on_arc, -toward / abs(toward))
    sketch.line([on_arc, knee, start_of_text + text_width(text)])
    sketch.text(start_of_text + 1j, text, anchor=0.0)


def notes(data: WormData | WormWheelData) -> Iterator[str]:
    """The form of the flanks, and how they are to be cut."""
    if isinstance(data, WormData):
        yield (
            f"The flank is {FLANKS[data.form]}. If it drives bronze, finish it to Ra 0.4 µm. "
            "Break the thin ends of the thread."
        )
    else:
        yield (
            "The flanks are the envelope of the hob, at the center distance and in the mid-plane. "
            "Set the worm's axis in that plane."
        )


def _size(view: View, length: float) -> str:
    return view.units.number(length, "mm")
