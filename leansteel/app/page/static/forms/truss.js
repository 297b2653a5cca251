// A simply supported roof truss with continuous chords, and the bracing that holds it out of its plane.

import { OR_ZERO, count, everyNth, length, menu, number, pressure, question } from "./fields.js";
import { IMPOSED, SLOTTED, group, problem, range, tidy } from "./practices.js";

const fields = {
  Truss: {
    pattern: menu(
      "Pattern",
      ["Pratt", "Warren", "Howe"].map((name) => [name, name]),
    ),
    panels: count("Panels", 12, 2, 60),
    span: length("Span", 30, 100),
    depth: length("Depth at the ends", 2.2, 7.5),
    rise: length("Rise of the top chord", 0, 0, OR_ZERO),
    centres: length("Truss spacing", 6, 20),
    joints: menu("Welded joints of the square tubes", [
      [true, "Check them"],
      [false, "They are designed elsewhere"],
    ]),
  },
  "Loads, unfactored": {
    dead: pressure("Roof dead load", 0.5, 12),
    live: pressure("Roof live load", 0.4, 20),
    snow: pressure("Snow", 0.8, 25),
    uplift: pressure("Wind uplift", 0.9, 25),
  },
  Limits: { deflection: number("Deflection: span over", 250, 240) },
  "What holds the steel": {
    top: question("Where is the top chord held, out of the plane and against twist?", [
      [0, "Nowhere"],
      [Infinity, "At its ends only"],
      ...everyNth("panel point, and its ends"),
    ]),
    bottom: question("And the bottom chord, which uplift compresses?", [
      [0, "At the supports only"],
      ...everyNth("panel point"),
    ]),
    between: question("Does the roof bear on the top chord between its panel points?", [
      [true, "Yes, so it bends the chord"],
      [false, "No, only at the panel points"],
    ]),
  },
};

/** Every `step`th from the left, and the last. */
const heldOf = (nodes, step) => nodes.filter((_, i) => step && (i % step === 0 || i === nodes.length - 1));

function geometry({ pattern, panels, span, depth, rise }) {
  const [panel, warren] = [span / panels, pattern === "Warren"];
  const places = range(warren ? panels : panels + 1).map((i) => (i + warren / 2) * panel);
  const height = (x) => depth + rise * (1 - Math.abs((2 * x) / span - 1));
  const [bottoms, tops] = [range(panels + 1).map((i) => `B${i}`), places.map((_, i) => `T${i}`)];
  const nodes = Object.fromEntries([
    ...bottoms.map((name, i) => [name, [tidy(i * panel), 0]]),
    ...tops.map((name, i) => [name, [tidy(places[i]), tidy(height(places[i]))]]),
  ]);
  const members = { "bottom chord": { nodes: bottoms, group: "bottom chord" } };
  const bar = (kind, start, end) => (members[`${start}-${end}`] = { nodes: [start, end], group: kind });
  const topChord = tops.slice(1).map((end, i) => `${tops[i]}-${end}`);
  for (const i of range(topChord.length)) bar("top chord", tops[i], tops[i + 1]);
  for (const i of range(panels)) {
    const kind = Math.min(i, panels - 1 - i) < panels / 4 ? "outer diagonals" : "inner diagonals";
    const falls = i < panels / 2 === (pattern === "Pratt");
    if (warren) bar(kind, `B${i}`, `T${i}`);
    if (warren || falls) bar(kind, `T${i}`, `B${i + 1}`);
    else bar(kind, `B${i}`, `T${i + 1}`);
  }
  for (const i of warren ? [] : range(tops.length)) bar(i % panels ? "verticals" : "end posts", `B${i}`, `T${i}`);
  return { nodes, members, bottoms, tops, topChord, places };
}

function loadCases(practice, { span, centres, between, dead, live, snow, uplift }, { tops, topChord, places }) {
  const edges = [0, ...places.slice(1).map((x, i) => (places[i] + x) / 2), span];
  const ends = new Map([
    [0, places[0]],
    [tops.length - 1, span - places.at(-1)],
  ]);
  /** Pressures on the left and the right half, upward. A Warren truss's end nodes also take the roof beyond them. */
  const roof = (left, right = left) => {
    const side = (x) => (Math.abs(x - span / 2) < 1e-9 * span ? (left + right) / 2 : x < span / 2 ? left : right);
    const line = (x) => side(x) * practice.pressure.factor * centres;
    const width = (i) => (between ? (ends.get(i) ?? 0) : edges[i + 1] - edges[i]);
    const forces = Map.groupBy(tops, (_, i) => tidy(line(places[i]) * width(i)));
    const spread = Map.groupBy(between ? topChord : [], (_, i) => tidy(line(edges[i + 1])));
    const nodal = [...forces].filter(([fy]) => fy).map(([fy, nodes]) => ({ nodes, fy }));
    const uniform = [...spread].map(([wy, members]) => ({ members, wy, axes: "projected" }));
    return { ...(nodal.length && { nodal }), ...(uniform.length && { uniform }) };
  };
  return {
    dead: { kind: "dead", self_weight: true, ...(dead && roof(-dead)) },
    "roof live": live && { kind: "roof_live", ...roof(-live) },
    snow: snow && { kind: "snow", alternative: "even", ...roof(-snow) },
    "snow left": snow && { kind: "snow", alternative: "left", ...roof(-snow, -snow / 2) },
    "snow right": snow && { kind: "snow", alternative: "right", ...roof(-snow / 2, -snow) },
    uplift: uplift && { kind: "wind", ...roof(uplift) },
  };
}

function make(practice, given) {
  const laid = geometry(given);
  const { nodes, members, bottoms, tops } = laid;
  const unit = practice.units.length;
  // Joints that are designed elsewhere may have gussets.
  const [chord, web] = [{ check: { net_area: 1 } }, { type: "truss", check: { net_area: given.joints ? 1 : SLOTTED } }];
  const tubes = (name) => group(practice, "tubes", name.endsWith("chord") ? chord : web);
  return problem(practice, {
    name: `${given.pattern} truss, ${given.span} ${unit} span`,
    description:
      `Trusses at ${given.centres} ${unit} centres, in welded square tubes with continuous chords, on bearings under ` +
      "the bottom chord. Snow is taken evenly, and with half of it gone from either half of the span. " +
      "The truss takes no wind along its length. Purlins, bracing and splices are not designed, and no hole is allowed for in a chord.",
    nodes,
    supports: { [bottoms[0]]: "pinned", [bottoms.at(-1)]: ["y"] },
    held: [...heldOf(tops, given.top), ...heldOf(bottoms, given.bottom).slice(1, -1)],
    groups: Object.fromEntries(Object.values(members).map(({ group: name }) => [name, tubes(name)])),
    members,
    tube_joints: given.joints && { capped_ends: true },
    cases: loadCases(practice, given, laid),
    limits: {
      deflection: [{ nodes: bottoms, ratio: given.deflection, under: IMPOSED }],
      slenderness: [{ members: "all" }],
    },
  });
}

export const truss = { title: "Roof truss", fields, make };
