"""Gradient projection against cutting planes, on the report's six problems and on larger trusses.

Each method makes one run from the largest sizes, with the same analysis and gradients. Times are the processor's,
and the least of several runs.
"""

import argparse
import json
import time
from pathlib import Path

import numpy as np

from leansteel.solver import Model, prepare
from leansteel.solver.evaluate import Evaluator
from leansteel.solver.optimize.continuous.landscape import Landscape
from leansteel.solver.optimize.continuous.starts import METHODS
from leansteel.solver.optimize.watch import Watch
from leansteel.solver.run.numerics import numerics

HERE = Path(__file__).parent
REPORT = [
    f"report-{name}" for name in ("portal", "two-story", "two-story-sway", "truss", "truss-no-middle", "truss-no-top")
]
LARGER = ["two-bay", "truss-10", "truss-25", "truss-72"]
ORDER = ("cutting-planes", "rosen", "projection")
TOLERANCE = 3e-7  # as in a job


@numerics()
def run(model: Model, method: str) -> tuple[float, int, float]:
    """The weight, the analyses and the seconds."""
    landscape = Landscape(Evaluator(model), Watch(np.inf, None))
    began = time.process_time()
    point = METHODS[method](landscape, landscape.high, TOLERANCE)
    assert point.evaluation.passes
    return point.evaluation.objective, landscape.watch.analyses, time.process_time() - began


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=5)
    repeats, targets = parser.parse_args().repeats, json.loads((HERE / "targets.json").read_text())["problems"]
    print("| Problem | Known | " + " | ".join(f"`{method}`" for method in ORDER) + " |\n|---|--:|--:|--:|--:|")
    for title, names in (("The report's six", REPORT), ("The other four", LARGER)):
        totals = np.zeros((len(ORDER), 2))
        for name in names:
            paths = (folder / f"{name}.json" for folder in (HERE.parent / "examples", HERE / "problems"))
            model, cells = prepare(json.loads(next(path for path in paths if path.exists()).read_text())), list[str]()
            runs = np.array([[run(model, method) for method in ORDER] for _ in range(repeats)]).min(axis=0)
            known = targets[name]["continuous"]
            for weight, analyses, seconds in runs:
                cells.append(f"{100 * (weight / known - 1):+z.2f} %, {analyses:.0f}, {1000 * seconds:.0f} ms")
            totals += runs[:, 1:]
            print(f"| `{name}` | {known:,} | " + " | ".join(cells) + " |", flush=True)
        sums = (f"{analyses:.0f}, {seconds / totals[-1, 1]:.1f}× the time" for analyses, seconds in totals)
        print(f"| **{title}** | | " + " | ".join(sums) + " |")


if __name__ == "__main__":
    main()
