"""What a run says when it ends with no passing design, or is cut short."""

from leansteel.solver.errors import Infeasible
from leansteel.solver.optimize.watch import Watch
from leansteel.solver.present.tube_joint_remarks import LEAVE_OUT
from leansteel.solver.results import Design, Obstacle

_CUT_SHORT = "The time limit of {:g} s cut the run short. This is the best design found by then."


def mark_time(design: Design, watch: Watch) -> None:
    if watch.cut_short:
        design.cut_short = True
        design.warnings.append(_CUT_SHORT.format(watch.time_limit))


def infeasible(closest: Design, watch: Watch, proven: bool) -> Infeasible:
    obstacle = closest.governing
    assert obstacle is not None, "a failing design fails somewhere"
    places = (("member", obstacle.member), ("node", obstacle.node), ("group", obstacle.group))
    place = next((f"{kind} '{name}'" for kind, name in places if name), "the structure")
    under = f" under '{obstacle.combination}'" if obstacle.combination else ""
    opening = "No combination of the candidates passes" if proven else "No passing design was found"
    opening += " within the time limit" if watch.cut_short else ""
    detail = f"In the closest, {place} fails '{obstacle.check}'{under} at a utilization of {obstacle.utilization:.4g}."
    if (joint := closest.tube_joints.get(obstacle.node or "")) and obstacle.check == joint.governing.check:
        detail += f" That is {joint.governing.clause}, in '{joint.governing.member}'. {LEAVE_OUT}"
    if obstacle.check == "unstable":
        detail = f"In the closest, {place} is most at fault. {closest.warnings[0]}"
    return Infeasible(f"{opening}. {detail}", obstacle, watch.cut_short)


def overdue(watch: Watch) -> Infeasible:
    """There was no time even to say which check stands in the way."""
    message = (
        f"No passing design was found within the time limit. {watch.time_limit:g} s is too short to size a structure "
        "this large and check it. Raise 'solver.time_limit', or leave it out."
    )
    return Infeasible(message, Obstacle(check="time_limit", utilization=0.0), cut_short=True)
