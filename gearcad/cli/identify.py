"""The command `identify`."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

from gearcad.cli.options import JsonOption, option


def identify(
    context: typer.Context,
    teeth: Annotated[str, option("Count the lost ones too.", "N")],
    tip_diameter: Annotated[str, option("As the calipers read it across the tips.", "MM")],
    span: Annotated[
        list[str] | None, option("Across K teeth, as 5:21.93. May be repeated.", "K:MM")
    ] = None,
    root_diameter: Annotated[str | None, option("Across the bottoms of the gaps.", "MM")] = None,
    helix_angle: Annotated[str | None, option("Positive is right-handed.", "DEGREES", "0")] = None,
    mate_teeth: Annotated[
        str | None, option("Of an external gear that it meshes with.", "N")
    ] = None,
    mate_tip_diameter: Annotated[str | None, option("Of that gear.", "MM")] = None,
    center_distance: Annotated[str | None, option("Between the two axes.", "MM")] = None,
    face_width: Annotated[str | None, option("For the design file.", "MM")] = None,
    out: Annotated[
        Path | None, option("Write a new design file for the likeliest.", "TOML")
    ] = None,
    as_json: JsonOption = False,
) -> None:
    """Tell what a worn gear is, from caliper readings. Lengths may carry units: "3.12 in"."""
    from gearcad.measure.identify import IdentifyOptions, identify_gear

    given = {key: context.params[key] for key in IdentifyOptions.model_fields}
    options = {key: value for key, value in given.items() if value is not None}
    result = identify_gear(options, out)
    if as_json:
        print(json.dumps(asdict(result), indent=2))
        return
    width = max(len(entry.size) for entry in result.candidates)
    asks = any(entry.next_reading for entry in result.candidates)
    heading = f"likely  {'size':{width}}  angle  shift  {'teeth':18}  tips when new"
    print(heading + ("  next would read" if asks else ""))
    for entry in result.candidates:
        row = f"{entry.probability:6.1%}  {entry.size:{width}}  {entry.pressure_angle:4g}°  "
        row += f"{entry.shift:5g}  {entry.tooth_form:18}  {entry.tip_diameter:10.2f} mm"
        print(row + (f"{entry.next_reading:14.2f} mm" if entry.next_reading else ""))
    print(f"\n{result.measure_next}")
    for text in result.warnings:
        print(f"Warning: {text}")
    if out:
        print(f"Wrote {out}. Add its bore, then run: gearcad build {out}")
