"""What each shaft of a laid-out box carries: its hubs, its bearings' places and its loads."""

from collections.abc import Iterator, Sequence

from gearengine.elements.shafts.loads import SENSES, ShaftLoad, Station, gather, tooth_forces
from gearengine.elements.shafts.plan import Plan, Size
from gearengine.elements.shafts.stations import Drum, place_bearings, with_loads
from gearengine.synthesis.gearbox.box.bodies import BoxSkeleton, Mark, support_plane
from gearengine.synthesis.gearbox.box.duty import Duty, PairLoad, Speed
from gearengine.synthesis.gearbox.box.hubs import Hub
from gearengine.synthesis.gearbox.box.layout import Layout
from gearengine.synthesis.gearbox.box.planes import shaft_name
from gearengine.synthesis.gearbox.box.sweeps import all_sweeps


def shaft_plans(
    frame: BoxSkeleton,
    layout: Layout,
    hubs: Sequence[Hub],
    sizes: Sequence[Size],
    speeds: Sequence[Speed],
    duty: Duty | None,
) -> tuple[Plan, ...]:
    drums = [
        Drum(
            body.shaft, layout.at(sweep.start), layout.at(sweep.end), sweep.diameter + 2 * body.gap
        )
        for body in layout.bodies
        for sweep in all_sweeps(body)
    ]
    plans = [
        Plan(
            name=shaft_name(shaft),
            mounts=tuple(hub.mount for hub in hubs if hub.body.shaft == shaft),
            faces=(0.0, 0.0),
            middle=layout.heights.get(support_plane(shaft)),
            torque=frame.torques[shaft],
        )
        for shaft in range(len(sizes))
    ]
    placed = place_bearings(plans, sizes, frame.axes, drums)
    if duty is None:
        return placed
    return tuple(
        with_loads(plan, gather(list(_cases(frame, layout, hubs, shaft, speeds, duty))))
        for shaft, plan in enumerate(placed)
    )


def _cases(
    frame: BoxSkeleton,
    layout: Layout,
    hubs: Sequence[Hub],
    shaft: int,
    speeds: Sequence[Speed],
    duty: Duty,
) -> Iterator[ShaftLoad]:
    """A shaft is twisted from the hub that drives it to the one that it drives."""
    mounts = {ring.gear: hub.mount for hub in hubs for ring in hub.body.rings}
    meshes = {}
    for side in (0, 1):
        if not 0 <= (number := shaft - side) < len(frame.stages):
            continue
        stage, here, there = frame.stages[number], frame.axes[number], frame.axes[number + 1]
        toward = (there - here) / stage.center_distance
        for index, (pair, names) in enumerate(zip(stage.pairs, stage.names, strict=True)):
            z = layout.at(Mark(frame.planes[number, index], float(pair.face_width) / 2))
            # Per N·m in this shaft, whose neighbors turn the other way.
            torque = 1 / float(pair.ratio) if side else 1.0
            forces = {
                sense: tooth_forces(pair, torque, sense * (-1) ** number, toward)[side]
                for sense in SENSES
            }
            meshes[number, index] = Station(names[side], z, stage.module), forces
    for sense in SENSES:
        for speed, power in zip(speeds, duty.powers, strict=True):
            rpm = speed.shaft_speeds[shaft]
            torque = float(PairLoad(power, rpm).torque)
            engaged = [meshes[index] for index in enumerate(speed.pairs) if index in meshes]
            held = [mounts[station.gear] for station, _ in engaged]
            twisted = min(mount.start for mount in held), max(mount.end for mount in held)
            yield ShaftLoad(
                rpm,
                torque,
                twisted,
                tuple((station, forces[sense].times(torque)) for station, forces in engaged),
            )
