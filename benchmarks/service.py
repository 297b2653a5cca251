"""The service under load: throughput, polling latency, overhead on one job, and reads among many stored jobs.

From the root of a checkout: python -m benchmarks.service [--backend embedded] [--jobs 1000]
It starts its own service, and for `servers` its own Redis and PostgreSQL. It prints a Markdown table.
"""

import argparse
import statistics
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager
from pathlib import Path
from uuid import uuid4

import httpx
from sqlalchemy import insert, select

from leansteel.store.database import Database
from leansteel.store.schema import jobs
from tests.service.harness import FINAL, Service, example
from tests.service.servers import Postgres, Redis

# The report's portal from its one start, so that the service, not the search, is what is measured.
PROBLEM = example("report-portal", solver={"start": {"columns": 1485, "beam": 1170}, "selection": "descent"})
POLL_SECONDS = 0.25
SAMPLES = 200


def timed(call: Callable[[], object]) -> float:
    """In milliseconds."""
    began = time.perf_counter()
    call()
    return 1000 * (time.perf_counter() - began)


def spread(milliseconds: list[float]) -> str:
    p99 = statistics.quantiles(milliseconds, n=100, method="inclusive")[98]
    return f"{statistics.median(milliseconds):.1f} / {p99:.1f}"


@contextmanager
def running(backend: str, workers: int) -> Iterator[tuple[Service, str]]:
    """A warm service on empty storage, and the URL of its database."""
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory()))
        urls = {}
        if backend == "servers":
            urls["database_url"] = stack.enter_context(Postgres()).new_database()
            urls["broker_url"] = stack.enter_context(Redis()).url
        service = Service(folder, "serve", "--data", ".", "--workers", str(workers), max_queued=10**6, **urls)
        stack.callback(service.kill_all)
        service.wait_until_up()
        for job_id in [service.submit(PROBLEM) for _ in range(10 * workers)]:
            service.wait(job_id)
        yield service, urls.get("database_url", f"sqlite:///{folder / 'leansteel.db'}")


def load(service: Service, count: int, clients: int) -> tuple[float, list[float]]:
    """Each client submits its share as fast as it can, then polls each job to its end.

    One more client polls throughout, so that the latencies cover the burst of submissions too.
    Returns jobs a second and the latency of every poll. Raises if a job is lost or runs twice.
    """
    latencies: list[float] = []
    finished = threading.Event()

    def poll(client: httpx.Client, path: str) -> dict:
        began = time.perf_counter()
        job = client.get(path).raise_for_status().json()
        latencies.append(1000 * (time.perf_counter() - began))
        return job

    def work(client: httpx.Client, share: int) -> None:
        for path in [client.post("/jobs", json=PROBLEM).raise_for_status().headers["Location"] for _ in range(share)]:
            while (job := poll(client, path))["status"] not in FINAL:
                time.sleep(POLL_SECONDS)
            if (job["status"], job["attempts"]) != ("succeeded", 1):
                raise RuntimeError(f"A job did not succeed at its first attempt: {job}")

    def watch(path: str) -> None:
        while not finished.wait(0.05):
            poll(service.client, path)

    connections = [service.client_with("") for _ in range(clients)]
    shares = [len(range(first, count, clients)) for first in range(clients)]
    with ThreadPoolExecutor(clients + 1) as pool:
        watcher = pool.submit(watch, f"/jobs/{service.solve(PROBLEM)['id']}")
        try:
            milliseconds = timed(lambda: list(pool.map(work, connections, shares)))
        finally:
            finished.set()
        watcher.result()
    return 1000 * count / milliseconds, latencies


def overhead(service: Service) -> tuple[list[float], list[float]]:
    """The solver's own time on each job, and what the caller waits beyond that from submitting to having the design."""
    solving, added = [], []
    for turn in range(SAMPLES // 2):
        time.sleep(0.005 * (turn % 10))  # or every request would meet the broker's polling at the same phase
        began = time.perf_counter()
        path = service.client.post("/jobs", json=PROBLEM, headers={"Prefer": "wait=60"}).headers["Location"]
        available = service.get(f"{path}/available")
        waited = time.perf_counter() - began
        solving.append(1000 * (service.get(f"{path}/continuous")["seconds"] + available["seconds"]))
        added.append(1000 * waited - solving[-1])
    return solving, added


def fill(database_url: str, count: int) -> None:
    """Adds copies of a finished job's row. Listing and polling read no other table."""
    with closing(Database(database_url)) as database, database.write() as connection:
        row = dict(connection.execute(select(jobs).where(jobs.c.status == "succeeded").limit(1)).mappings().one())
        del row["number"]
        for done in range(0, count, 5000):
            connection.execute(insert(jobs), [row | {"id": uuid4().hex} for _ in range(min(5000, count - done))])
        if not database.sqlite:
            connection.exec_driver_sql("ANALYZE jobs")  # as autovacuum would have, had the table grown job by job


def reads(service: Service) -> dict[str, str]:
    paths = {
        "Poll": f"/jobs/{service.solve(PROBLEM)['id']}",
        "List 50": "/jobs",
        "List by a rare status": "/jobs?status=failed",
    }
    return {
        name: spread([timed(lambda path=path: service.get(path)) for _ in range(SAMPLES)])
        for name, path in paths.items()
    }


def measure(backend: str, options: argparse.Namespace) -> dict[str, str]:
    figures = {}
    for workers in (1, 2):
        with running(backend, workers) as (service, _):
            rate, latencies = load(service, options.jobs, options.clients)
        figures[f"Jobs a second, {workers} worker(s)"] = f"{rate:.1f}"
        figures[f"Poll under that load, {workers} worker(s), ms"] = spread(latencies)
    with running(backend, 1) as (service, database_url):
        solving, added = overhead(service)
        figures["In the solver, ms"] = spread(solving)
        figures["Added by the service, ms"] = spread(added)
        few = reads(service)
        fill(database_url, options.stored)
        for name, many in reads(service).items():
            figures[f"{name}, about 100 stored jobs, ms"] = few[name]
            figures[f"{name}, {options.stored:,} stored jobs, ms"] = many
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--backend", choices=["embedded", "servers"], action="append", help="by default, both")
    parser.add_argument("--jobs", type=int, default=1000)
    parser.add_argument("--clients", type=int, default=20)
    parser.add_argument("--stored", type=int, default=100_000)
    options = parser.parse_args()
    titles = {"embedded": "SQLite, embedded broker", "servers": "PostgreSQL, Redis"}
    columns = {titles[backend]: measure(backend, options) for backend in options.backend or titles}
    print(f"{options.jobs:,} jobs from {options.clients} clients, none lost. Pairs are median / 99th percentile.\n")
    print(f"| Measure | {' | '.join(columns)} |\n|---{'|---:' * len(columns)}|")
    for name in next(iter(columns.values())):
        print(f"| {name} | {' | '.join(column[name] for column in columns.values())} |")


if __name__ == "__main__":
    main()
