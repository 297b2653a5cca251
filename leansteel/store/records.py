"""What goes into the store and comes out of it. Nothing here needs a database library.

Stored rows are read back through these models, so a new field needs a default.
"""

import base64
import zlib
from dataclasses import dataclass, field
from datetime import datetime
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
Kind = Literal["continuous", "available"]
UNFINISHED = ("queued", "running")


class StoreError(Exception):
    """The root of every error that the store raises on purpose."""


class Unavailable(StoreError):
    """The database cannot be used at the moment."""


class DiskFull(Unavailable):
    """The database's disk has no room for more. Reading and deleting still work."""


class ReadOnly(Unavailable):
    """The database refuses writes, as PostgreSQL does during a failover."""


class Unconfirmed(Unavailable):
    """The database fell silent during a commit, so the change may or may not have been made."""


class NotFound(StoreError):
    """The owner has nothing with this id."""


class Conflict(StoreError):
    """The job or study is in a state that does not allow the change."""


class KeyReused(StoreError):
    """The idempotency key was first sent with another body."""


class QueueFull(StoreError):
    """The owner has as many queued jobs as allowed."""


class Record(BaseModel):
    model_config = ConfigDict(frozen=True)


class Progress(Record):
    """The latest step of the trace."""

    steps: int = Field(0, description="How many steps the trace holds")
    phase: Kind | None = None
    iteration: int | None = None
    weight: float | None = None
    utilization: float | None = None
    analyses: int = 0
    seconds: float = 0
    waiting: Literal["disk_full"] | None = Field(
        None, exclude_if=lambda value: value is None, description="Why a job that has been solved cannot be stored yet"
    )


class FaultAt(Record):
    pointer: str = Field(description="RFC 6901, into the request body")
    detail: str


class Failure(Record):
    """Why a job failed. An infeasible one names the check that stands in the way."""

    code: Literal["infeasible", "mechanism", "invalid_problem", "timed_out", "out_of_memory", "worker_lost", "internal"]
    message: str
    member: str | None = None
    node: str | None = None
    group: str | None = None
    check: str | None = None
    combination: str | None = None
    utilization: float | None = None
    cut_short: bool = Field(False, description="The time limit ended the search, so a passing design may exist")
    errors: list[FaultAt] = []


class Objective(Record):
    name: str
    value: float


class Governing(Record):
    check: str
    member: str | None = None
    node: str | None = None
    group: str | None = None
    combination: str | None = None
    utilization: float


class TodaysDesign(Record):
    """The `current` sections, under the same checks."""

    weight: float
    utilization: float
    passes: bool
    objective: float
    governing: Governing | None
    sections: dict[str, str]
    saving: float = Field(description="The share of its weight that the new design saves")


class Summary(Record):
    """The headline figures of the available design, or of the continuous one where there is no other."""

    solution: Kind
    weight: float
    mass_unit: str
    kilograms: float = Field(description="The weight, for comparing jobs in different units")
    objective: Objective
    utilization: float
    optimality: Literal["proven", "unproven"]
    cut_short: bool
    version: str = Field(description="The release of leansteel that produced it")
    warnings: list[str] | None = Field(
        None,
        exclude_if=lambda value: value is None,
        description="Those of the design that only its analysis could give. Absent from the results of 0.1.0",
    )
    baseline: TodaysDesign | None = Field(
        None, exclude_if=lambda value: value is None, description="With `current` on every group that is not fixed"
    )


class Job(Record):
    id: str
    name: str
    status: Status
    progress: Progress
    error: Failure | None
    result: Summary | None
    warnings: list[str] = Field(description="About the problem, found on submission")
    attempts: int = Field(description="How many times a worker has started it")
    study: str | None = Field(description="The id of the study that it belongs to")
    variant: str | None
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None


class Webhook(Record):
    id: str = Field(description="Sent as `webhook-id`, the same at every attempt")
    url: str
    status: Literal["pending", "delivered", "given_up"]
    attempts: int
    last_error: str | None = Field(description="Why the latest attempt failed")
    next_attempt_at: datetime | None = Field(description="Null before the first attempt, and after the last")
    delivered_at: datetime | None


@dataclass(frozen=True)
class Callback:
    """Where a webhook is to go. `receiver` is the host and port of the `url`."""

    url: str
    receiver: str


@dataclass(frozen=True)
class Delivery:
    """A sender's right to one attempt at the webhook of a job, or of a study."""

    id: str
    owner: str
    url: str
    receiver: str
    job: str | None
    study: str | None
    attempt: int


@dataclass(frozen=True)
class StoredStudy:
    id: str
    name: str
    cancelled: bool
    created_at: float
    jobs: list[Job]


@dataclass(frozen=True)
class Draft:
    """A validated problem, ready to be queued. One with an `error` is stored as already failed."""

    problem: str
    name: str = ""
    time_limit: float = 0
    warnings: list[str] = field(default_factory=list)
    variant: str | None = None
    error: Failure | None = None


@dataclass(frozen=True)
class Submission:
    """The jobs that one request asks for. `fingerprint` tells a repeat of the request from another one."""

    name: str
    fingerprint: str
    drafts: list[Draft]

    @property
    def size(self) -> int:
        return sum(len(draft.problem) for draft in self.drafts)


@dataclass(frozen=True)
class Claim:
    """A worker's right to one attempt at a job."""

    job_id: str
    attempt: int
    time_limit: float
    problem: str


_PACKED, _RECIPE, _PACKED_FROM = "zlib:", "recipe:", 500_000  # and the characters from which a text is packed


@dataclass(frozen=True)
class StoredDesign:
    """A design as JSON text, with its response kept apart.

    A long text is packed: `zlib:` and then Base64. In place of a large design's response stands `recipe:`, and then
    the JSON that it is made from on request.
    """

    design: str
    response: str | None

    @classmethod
    def of(cls, design: str, response: str | None = None, recipe: str | None = None) -> "StoredDesign":
        return cls(_packed(design), _packed(response) if response else recipe and _RECIPE + _packed(recipe))

    @property
    def recipe(self) -> str | None:
        stored = self.response or ""
        return _unpacked(stored.removeprefix(_RECIPE)) if stored.startswith(_RECIPE) else None

    def joined(self, made: str | None = None) -> str:
        """`made` is the response that its `recipe` gives."""
        if self.response is None:
            return _unpacked(self.design)
        return f'{_unpacked(self.design).removesuffix("}")},"response":{made or _unpacked(self.response)}}}'


def _packed(text: str) -> str:
    return text if len(text) < _PACKED_FROM else _PACKED + base64.b64encode(zlib.compress(text.encode(), 4)).decode()


def _unpacked(text: str) -> str:
    return zlib.decompress(base64.b64decode(text[len(_PACKED) :])).decode() if text.startswith(_PACKED) else text


@dataclass(frozen=True)
class Success:
    summary: Summary
    designs: dict[Kind, StoredDesign]

    @property
    def size(self) -> int:
        return sum(len(stored.design) + len(stored.response or "") for stored in self.designs.values())
