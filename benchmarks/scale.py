"""Whole buildings under AISC 360 at second order: time against OpenSeesPy's cycle, memory, and weight."""

import argparse
import json
import multiprocessing
import resource
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import Any, NamedTuple

from benchmarks.structures import Document, building, office
from leansteel.app import intake
from leansteel.solver import Design, Infeasible, Step, prepare, solve
from leansteel.solver.run.memory import memory_needed
from leansteel.store.records import Success
from leansteel.worker.solving import outcome_of

STRUCTURES: dict[str, Callable[[], Document]] = {
    "frame-200": lambda: building(3, 3, 5, 2),
    "frame-700": lambda: building(5, 5, 7, 5),
    "frame-2000": lambda: building(7, 7, 11, 10),
    "frame-6000": lambda: building(10, 10, 17, 15),
    "frame-10000": lambda: building(12, 12, 21, 20),
    "frame-20000": lambda: building(15, 15, 27, 20),
    "office-2000": lambda: office(6, 5, 10, 10),
    "office-10000": lambda: office(11, 9, 19, 10),
}
_NEAR = 1.03  # of the final weight


class Timed(NamedTuple):
    design: Design
    near: float  # the seconds to a passing design near the final weight, from the document
    seconds: float
    megabytes: float
    foretold: float  # megabytes


def apart(function: Callable[..., Any], *arguments: Any) -> Any:
    """In a process of its own, so that its peak of memory is its own. Libraries are loaded first, as in a worker."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn"), _warm_up) as pool:
        return pool.submit(function, *arguments).result()


def _warm_up() -> None:
    prepare(office(2, 2, 2, 1))


def timed(name: str, options: Document, cores: int = 1) -> Timed:
    document, passing = STRUCTURES[name]() | {"solver": options}, list[Step]()

    def monitor(step: Step | None) -> bool:
        passing.extend([step] if step and step.passes and step.phase == "available" else [])
        return False

    began = time.perf_counter()
    model = prepare(document)
    design = solve(model, monitor, cores=cores, spent=time.perf_counter() - began).available
    seconds, megabytes = time.perf_counter() - began, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    assert design is not None and design.passes
    near = next(step.seconds for step in passing if step.weight <= _NEAR * design.weight)
    light = design.model_copy(update={"response": None, "members": {}, "restraints": []})
    return Timed(light, near, seconds, megabytes, sum(memory_needed(model).values()))


def cycle_of(name: str, design: Design) -> float:
    from benchmarks.cycle import cycle

    # The banded solvers are never the quickest at these sizes, and take minutes to show it.
    return cycle(prepare(STRUCTURES[name]()), design, ("SparseSYM", "Mumps"))[0]


def growth(names: list[str], most_for_cycle: int = 3000) -> None:
    print("| Structure | Members | Groups | Cycle | Within 3 % | Ended | Memory | Foretold | Weight | Proven |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|--:|")
    for name in names:
        found, members = apart(timed, name, {}), len(STRUCTURES[name]()["members"])
        cycle = apart(cycle_of, name, found.design) if members <= most_for_cycle else None
        near, ended = (f"{t:.1f} s" + (f" ({t / cycle:.1f})" if cycle else "") for t in (found.near, found.seconds))
        cells = [f"`{name}`", f"{members:,}", str(len(found.design.groups)), f"{cycle:.2g} s" if cycle else "", near]
        cells += [
            ended + ", cut short" * found.design.cut_short,
            f"{found.megabytes:,.0f} MB",
            f"{found.foretold:,.0f} MB",
        ]
        cells += [f"{found.design.weight:,.0f} lb", f"{found.design.proven_share:.0%}"]
        print(f"| {' | '.join(cells)} |", flush=True)


def _resized(name: str) -> tuple[float, float, int]:
    from benchmarks.baselines import resize

    run = resize(prepare(STRUCTURES[name]()), cycles=10)
    return run.weight, run.seconds, run.analyses


def weights(names: list[str]) -> None:
    for name in names:
        runs = {f"seed {seed}": {"seed": seed} for seed in range(5)} | {"effort 10": {"effort": 10, "time_limit": 3600}}
        for label, options in runs.items():
            found = apart(timed, name, options)
            print(f"{name}, {label}: {found.design.weight:,.0f} lb in {found.seconds:.1f} s", flush=True)
        print("{}, resizing: {:,.0f} lb in {:.1f} s and {} analyses".format(name, *apart(_resized, name)), flush=True)


def _served(name: str) -> str:
    document, trace = STRUCTURES[name](), list[Step]()
    outcome = outcome_of(document, lambda step: bool(step and trace.append(step)))
    assert isinstance(outcome, Success)
    stored = outcome.size + len(json.dumps(document)) + sum(len(step.model_dump_json()) for step in trace)
    groups = json.loads(outcome.designs["available"].joined("{}"))["groups"]
    body = json.dumps({"problem": document, "design": {group: each["section"] for group, each in groups.items()}})
    report = f"{name}: the job stores {stored / 1e6:.1f} MB"
    for with_response in (False, True):
        began, text = time.perf_counter(), intake.check_json(body.encode(), with_response)
        report += f"; /checks {'with' if with_response else 'without'} its response, "
        report += f"{time.perf_counter() - began:.1f} s and {len(text) / 1e6:.0f} MB"
    return report


def service(names: list[str]) -> None:
    for name in names:
        print(apart(_served, name), flush=True)


def _limited(name: str, limit: float) -> str:
    began = time.perf_counter()
    try:
        outcome = f"{timed(name, {'time_limit': limit}).design.weight:,.0f} lb"
    except Infeasible:
        outcome = "no design"
    return f"{name}, limit {limit:g} s: {outcome} after {time.perf_counter() - began:.1f} s"


def limits(names: list[str]) -> None:
    for name in names:
        for limit in (2, 5, 10, 20):
            print(apart(_limited, name, limit), flush=True)


def cores(names: list[str]) -> None:
    for name in names:
        for count in (1, 2):
            found = apart(timed, name, {}, count)
            print(f"{name}, {count} cores: {found.design.weight:,.0f} lb in {found.seconds:.1f} s", flush=True)


if __name__ == "__main__":
    parts = {part.__name__: part for part in (growth, weights, service, limits, cores)}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", choices=parts, nargs="?", default="growth")
    parser.add_argument("names", nargs="*", metavar="STRUCTURE", help=", ".join(STRUCTURES))
    given = parser.parse_args()
    parts[given.part](given.names or (list(STRUCTURES) if given.part == "growth" else ["frame-2000"]))
