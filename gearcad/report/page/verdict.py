"""The top of the report: what was asked, what was found, and whether it holds."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from gearcad.display import Units, speed_text
from gearcad.report.page.action import toothed_entries
from gearcad.report.page.asked import Fact, asked_in
from gearcad.report.page.limits import tightest_limits
from gearcad.report.page.tables import Table
from gearcad.report.terms import (
    Term,
    quantity,
    words,
)
from gearcad.storage.result import Result

KINDS = {"gear": "Gear", "pair": "Gear pair", "planetary": "Planetary set"}


@dataclass(frozen=True)
class Verdict:
    """`status` is "passed", "caution" or "failed". `asked` holds facts by design-file table."""

    kind: str
    status: str
    headline: str
    detail: str
    asked: dict[str, list[Fact]]
    found: list[Fact]
    limits: Table | None


def verdict_of(result: Result) -> Verdict:
    return Verdict(
        KINDS.get(result["kind"]) or words(result["kind"]),
        *_outcome(result),
        asked_in(result),
        list(_found(result, Units.of(result))),
        tightest_limits(result),
    )


def _outcome(result: Result) -> tuple[str, str, str]:
    checks, limits = result["checks"], result.get("limits", [])
    failed = sum(not check["passed"] for check in checks)
    broken = sum(not limit["met"] for limit in limits)
    if failed or not any(name.endswith(".step") for name in result["files"]):
        headline = f"{failed} of {len(checks)} checks failed" if failed else "Parts collide"
        unrated = "" if limits else " Gears that collide are not rated, and no limit is judged."
        return "failed", headline, f"Do not make this design. No parts were exported.{unrated}"
    passed = f"All {len(checks)} checks on the exported files passed"
    if broken:
        verb = "is" if broken == 1 else "are"
        return "caution", f"{broken} of {len(limits)} limits {verb} broken", f"{passed}."
    detail = f"The design meets all {len(limits)} limits" if limits else "No limit applies"
    if count := len(result["warnings"]):
        return "caution", passed, f"{detail}, with {count} warning{'s' * (count > 1)}."
    return "passed", passed, f"{detail}, with no warnings."


def _found(result: Result, units: Units) -> Iterator[Fact]:
    def fact(label: str, value: Any, unit: str = "", decimals: int | None = None) -> Fact:
        return label, quantity(value, Term("", unit=unit, decimals=decimals), units)

    gears, meshes = result["gears"], result["meshes"]
    toothed = toothed_entries(result)
    modules = [gear["module"] for gear in toothed]
    if box := result.get("gearbox"):
        speeds = [speed["actual"] for speed in box["speeds"]]
        ends = sorted({min(speeds), max(speeds)})
        label = f"{len(speeds)} speeds, rpm" if len(speeds) > 1 else "Output speed, rpm"
        yield label, " to ".join(map(speed_text, ends))
        if box.get("speed_error_limit") is not None:
            yield fact("Worst speed error", box["speed_error"], "%", 2)
        yield "Gears", f"{len(gears)} on {len(box['stages']) + 1} shafts"
        yield "Tooth sum, one pair a stage", str(box["tooth_sum"])
        if "stages" not in result.get("input", {}).get("gearbox", {}):
            yield "For its goal", "proven optimal" if box["proven_optimal"] else "best found"
        if box.get("max_power"):
            yield fact("Most power for the gears", box["max_power"], "kW")
        if box.get("torsional_margin") is not None:
            yield fact("First mode above shaft speeds", box["torsional_margin"], "%", 0)
        yield fact("Mass", box["mass"], "kg", 1)
        modules = [stage["module"] for stage in box["stages"]]
    else:
        yield "Teeth", " / ".join(str(abs(gear["teeth"])) for gear in toothed)
    if set_ := result.get("planetary"):
        yield from (fact(words(key), set_[key]) for key in ("ratio", "planets") if key in set_)
    elif len(gears) == 2 and not box:
        yield fact("Ratio", abs(gears[1]["teeth"] / gears[0]["teeth"]))
    sizes = [
        units.tooth_size(module) for module in modules[: 1 if len(set(modules)) == 1 else None]
    ]
    yield (
        words(sizes[0][0]),
        ", ".join(f"{size:.5g}" for _, size in sizes) + " mm" * (not units.inch),
    )
    if rack := result.get("rack"):
        yield fact("Length of the rack", rack["length"], "mm")
    elif len(gears) == 1:
        yield fact("Tip diameter", abs(gears[0]["tip_diameter"]), "mm")
        yield fact("Face width", gears[0]["face_width"], "mm")
    if meshes and not box:
        yield fact("Center distance", meshes[0]["center_distance"], "mm")
    if len(gears) == 2 and not box:
        yield fact("Profile shifts", [gear["shift"] for gear in gears], decimals=3)
    least = "Least " if len(meshes) > 1 else ""
    least += "transverse " * any(gear["helix_angle"] for gear in gears)
    if ratios := [mesh["contact_ratio"] for mesh in meshes if mesh["contact_ratio"] is not None]:
        yield fact(f"{least}contact ratio".capitalize(), min(ratios), decimals=3)
    if len(meshes) == 1:
        yield fact("Backlash", meshes[0]["backlash"], "mm")
    ratings = [mesh["rating"] for mesh in meshes if mesh.get("rating")]
    for key, label in (("S_H", "Least pitting safety"), ("S_F", "Least root safety")):
        if values := [v for rating in ratings for v in rating.get(key) or () if v is not None]:
            yield fact(label, min(values), decimals=3)
    if len(meshes) == 1 and ratings and ratings[0].get("efficiency"):
        yield fact("Mesh efficiency", ratings[0]["efficiency"], "fraction", 2)
