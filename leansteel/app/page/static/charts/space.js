// The design space of a problem with two free groups: what is feasible, contours of weight, and the solver's path.

import { h, svg } from "../dom.js";
import { between } from "../drawing/vectors.js";
import { SOLUTIONS, figure } from "../quantities.js";
import { chart, key, logarithmic } from "./axes.js";

const CONTOURS = [0.35, 0.6, 1, 1.4, 2, 3, 5]; // times the continuous weight
const ROOM_BELOW = 5; // the ratio of sizes shown below the least that passes
const NOTE =
  "Fainter paths are further starts. The region is for sizes on the curves of the ideal sizes, so a real section off them can pass outside it.";

export const hasDesignSpace = (outline) =>
  Object.values(outline.groups).filter(({ size_range: [low, high] }) => high > low).length === 2;

/** Marching squares. Gives the polygons where `values` are at most `level`, and the segments along their edge. */
function below(points, values, level) {
  const [polygons, edges] = [[], []];
  for (let row = 1; row < points.length; row++) {
    for (let column = 1; column < points[0].length; column++) {
      const corners = [
        [row - 1, column - 1],
        [row - 1, column],
        [row, column],
        [row, column - 1],
      ];
      const [polygon, crossings] = [[], []];
      corners.forEach(([i, j], n) => {
        const [k, l] = corners[(n + 1) % 4];
        const [here, next] = [values[i][j] - level, values[k][l] - level];
        if (here <= 0) polygon.push(points[i][j]);
        if (here <= 0 === next <= 0) return;
        crossings.push(
          between(points[i][j], points[k][l], here / (here - next)).map((value) => Number(value.toFixed(1))),
        );
        polygon.push(crossings.at(-1));
      });
      if (polygon.length) polygons.push(polygon);
      while (crossings.length) edges.push(crossings.splice(0, 2));
    }
  }
  return { polygons, edges };
}

const pathOf = (lines) => lines.map((line) => `M${line.join("L")}`).join("");

function contour(points, weights, level) {
  const { edges } = below(points, weights, level);
  // Labelled a little in from the upper left end, which keeps the labels apart and away from the optimum.
  const starts = edges.map(([start]) => start).sort((a, b) => a[0] + a[1] - b[0] - b[1]);
  const [x, y] = starts[Math.floor(0.15 * starts.length)] ?? [];
  return (
    edges.length > 8 && [
      svg("path.contour", { d: pathOf(edges) }),
      svg("text.label.contour-value", { x, y }, figure(level)),
    ]
  );
}

/** The grid without the sizes far below any that pass, which would take up most of the chart. */
function cropped({ groups, sizes, weight, ratio }, designs) {
  const passing = [
    sizes[0].find((_, j) => ratio.some((row) => row[j] <= 1)),
    sizes[1].find((_, i) => ratio[i].some((value) => value <= 1)),
  ];
  const [column, row] = groups.map((group, axis) => {
    const least = Math.min(passing[axis] ?? Infinity, ...designs.map((design) => design.groups[group].size));
    return Math.max(0, sizes[axis].findIndex((size) => size >= least / ROOM_BELOW) - 1);
  });
  const cut = (grid) => grid.slice(row).map((values) => values.slice(column));
  return { groups, sizes: [sizes[0].slice(column), sizes[1].slice(row)], weight: cut(weight), ratio: cut(ratio) };
}

/** `designs` are the continuous and, if there is one, the available design. */
export function designSpace(whole, trace, designs, units) {
  const space = cropped(whole, Object.values(designs).filter(Boolean));
  const shown = (axis, size) => units.value(size, units.sizeKind(space.groups[axis]));
  const [across, up] = space.groups.map((group, axis) => ({
    ...logarithmic(shown(axis, space.sizes[axis][0]), shown(axis, space.sizes[axis].at(-1))),
    title: `${group}: ${units.sizeKind(group) === "area" ? "A" : "Ix"} (${units.unit(units.sizeKind(group))})`,
  }));
  // Close together around the optimum, where they say the most.
  const levels = CONTOURS.map((times) => Number((times * designs.continuous.weight).toPrecision(2)));
  const plot = (place) => {
    const at = (first, second) => place(shown(0, first), shown(1, second));
    const points = space.sizes[1].map((second) => space.sizes[0].map((first) => at(first, second)));
    const feasible = below(
      points,
      space.ratio.map((row) => row.map((ratio) => Math.log(ratio || 1e-9))),
      0,
    );
    const steps = trace.filter((step) => step.phase === "continuous");
    const routes = [...new Set(steps.map((step) => step.start))].map((start, n) => {
      const route = steps
        .filter((step) => step.start === start)
        .map((step) => at(...space.groups.map((group) => step.sizes[group])));
      const dots = n === 0 && route.map(([cx, cy]) => svg("circle.continuous", { cx, cy, r: 1.8 }));
      return [svg(`path.route.continuous${n ? ".later" : ""}`, { d: pathOf([route]) }), dots];
    });
    const ends = Object.entries(designs)
      .filter(([, design]) => design)
      .map(([kind, design], n) => {
        const [cx, cy] = at(...space.groups.map((group) => design.groups[group].size));
        return [
          svg(`circle.${kind}`, { cx, cy, r: 4.5 }),
          svg("text.label", { x: cx + (n ? 42 : -38), y: cy + (n ? -10 : 10) }, SOLUTIONS[kind]),
        ];
      });
    return [
      svg("path.feasible", { d: pathOf(feasible.polygons) }),
      levels.map((level) => contour(points, space.weight, level)),
      svg("path.boundary", { d: pathOf(feasible.edges) }),
      routes,
      ends,
    ];
  };
  const keys = [
    key("feasible", "feasible"),
    key("contour", `weight (${units.unit("mass")})`),
    key("route continuous", "the solver's path"),
  ];
  return [chart("Design space", 400, across, up, plot), h("p.caption", keys, h("span.quiet", NOTE))];
}
