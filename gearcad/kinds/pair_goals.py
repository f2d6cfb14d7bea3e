"""Run the goal of a pair's [optimize] table, and write down what the search did."""

from typing import Any

from gearcad.kinds.pair_inputs import pair_requirements, pair_spec
from gearcad.spec.optimize import OptimizeTable
from gearcad.spec.pair import PairFile
from gearengine.errors import InputError
from gearengine.pair.contact_ratio import reach_contact_ratio
from gearengine.pair.outcome import Outcome, Search
from gearengine.pair.profile import ProfileSpace

ADDENDA = (1.0, 1.5)
SHIFTS = (-1.0, 1.0)
BALANCING_SHIFTS = (-1.0, 1.5)


def run_goal(file: PairFile, table: OptimizeTable) -> Outcome:
    search = Search(table.method or table.rules.method, table.seed)
    return reach_contact_ratio(_profile_space(file, table), table.target, search)


def _profile_space(file: PairFile, table: OptimizeTable) -> ProfileSpace:
    usual = {"shift": BALANCING_SHIFTS}
    if table.goal == "contact-ratio":
        usual = {"addendum": ADDENDA, "shift": SHIFTS}
    vary = table.vary.ranges or {
        key: ends for key, ends in usual.items() if not file.pair.fixed_by(key)
    }
    if not vary:
        fixing = " and ".join(f"pair.{file.pair.fixed_by(key)}" for key in usual)
        raise InputError(
            f'goal = "{table.goal}" has nothing to vary, because of {fixing}; leave that out, or '
            f"give optimize.vary a range for one of: {', '.join(table.rules.vary)}"
        )
    return ProfileSpace(pair_spec(file), vary, pair_requirements(file))


def optimization_section(table: OptimizeTable, outcome: Outcome) -> dict[str, Any]:
    section: dict[str, Any] = {
        "goal": table.goal,
        **({"target": table.target} if "target" in table.rules.keys else {}),
        "method": table.method or table.rules.method,
        "seed": table.seed,
        "evaluations": outcome.evaluations,
        **outcome.figures,
        "in_the_way": outcome.in_the_way,
        "variables": [
            {"name": variable.name, "value": value, "least": variable.low, "most": variable.high}
            for variable, value in outcome.variables
        ],
    }
    if outcome.history:
        values, violations = zip(*outcome.history, strict=True)
        section["convergence"] = {
            "objective": outcome.objective,
            "values": values,
            "violations": violations,
        }
    return section
