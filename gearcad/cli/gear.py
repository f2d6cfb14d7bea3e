"""The command `gear`: one gear, with the keys of [gear] as options."""

from typing import Annotated, Any

import typer

from gearcad.cli.design import build_and_print
from gearcad.cli.options import OutOption, ToleranceOption, option
from gearengine.errors import InputError


def _option(text: str, default: str | bool = False) -> Any:
    return option(text, "VALUE", default)


def _number(text: object) -> object:
    """A plain number as such; other text, such as "1.25 in", is left for the design's reader."""
    try:
        return float(text) if isinstance(text, str) else text
    except ValueError:
        return text


def gear(
    context: typer.Context,
    teeth: Annotated[str, _option("Number of teeth.")],
    face_width: Annotated[str, _option("mm.")],
    module: Annotated[str | None, _option("Normal module, mm.")] = None,
    diametral_pitch: Annotated[str | None, _option("Per inch, instead of a module.")] = None,
    circular_pitch: Annotated[str | None, _option("mm, instead of a module.")] = None,
    transverse_module: Annotated[str | None, _option("mm, instead of the normal one.")] = None,
    pressure_angle: Annotated[str | None, _option("Degrees.", "20")] = None,
    helix_angle: Annotated[str | None, _option("Degrees; positive is right-handed.", "0")] = None,
    shift: Annotated[str | None, _option("Profile shift, modules.", "0")] = None,
    addendum: Annotated[str | None, _option("Modules.", "1")] = None,
    dedendum: Annotated[str | None, _option("Modules.", "1.25")] = None,
    root_radius: Annotated[
        str | None, _option("The cutter's tip radius, modules.", "0.38, or the largest that fits")
    ] = None,
    thickness_allowance: Annotated[str | None, _option("mm; negative thins.", "0")] = None,
    bore: Annotated[str | None, _option("Diameter, mm.", "none")] = None,
    keyway: Annotated[bool, typer.Option("--keyway", help="Add a DIN 6885 keyway.")] = False,
    inch_keyway: Annotated[bool, typer.Option("--inch-keyway", help="Or ANSI B17.1's.")] = False,
    keyway_width: Annotated[str | None, _option("mm; or a keyway of this size.")] = None,
    keyway_depth: Annotated[str | None, _option("mm, from the bore's surface.")] = None,
    herringbone: Annotated[bool, typer.Option("--herringbone", help="Two helices.")] = False,
    internal: Annotated[bool, typer.Option("--internal", help="A ring gear.")] = False,
    name: Annotated[str, _option("The design's name.", True)] = "gear",
    out: OutOption = None,
    tolerance: ToleranceOption = None,
) -> None:
    """Build one gear, with no design file. Values may carry units, such as "1.25 in"."""
    apart = ("name", "out", "tolerance", "inch_keyway", "keyway_width", "keyway_depth")
    given = {k: _number(v) for k, v in context.params.items() if v is not None and v is not False}
    table = {key: value for key, value in given.items() if key not in apart}
    size = {key: given[f"keyway_{key}"] for key in ("width", "depth") if f"keyway_{key}" in given}
    if size and inch_keyway:
        raise InputError("give --inch-keyway, or --keyway-width and --keyway-depth, not both")
    if inch_keyway or size:
        table["keyway"] = size or "inch"
    build_and_print({"name": name, "gear": table}, out, tolerance)
