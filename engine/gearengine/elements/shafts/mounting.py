"""Turn drawn shafts into parts and placements."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from gearengine.elements.shafts.choice import Shaft
from gearengine.elements.shafts.profile import sections
from gearengine.machine.model import Placement
from gearengine.machine.parts import Key, Keyseat, Part


def mount_all(
    shafts: Sequence[Shaft], hubs: Sequence[Part]
) -> tuple[tuple[Part | Key, ...], tuple[Placement, ...]]:
    """Each shaft on the axis of its index, with all that sits on it in rising order.

    `hubs` are the parts that the plans' mounts name. Identical small parts are one part, and
    their placements are labelled `<part>-1`, `<part>-2` and so on. Heights count from `lowest_end`.
    """
    by_name = {hub.name: hub for hub in hubs}
    spacers: dict[Part | Key, Part | Key] = {}
    parts: dict[str, Part | Key] = {}
    placements, origin = [], lowest_end(shafts)
    for axis, shaft in enumerate(shafts):
        mounted: list[tuple[Part | Key, float]] = [
            (by_name[mount.name], mount.start) for mount in shaft.plan.mounts if mount.kind != "cut"
        ]
        mounted = sorted([*mounted, *shaft.detail.fittings], key=lambda both: both[1])
        for part, z in [(shaft_part(shaft), shaft.detail.pieces[0].start), *mounted]:
            if part.role == "spacer":
                part = spacers.setdefault(part, replace(part, name=f"spacer-{len(spacers) + 1}"))
            parts[part.name] = part
            placements.append(Placement(part.name, axis, round(z - origin, 9)))
    uses, seen = Counter(p.part for p in placements), Counter[str]()
    for index, placement in enumerate(placements):
        if uses[placement.part] > 1:
            seen[placement.part] += 1
            placements[index] = replace(placement, label=f"{placement.part}-{seen[placement.part]}")
    return tuple(parts.values()), tuple(placements)


def shaft_part(shaft: Shaft) -> Part:
    origin = shaft.detail.pieces[0].start
    keyseats = sorted(
        (
            Keyseat(round(z - origin, 9), key.length, key.width, key.floor)
            for _, key, _, z in shaft.detail.joints
        ),
        key=lambda seat: seat.start,
    )
    outline = tuple(sections(shaft.detail.pieces))
    return Part(shaft.plan.name, "shaft", outline, keyseats=tuple(keyseats))


def lowest_end(shafts: Sequence[Shaft]) -> float:
    return min(shaft.detail.pieces[0].start for shaft in shafts)
