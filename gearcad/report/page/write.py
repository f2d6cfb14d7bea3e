"""Put the report together. Everything that is not a template's own text is escaped."""

from importlib.metadata import version
from pathlib import Path

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from gearcad.report.page import checks, data_sheets, verdict
from gearcad.report.page.close_up import close_ups
from gearcad.report.page.plots import charts_of, pictures_of
from gearcad.report.page.scene import scene_of
from gearcad.report.page.shapes import read_shapes
from gearcad.report.units import Units
from gearcad.result.result import REPORT_FILE, Result
from gearcad.result.stored import assembly_of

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


def write_report(folder: Path, result: Result) -> None:
    """Write `report.html` beside the `parts` of a build, whose result lists checks and files."""
    assembly, units = assembly_of(result), Units.of(result)
    shapes = read_shapes(folder, assembly)
    failures = checks.failures(result, assembly)
    environment = Environment(
        loader=FileSystemLoader(HERE / "templates"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    page = environment.get_template("report.html").render(
        result=result,
        units=units,
        mesh_name=data_sheets.mesh_name,
        version=version("gearcad"),
        verdict=verdict.verdict_of(result),
        failures=failures,
        scene=scene_of(result, assembly, shapes, failures),
        close_ups=close_ups(result, assembly, shapes),
        charts=list(charts_of(result, units)),
        pictures=pictures_of(result),
        sheets=data_sheets.sheets_of(result),
        check_tables=checks.check_tables(result),
        style=_joined("style", STYLES, "css"),
        script=_joined("script", SCRIPTS, "js"),
    )
    (folder / REPORT_FILE).write_text(page, encoding="utf-8", newline="\n")


def _joined(folder: str, names: tuple[str, ...], suffix: str) -> Markup:
    files = (HERE / folder / f"{name}.{suffix}" for name in names)
    return Markup("\n".join(file.read_text(encoding="utf-8") for file in files))
