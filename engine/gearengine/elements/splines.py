"""Straight-sided splines (ISO 14)."""

from gearengine.machine.parts import Splines
from gearengine.tables import read_table


def standard_splines(series: str | None = None) -> list[Splines]:
    """The splines of ISO 14's "light" or "medium" series, or else both, in rising size."""
    return [
        Splines(int(row["N"]), *(float(row[column]) for column in "dDB"))
        for row in read_table("gearengine.elements", "iso14_splines")
        if series in (None, row["series"])
    ]
