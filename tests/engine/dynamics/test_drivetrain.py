import json
from pathlib import Path

import numpy as np
import opentorsion
import pytest
from scipy.linalg import eigh

from gearengine.dynamics.drivetrain import Drivetrain, Link, vibrations

CASES = Path(__file__).parents[2] / "cases"


def random_train(seed, *, elastic=False, held=False):
    """A tree of 2 to 5 shafts, each driven by any earlier one, and the same for opentorsion."""
    rng = np.random.default_rng(seed)
    inertias, links, shafts, gears = [], [], [], []
    for shaft in range(rng.integers(2, 6)):
        first, count = len(inertias), int(rng.integers(3, 6))
        inertias += (10 ** rng.uniform(-3, -1, count)).tolist()
        for node in range(first, first + count - 1):
            links.append(Link(node, node + 1, 10 ** rng.uniform(3.5, 5.5)))
            shafts.append(opentorsion.Shaft(node, node + 1, k=links[-1].stiffness, I=0))
        if shaft:
            taken = [gear.node for gear in gears]
            driver = int(rng.choice([node for node in range(1, first) if node not in taken]))
            driven = int(rng.integers(first, first + count - 1))
            radii, spring = rng.uniform(0.02, 0.1, 2), 10 ** rng.uniform(5, 6)
            links.append(Link(driver, driven, spring if elastic else None, radii[0] / radii[1]))
            kind, keys = (
                (opentorsion.ElasticGear, {"k": spring, "c": 0})
                if elastic
                else (opentorsion.Gear, {})
            )
            gears.append(kind(driver, 0, radii[0]))
            gears.append(kind(driven, 0, radii[1], parent=gears[-1], **keys))
    disks = [opentorsion.Disk(node, inertia) for node, inertia in enumerate(inertias)]
    meshes = {"elastic_gear_elements" if elastic else "gear_elements": gears}
    ends = (0, len(inertias) - 1) if held else ()
    return Drivetrain(inertias, links, ends), opentorsion.Assembly(shafts, disks, **meshes)


@pytest.mark.parametrize("name", ["torsion_friswell_9_6_3", "torsion_friswell_branched_1to1"])
def test_published_frequencies(name):
    case = json.loads((CASES / f"{name}.json").read_text())
    inputs = case["inputs"]
    gears = {gear["node"]: gear for gear in inputs["gears"]}
    inertias = dict(inputs["disks_node_J"]) | {node: gear["J"] for node, gear in gears.items()}
    links = [Link(*spring) for spring in inputs["springs_from_to_k"]]
    links += [
        Link(mate, node, None, gears[mate]["radius"] / gear["radius"])
        for node, gear in gears.items()
        if (mate := gear["meshes_with"]) is not None
    ]
    (found,) = vibrations([Drivetrain([inertias[node] for node in sorted(inertias)], links)])
    published = case["published"]["natural_frequencies_Hz"][1:]
    decimals = len(str(published[0]).split(".")[1])
    assert found.frequencies.round(decimals).tolist() == published
    assert found.frequencies == pytest.approx(
        case["computed"]["opentorsion_0.3.2_Hz"][1:], abs=1e-4
    )


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("elastic", [False, True])
def test_free_trains_agree_with_opentorsion(seed, elastic):
    train, reference = random_train(seed, elastic=elastic)
    squares = np.sort(reference.undamped_modal_analysis()[0].real)[1:]
    (found,) = vibrations([train])
    assert found.frequencies == pytest.approx(np.sqrt(squares) / (2 * np.pi), rel=1e-6)


@pytest.mark.parametrize("seed", range(20))
def test_held_trains_and_their_shapes_agree_with_the_matrices_of_opentorsion(seed):
    train, reference = random_train(seed, elastic=True, held=True)
    squares, vectors = eigh(reference.K[1:-1, 1:-1], reference.M[1:-1, 1:-1])
    (found,) = vibrations([train])
    assert found.frequencies == pytest.approx(np.sqrt(squares) / (2 * np.pi), rel=1e-6)
    turning = eigh(reference.K, reference.M)[1][1:-1, 0]
    shape = vectors[:, 0] / turning
    assert found.shapes[0] == pytest.approx([0, *(shape / max(shape, key=abs)), 0], abs=1e-6)


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("held", [False, True])
def test_dunkerley_adds_up_all_modes_and_stays_below_the_first(seed, held):
    (found,) = vibrations([random_train(seed, held=held)[0]])
    assert found.dunkerley == pytest.approx(np.sum(found.frequencies**-2) ** -0.5, rel=1e-8)
    assert found.dunkerley < found.frequencies[0]


def test_one_mesh_between_held_ends():
    links = [Link(0, 1, 9000.0), Link(1, 2, None, 0.5), Link(2, 3, 20_000.0)]
    (found,) = vibrations([Drivetrain([1.0, 0.01, 0.08, 1.0], links, (0, 3))])
    expected = np.sqrt((9000 + 20_000 / 4) / (0.01 + 0.08 / 4)) / (2 * np.pi)
    assert [*found.frequencies, found.dunkerley] == pytest.approx([expected] * 2, rel=1e-12)
    assert found.shapes.tolist() == [[0, 1, 1, 0]]
