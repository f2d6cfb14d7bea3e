"""Put the report together. Everything that is not a template's own text is escaped."""

from functools import cache
from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined, Template
from markupsafe import Markup

from gearcad.display import Units
from gearcad.report.page import checks, verdict
from gearcad.report.page.close_up import close_ups
from gearcad.report.page.gear_data import gear_sheet
from gearcad.report.page.limits import all_limits
from gearcad.report.page.parts_list import parts_sheet
from gearcad.report.page.plots import Picture, charts_of, pictures_of
from gearcad.report.page.rating import rating_sheet
from gearcad.report.page.scene import scene_of
from gearcad.report.page.sections import section_sheets
from gearcad.report.page.shapes import read_shapes
from gearcad.report.page.tables import Sheet, mesh_name
from gearcad.storage.result import REPORT_FILE, Result
from gearengine.design import Design

HERE = Path(__file__).parent
STYLES = ("page", "tables", "figures", "print")
SCRIPTS = (
    "unpack",
    "surface",
    "camera",
    "gestures",
    "renderer",
    "overlay",
    "viewer",
    "controls",
    "meshes",
    "page",
)


def write_report(
    folder: Path, design: Design, result: Result, pictures: list[Picture] | None = None
) -> None:
    """Write `report.html` beside the `parts` of a build, whose result lists checks and files.

    `pictures` are those of `pictures_of`, if they were made ahead.
    """
    machine, units = design.modelled, Units.of(result)
    shapes = read_shapes(folder, machine)
    failures = checks.failures(result, design)
    sheets = [gear_sheet(result), rating_sheet(result), *section_sheets(result)]
    if "bom.csv" in result["files"]:
        sheets.append(parts_sheet(folder, machine, units))
    sheets.append(Sheet("Limits", all_limits(result)))
    page = _template().render(
        result=result,
        units=units,
        mesh_name=mesh_name,
        version=version("gearcad"),
        verdict=verdict.verdict_of(result),
        failures=failures,
        scene=scene_of(result, design, shapes, failures),
        close_ups=close_ups(result, machine, shapes),
        charts=list(charts_of(design, result, units)),
        pictures=pictures_of(result) if pictures is None else pictures,
        sheets=[sheet for sheet in sheets if sheet.tables],
        check_tables=checks.check_tables(result),
        style=_joined("style", STYLES, "css"),
        script=_joined("script", SCRIPTS, "js"),
    )
    (folder / REPORT_FILE).write_text(page, encoding="utf-8", newline="\n")


@cache
def _template() -> Template:
    """Compiled once, as a batch writes many reports."""
    environment = Environment(
        loader=FileSystemLoader(HERE / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    return environment.get_template("report.html")


def _joined(folder: str, names: tuple[str, ...], suffix: str) -> Markup:
    files = (HERE / folder / f"{name}.{suffix}" for name in names)
    return Markup("\n".join(file.read_text(encoding="utf-8") for file in files))
