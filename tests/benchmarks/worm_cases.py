"""Random worm drives, from the everyday to the absurd, for a seeded sweep."""

import numpy as np


def cases(rng):
    """One design file."""
    module = round(float(np.exp(rng.uniform(np.log(0.3), np.log(8)))), 2)
    diameter = round(module * float(np.exp(rng.uniform(np.log(5), np.log(25)))), 1)
    keys = {
        "starts": int(rng.choice([1, 1, 2, 2, 3, 4, 6, 8])),
        "teeth": int(np.exp(rng.uniform(np.log(10), np.log(80)))),
        "module": module,
        "worm_diameter": diameter,
        "form": str(rng.choice(["ZI", "ZA", "ZN"])),
        "hand": str(rng.choice(["right", "left"])),
        "pressure_angle": float(rng.choice([20, 20, 14.5, 25, round(rng.uniform(10, 32))])),
    }
    options = {
        "shift": round(rng.uniform(-1, 1), 2),
        "addendum": round(rng.uniform(0.6, 1.2), 2),
        "length": round(module * rng.uniform(3, 30), 1),
        "face_width": round(diameter * rng.uniform(0.15, 1.0), 1),
        "backlash": round(rng.uniform(0, 0.15) * module, 3),
        "tooth_clearance": round(rng.uniform(0, 0.08) * module, 3),
        "root_radius": round(rng.uniform(0.05, 0.3), 2),
        "bore": [
            round(size * rng.uniform(0.15, 0.4), 1) for size in (diameter, module * keys["teeth"])
        ],
    }
    keys |= {key: value for key, value in options.items() if rng.random() < 0.3}
    if "bore" in keys and rng.random() < 0.7:
        keys["hub_diameter"] = [round(1.6 * bore, 1) for bore in keys["bore"]]
        keys["hub_length"] = round(5 * module, 1)
        keys["keyway"] = [bore >= 8 for bore in keys["bore"]]
    load = (
        {"load": {"torque": round(module**3 / 4, 3), "speed": 1000}} if rng.random() < 0.4 else {}
    )
    return {"worm": keys, **load}
