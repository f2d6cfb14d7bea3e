"""Seeded random designs of every kind, for the suite and for longer runs by hand."""

import numpy as np

KINDS = ("gear", "ring", "pair", "herringbone", "internal", "rack", "planetary")


def draw(seed):
    rng = np.random.default_rng(seed)
    kind, module = KINDS[seed % len(KINDS)], float(np.exp(rng.uniform(np.log(0.3), np.log(8))))

    def sometimes(**options):
        return {key: value for key, value in options.items() if rng.random() < 0.3}

    helix = float(rng.choice([-1, 1]) * rng.uniform(5, 35))
    common = {"module": module, "face_width": module * rng.uniform(3, 8)}
    common |= sometimes(pressure_angle=rng.uniform(14.5, 28), helix_angle=helix)
    common |= sometimes(tooth_clearance=0.03 * module)
    edge = {str(rng.choice(["tip_chamfer", "tip_rounding"])): module * rng.uniform(0.02, 0.2)}
    details = sometimes(tip_relief=0.01 * module, crowning=0.008 * module, **edge)
    small, large = int(rng.integers(9, 30)), int(rng.integers(36, 70))
    shifts = [rng.uniform(-0.2, 0.7), rng.uniform(-0.6, 0.4)]
    backlash = sometimes(backlash=float(rng.choice([0, 0.1 * module])))
    if kind == "gear":
        shape = str(rng.choice(["round", "d", "hexagon"]))
        body = {"bore": 6 * module, "bore_shape": shape, "hub_diameter": 10 * module}
        body |= {"hub_length": 4 * module} | sometimes(set_screw=2 * module)
        body |= {"web_thickness": module, "web_holes": int(rng.integers(0, 7))}
        return {"gear": common | details | body | {"teeth": large, "shift": shifts[0]}}
    if kind == "ring":
        ring = {"teeth": large, "shift": shifts[1], "internal": True}
        return {"gear": common | details | ring}
    if kind == "rack":
        pinion = details | {"teeth": small, "shift": shifts[0]}
        return {"rack": common | backlash | {"teeth": 14, "pinion": pinion}}
    if kind == "planetary":
        wanted = {"ratio": rng.uniform(3, 6), "planets": int(rng.integers(2, 5))}
        return {"planetary": common | backlash | wanted | {"ratio_tolerance": 2}}
    pair = common | details | backlash | {"teeth": [small, large], "shift": shifts}
    if kind == "herringbone":
        pair |= {"helix_angle": helix, "herringbone": True} | sometimes(internal=True)
        pair |= sometimes(groove_width=module)
    return {"pair": pair | {"internal": True} if kind == "internal" else pair}
