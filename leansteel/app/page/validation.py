"""Validation for an editor, to which a faulty draft is the ordinary case and not a failed request."""

from fastapi import APIRouter, Response
from pydantic import BaseModel, Field

from leansteel.app.dependencies import JSONText, RawBody, TheCaller
from leansteel.app.errors import documented
from leansteel.app.routes.jobs import PROBLEM_BODY
from leansteel.solver import InvalidProblem, Outline, outline, prepare, read_json
from leansteel.store.records import FaultAt

router = APIRouter(tags=["checks"], responses=documented(413))


class Validation(BaseModel):
    outline: Outline | None = Field(description="Null if there are errors")
    errors: list[FaultAt]


def validation_json(data: bytes) -> str:
    try:
        found = Validation(outline=outline(prepare(read_json(data))), errors=[])
    except InvalidProblem as error:
        found = Validation(outline=None, errors=[FaultAt(pointer=f.pointer, detail=f.detail) for f in error.faults])
    return found.model_dump_json()


@router.post("/validations", response_model=Validation, openapi_extra=PROBLEM_BODY)
async def validate_problem(body: RawBody, caller: TheCaller) -> Response:
    """As `/outlines`, but a problem with faults is also a 200, with its `errors`."""
    return JSONText(await caller.services.compute(validation_json, body))
