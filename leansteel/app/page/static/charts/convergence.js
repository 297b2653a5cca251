// The objective at each of the solver's steps.

import { h, svg } from "../dom.js";
import { extent } from "../drawing/vectors.js";
import { SOLUTIONS } from "../quantities.js";
import { chart, key, linear } from "./axes.js";

const MOST_DOTS = 600;
const HEADROOM = 3; // times the best so far: heavier trials are left off, or they would flatten the part that matters

/** The best passing step of the latest phase that has one. */
export function bestStep(trace) {
  const passing = trace.filter((step) => step.passes);
  const latest = passing.filter((step) => step.phase === passing.at(-1).phase);
  return latest.reduce((best, step) => (step.objective < best.objective ? step : best), latest[0]);
}

export function convergence(trace, title) {
  if (!trace.length) return h("p.quiet", "There are no steps to show.");
  const ceiling = HEADROOM * (bestStep(trace) ?? trace.at(-1)).objective;
  const steps = trace.map((step, index) => ({ ...step, index })).filter((step) => step.objective <= ceiling);
  const [low, high] = extent(steps.map((step) => step.objective));
  const pad = 0.05 * (high - low > 1e-6 * high ? high - low : high || 1);
  const across = { ...linear(0, Math.max(trace.length - 1, 1), true), title: "Step" };
  const up = { ...linear(Math.max(low - pad, 0), high + pad), title };
  const phases = [...new Set(steps.map((step) => step.phase))];
  const plot = (at) => [
    steps
      .filter((_, i) => i % Math.ceil(steps.length / MOST_DOTS) === 0)
      .map((step) => {
        const [cx, cy] = at(step.index, step.objective);
        return svg("circle", { class: step.phase + (step.passes ? "" : " hollow"), cx, cy, r: 2 });
      }),
    phases.map((phase) => {
      let [least, d] = [Infinity, ""];
      for (const step of steps) {
        if (step.phase !== phase || !step.passes || step.objective >= least) continue;
        least = step.objective;
        const [x, y] = at(step.index, least);
        d += d ? `H${x}V${y}` : `M${x} ${y}`;
      }
      return d ? svg(`path.best.${phase}`, { d: `${d}H${at(trace.length - 1, least)[0]}` }) : null;
    }),
  ];
  return [
    chart(`${title} at each step`, 270, across, up, plot),
    h(
      "p.caption",
      phases.map((phase) => key(`best ${phase}`, `best ${SOLUTIONS[phase]}`)),
      h("span.quiet", "Hollow dots are trials that fail."),
    ),
  ];
}
