"""The task: claim a job, solve it in the sandbox while renewing the lease, and record how it ended."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from leansteel.store import leases
from leansteel.store.database import Database
from leansteel.store.records import Claim, Failure, Progress, Success, Unavailable
from leansteel.worker.broker import Broker, BrokerAway
from leansteel.worker.sandbox import Died, Interrupted, Link, OverMemory, OverTime, Sandbox, Watcher
from leansteel.worker.settings import Settings

T = TypeVar("T")
log = logging.getLogger(__name__)

RETRY_SECONDS = 0.5


def _solve(link: Link, problem: str, time_limit: float) -> Success | Failure:
    from leansteel.worker.solving import solve_job  # only the sandbox pays for loading the solver

    return solve_job(link, problem, time_limit)


class Attempt(Watcher):
    """Gathers the solver's steps, and writes them in batches along with each renewal of the lease."""

    def __init__(self, runner: "Runner", claim: Claim) -> None:
        self._runner, self._claim = runner, claim
        self.progress = Progress()
        self.unwritten: list[str] = []

    def note(self, value: str) -> None:
        self.unwritten.append(value)
        self.progress = Progress.model_validate_json(value).model_copy(update={"steps": self.progress.steps + 1})

    def should_stop(self) -> bool:
        runner = self._runner
        if runner.stopping.is_set():
            return True
        try:
            held = leases.renew(
                runner.database, self._claim, runner.settings.lease_seconds, self.progress, self.unwritten
            )
        except Unavailable:
            return False  # keep solving: the database may be back before anyone takes the job over
        self.unwritten = []
        return not held


class Runner:
    """Runs one job at a time. Setting `stopping` makes it hand the current one back."""

    def __init__(self, settings: Settings, database: Database, broker: Broker) -> None:
        self.settings, self.database, self._broker = settings, database, broker
        self.stopping = threading.Event()
        self.sandbox = Sandbox("leansteel.worker.solving", settings.max_memory_mb)

    def run(self, job_id: str) -> None:
        claim = self._persist(job_id, leases.claim, job_id, self.settings.lease_seconds)
        if claim is None:
            log.debug("job=%s is not queued; message dropped", job_id)
            return
        log.info("job=%s started, attempt %d", job_id, claim.attempt)
        attempt = Attempt(self, claim)
        seconds = claim.time_limit + self.settings.overrun_seconds
        try:
            outcome = self.sandbox.run(_solve, claim.problem, claim.time_limit, seconds=seconds, watcher=attempt)
        except (Interrupted, Died) as error:
            self._let_go(claim, error)
            return
        except OverTime as error:
            outcome = Failure(code="timed_out", message=f"The solver {error}, past its time limit, and was stopped.")
        except OverMemory as error:
            outcome = Failure(code="out_of_memory", message=f"The solver {error}, and was stopped.")
        except Exception as error:  # a fault in the solver would only recur, so it is not tried again
            log.exception("job=%s raised", job_id)
            message = f"The solver failed with {type(error).__name__}. The worker's log has the details."
            outcome = Failure(code="internal", message=message)
        if self._persist(job_id, leases.finish, claim, outcome, attempt.progress, attempt.unwritten):
            log.info("job=%s %s", job_id, "succeeded" if isinstance(outcome, Success) else f"failed: {outcome.code}")
        else:
            log.info("job=%s result dropped: the job is no longer this worker's", job_id)

    def _let_go(self, claim: Claim, error: Interrupted | Died) -> None:
        job_id = claim.job_id
        if self.stopping.is_set():  # first, since a signal to the whole process group kills the solver too
            queued = self._persist(job_id, leases.hand_back, claim)
            log.info("job=%s handed back" if queued else "job=%s left", job_id)
        elif isinstance(error, Died):
            status = self._persist(job_id, leases.report_lost, claim, f"the solver's process {error}")
            log.warning("job=%s lost: the solver's process %s; now %s", job_id, error, status or "another's")
            queued = status == "queued"
        else:
            log.info("job=%s stopped: it was cancelled, deleted or taken over", job_id)
            queued = False
        if queued:
            try:
                self._broker.publish([job_id])
            except BrokerAway as away:
                log.warning("job=%s is left for the sweeper to publish: %s", job_id, away)

    def _persist(self, job_id: str, change: Callable[..., T], *arguments: Any) -> T | None:
        """Waits out an absence of the database. Gives up only to shut down, and leaves the job to the sweeper."""
        warned = False
        while True:
            try:
                return change(self.database, *arguments)
            except Unavailable as error:
                if self.stopping.is_set():
                    return None
                if not warned:
                    log.warning("job=%s is waiting for the database: %s", job_id, error)
                    warned = True
                time.sleep(RETRY_SECONDS)
