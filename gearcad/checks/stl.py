"""Read a part's STL file back, and see that it is one closed body."""

from pathlib import Path

import numpy as np
import trimesh

from gearcad.checks.polyhedron import Polyhedron
from gearcad.checks.record import Check, Subject, compare, verdict


def read_body(path: Path, part: str) -> tuple[Polyhedron | None, list[Check]]:
    """A part's body, or None if it is not fit to be measured; and the checks that say which."""
    subject = Subject.of(part)
    try:
        with np.errstate(all="ignore"):
            mesh = trimesh.load_mesh(path, file_type="stl") if path.is_file() else None
    except Exception:  # trimesh raises whatever its parser trips over
        mesh = None
    if mesh is None or mesh.is_empty:
        found = f"{path.name} {'is unreadable' if path.exists() else 'is missing'}"
        return None, [verdict("STL file", subject, "a readable file", found, False)]
    body = Polyhedron(np.asarray(mesh.vertices), np.asarray(mesh.faces))
    sound = bool(mesh.is_watertight and mesh.is_winding_consistent and body.manifold.volume() > 0)
    checks = [verdict("watertight", subject, True, sound, sound)]
    if sound:
        checks.append(compare("bodies", subject, 1, int(mesh.body_count), 0, unit=""))
    return (body if sound else None), checks
