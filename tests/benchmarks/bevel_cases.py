"""Random bevel pairs, from the everyday to the absurd, for a seeded sweep."""

import numpy as np


def cases(rng):
    """One design file."""
    pinion = int(rng.integers(6, 30))
    teeth = [pinion, int(pinion * rng.uniform(0.6, 4))]
    module = round(float(np.exp(rng.uniform(np.log(0.4), np.log(10)))), 2)
    angle = float(rng.choice([90, 90, round(rng.uniform(15, 140))]))
    sigma = np.radians(angle)
    cone = (
        module * pinion / 2 / np.sin(np.arctan2(np.sin(sigma), teeth[1] / pinion + np.cos(sigma)))
    )
    cone = float(cone)
    keys = {
        "teeth": teeth,
        "module": module,
        "face_width": round(min(cone * rng.uniform(0.1, 0.4), 12 * module), 1),
        "shaft_angle": angle,
        "pressure_angle": float(rng.choice([20, 20, 14.5, 25, round(rng.uniform(10, 32))])),
        "spiral_angle": float(rng.choice([0, 35, -35, round(rng.uniform(-50, 50))])),
        "system": str(rng.choice(["standard", "gleason", "iso"])),
    }
    options = {
        "shift": round(rng.uniform(-0.3, 0.7), 2),
        "backlash": round(rng.uniform(0, 0.15) * module, 3),
        "tooth_clearance": round(rng.uniform(0, 0.08) * module, 3),
        "root_radius": round(rng.uniform(0.02, 0.25), 2),
        "bore": [round(module * count * rng.uniform(0.15, 0.4), 1) for count in teeth],
    }
    if keys["spiral_angle"]:
        options["cutter_radius"] = round(cone * rng.uniform(0.4, 2), 1)
    if keys["system"] == "iso":
        options["taper"] = "duplex" if keys["spiral_angle"] and rng.random() < 0.5 else "uniform"
    keys |= {key: value for key, value in options.items() if rng.random() < 0.3}
    if "bore" in keys and rng.random() < 0.7:
        keys["hub_diameter"] = [round(1.6 * bore, 1) for bore in keys["bore"]]
        keys["hub_length"] = round(5 * module, 1)
        keys["keyway"] = [bore >= 8 for bore in keys["bore"]]
    load = {"load": {"torque": round(module**3, 3), "speed": 1000}} if rng.random() < 0.4 else {}
    return {"bevel": keys, **load}
