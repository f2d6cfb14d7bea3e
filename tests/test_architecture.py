"""The rules of the architecture that import-linter, in pyproject.toml, cannot hold."""

import ast
import dataclasses
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import gearcad
from designs import design_of
from gearcad.claims import claims_of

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
        if isinstance(n, ast.Name) and isinstance(n.ctx, ast.Load)
    }
    assert not names & {"print", "open", "input"}


def test_no_two_public_classes_of_the_engine_share_a_name():
    names = Counter(
        node.name
        for path in (ROOT / "engine/gearengine").rglob("*.py")
        for node in ast.parse(path.read_bytes()).body
        if isinstance(node, ast.ClassDef) and not node.name.startswith("_")
    )
    assert names
    assert [name for name, count in names.items() if count > 1] == []


def test_the_checks_are_given_no_object_of_the_engine():
    """import-linter keeps them from importing a formula; this keeps them from being handed one."""

    def modules(value):
        yield type(value).__module__
        held = vars(value) if dataclasses.is_dataclass(value) else value
        if isinstance(held, dict | tuple | list):
            for item in held.values() if isinstance(held, dict) else held:
                yield from modules(item)

    for template in ("rack-and-pinion", "planetary", "printed-pair", "drill-6"):
        found = set(modules(claims_of(design_of(gearcad.solve(template)), 0.005)))
        assert "gearcad.checks.claims" in found
        assert found == within(found, "builtins", "numpy", "gearcad.checks")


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


def test_reading_a_pair_of_any_family_does_not_load_scipy():
    """Loading it takes longer than most solves."""
    code = (
        "import sys, gearcad.spec.bevel, gearcad.spec.pair, gearcad.spec.worm\n"
        "sys.exit('scipy' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
