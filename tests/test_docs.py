"""Every example in the manual runs, every key is in it, and every link leads somewhere."""

import re
import shlex
import tomllib
from pathlib import Path

import pytest
from typer.testing import CliRunner

import gearcad
from gearcad.cli import app
from gearcad.spec.schema import design_schema
from meshing import modelled

ROOT = Path(__file__).parents[1]
PAGES = {
    path.relative_to(ROOT).as_posix(): path.read_text(encoding="utf-8")
    for path in (ROOT / "README.md", ROOT / "exports/README.md", *sorted(ROOT.glob("docs/*.md")))
}
BLOCK = re.compile(r"```(\w+)\n(.*?)```", re.S)


def blocks(language):
    return [
        pytest.param(match[2], id=f"{page}:{text.count(chr(10), 0, match.start()) + 1}")
        for page, text in PAGES.items()
        for match in BLOCK.finditer(text)
        if match[1] == language
    ]


@pytest.mark.parametrize("text", blocks("toml"))
def test_design_files_solve(text):
    design = tomllib.loads(text)
    assert gearcad.solve(design)["kind"] in design


@pytest.mark.parametrize("text", blocks("python"))
def test_python_examples_run(text, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(text, names)
    assert names["gearcad"] is gearcad


def someones_gears():
    _, solids, meshes = modelled({"pair": {"teeth": [18, 30], "module": 3, "face_width": 10}})
    for name in meshes:
        meshes[name].export(f"{name}.stl")
        solids[name].exportStep(f"{name}.step")


@pytest.mark.parametrize("page", [page for page, text in PAGES.items() if "```console" in text])
def test_commands_run_in_their_order(page, tmp_path, monkeypatch):
    """A file that a page says to save is the one that it names last before the block, or next."""
    monkeypatch.chdir(tmp_path)
    text, ran = PAGES[page], 0
    if "gearcad measure" in text and page.endswith("measure.md"):
        someones_gears()
    for match in BLOCK.finditer(text):
        if match[1] in ("toml", "csv"):
            before, after = (
                re.findall(rf"`(\w+\.{match[1]})`", t) for t in (text[: match.start()], text)
            )
            Path((before[-1:] or after or ["design.toml"])[0]).write_text(
                match[2], encoding="utf-8"
            )
        for line in match[2].splitlines() if match[1] == "console" else ():
            prompt, program, *arguments = shlex.split(line)
            assert (prompt, program) == ("$", "gearcad")
            run = CliRunner().invoke(app, arguments, catch_exceptions=False)
            assert run.exit_code == 0, (line, run.output)
            ran += 1
    assert ran


def test_every_key_and_command_is_documented():
    words = set(
        re.findall(r"\w+", " ".join(re.findall(r"`([^`]+)`", "\n".join(map(_prose, PAGES)))))
    )
    tables = design_schema()["definitions"].values()
    assert {key for table in tables for key in table.get("properties", ())} - words <= {"$schema"}
    commands = {command.name or command.callback.__name__ for command in app.registered_commands}
    assert commands == set(re.findall(r"^\| `gearcad (\w+)", PAGES["docs/commands.md"], re.M))


def _prose(page):
    return BLOCK.sub("", PAGES[page])


@pytest.mark.parametrize("page", PAGES)
def test_links_lead_somewhere(page):
    for target in re.findall(r"\]\(([^)]+)\)", _prose(page)):
        name, _, anchor = target.partition("#")
        path = (ROOT / page).parent / name if name else ROOT / page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
            assert anchor in {
                re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings
            }, target
