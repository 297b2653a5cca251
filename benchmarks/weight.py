"""Weight and time on folders of problems, beside a genetic algorithm, SLSQP and resizing."""

import argparse
import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from benchmarks.baselines import SCALINGS, Run, genetic, resize, slsqp
from benchmarks.structures import Document
from leansteel.solver import Step, prepare, read_json, solve

HERE = Path(__file__).parent
_FINE = 1000  # areas that stand for an `area_range`, for the methods that need a list


@dataclass
class Comparison:
    name: str
    ours: Run
    proven: bool
    genetic: list[Run]
    slsqp: Run
    resize: Run

    @property
    def typical(self) -> Run:
        """The genetic run of median weight."""
        return sorted(self.genetic, key=lambda run: run.weight)[len(self.genetic) // 2]

    @property
    def lead(self) -> float:
        """How many times sooner we reach a genetic run's final weight than it finishes: the median over the seeds."""
        return float(np.median([run.seconds / self.ours.reaches(run.weight) for run in self.genetic]))


def leansteel(document: Document) -> tuple[Run, bool]:
    model = prepare(document)
    run, phase = Run(), "available" if model.groups.discrete else "continuous"

    def monitor(step: Step | None) -> bool:
        if step and step.passes and step.phase == phase:
            run.note(step.objective, step.seconds)
        return False

    solution = solve(model, monitor)
    designs = [design for design in (solution.continuous, solution.available) if design]
    return run.end(sum(design.analyses for design in designs)), designs[-1].optimality == "proven"


def _with_lists(document: Document) -> Document:
    groups = {
        name: group | {"sections": {"areas": np.geomspace(*group["sections"]["area_range"], _FINE).tolist()}}
        for name, group in document["groups"].items()
        if "area_range" in group["sections"]
    }
    return document | {"groups": document["groups"] | groups}


def compare(path: Path, seeds: int) -> Comparison:
    document = read_json(path.read_bytes())
    model, listed = prepare(document), prepare(_with_lists(document))
    # SLSQP is credited with the best of its scalings.
    smooth = min(
        (slsqp(model, scaling) for scaling in SCALINGS),
        key=lambda run: (round(np.log(run.weight), 4), run.seconds),
    )
    return Comparison(
        path.stem, *leansteel(document), [genetic(listed, seed) for seed in range(seeds)], smooth, resize(listed)
    )


def _row(found: Comparison, targets: Document) -> str:
    def against(run: Run) -> str:
        excess = f"{100 * (run.weight / found.ours.weight - 1):+.2f} %".replace("-0.00", "+0.00")
        return f"{excess if run.progress else 'none'}, {run.seconds:.2g} s"

    known = targets.get(found.name, {})
    best = known.get("available", known.get("continuous"))
    cells = [
        f"`{found.name}`",
        f"{found.ours.weight:,.6g}" + " *" * found.proven,
        f"{best:,.6g}" if best else "",
        f"{found.ours.progress[-1][0]:.2g} / {found.ours.seconds:.2g} s",
        against(found.typical),
        f"{100 * (min(run.weight for run in found.genetic) / found.ours.weight - 1):+.2f} %".replace("-0.00", "+0.00"),
        f"{found.lead:.0f}×",
        against(found.slsqp),
        against(found.resize),
    ]
    return f"| {' | '.join(cells)} |"


def _one_start(path: Path) -> None:
    document = read_json(path.read_bytes())
    document["solver"] = {
        "start": {name: group["sections"]["area_range"][1] for name, group in document["groups"].items()}
    }
    model = prepare(document)
    ours = min((solve(model).continuous for _ in range(5)), key=lambda design: design.seconds)
    print(f"\nOne start on {path.stem}: {ours.weight:,.1f} in {ours.analyses} analyses and {ours.seconds:.3f} s")
    for scaling in SCALINGS:
        run = min((slsqp(model, scaling) for _ in range(3)), key=lambda run: run.seconds)
        print(
            f"SLSQP in {scaling}: {run.weight:,.1f} in {run.analyses} analyses "
            f"and {run.seconds:.3f} s, {run.seconds / ours.seconds:.0f} times as long"
        )


def _plot(results: list[Comparison], path: Path) -> None:
    import matplotlib.pyplot as plt

    shown = sorted(results, key=lambda found: -found.typical.seconds)[:4]
    figure, panels = plt.subplots(1, len(shown), figsize=(3.1 * len(shown), 3.2), layout="constrained", squeeze=False)
    for found, panel in zip(shown, panels[0], strict=True):
        lines = [("genetic", "#E69F00", run) for run in found.genetic]
        lines += [
            ("SLSQP", "#009E73", found.slsqp),
            ("resizing", "#CC79A7", found.resize),
            ("leansteel", "#0072B2", found.ours),
        ]
        for label, colour, run in lines:
            if run.progress:
                seconds, weights = np.transpose([*run.progress, (run.seconds, run.weight)])
                excess = 100 * (weights / found.ours.weight - 1)
                panel.step(seconds, excess, where="post", color=colour, label=label, marker="o", markevery=[-1], ms=4)
        panel.set_yscale("symlog", linthresh=0.1)
        panel.set(xscale="log", title=found.name, xlabel="seconds", ylim=(-0.03, 1000))
    panels[0, 0].set_ylabel("% over leansteel's final weight")
    handles = {
        label: handle for panel in panels[0] for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    figure.legend(handles.values(), handles, loc="outside lower center", ncols=4, frameon=False)
    figure.savefig(path, dpi=110)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", type=Path, help="folders or files; by default the published problems")
    parser.add_argument("--seeds", type=int, default=3, help="runs of the genetic algorithm")
    parser.add_argument("--plot", type=Path, help="draw the four longest comparisons to this file")
    options, targets = parser.parse_args(), json.loads((HERE / "targets.json").read_text())["problems"]
    everywhere = {
        path.stem: path for folder in (HERE.parent / "examples", HERE / "problems") for path in folder.glob("*.json")
    }
    paths = [file for path in options.paths for file in (sorted(path.glob("*.json")) if path.is_dir() else [path])]
    paths = paths or [everywhere[name] for name in targets]
    leansteel(read_json(everywhere["report-portal"].read_bytes()))  # so that no method pays for loading libraries
    print("| Problem | leansteel | Best known | Found / ended | GA, median | GA, best | Lead | SLSQP | Resizing |")
    print("|---|--:|--:|--:|--:|--:|--:|--:|--:|")
    results = []
    for path in paths:
        results.append(compare(path, options.seeds))
        print(_row(results[-1], targets), flush=True)
    if everywhere["truss-200"].name in [path.name for path in paths]:
        _one_start(everywhere["truss-200"])
    if options.plot:
        _plot(results, options.plot)


if __name__ == "__main__":
    main()
