"""The thread in each API process that publishes new jobs, and sweeps up after lost messages and lost workers."""

import logging
import queue
import threading
import time
from collections.abc import Callable, Iterable
from contextlib import suppress

from leansteel.store import leases, space, upkeep
from leansteel.store.database import Database
from leansteel.store.records import Unavailable
from leansteel.worker.broker import Broker, BrokerAway
from leansteel.worker.settings import Settings

log = logging.getLogger(__name__)


class Dispatcher:
    def __init__(self, settings: Settings, database: Database, broker: Broker) -> None:
        self._settings, self._database, self._broker = settings, database, broker
        self._outbox: queue.SimpleQueue[str] = queue.SimpleQueue()
        self._ending = threading.Event()
        self._troubled: set[str] = set()
        self._last_look = time.time()  # at the leases; on the wall's clock, which also counts a laptop's sleep
        threading.Thread(target=self._run, name="dispatcher", daemon=True).start()

    def announce(self, job_ids: Iterable[str]) -> None:
        """For jobs already committed. It returns at once, so no request ever waits for the broker."""
        for job_id in job_ids:
            self._outbox.put(job_id)

    def close(self) -> None:
        self._ending.set()

    def _run(self) -> None:
        while not self._ending.is_set():
            self._try("taking back expired leases", self._reclaim)
            self._try("looking for lost messages", self._republish)
            self._try("deleting old jobs", self._purge)
            self._try("keeping a reserve on the disk", lambda: space.keep_reserve(self._database))
            next_sweep = time.monotonic() + self._settings.sweep_seconds
            while (left := next_sweep - time.monotonic()) > 0:
                self._try("publishing", self._publish, left)

    def _try(self, what: str, chore: Callable[..., None], *arguments: float) -> None:
        """The thread outlives any failure, and logs an outage once rather than at every sweep."""
        try:
            chore(*arguments)
        except (Unavailable, BrokerAway) as error:
            if what not in self._troubled:
                log.warning("%s has to wait: %s", what, error)
            self._troubled.add(what)
        except Exception:
            log.exception("%s failed", what)
        else:
            self._troubled.discard(what)

    def _publish(self, patience: float) -> None:
        job_ids = []
        with suppress(queue.Empty):
            job_ids.append(self._outbox.get(timeout=patience))
            while True:
                job_ids.append(self._outbox.get_nowait())
        if job_ids:
            self._broker.publish(job_ids)  # if this fails, `_republish` finds them

    def _reclaim(self) -> None:
        settings = self._settings
        last_look, self._last_look = self._last_look, 0.0  # and so it stays, if the database is away
        if leases.any_expired(self._database):
            if time.time() - last_look > settings.sweep_seconds + settings.lease_seconds / 2:
                leases.prolong_all(self._database, settings.lease_seconds)  # the workers were cut off too
            else:
                for job_id, status in leases.reclaim_expired(self._database).items():
                    log.warning("job=%s lost: its lease expired; now %s", job_id, status)
                    if status == "queued":
                        self.announce([job_id])
        self._last_look = time.time()

    def _republish(self) -> None:
        # Behind a backlog, a queued job whose message is lost looks just like one that is waiting its turn.
        if self._outbox.empty() and (queued := upkeep.oldest_queued(self._database)) and self._broker.backlog() == 0:
            self.announce(queued)

    def _purge(self) -> None:
        days, announcing = self._settings.retention_days, bool(self._settings.webhook_hosts)
        if days is not None and (count := upkeep.purge(self._database, days * 86400, announcing)):
            log.info("deleted %d jobs and studies that finished over %g days ago", count, days)
            if not self._database.turn_to_tidy.locked():
                threading.Thread(target=space.give_back, args=[self._database], daemon=True).start()
