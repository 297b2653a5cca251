"""Time and memory to design a space frame to AISC 360 at second order, from 200 members to about 2,000."""

import multiprocessing
import resource
import time
from concurrent.futures import ProcessPoolExecutor

from benchmarks.structures import building
from leansteel.solver import Step, prepare, solve

SIZES = [(3, 3, 5, 2), (5, 5, 7, 5), (7, 7, 11, 10)]
TIME_LIMIT = 280


def design(size: tuple[int, int, int, int]) -> str:
    document, began, passing = building(*size) | {"solver": {"time_limit": TIME_LIMIT}}, time.perf_counter(), []

    def monitor(step: Step | None) -> bool:
        passing.extend([step] if step and step.passes and step.phase == "available" else [])
        return False

    solution = solve(prepare(document), monitor)
    seconds, found = time.perf_counter() - began, solution.available
    assert found is not None and found.passes
    cells = [
        f"{len(document['members']):,}",
        str(len(document["groups"])),
        f"{passing[0].seconds:.0f} s",
        f"{seconds:.0f} s" + " (cut short)" * found.cut_short,
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3:,.0f} MB",
        f"{found.weight:,.0f} lb",
        f"{found.weight / solution.continuous.weight:.3f}",
        f"{found.utilization:.3f}",
        f"{sum(group.weight * group.utilization for group in found.groups.values()) / found.weight:.2f}",
    ]
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    print("| Members | Groups | First passing | Ended | Memory | Weight | Over continuous | Utilization | Mean |")
    print("|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
    # A process for each size, so that each peak of memory is its own.
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), max_tasks_per_child=1) as pool:
        for row in pool.map(design, SIZES):
            print(row, flush=True)
