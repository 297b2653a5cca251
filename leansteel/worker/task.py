"""The task: claim a job, solve it in the sandbox while renewing the lease, and record how it ended."""

import logging
import threading
import time
from collections.abc import Callable
from typing import Any, TypeVar

from leansteel.store import leases
from leansteel.store.database import Database
from leansteel.store.records import Claim, DiskFull, Failure, Progress, Success, Unavailable
from leansteel.worker.broker import Broker, BrokerAway
from leansteel.worker.sandbox import Died, Interrupted, Link, OverMemory, OverTime, Sandbox, Watcher
from leansteel.worker.settings import Settings

T = TypeVar("T")
log = logging.getLogger(__name__)

RETRY_SECONDS = 0.5
STOP_NEWS_SECONDS = 0.5  # a stop that is sent to every process may reach the solver before its worker


def _solve(link: Link, problem: str, time_limit: float, cores: int) -> Success | Failure:
    from leansteel.worker.solving import solve_job  # only the sandbox pays for loading the solver

    return solve_job(link, problem, time_limit, cores)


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
        if self._runner.stopping.is_set():
            return True
        try:
            try:
                held = self._renew(self.progress, self.unwritten)
                self.unwritten = []
            except DiskFull:
                held = self._hold()
        except Unavailable:
            return False  # keep solving: the database may be back before anyone takes the job over
        return not held

    def finish(self, database: Database, outcome: Success | Failure) -> bool:
        """A result that finds no room keeps its lease, since another attempt would only end in the same way."""
        try:
            return leases.finish(database, self._claim, outcome, self.progress, self.unwritten)
        except DiskFull:
            if self._hold(waiting="disk_full"):
                raise
            return False

    def _hold(self, **progress: Any) -> bool:
        """Renews the lease, and adds nothing to the trace."""
        written = self.progress.steps - len(self.unwritten)
        return self._renew(self.progress.model_copy(update={"steps": written, **progress}), [])

    def _renew(self, progress: Progress, steps: list[str]) -> bool:
        return leases.renew(self._runner.database, self._claim, self._runner.settings.lease_seconds, progress, steps)


class Runner:
    """Runs one job at a time. Setting `stopping` makes it hand the current one back."""

    def __init__(self, settings: Settings, database: Database, broker: Broker, stopping: threading.Event) -> None:
        self.settings, self.database, self._broker, self.stopping = settings, database, broker, stopping
        self.sandbox = Sandbox("leansteel.worker.solving", settings.max_memory_mb, settings.idle_seconds)

    def run(self, job_id: str) -> None:
        claim = self._persist(job_id, leases.claim, job_id, self.settings.lease_seconds)
        if claim is None:
            log.debug("job=%s is not queued; message dropped", job_id)
            return
        log.info("job=%s started, attempt %d", job_id, claim.attempt)
        attempt = Attempt(self, claim)
        seconds = claim.time_limit + self.settings.overrun_seconds
        try:
            outcome = self.sandbox.run(
                _solve, claim.problem, claim.time_limit, self.settings.job_cores, seconds=seconds, watcher=attempt
            )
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
        recorded = self._persist(job_id, attempt.finish, outcome)
        if recorded is None:  # told to stop while it waited for the database
            self._let_go(claim, Interrupted())
        elif recorded:
            log.info("job=%s %s", job_id, "succeeded" if isinstance(outcome, Success) else f"failed: {outcome.code}")
        else:
            log.info("job=%s result dropped: the job is no longer this worker's", job_id)

    def _let_go(self, claim: Claim, error: Interrupted | Died) -> None:
        job_id = claim.job_id
        if self.stopping.wait(STOP_NEWS_SECONDS if isinstance(error, Died) else 0):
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
