"""A box's torsional vibration as plain JSON data."""

from typing import Any

from gearengine.machine.parts import Part, Toothed
from gearengine.synthesis.gearbox.box.planes import shaft_name
from gearengine.synthesis.gearbox.service.design import ServedBox
from gearengine.synthesis.gearbox.torsion.margins import SpeedTorsion

SHAPE_DECIMALS = 6


def torsion_entries(served: ServedBox) -> dict[str, Any]:
    torsion, around = served.torsion, served.service.surroundings
    names = torsion.lumped.names
    return {
        "torsion": [
            _speed_entry(speed.output, own, names)
            for speed, own in zip(served.box.speeds, torsion.speeds, strict=True)
        ],
        "torsion_model": {
            "ends": ["held" if held else "free" for held in around.held],
            "motor_inertia": around.inertias[0],
            "spindle_inertia": around.inertias[1],
            "mesh_stiffness": around.mesh_stiffness or "rigid",
            "mountings_tried": served.mountings_tried,
        },
        "torsional_margin": torsion.shaft_margin,
        "mountings": _mountings(served),
    }


def _speed_entry(output: float, speed: SpeedTorsion, names: tuple[str, ...]) -> dict[str, Any]:
    vibration = speed.vibration
    return {
        "speed": output,
        "first_frequency": vibration.frequencies[0],
        "dunkerley": vibration.dunkerley,
        "shaft_margin": speed.shaft_margin,
        "mesh_margin": speed.mesh_margin,
        "frequencies": vibration.frequencies.tolist(),
        "excitation": {"shafts": speed.shaft_frequencies, "meshes": speed.mesh_frequencies},
        "mode_shapes": [
            dict(zip(names, shape, strict=True))
            for shape in (vibration.shapes.round(SHAPE_DECIMALS) + 0.0).tolist()
        ],
    }


def _mountings(served: ServedBox) -> list[dict[str, Any]]:
    """Each cluster as it is built: its shaft, and its gears' teeth along +Z."""
    assembly, entries = served.box.assembly, []
    for part in assembly.parts:
        if isinstance(part, Part) and part.role == "cluster":
            gears = [section.gear for section in part.sections if isinstance(section, Toothed)]
            drives = any(mesh.gears[0] in gears for mesh in assembly.meshes)
            entries.append(
                {
                    "cluster": part.name,
                    "shaft": shaft_name(assembly.placement(part.name).axis),
                    "side": "driving" if drives else "driven",
                    "teeth": [int(assembly.gears[gear].teeth) for gear in gears],
                }
            )
    return sorted(entries, key=lambda entry: (len(entry["cluster"]), entry["cluster"]))
