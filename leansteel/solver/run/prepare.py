"""A document to a model, and views of the model."""

from typing import Any

from leansteel.solver.codes import CODES
from leansteel.solver.model import Model, build
from leansteel.solver.plastic import require_code, require_within_scope
from leansteel.solver.present import outline as views
from leansteel.solver.problem.parse import parse_problem
from leansteel.solver.run.numerics import numerics


@numerics()
def prepare(document: Any) -> Model:
    """Validate and compile a problem. Raises `InvalidProblem`, or its subclass `Mechanism`."""
    problem = parse_problem(document, {name: code.parameters for name, code in CODES.items()})
    if not problem.analysis.plastic:
        return build(problem)
    require_code(problem)
    require_within_scope(model := build(problem))
    return model


outline = numerics()(views.outline)
design_space = numerics()(views.design_space)
