"""One search for a goal, and its record."""

from gearengine.arrays import finite
from gearengine.design.optimization import ChosenValue, Convergence, Optimization
from gearengine.machine.loads import Load
from gearengine.rating.sheet import RatingRequest
from gearengine.synthesis.pair.balance import SLIDING, bending, reach_balance
from gearengine.synthesis.pair.contact_ratio import reach_contact_ratio
from gearengine.synthesis.pair.goal import Goal, GoalResult
from gearengine.synthesis.pair.load_factor import least_load_factor
from gearengine.synthesis.pair.load_factor_space import LoadFactorSpace
from gearengine.synthesis.pair.profile import ProfileSpace
from gearengine.synthesis.pair.request import PairRequest
from gearengine.synthesis.pair.requirements import Duty, Requirements
from gearengine.synthesis.pair.size import size_pair
from gearengine.synthesis.pair.size_candidates import SizeSpace


def run_goal(
    asked: PairRequest, goal: Goal, requirements: Requirements, *, advises: bool
) -> GoalResult:
    """The best pair for a goal. Raises `InfeasibleError` if none meets the limits."""
    if goal.name == "size":
        return size_pair(SizeSpace(asked.spec, goal), requirements, advises=advises)
    if goal.name == "load-factor":
        duty = requirements.duty or Duty(Load(0.0, goal.speed), asked.rating.conditions)
        return least_load_factor(LoadFactorSpace(asked.spec, duty, goal.vary), requirements, goal)
    profile = ProfileSpace(asked.spec, goal.vary, requirements)
    if goal.name == "contact-ratio":
        return reach_contact_ratio(profile, goal)
    balance = SLIDING if goal.name == "balanced-sliding" else bending(asked.rating.conditions)
    return reach_balance(profile, balance, goal)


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
