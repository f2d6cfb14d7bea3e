"""Random crossed helical pairs, from the everyday to the absurd, for a seeded sweep."""

import numpy as np


def cases(rng):
    """One design file."""
    module = round(float(np.exp(rng.uniform(np.log(0.5), np.log(6)))), 2)
    angle = float(rng.choice([90, 90, round(rng.uniform(5, 115))]))
    keys = {
        "teeth": [int(rng.integers(6, 25)), int(rng.integers(10, 50))],
        "module": module,
        "face_width": round(module * rng.uniform(2, 10), 1),
        "shaft_angle": angle,
        "helix_angle": round(rng.choice([1, -1]) * (angle / 2 + rng.uniform(-15, 15)), 1),
        "pressure_angle": float(rng.choice([20, 20, 14.5, 25])),
    }
    options = {
        "shift": [round(rng.uniform(-0.4, 0.8), 2) for _ in range(2)],
        "backlash": round(rng.uniform(0, 0.15) * module, 3),
        "tooth_clearance": round(rng.uniform(0, 0.08) * module, 3),
        "tip_chamfer": round(0.1 * module, 2),
    }
    keys |= {key: value for key, value in options.items() if rng.random() < 0.4}
    load = {"torque": round(0.3 * module**3, 3), "speed": 1000}
    return {"pair": keys, **({"load": load} if rng.random() < 0.6 else {})}
