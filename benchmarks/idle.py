"""What `leansteel serve` with one worker costs while it has nothing to do, and what waking it costs.

From the root of a checkout: python -m benchmarks.idle [--seconds 30]
Memory is the sum of the resident sets, so shared libraries count once for each process. It prints a Markdown table.
"""

import argparse
import tempfile
import time
from pathlib import Path

from tests.service.harness import Service, eventually, example

SETTLE_SECONDS = 5
IDLE_SECONDS = 45  # long enough that the checker is still there when the first job ends


def processor_seconds(service: Service) -> float:
    return sum(sum(process.cpu_times()[:2]) for process in service.family())


def megabytes(service: Service) -> float:
    return sum(process.memory_info().rss for process in service.family()) / 2**20


def resting(service: Service, seconds: float) -> str:
    time.sleep(SETTLE_SECONDS)
    used, began = processor_seconds(service), time.perf_counter()
    time.sleep(seconds)
    share = (processor_seconds(service) - used) / (time.perf_counter() - began)
    return f"{len(service.family())} | {megabytes(service):.0f} | {100 * share:.1f}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--seconds", type=float, default=30)
    seconds = parser.parse_args().seconds
    print("| State | Processes | Memory, MB | Share of a core, % |\n|---|---:|---:|---:|")
    with tempfile.TemporaryDirectory() as folder:
        service = Service(Path(folder), "serve", "--workers", "1", idle_seconds=IDLE_SECONDS)
        try:
            service.wait_until_up().wait_for_log("worker started")
            print(f"| Just started | {resting(service, seconds)} |")
            used = processor_seconds(service)
            service.client.post("/jobs", json=example(), headers={"Prefer": "wait=120"}).raise_for_status()
            waking = processor_seconds(service) - used
            print(f"| Just after a job | {len(service.family())} | {megabytes(service):.0f} | |")
            eventually(lambda: not service.checkers() + service.solvers(), "the idle processes to end")
            print(f"| Idle again | {resting(service, seconds)} |")
            print(f"\nThe first job took {waking:.1f} s of processor time, with the start of its checker and solver.")
        finally:
            service.kill_all()


if __name__ == "__main__":
    main()
