"""Run CalculiX on a deck, and read what it finds."""

import re
import shutil
import subprocess
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from gearcad.fea.model import Drive, SectorMesh
from gearcad.guard import KILL, if_killed
from gearengine.arrays import Floats
from gearengine.errors import GearError, InputError

BALANCE = 1e-4
"""Share of the load by which the reactions, printed with seven digits, may miss it."""

CONTACT_BALANCE = 0.05
"""The same in contact, where a tip's corner presses a little across the line of action."""


class SolverError(GearError):
    """CalculiX stopped, or its answer does not balance the load."""


@dataclass(frozen=True)
class SolverResult:
    """The solved fields, a row for each node, in mm, MPa and N; stresses xx, yy, zz, xy, yz, zx."""

    displacement: Floats
    stress: Floats
    reaction: Floats

    @property
    def principal_stress(self) -> Floats:
        """The largest principal stress at each node."""
        tensors = self.stress[:, [0, 3, 5, 3, 1, 4, 5, 4, 2]].reshape(-1, 3, 3)
        return np.asarray(np.linalg.eigvalsh(tensors)[:, 2], dtype=float)


@dataclass(frozen=True)
class RootStress:
    """The peak stress and its place, in MPa, mm, N and N·m; `difference` is in % of ISO 6336's."""

    root_stress: float
    difference: float | None
    location: Floats
    diameter: float
    reaction: Floats
    reaction_torque: float


def find_solver() -> str:
    """The path of ccx. Raises `InputError` if it is not installed."""
    solver = shutil.which("ccx")
    if solver is None:
        raise InputError(
            "--solve needs CalculiX, and there is no ccx on the PATH; install it (on Debian or "
            "Ubuntu: calculix-ccx), or leave out --solve to write the deck only"
        )
    return str(Path(solver).absolute())


def run_solver(solver: str, deck: Path, model: SectorMesh) -> SolverResult:
    """Solve a deck that lies in a temporary folder, and leave CalculiX's files beside it."""
    with subprocess.Popen(
        [solver, "-i", deck.stem],
        cwd=deck.parent,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        errors="replace",
    ) as run:
        try:
            with if_killed(KILL, run.pid, deck.parent):
                output = run.communicate()[0]
        finally:
            run.kill()
    # CalculiX can end with status 0 after an error.
    complaint = re.search(r"\*ERROR.*(\n.*)?", output)
    if complaint or run.returncode:
        reason = " ".join(complaint[0].split()) if complaint else f"status {run.returncode}"
        raise SolverError(f"ccx failed ({reason}); if it ran out of memory, lower --refine")
    try:
        results = deck.with_suffix(".frd").read_text(errors="replace")
        printed = deck.with_suffix(".dat").read_text(errors="replace")
        solved = SolverResult(
            _field(results, "DISP", (len(model.nodes), 3)),
            _field(results, "STRESS", (len(model.nodes), 6)),
            _reactions(printed, len(model.nodes)),
        )
    except (OSError, ValueError, IndexError):
        raise SolverError("ccx ended without a readable result") from None
    if model.drive:  # the mate's supports bear the opposite of what holds the gear
        solved = replace(solved, reaction=-solved.reaction)
    miss = np.linalg.norm(solved.reaction.sum(axis=0) + model.load) / np.linalg.norm(model.load)
    if not miss < (CONTACT_BALANCE if model.drive else BALANCE):
        raise SolverError(f"ccx's reactions miss the load by {miss:.2%}, so its result is unsound")
    return solved


def solution_of(model: SectorMesh, solved: SolverResult, iso_stress: float | None) -> RootStress:
    """The largest principal stress in the loaded fillet, and the sum of the reactions."""
    fillet = model.node_sets["TENSION_FILLET"]
    stresses = solved.principal_stress[fillet]
    peak, at = float(stresses.max()), model.nodes[fillet[np.argmax(stresses)]]
    return RootStress(
        root_stress=peak,
        difference=None if iso_stress is None else 100 * (peak / iso_stress - 1),
        location=at,
        diameter=2 * np.hypot(*at[:2]),
        reaction=solved.reaction.sum(axis=0),
        reaction_torque=np.cross(model.nodes, solved.reaction)[:, 2].sum() / 1000,
    )


def approach_of(model: SectorMesh, drive: Drive, solved: SolverResult) -> float:
    """How far the gear has turned against its mate, in mm along the line of action."""
    node = model.node_sets["BORE"][0]
    (x, y, _), (u, v, _) = model.nodes[node], solved.displacement[node]
    return float(drive.overlap + drive.base_radius * (x * v - y * u) / (x**2 + y**2))


def _field(results: str, name: str, shape: tuple[int, int]) -> Floats:
    """The last such block of the .frd file. Rows have columns of 3, 10, then 12 for each value."""
    start = results.rindex(f"\n -4  {name}")
    values = np.full(shape, np.nan)
    for line in results[start : results.index("\n -3", start)].splitlines():
        if line.startswith(" -1"):
            values[int(line[3:13]) - 1] = [float(line[13 + 12 * n :][:12]) for n in range(shape[1])]
    if not np.isfinite(values).all():
        raise ValueError(name)
    return values


def _reactions(printed: str, count: int) -> Floats:
    reactions = np.zeros((count, 3))
    for row in map(str.split, printed.splitlines()):
        if len(row) == 4 and row[0].isdigit() and int(row[0]) <= count:
            reactions[int(row[0]) - 1] = [float(value) for value in row[1:]]
    return reactions
