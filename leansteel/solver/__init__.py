"""The engineering, as a plain library.

model = prepare(read_json(path.read_bytes()))
solution = solve(model)
design = check(model, {"columns": "W14X90", "beams": "W24X62"})
"""

from leansteel.solver.errors import (
    Fault,
    Infeasible,
    InvalidProblem,
    Mechanism,
    SolverError,
    Stopped,
    TooLarge,
    UnreadableText,
)
from leansteel.solver.model import Model
from leansteel.solver.optimize.watch import Monitor
from leansteel.solver.problem.document import Problem
from leansteel.solver.problem.text import MAX_BYTES, read_json
from leansteel.solver.results import Design, DesignSpace, Outline, Solution, Step
from leansteel.solver.run.check import check
from leansteel.solver.run.prepare import design_space, outline, prepare
from leansteel.solver.run.solve import solve
from leansteel.solver.sections import CatalogListing, CatalogSummary, describe_catalog, list_catalogs

__all__ = [
    "MAX_BYTES",
    "CatalogListing",
    "CatalogSummary",
    "Design",
    "DesignSpace",
    "Fault",
    "Infeasible",
    "InvalidProblem",
    "Mechanism",
    "Model",
    "Monitor",
    "Outline",
    "Problem",
    "Solution",
    "SolverError",
    "Step",
    "Stopped",
    "TooLarge",
    "UnreadableText",
    "check",
    "describe_catalog",
    "design_space",
    "list_catalogs",
    "outline",
    "prepare",
    "read_json",
    "solve",
]
