"""The command `measure`."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer

from gearcad.building import CheckError
from gearcad.cli.options import JsonOption, option
from gearcad.cli.progress import progress_display
from gearcad.storage.result import Result

UNITS = {
    "teeth": "",
    "module": "mm",
    "diametral_pitch": "per inch",
    "circular_pitch": "mm",
    "pressure_angle": "degrees",
    "helix_angle": "degrees",
    "hand": "",
    "transverse_module": "mm",
    "transverse_pressure_angle": "degrees",
    "shift": "modules",
    "thickness_allowance": "mm",
    "addendum": "modules",
    "dedendum": "modules",
    "root_radius": "modules",
    "crowning": "mm",
    "reference_diameter": "mm",
    "base_diameter": "mm",
    "tip_diameter": "mm",
    "root_diameter": "mm",
    "tooth_thickness": "mm",
    "tip_thickness": "mm",
    "face_width": "mm",
    "bore": "mm",
    "keyway": "mm",
    "flank_deviation": "mm",
    "corner_deviation": "mm",
    "involute_diameters": "mm",
    "axis": "",
    "center_distance": "mm",
    "backlash": "mm",
    "tip_clearance": "mm",
    "contact_ratio": "",
    "overlap_ratio": "",
}


def measure(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="An STL, 3MF or STEP file.")],
    mate: Annotated[
        Path | None, typer.Argument(metavar="MATE", help="A second gear, to roll with the first.")
    ] = None,
    center_distance: Annotated[float | None, option("For the rolling check.", "MM")] = None,
    module: Annotated[float | None, option("The normal module, if known.", "MM")] = None,
    diametral_pitch: Annotated[float | None, option("Instead of a module.", "PER_INCH")] = None,
    pressure_angle: Annotated[float | None, option("Normal, if known.", "DEGREES")] = None,
    shift: Annotated[float | None, option("The profile shift, if known.", "MODULES")] = None,
    units: Annotated[str | None, option("Of an STL or 3MF file: mm, cm, m or in.", "UNIT")] = None,
    design: Annotated[
        Path | None, option("Write a new design file that rebuilds the gear.", "TOML")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Recover the parameters of a spur or helical gear from any program's file."""
    from gearcad.measure.api import measure_file

    try:
        with progress_display() as progress:
            result = measure_file(
                file,
                mate,
                center_distance=center_distance,
                module=module,
                diametral_pitch=diametral_pitch,
                pressure_angle=pressure_angle,
                shift=shift,
                units=units,
                design=design,
                progress=progress,
            )
    except CheckError as error:
        if error.result:
            _print(error.result, as_json)
        raise
    _print(result, as_json)
    if design and not as_json:
        print(f"Wrote {design}")
    if mate and not as_json:
        print(f"All {len(result['checks'])} checks passed.")


def _print(result: Result, as_json: bool) -> None:
    if as_json:
        print(result.to_json(), end="")
        return
    for gear in result.get("gears", [result]):
        _print_values(gear["file"], gear)
        for label, key in (("Assumed", "assumed"), ("Warning", "warnings")):
            for text in gear[key]:
                print(f"{label}: {text}")
        print()
    if "mesh" in result:
        _print_values("in mesh", result["mesh"])
        for text in result["warnings"]:
            print(f"Warning: {text}")


def _print_values(title: str, values: Mapping[str, Any]) -> None:
    print(title)
    for key, unit in UNITS.items():
        if values.get(key) is not None:
            print(f"  {key.replace('_', ' '):<27}{_text(values[key])} {unit}".rstrip())


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return "; ".join(f"{key} {_text(item)}" for key, item in value.items())
    if isinstance(value, list):
        return ", ".join(map(_text, value))
    return f"{round(value, 4) + 0.0:.8g}" if isinstance(value, float) else str(value)
