"""The chart of the objective against the solver's steps."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

from leansteel.app.reports.quantities import figure
from leansteel.solver import Step

WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM = 700, 230, 70, 690, 10, 200
_MOST_DOTS = 600
_HEADROOM = 3.0  # times the result: heavier trials are left off, or they would flatten the part that matters


@dataclass(frozen=True)
class Chart:
    levels: list[tuple[float, str]]
    marks: list[tuple[float, int]]
    dots: list[tuple[float, float, str]]
    best: dict[str, str]  # for each phase, the path of its best passing design so far


def chart(trace: Sequence[Step], result: float) -> Chart | None:
    shown = [(i, step) for i, step in enumerate(trace) if step.objective <= _HEADROOM * result]
    if len(shown) < 2:
        return None
    low, high = (extreme(step.objective for _, step in shown) for extreme in (min, max))
    pad = 0.05 * (high - low or high or 1.0)
    low, high = max(low - pad, 0.0), high + pad

    def x(index: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (index + 0.5) / len(trace), 1)

    def y(value: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * (value - low) / (high - low), 1)

    best: dict[str, str] = {}
    least: dict[str, float] = {}
    for i, step in shown:
        if step.passes and step.objective < least.get(step.phase, math.inf):
            least[step.phase], level = step.objective, y(step.objective)
            best[step.phase] = f"{best[step.phase]}H{x(i)}V{level}" if step.phase in best else f"M{x(i)} {level}"
    return Chart(
        levels=[(y(value), figure(value, 6)) for value in _ticks(low, high)],
        marks=[(x(value), int(value)) for value in _ticks(0, len(trace) - 1) if value == int(value)],
        dots=[
            (x(i), y(step.objective), step.phase + ("" if step.passes else " hollow"))
            for i, step in shown[:: math.ceil(len(shown) / _MOST_DOTS)]
        ],
        best={phase: f"{path}H{RIGHT}" for phase, path in best.items()},
    )


def _ticks(low: float, high: float) -> list[float]:
    decade = 10.0 ** math.floor(math.log10((high - low) / 5))
    step = next(decade * factor for factor in (1, 2, 5, 10) if (high - low) / (decade * factor) <= 6)
    return [i * step for i in range(math.ceil(low / step), math.floor(high / step) + 1)]
