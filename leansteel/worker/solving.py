"""The solver's answers as the store's records. `solve_job` runs in a worker's sandbox."""

import json
import time
from collections.abc import Callable
from typing import Any

from pydantic_core import to_json

from leansteel.solver import Model, prepare, solve
from leansteel.solver.errors import Infeasible, InvalidProblem, Mechanism
from leansteel.solver.present.on_request import OnRequest, as_json
from leansteel.solver.results import Design, Solution, Step
from leansteel.store.records import Failure, FaultAt, Kind, Objective, StoredDesign, Success, Summary, TodaysDesign
from leansteel.worker.sandbox import Link


def solve_job(link: Link, problem: str, time_limit: float, cores: int = 1) -> Success | Failure:
    def monitor(step: Step | None) -> bool:
        if step is not None:
            link.note(step.model_dump_json())
        return link.should_stop()

    return outcome_of(_with_time_limit(json.loads(problem), time_limit), monitor, cores)


def outcome_of(document: Any, monitor: Callable[[Step | None], bool], cores: int = 1) -> Success | Failure:
    began = time.monotonic()
    try:
        model = prepare(document)
        solution = solve(model, monitor, cores=cores, spent=_counted(time.monotonic() - began))
    except (Infeasible, InvalidProblem) as error:
        return failure_of(error)
    designs: dict[Kind, StoredDesign] = {"continuous": _stored(solution.continuous)}
    if solution.available is not None:
        designs["available"] = _stored(solution.available)
    return Success(_summary(model, solution), designs)


def _counted(preparing: float) -> float:
    """What preparing took from the time limit. Its first second is mostly the loading of libraries and catalogues."""
    return max(preparing - 1.0, 0.0)


def failure_of(error: Infeasible | InvalidProblem) -> Failure:
    if isinstance(error, Infeasible):
        obstacle = error.obstacle.model_dump()
        return Failure(code="infeasible", message=error.message, cut_short=error.cut_short, **obstacle)
    return Failure(
        code="mechanism" if isinstance(error, Mechanism) else "invalid_problem",
        message=error.faults[0].detail,
        errors=[FaultAt(pointer=fault.pointer, detail=fault.detail) for fault in error.faults],
    )


def _with_time_limit(document: dict[str, Any], seconds: float) -> dict[str, Any]:
    """The service's cap may be below the default of a problem that states no limit. Keys come in any letter case."""
    key = next((key for key in document if key.casefold() == "solver"), "solver")
    options = {name: value for name, value in document.get(key, {}).items() if name.casefold() != "time_limit"}
    return document | {key: options | {"time_limit": seconds}}


def _stored(design: Design) -> StoredDesign:
    text = as_json(design, with_response=False)
    if isinstance(design.response, OnRequest):
        return StoredDesign.of(text, recipe=design.response.recipe().model_dump_json())
    return StoredDesign.of(text, to_json(design.response, inf_nan_mode="null").decode() if design.response else None)


def _summary(model: Model, solution: Solution) -> Summary:
    design = solution.available or solution.continuous
    return Summary(
        solution="available" if solution.available else "continuous",
        weight=design.weight,
        mass_unit=design.units.mass,
        kilograms=design.weight * model.problem.units.system.mass,
        objective=Objective(name=design.objective.name, value=design.objective.value),
        utilization=design.utilization,
        optimality=design.optimality,
        cut_short=design.cut_short,
        version=design.version,
        warnings=[warning for warning in design.warnings if warning not in model.warnings],
        baseline=TodaysDesign.model_validate(design.baseline.model_dump()) if design.baseline else None,
    )
