"""A stepped Euler-Bernoulli beam on two or more rigid supports that let it tilt.

A complex number holds both planes of bending, as x + iy. Lengths in mm, forces in N.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from gearengine.arrays import Floats

Vectors = NDArray[np.complex128]


@dataclass(frozen=True)
class Bending:
    """The bent beam, in N·mm, mm, radians and N. Each array has one row for each load case.

    `moments` is (cases, elements, 2), at the start and end of each element. `deflections` and
    `slopes` are (cases, nodes), and `reactions` is (cases, supports).
    """

    moments: Vectors
    deflections: Vectors
    slopes: Vectors
    reactions: Vectors


def bend(
    nodes: Floats, rigidities: Floats, supports: Sequence[int], forces: Vectors, couples: Vectors
) -> Bending:
    """The exact solution for loads at the nodes, which rise along the beam.

    `rigidities` is E I between neighboring nodes, and `supports` indexes the nodes. `forces` and
    `couples` are (cases, nodes); a couple is an axial force times its offset from the axis.
    """
    count, at = len(supports), list(supports)
    units = np.eye(len(nodes))[at]
    all_forces, all_couples = np.vstack([units, forces]), np.vstack([0 * units, couples])
    # Integrate from the first node as if it were held straight; then tilt and lift the whole.
    lengths = np.diff(nodes)
    shear = np.cumsum(all_forces, axis=1)
    after = _running_sums(shear[:, :-1] * lengths) + np.cumsum(all_couples, axis=1)
    starts, ends = after[:, :-1], (after - all_couples)[:, 1:]
    slopes = _running_sums((starts + ends) * lengths / (2 * rigidities))
    sags = _running_sums(
        slopes[:, :-1] * lengths + (2 * starts + ends) * lengths**2 / (6 * rigidities)
    )

    residuals = np.column_stack([sags[:, at], shear[:, -1], after[:, -1]])
    rigid = np.array([np.ones_like(nodes), nodes - nodes[0]])
    system = np.vstack([residuals[:count].real, np.column_stack([rigid[:, at], np.zeros((2, 2))])])
    unknowns = np.linalg.solve(system.T, -residuals[count:].T).T
    reactions, motion = unknowns[:, :count], unknowns[:, count:]

    def total(values: Vectors) -> Vectors:
        return np.asarray(values[count:] + reactions @ values[:count])

    return Bending(
        np.stack([total(starts), total(ends)], axis=-1),
        total(sags) + motion @ rigid,
        total(slopes) + motion[:, 1:],
        np.asarray(reactions, complex),
    )


def _running_sums(steps: Vectors) -> Vectors:
    sums = np.zeros((len(steps), steps.shape[1] + 1), complex)
    np.cumsum(steps, axis=1, out=sums[:, 1:])
    return sums
