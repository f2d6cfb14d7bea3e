"""Run the search for a pair's goal."""

from gearengine.arrays import finite
from gearengine.design.optimization import ChosenValue, Convergence, Optimization
from gearengine.machine.loads import Load
from gearengine.rating.sheet import RatingRequest
from gearengine.synthesis.pair.balance import SLIDING, bending, reach_balance
from gearengine.synthesis.pair.contact_ratio import reach_contact_ratio
from gearengine.synthesis.pair.duty import Duty
from gearengine.synthesis.pair.load_factor import least_load_factor
from gearengine.synthesis.pair.load_factor_space import PAPER_RANGES, LoadFactorSpace
from gearengine.synthesis.pair.outcome import GoalResult, Ranges, SolverChoice
from gearengine.synthesis.pair.profile import ProfileSpace
from gearengine.synthesis.pair.request import Goal, PairRequest
from gearengine.synthesis.pair.size import size_pair
from gearengine.synthesis.pair.size_candidates import USUAL_RANGES, SizeSpace

DEFAULT_RANGES: dict[str, Ranges] = {
    "contact-ratio": {"addendum": (1.0, 1.5), "shift": (-1.0, 1.0)},
    "balanced-sliding": {"shift": (-1.0, 1.5)},
    "balanced-bending": {"shift": (-1.0, 1.5)},
    "load-factor": PAPER_RANGES,
    "size": USUAL_RANGES,
}
"""What each goal varies, unless it is told otherwise."""


def run_goal(asked: PairRequest, goal: Goal) -> GoalResult:
    """The best pair for a goal. Raises `InfeasibleError` if none meets the limits."""
    search, requirements = SolverChoice(goal.method, goal.seed), asked.requirements
    if goal.name == "size":
        space = SizeSpace(asked.spec, goal.vary, goal.ratio, goal.ratio_tolerance, goal.coprime)
        return size_pair(space, requirements, seed=goal.seed, designs=goal.designs, pick=goal.pick)
    if goal.name == "load-factor":
        duty = requirements.duty or Duty(Load(0.0, goal.speed), asked.rating.conditions)
        return least_load_factor(LoadFactorSpace(asked.spec, duty, goal.vary), requirements, search)
    profile = ProfileSpace(asked.spec, goal.vary, requirements)
    if goal.name == "contact-ratio":
        return reach_contact_ratio(profile, goal.target, search)
    balance = SLIDING if goal.name == "balanced-sliding" else bending(asked.rating.conditions)
    return reach_balance(profile, balance, search)


def optimization_of(goal: Goal, outcome: GoalResult) -> Optimization:
    """The record of a search."""
    values, violations = (tuple(finite(step[n]) for step in outcome.history) for n in (0, 1))
    return Optimization(
        goal=goal.name,
        target=goal.target if goal.name == "contact-ratio" else None,
        method=goal.method,
        seed=goal.seed,
        evaluations=outcome.evaluations,
        in_the_way=outcome.in_the_way,
        variables=tuple(
            ChosenValue(v.name, int(value) if v.integer else float(value), v.low, v.high)
            for v, value in outcome.variables
        ),
        convergence=Convergence(outcome.objective, values, violations) if values else None,
        **vars(outcome.figures),
    )


def rating_as_chosen(asked: RatingRequest, search: Optimization, module: float) -> RatingRequest:
    """The request with the conditions that a search chose."""
    for chosen in search.variables:
        match chosen.name, chosen.value:
            case "application_factor", value:
                asked = asked.stating(application_factor=value)
            case "tolerance_class", value:
                asked = asked.stating(tolerance_class=(value, value))
            case "web_ratio", value:
                asked = asked.stating(web_ratio=(value, value))
            case "rim_to_module", value:
                asked = asked.stating(rim_thickness=(value * module, value * module))
    return asked
