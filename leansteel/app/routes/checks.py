"""Work that is answered at once, and not stored."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Response

from leansteel.app import examples, intake
from leansteel.app.dependencies import JSONText, RawBody, TheCaller, takes
from leansteel.app.errors import documented
from leansteel.app.routes.jobs import PROBLEM_BODY
from leansteel.solver.results import Design, Outline

router = APIRouter(tags=["checks"], responses=documented(400, 413))

_EXAMPLE = {"problem": examples.documents()[examples.FIRST], "design": {"columns": "18WF55", "beam": "18WF50"}}
CHECK_BODY = takes(intake.CheckRequest, {examples.FIRST: _EXAMPLE})
Exclude = Annotated[Literal["response"] | None, Query(description="Leaves out the forces and displacements")]


@router.post("/checks", response_model=Design, openapi_extra=CHECK_BODY)
async def check_design(body: RawBody, caller: TheCaller, exclude: Exclude = None) -> Response:
    """Check the sections you give, or else the `current` ones. A design that fails is a 200, with `passes` false."""
    return JSONText(await caller.services.compute(intake.check_json, body, exclude is None))


@router.post("/outlines", response_model=Outline, openapi_extra=PROBLEM_BODY)
async def outline_problem(body: RawBody, caller: TheCaller) -> Response:
    """Validate a problem without queueing it, and return it in plain numbers for drawing."""
    return JSONText(await caller.services.compute(intake.outline_json, body))


@router.post("/validations", response_model=intake.Validation, openapi_extra=PROBLEM_BODY)
async def validate_problem(body: RawBody, caller: TheCaller) -> Response:
    """As `/outlines`, for an editor: a draft with faults is the ordinary case, so it is a 200 with its `errors`."""
    return JSONText(await caller.services.compute(intake.validation_json, body))
