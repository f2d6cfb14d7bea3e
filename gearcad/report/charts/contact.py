"""The charts of loaded contact: transmission error, load sharing and the contact pattern."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import cycle, pairwise

import numpy as np

from gearcad.display import Units
from gearcad.report.charts.chart import (
    BLUE,
    GRAY,
    ORANGE,
    Axis,
    Chart,
    Series,
    filled_contours,
    ramp_colors,
    round_step,
)
from gearcad.report.terms import quantity, term_of
from gearengine.arrays import Floats
from gearengine.design import Design
from gearengine.design.optimization import ComparedPair
from gearengine.gears.cylindrical.gear import Gear
from gearengine.rating.contact.figures import ContactData

MOST_BANDS = 12
MOST_CURVES = 6
"""Of more torques than this, an even choice is drawn."""

OVER_A_PITCH = Axis("roll, in base pitches", (0, 1))
LAG = Axis("lag along the line of action, µm")


def contact_charts(design: Design, units: Units) -> Iterator[Chart]:
    """The charts of each mesh's contact, and of a goal's pair beside the one that it replaces."""
    if design.optimization and (rows := design.optimization.comparison):
        pairs = {row.pair: [one for one in rows if one.pair == row.pair] for row in rows}
        yield compared_curves_chart(pairs, units)
        yield error_against_torque_chart(pairs, units, (ORANGE, BLUE))
    elif meshes := {" / ".join(design.meshes[n].gears): c for n, c in design.contacts.items()}:
        colors = ramp_colors(len(meshes) + 1)[1:] if len(meshes) > 1 else [BLUE]
        yield error_against_torque_chart(meshes, units, colors)
    for index, contacts in design.contacts.items():
        names, ordered = design.meshes[index].gears, sorted(contacts, key=lambda one: one.torque)
        of = f", {' / '.join(names)}" if len(design.contacts) > 1 else ""
        yield error_curves_chart(ordered, units, of)
        yield load_shares_chart(ordered, units, of)
        yield pattern_chart(ordered[-1], design.modelled.gears[names[0]], names[0], units)


def error_against_torque_chart(
    named: Mapping[str, Sequence[ContactData | ComparedPair]], units: Units, colors: Sequence[str]
) -> Chart:
    """The peak-to-peak error at each torque, with a line for each name."""
    series, highest = [], 0.0
    for (name, rows), color in zip(named.items(), cycle(colors)):
        torques, errors = np.array(sorted((row.torque, row.transmission_error) for row in rows)).T
        torques, highest = units.convert(torques, "N·m"), max(highest, errors.max())
        series += [Series(name, torques, errors, color), Series("", torques, errors, color, "dot")]
    return Chart(
        "Transmission error against torque",
        Axis(f"torque on the driver, {units.label('N·m')}"),
        Axis("peak to peak, µm", (0, 1.08 * highest or 1)),
        series,
        "Each dot is solved; the lines only join them.",
    )


def compared_curves_chart(pairs: Mapping[str, Sequence[ComparedPair]], units: Units) -> Chart:
    """The error through a pitch of both pairs, at their largest torque."""
    rows = [max(own, key=lambda row: row.torque) for own in pairs.values()]
    series = [
        Series(
            f"{row.pair}, contact ratio {row.contact_ratio:.2f}", *_closed(row.error_curve), color
        )
        for row, color in zip(rows, (ORANGE, BLUE), strict=True)
    ]
    caption = f"At {_torque(rows[0].torque, units)}. The flatter the curve, the quieter the mesh."
    return Chart(
        f"The {rows[1].pair} pair beside the {rows[0].pair} one", OVER_A_PITCH, LAG, series, caption
    )


def error_curves_chart(contacts: Sequence[ContactData], units: Units, of: str = "") -> Chart:
    """The error through a pitch, with a line for each torque."""
    series = [
        Series(_torque(one.torque, units), *_closed(one.error_curve), color)
        for one, color in _colored(contacts)
    ]
    caption = "How far the driven gear lags behind that of a rigid pair with unmodified flanks."
    return Chart(f"Transmission error over a pitch{of}", OVER_A_PITCH, LAG, series, caption)


def load_shares_chart(contacts: Sequence[ContactData], units: Units, of: str = "") -> Chart:
    """One tooth pair's share of the load on its way through the mesh, for each torque."""
    series = []
    for one, color in _colored(contacts):
        shares = 100 * np.pad(one.load_shares, 1)
        pitches = (np.arange(len(shares)) - (len(shares) - 1) / 2) / len(one.error_curve)
        series.append(Series(_torque(one.torque, units), pitches, shares, color))
    across = Axis("roll from the middle of its contact, in base pitches")
    return Chart(f"Load on one tooth{of}", across, Axis("share of the load, %", (0, 105)), series)


def pattern_chart(contact: ContactData, gear: Gear, name: str, units: Units) -> Chart:
    """The highest pressure on each point of the driver's flank, in bands of color."""
    pattern, length = contact.pattern, units.label("mm")
    places = units.convert(np.array(pattern.places), "mm")
    diameters = units.convert(gear.diameter_at(np.array(pattern.rolls)), "mm")
    pressures = units.convert(np.array(pattern.pressures, float), "MPa")
    step = round_step(max(np.ptp(pressures), pressures.max() / 10, 1.0) / MOST_BANDS)
    levels = step * np.arange(pressures.min() // step, pressures.max() // step + 2)
    helices = list(zip(*(np.hsplit(a, gear.helix_count) for a in (places, pressures)), strict=True))
    series = []
    for (low, high), color in zip(pairwise(levels), ramp_colors(len(levels) - 1), strict=True):
        # The least pressure that is saved parts the flank that bears from the bare one.
        ends = low - step / 1e6 if low else units.convert(0.5, "MPa"), high
        outlines = [filled_contours(across, diameters, own, ends) for across, own in helices]
        x, y = np.hstack(outlines)
        if x.size:
            series.append(Series(f"{low:g} to {high:g}", x, y, color, "area"))
    for across, _ in helices:
        series.append(Series("", across[[0, -1, -1, 0, 0]], diameters[[0, 0, -1, -1, 0]], GRAY))
    return Chart(
        f"Contact pattern on {name}",
        Axis(f"along +Z from the middle of the face, {length}"),
        Axis(f"diameter, {length}"),
        series,
        f"Hertz pressure in {units.label('MPa')} at {_torque(contact.torque, units)}, as {name} "
        f"turns {contact.rotation}. The frame is the flank that its mate can reach.",
    )


def _colored(contacts: Sequence[ContactData]) -> list[tuple[ContactData, str]]:
    picks = np.unique(np.linspace(0, len(contacts) - 1, MOST_CURVES).round().astype(int))
    return list(zip([contacts[n] for n in picks], ramp_colors(len(picks) + 1)[1:], strict=True))


def _closed(curve: Sequence[float]) -> tuple[Floats, Floats]:
    """The x and the y of a curve over one period, with its first point again at the end."""
    return np.linspace(0.0, 1.0, len(curve) + 1), np.array([*curve, curve[0]])


def _torque(torque: float, units: Units) -> str:
    return quantity(torque, term_of("torque"), units)
