"""Studies: variants of one problem, each run as a job, and ranked."""

import logging
from contextlib import suppress

from fastapi import APIRouter, Request, Response
from pydantic import BaseModel

from leansteel.app import examples, intake
from leansteel.app.comparison import Study
from leansteel.app.dependencies import (
    Caller,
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
from leansteel.store import studies
from leansteel.store.records import StoreError

log = logging.getLogger(__name__)
router = APIRouter(prefix="/studies", tags=["studies"])

MAX_STUDIES_A_PAGE = 50  # each comes with all its variants

_EXAMPLE = {
    "problem": examples.documents()[examples.FIRST],
    "variants": {"fixed bases": {}, "pinned bases": {"supports": {"A": "pinned", "D": "pinned"}}},
}


class StudyPage(BaseModel):
    items: list[Study]
    next: Next


async def _load(caller: Caller, study_id: str) -> Study:
    return Study.of(await caller.services.query(studies.get, caller.owner, study_id))


@router.post(
    "",
    status_code=202,
    responses=documented(400, 413, 429),
    openapi_extra=takes(intake.StudyRequest, {examples.FIRST: _EXAMPLE}),
)
async def submit_study(
    body: RawBody, caller: TheCaller, sender: TheSender, patience: ThePatience, request: Request, response: Response
) -> Study:
    """Validate every variant, then queue them all. `Location` is the study's path."""
    services = caller.services
    submission = await services.compute(
        intake.read_study, body, services.settings.max_time_limit, services.settings.max_memory_mb
    )
    stored = await services.admit(studies.submit, studies.remove, sender, submission)
    for job in stored.jobs:
        if job.status == "queued":
            services.dispatcher.announce([job.id])
            log.info("job=%s queued for study=%s", job.id, stored.id)
    response.headers["Location"] = path_to(request, f"/studies/{stored.id}")
    study = Study.of(stored)
    with suppress(StoreError):  # as for a job: it is accepted, so the caller must get its id
        study = await patience.until_finished(study, lambda: _load(caller, stored.id))
    return study


@router.get("")
async def list_studies(request: Request, caller: TheCaller, cursor: Cursor = None, limit: Limit = 20) -> StudyPage:
    """Your studies, newest first, at most 50 to a page."""
    stored, following = await caller.services.query(studies.page, caller.owner, cursor, min(limit, MAX_STUDIES_A_PAGE))
    return StudyPage(items=[Study.of(study) for study in stored], next=next_page(request, following))


@router.get("/{study_id}", responses=documented(404))
async def get_study(study_id: str, caller: TheCaller, patience: ThePatience) -> Study:
    """Each variant's state and rank, and the best of them once all have finished."""
    return await patience.until_finished(await _load(caller, study_id), lambda: _load(caller, study_id))


@router.post("/{study_id}/cancel", responses=documented(404, 409))
async def cancel_study(study_id: str, caller: TheCaller) -> Study:
    """Cancel the variants that have not finished."""
    stored = await caller.services.query(studies.cancel, caller.owner, study_id)
    log.info("study=%s cancelled", stored.id)
    return Study.of(stored)


@router.delete("/{study_id}", status_code=204, responses=documented(404))
async def delete_study(study_id: str, caller: TheCaller) -> None:
    """Delete a study and its jobs."""
    await caller.services.delete(studies.remove, caller.owner, study_id)
    log.info("study=%s deleted", study_id)
