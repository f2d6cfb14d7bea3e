"""Run the goal of a pair's [optimize] table, and write down what the search did."""

from collections.abc import Mapping
from typing import Any

from gearcad.kinds.pair_inputs import pair_conditions, pair_requirements, pair_spec
from gearcad.spec.optimize import OptimizeTable
from gearcad.spec.pair import PairFile
from gearcad.spec.rating import PairRatingTable
from gearengine.errors import InputError
from gearengine.rating.conditions import Load
from gearengine.synthesis.pair.balance import SLIDING, bending, reach_balance
from gearengine.synthesis.pair.contact_ratio import reach_contact_ratio
from gearengine.synthesis.pair.duty import Duty
from gearengine.synthesis.pair.load_factor import least_load_factor
from gearengine.synthesis.pair.load_factor_space import PAPER_RANGES, LoadFactorSpace
from gearengine.synthesis.pair.outcome import Outcome, Ranges, Search
from gearengine.synthesis.pair.profile import ProfileSpace
from gearengine.synthesis.pair.size import size_pair
from gearengine.synthesis.pair.size_candidates import USUAL_RANGES, SizeSpace

CONTACT_RANGES = {"addendum": (1.0, 1.5), "shift": (-1.0, 1.0)}
BALANCE_RANGES = {"shift": (-1.0, 1.5)}
MOTOR_SPEED = 1440.0
"""rpm, at which `load-factor` works without a [load]."""


def run_goal(file: PairFile, table: OptimizeTable) -> Outcome:
    search = Search(table.method or table.rules.method, table.seed)
    spec, requirements = pair_spec(file), pair_requirements(file)
    if table.goal == "size":
        vary = _open(file, USUAL_RANGES) | table.vary.ranges
        space = SizeSpace(spec, vary, table.ratio or 1.0, table.ratio_tolerance, table.coprime)
        return size_pair(
            space, requirements, seed=table.seed, designs=table.designs, pick=table.pick
        )
    if table.goal == "load-factor":
        vary = _require_choice(
            file, table, PAPER_RANGES, _open(file, PAPER_RANGES) | table.vary.ranges
        )
        speed = file.load.speed if file.load else MOTOR_SPEED
        duty = requirements.duty or Duty(Load(0.0, speed), pair_conditions(file))
        return least_load_factor(LoadFactorSpace(spec, duty, vary), requirements, search)
    usual = CONTACT_RANGES if table.goal == "contact-ratio" else BALANCE_RANGES
    vary = _require_choice(file, table, usual, table.vary.ranges or _open(file, usual))
    profile = ProfileSpace(spec, vary, requirements)
    if table.goal == "contact-ratio":
        return reach_contact_ratio(profile, table.target, search)
    balance = SLIDING if table.goal == "balanced-sliding" else bending(pair_conditions(file))
    return reach_balance(profile, balance, search)


def _open(file: PairFile, usual: Ranges) -> dict[str, tuple[float, float]]:
    """The usual ranges of what the file does not fix."""
    in_inches = file.optimize and file.optimize.vary.diametral_pitch
    return {
        key: ends
        for key, ends in usual.items()
        if not file.fixed_by(key) and not (key == "module" and in_inches)
    }


def _require_choice(
    file: PairFile, table: OptimizeTable, usual: Ranges, vary: dict[str, tuple[float, float]]
) -> dict[str, tuple[float, float]]:
    if vary:
        return vary
    fixing = ", ".join(dict.fromkeys(str(file.fixed_by(key)) for key in usual))
    raise InputError(
        f'goal = "{table.goal}" has nothing to vary, because of {fixing}; leave that out, or give '
        f"optimize.vary a range for one of: {', '.join(table.rules.vary)}"
    )


def rating_as_chosen(
    table: PairRatingTable, section: Mapping[str, Any], module: float
) -> PairRatingTable:
    """[rating] with the values that a goal chose for it, read from its part of the result."""
    chosen: dict[str, Any] = {}
    for variable in section.get("variables", ()):
        match variable["name"], variable["value"]:
            case "application_factor", value:
                chosen["application_factor"] = value
            case "tolerance_class", value:
                chosen["tolerance_class"] = (value, value)
            case "web_ratio", value:
                chosen["web_ratio"] = (value, value)
            case "rim_to_module", value:
                chosen["rim_thickness"] = (value * module, value * module)
    return table.model_copy(update=chosen)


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
            {
                "name": variable.name,
                "value": int(value) if variable.integer else value,
                "least": variable.low,
                "most": variable.high,
            }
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
