"""Every gear of a box inspected, and every mesh rated after ISO 6336 at its hardest speed."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from gearcad.kinds.rating import MeshRating, conditions_for, inspect_pair, rate_mesh
from gearcad.spec.rating import PairRatingTable, RatingTable
from gearengine.findings import Limit
from gearengine.gears.cylindrical.pair import Pair
from gearengine.rating.validity import RESONANCE, Caveat
from gearengine.synthesis.gearbox.box.batches import stacked_loads
from gearengine.synthesis.gearbox.box.duty import PairLoad
from gearengine.synthesis.gearbox.box.strength import IsoModel
from gearengine.synthesis.gearbox.service.design import ServedBox
from gearengine.synthesis.gearbox.service.rims import hollow


@dataclass(frozen=True)
class BoxRating:
    """Details by gear name and by mesh index."""

    gears: dict[str, dict[str, Any]]
    meshes: dict[int, dict[str, Any]]
    warnings: tuple[str | Caveat, ...]


def rate_box(served: ServedBox, table: RatingTable) -> BoxRating:
    box = served.box
    gears: dict[str, dict[str, Any]] = {}
    meshes: dict[int, dict[str, Any]] = {}
    warnings: list[str | Caveat] = []
    short: list[Limit] = []
    for number, stage in enumerate(box.stages):
        for index, (pair, names) in enumerate(zip(stage.pairs, stage.names, strict=True)):
            details, notes = inspect_pair(pair, table, names)
            gears |= details
            warnings += notes
            if box.duty:
                first, second = (hollow(box.assembly, name) for name in names)
                rated = _rate(pair, names, box.duty.cases[number][index], (first, second), table)
                meshes[len(meshes)] = {"rating": rated.entry}
                # `resonances` covers every speed, not only the hardest.
                warnings += (caveat for caveat in rated.warnings if caveat.code != RESONANCE)
                short += [limit for limit in rated.limits if not limit.met]
    if short and not isinstance(served.model, IsoModel):
        worst = min(short, key=lambda limit: float(limit.value / limit.bound))
        warnings.append(
            f"sized by the thesis's model, the gears miss {len(short)} of the safeties that "
            f"[rating] asks for after ISO 6336; the worst is {worst.describe()}"
        )
    return BoxRating(gears, meshes, tuple(warnings))


def _rate(
    pair: Pair,
    names: tuple[str, str],
    cases: tuple[PairLoad, ...],
    hollows: tuple[float, float],
    table: RatingTable,
) -> MeshRating:
    model = IsoModel(conditions_for(table))
    hardest = cases[int(np.argmax(model.usage(pair, stacked_loads(cases))))]
    load, conditions = model.inputs(pair, replace(hardest, hollows=hollows))
    symbols = ["Y_M"] * any(hardest.idlers) + ["K_gamma"] * bool(hardest.chamfered)
    factors = table.factors.model_copy(update={key: conditions.factors[key] for key in symbols})
    keys = dict(table) | {"rim_thickness": conditions.rim_thickness, "factors": factors}
    own = PairRatingTable.model_construct({*table.model_fields_set, "rim_thickness"}, **keys)
    return rate_mesh(pair, load, own, names=names)
