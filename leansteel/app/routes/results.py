"""What a job holds: its problem, its designs and its trace."""

import json
from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from pydantic import BaseModel

from leansteel.app import intake
from leansteel.app.dependencies import MAX_PAGE, Cursor, JSONText, Limit, Next, TheCaller, next_page
from leansteel.app.errors import Refusal, documented
from leansteel.solver.results import Design, DesignSpace, Step
from leansteel.store import jobs

router = APIRouter(prefix="/jobs/{job_id}", tags=["results"], responses=documented(404))

Include = Annotated[Literal["response"] | None, Query(description="Adds the forces and displacements")]


class TracePage(BaseModel):
    items: list[Step]
    next: Next


@router.get("/problem", response_model=dict[str, object])
async def get_problem(job_id: str, caller: TheCaller) -> Response:
    """The problem as submitted, in UTF-8."""
    return JSONText(await caller.problem(job_id))


@router.get("/continuous", response_model=Design, responses=documented(409))
async def get_continuous(job_id: str, caller: TheCaller, include: Include = None) -> Response:
    """The lightest design when sections may take any size along their catalogue's curve."""
    return JSONText(await caller.design(job_id, "continuous", include == "response"))


@router.get("/available", response_model=Design, responses=documented(409))
async def get_available(job_id: str, caller: TheCaller, include: Include = None) -> Response:
    """The lightest design found from real sections."""
    return JSONText(await caller.design(job_id, "available", include == "response"))


@router.get("/trace", response_model=TracePage)
async def get_trace(
    job_id: str, request: Request, caller: TheCaller, cursor: Cursor = None, limit: Limit = MAX_PAGE
) -> Response:
    """The solver's steps so far, oldest first. To follow a running job, set `cursor` to the number already read."""
    steps, following = await caller.services.query(jobs.trace, caller.owner, job_id, cursor or 0, min(limit, MAX_PAGE))
    return JSONText(f'{{"items":[{",".join(steps)}],"next":{json.dumps(next_page(request, following))}}}')


@router.get("/design-space", response_model=DesignSpace)
async def get_design_space(job_id: str, caller: TheCaller) -> Response:
    """Weight and feasibility over the sizes of a problem's two free groups."""
    space = await caller.services.compute(intake.design_space_json, await caller.problem(job_id))
    if space is None:
        raise Refusal(404, "no_design_space", "Only a problem with exactly two free groups has a design space to draw.")
    return JSONText(space)
