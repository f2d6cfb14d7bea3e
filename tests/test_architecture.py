"""The rules that keep the layers apart."""

import ast
import subprocess
import sys
from pathlib import Path

import pytest

import gearcad

ROOT = Path(__file__).parents[1]


def imports(folder):
    """Every module that a folder's code imports, at any depth."""
    found = set()
    for path in (ROOT / folder).rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                found |= {alias.name for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                found.add(node.module)
    assert found
    return found


def within(modules, *packages):
    return {m for m in modules if any(f"{m}.".startswith(f"{p}.") for p in packages)}


def test_the_engine_needs_only_numpy_and_scipy():
    roots = {module.partition(".")[0] for module in imports("engine/gearengine")}
    assert roots - set(sys.stdlib_module_names) == {"gearengine", "numpy", "scipy"}


def test_the_engine_prints_nothing():
    sources = (ROOT / "engine").rglob("*.py")
    names = {
        n.id
        for p in sources
        for n in ast.walk(ast.parse(p.read_bytes()))
        if isinstance(n, ast.Name)
    }
    assert not names & {"print", "open", "input"}


def test_checks_share_no_formula_with_the_engine_or_the_solids():
    used = within(imports("gearcad/checks"), "gearengine", "gearcad")
    assert used == within(used, "gearcad.checks", "gearcad.kernel", "gearcad.publishing.checksums")


def test_solids_do_not_reach_the_code_that_decides_dimensions():
    deciding = ("pair", "gearbox", "planetary", "rating", "shafts", "solvers")
    assert not within(imports("gearcad/solids"), *(f"gearengine.{name}" for name in deciding))


@pytest.mark.parametrize("arguments", [["--help"], ["solve", "hcr-pair"], ["solve", "drill-6"]])
def test_numbers_load_no_cad_kernel_and_no_plots(arguments):
    script = (
        "import atexit, sys; from gearcad.cli import main\n"
        "heavy = {'cadquery', 'OCP', 'matplotlib', 'trimesh'}\n"
        "atexit.register(lambda: print('loaded:', sorted(heavy & set(sys.modules)))); main()"
    )
    run = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True)
    assert run.returncode == 0
    assert run.stdout.endswith("loaded: []\n")


def test_the_public_names_are_these():
    assert set(gearcad.__all__) == {
        *("solve", "build", "check", "assembly", "Gear", "Result"),
        *("GearError", "InputError", "InfeasibleError", "CheckError"),
    }
