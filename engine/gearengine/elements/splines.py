"""Straight-sided splines (ISO 14)."""

from gearengine.machine.parts import Splines
from gearengine.tables import read_table


def standard_splines(series: str | None = None) -> list[Splines]:
    """The "light" or the "medium" series, each in rising size; or else both."""
    return [
        Splines(int(row["N"]), *(float(row[column]) for column in "dDB"))
        for row in read_table("gearengine.elements", "iso14_splines")
        if series in (None, row["series"])
    ]
