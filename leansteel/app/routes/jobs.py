"""Submitting, polling, listing, cancelling and deleting jobs."""

import logging
from contextlib import suppress

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from leansteel.app import examples, intake
from leansteel.app.dependencies import (
    MAX_PAGE,
    Cursor,
    Limit,
    Next,
    RawBody,
    TheCaller,
    ThePatience,
    TheSender,
    next_page,
    path_to,
    takes,
)
from leansteel.app.errors import documented
from leansteel.solver.problem.document import Problem
from leansteel.store import jobs
from leansteel.store.records import Job, Status, StoreError

log = logging.getLogger(__name__)
router = APIRouter(prefix="/jobs", tags=["jobs"])

PROBLEM_BODY = takes(Problem, {name: examples.documents()[name] for name in (examples.FIRST, "report-truss")})


class JobPage(BaseModel):
    items: list[Job]
    next: Next


@router.post("", status_code=202, responses=documented(400, 413, 429), openapi_extra=PROBLEM_BODY)
async def submit_job(
    body: RawBody, caller: TheCaller, sender: TheSender, patience: ThePatience, request: Request, response: Response
) -> Job:
    """Validate a problem and queue it. `Location` is the job's path."""
    services = caller.services
    submission = await services.compute(
        intake.read_job, body, services.settings.max_time_limit, services.settings.max_memory_mb
    )
    job = await services.admit(jobs.submit, jobs.remove, sender, submission)
    if job.status == "queued":
        services.dispatcher.announce([job.id])
        log.info("job=%s queued", job.id)
    response.headers["Location"] = path_to(request, f"/jobs/{job.id}")
    with suppress(StoreError):  # the job is accepted, and the caller must get its id whatever happens next
        job = await patience.until_finished(job, lambda: caller.job(job.id))
    return job


@router.get("")
async def list_jobs(
    request: Request, caller: TheCaller, status: Status | None = None, cursor: Cursor = None, limit: Limit = 50
) -> JobPage:
    """Your jobs, newest first."""
    items, following = await caller.services.query(jobs.page, caller.owner, status, cursor, min(limit, MAX_PAGE))
    return JobPage(items=items, next=next_page(request, following))


@router.get("/{job_id}", responses=documented(404))
async def get_job(job_id: str, caller: TheCaller, patience: ThePatience) -> Job:
    """A job's status and progress, and its headline result or its error."""
    return await patience.until_finished(await caller.job(job_id), lambda: caller.job(job_id))


@router.post("/{job_id}/cancel", responses=documented(404, 409))
async def cancel_job(job_id: str, caller: TheCaller) -> Job:
    """Stop a queued or running job, and keep its trace so far."""
    job = await caller.services.query(jobs.cancel, caller.owner, job_id)
    log.info("job=%s cancelled", job.id)
    return job


@router.delete("/{job_id}", status_code=204, responses=documented(404, 409))
async def delete_job(job_id: str, caller: TheCaller) -> None:
    """Delete a job with its problem, trace and designs, and stop it if it is running."""
    await caller.services.delete(jobs.remove, caller.owner, job_id)
    log.info("job=%s deleted", job_id)
