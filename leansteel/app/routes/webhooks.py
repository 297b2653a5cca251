"""What a caller can ask about its webhooks, and the description of the one that it gets."""

import base64
from typing import Annotated

from fastapi import APIRouter, Header, Response
from pydantic import BaseModel, Field

from leansteel.app.dependencies import TheCaller
from leansteel.app.errors import Refusal, documented
from leansteel.app.webhooks import Ending, secret_of
from leansteel.store import schema, webhooks
from leansteel.store.records import Webhook

router = APIRouter(tags=["webhooks"], responses=documented(404))
outgoing = APIRouter(tags=["webhooks"])


class Secret(BaseModel):
    secret: str = Field(description="`whsec_`, then the key of the HMAC in base64")


@router.get("/webhooks/secret")
async def get_webhook_secret(caller: TheCaller, response: Response) -> Secret:
    """What your webhooks are signed with. Each API key has its own."""
    if not caller.services.settings.webhook_hosts:
        raise Refusal(404, "not_found", "Webhooks are off on this service.")
    response.headers["Cache-Control"] = "no-store"
    return Secret(secret=f"whsec_{base64.b64encode(secret_of(caller.owner, caller.services.settings)).decode()}")


@router.get("/jobs/{job_id}/webhook")
async def get_job_webhook(job_id: str, caller: TheCaller) -> Webhook:
    """How the delivery of a job's webhook stands."""
    return await caller.services.query(webhooks.get, caller.owner, schema.jobs, job_id)


@router.get("/studies/{study_id}/webhook")
async def get_study_webhook(study_id: str, caller: TheCaller) -> Webhook:
    """How the delivery of a study's webhook stands."""
    return await caller.services.query(webhooks.get, caller.owner, schema.studies, study_id)


@outgoing.post("ending", status_code=204)
def ending(
    body: Ending,
    webhook_id: Annotated[str, Header(description="The same at every attempt")],
    webhook_timestamp: Annotated[int, Header(description="Of this attempt, in seconds since 1970")],
    webhook_signature: Annotated[str, Header(description="`v1,` and the base64 HMAC-SHA256 of `ID.TIMESTAMP.BODY`")],
) -> None:
    """Sent to the `Webhook-URL` of a job or study once that has ended, and again until the answer is a 2xx."""
