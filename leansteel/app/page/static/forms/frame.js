// A plane rigid frame of regular bays and storeys.

import { BASES, length, lengths, lineLoad, number, question } from "./fields.js";
import { IMPOSED, gridLine, group, problem, range, runningTotals, swayRatio } from "./practices.js";

const MOST_BAYS = 20;
const MOST_STOREYS = 60;
const STOREYS_A_TIER = 2; // columns are spliced every so many storeys

const fields = {
  Frame: {
    spans: lengths("Bay spans", "7.5, 7.5", "25, 25", MOST_BAYS),
    heights: lengths("Storey heights", "4.2, 2x3.6", "14, 2x12", MOST_STOREYS),
    base: BASES,
  },
  "Loads, unfactored": {
    dead: lineLoad("Dead load on every beam", 22, 1.5),
    live: lineLoad("Live load on every beam", 15, 1),
    wind: lineLoad("Wind on the outer columns", 5, 0.5),
  },
  Limits: {
    deflection: number("Deflection under live load: span over", 360),
    sway: number("Drift: storey height over", 300, 400),
  },
  "What holds the steel": {
    flanges: question("Which flange of the beams is held?", [
      [{}, "Neither"],
      [{ top: "spaced" }, "The top, at intervals"],
      [{ top: "continuous" }, "The top, all along"],
      [{ top: "spaced", bottom: "spaced" }, "Both, at intervals"],
      [{ top: "continuous", bottom: "spaced" }, "The top all along, and the bottom at intervals"],
    ]),
    spacing: length("Those intervals", 2.5, 8.5, { when: ({ flanges }) => Object.values(flanges).includes("spaced") }),
    held: question("Which nodes are held out of the plane and against twist?", [
      [false, "Only the bases"],
      [true, "Every joint of a beam and a column"],
    ]),
  },
};

function make(practice, given) {
  const { spans, heights, base, flanges, spacing, dead, live, wind } = given;
  const [xs, ys] = [runningTotals(spans), runningTotals(heights)];
  const [nodes, members, groups, beams, columns] = [{}, {}, {}, [], xs.map(() => [])];
  const holding = (how = 0) => (how === "spaced" ? { spacing } : how);
  const check = { braces: { top: holding(flanges.top), bottom: holding(flanges.bottom) }, load_height: "top" };
  ys.forEach((y, level) => xs.forEach((x, i) => (nodes[gridLine(i) + level] = [x, y])));
  for (const level of range(heights.length).map((storey) => storey + 1)) {
    const tier = Math.ceil(level / STOREYS_A_TIER);
    for (const i of range(xs.length)) {
      const side = i === 0 || i === spans.length ? "outer" : "inner";
      const kind = `${side} columns${heights.length > STOREYS_A_TIER ? `, tier ${tier}` : ""}`;
      const name = `column ${gridLine(i)}${level}`;
      groups[kind] ??= group(
        practice,
        "columns",
        tier > 1 ? { no_deeper_than: [`${side} columns, tier ${tier - 1}`] } : {},
      );
      members[name] = { nodes: [gridLine(i) + (level - 1), gridLine(i) + level], group: kind };
      columns[i].push(name);
    }
    for (const [i, span] of spans.entries()) {
      const kind = `level ${level} beams${new Set(spans).size > 1 ? `, ${span} ${practice.units.length}` : ""}`;
      const name = `beam ${gridLine(i)}${gridLine(i + 1)}${level}`;
      groups[kind] ??= group(practice, "beams", { check });
      members[name] = { nodes: [gridLine(i) + level, gridLine(i + 1) + level], group: kind };
      beams.push(name);
    }
  }
  return problem(practice, {
    name: `${spans.length}-bay, ${heights.length}-storey frame`,
    description:
      "Every floor and the roof carry the same loads, and live load is patterned. Wind acts on one face, from each " +
      "side in turn. The columns are held only at the nodes. The bracing out of the plane is not designed.",
    nodes,
    supports: Object.fromEntries(xs.map((_, i) => [`${gridLine(i)}0`, base])),
    held: given.held ? Object.keys(nodes).slice(xs.length) : [],
    groups,
    members,
    cases: {
      dead: { kind: "dead", self_weight: true, ...(dead && { uniform: [{ members: beams, wy: -dead }] }) },
      live: live && { kind: "live", uniform: [{ members: beams, wy: -live }] },
      "wind left": wind && { kind: "wind", uniform: [{ members: columns[0], wx: wind }] },
      "wind right": wind && { kind: "wind", uniform: [{ members: columns.at(-1), wx: -wind }] },
    },
    patterned: true,
    limits: {
      deflection: [{ members: beams, ratio: given.deflection, under: IMPOSED }],
      drift: [{ ratio: swayRatio(practice, given.sway), under: ["wind"] }],
    },
  });
}

export const frame = { title: "Plane rigid frame", fields, make };
