"""Standard modules (ISO 54)."""

from gearengine.tables import read_table


def standard_modules(*, second_choice: bool = False) -> tuple[float, ...]:
    """Series I in rising order, mm; with `second_choice`, also series II apart from 6.5."""
    return tuple(
        float(row["module"])
        for row in read_table("gearengine.geometry", "iso54_modules")
        if row["series"] == "I" or (second_choice and row["note"] != "avoid")
    )
