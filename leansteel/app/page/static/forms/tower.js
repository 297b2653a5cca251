// A square lattice tower of angles, with continuous legs and bolted bracing.

import { count, detail, force, length, lineLoad, menu, number, question, within } from "./fields.js";
import { PINNED, TIME_LIMIT, group, problem, range, swayRatio, tidy } from "./practices.js";

const LEGS = { a: [-1, -1], b: [1, -1], c: [1, 1], d: [-1, 1] };
const PANELS_A_TIER = 4; // legs are spliced, and bracing changes size, every so many panels
const ON_THE_CORNER = 1.2; // the wind on a square tower along its diagonal, over that on a face (TIA-222's most)
const SLENDERNESS = { legs: 120, bracing: 180 }; // as EN 1993-3-1, Annex H recommends
const LEG_TO_HOLE = 3.2; // the narrowest leg that takes a bolt, over its hole: edge distance, washer and root

const fields = {
  Tower: {
    height: length("Height", 18, 60),
    panels: count("Panels", 12, 1, 30),
    foot: length("Width at the base", 2, 6.5),
    head: length("Width at the top", 1, 3.5),
    crossed: menu("Diagonals in each panel of a face", [
      [false, "One, zigzag"],
      [true, "Two, crossed and not joined"],
    ]),
    net: number("Net area of a leg at its bolts, as a share", 0.8, 0.8, within(0.3, 1)),
  },
  "Loads, unfactored": {
    weight: force("Weight carried at the top", 10, 2.5),
    ladder: lineLoad("Ladder and cables, over the height", 0.3, 0.02),
    thrust: force("Wind on what is at the top", 10, 3),
    wind: lineLoad("Wind on a face, over the height", 0.9, 0.08),
  },
  Limits: { sway: number("Sway of the top: height over", 100) },
  "What holds the steel": {
    bolts: question("How is each end of the bracing held?", [
      [1, "By one leg, with one bolt"],
      [2, "By one leg, with two bolts"],
      [3, "By one leg, with three bolts"],
    ]),
    hole: detail("Bolt holes", 14, 0.6875),
    pitch: detail("Bolt pitch", 50, 2, { when: ({ bolts }) => bolts > 1 }),
    twist: question("Does the bracing hold the legs against twist where it meets them?", [
      [false, "No"],
      [true, "Yes, it is bolted to both sides of each"],
    ]),
    plan: question("Which levels are held square by plan bracing?", [
      [0, "None"],
      [Infinity, "The top"],
      [3, "The top, and every third"],
      [1, "Every level"],
    ]),
  },
};

function structure(practice, { height, panels, foot, head, crossed, net, bolts, hole, pitch, twist, plan }) {
  const [nodes, members, groups] = [{}, {}, {}];
  const legs = Object.keys(LEGS);
  const piece = Math.hypot(height, (foot - head) * Math.SQRT1_2) / panels; // of a leg, between levels
  const small = (size) => `${tidy(size)} ${practice.small}`;
  const sections = { min_width: small(LEG_TO_HOLE * hole) };
  const bolted = { bolts, hole: small(hole), ...(bolts > 1 && { pitch: small(pitch) }) };
  const bar = (kind, start, end) => {
    groups[kind] ??= group(practice, "angles", { type: "truss", sections, check: bolted });
    members[`${start}-${end}`] = { nodes: [start, end], group: kind };
  };
  for (const level of range(panels + 1)) {
    const half = (foot + ((head - foot) * level) / panels) / 2;
    for (const leg of legs)
      nodes[leg + level] = [...LEGS[leg].map((way) => way * half), (height * level) / panels].map(tidy);
  }
  for (const tier of range(Math.ceil(panels / PANELS_A_TIER)).map((i) => i + 1)) {
    const levels = range(Math.min(tier * PANELS_A_TIER, panels) + 1).slice((tier - 1) * PANELS_A_TIER);
    const splice = tier > 1 && { no_deeper_than: [`legs ${tier - 1}`] };
    const braces = twist && { braces: { at: levels.map((_, i) => tidy(i * piece)) } };
    groups[`legs ${tier}`] = group(practice, "angles", {
      sections,
      check: { net_area: net, connected_by: "both-legs", ...braces },
      ...splice,
    });
    for (const [i, leg] of legs.entries()) {
      // Its axis of symmetry lies along the tower's diagonal. An upright member's axes start from x, and a leaning one's do not.
      const roll = foot === head ? (90 * i + 315) % 360 : head < foot ? 90 : 270;
      members[`leg ${leg}${tier}`] = { nodes: levels.map((level) => leg + level), group: `legs ${tier}`, roll };
      const next = legs[(i + 1) % 4];
      for (const level of levels.slice(1)) {
        if (crossed || level % 2) bar(`diagonals ${tier}`, leg + (level - 1), next + level);
        if (crossed || !(level % 2)) bar(`diagonals ${tier}`, next + (level - 1), leg + level);
        bar(`horizontals ${tier}`, leg + level, next + level);
      }
    }
    for (const level of levels.slice(1)) {
      if (plan && (level % plan === 0 || level === panels)) bar("plan bracing", `a${level}`, `c${level}`);
    }
  }
  return { nodes, supports: Object.fromEntries(legs.map((leg) => [`${leg}0`, PINNED])), groups, members };
}

function loadCases({ height, panels, weight, ladder, thrust, wind }) {
  const at = (levels) => levels.flatMap((level) => Object.keys(LEGS).map((leg) => leg + level));
  /** A load on the top and one for each unit of height, shared among the legs' nodes, along a direction. */
  const shared = (onTop, spread, direction) => {
    const panel = (spread * height) / panels;
    const load = (levels, total) => {
      const parts = Object.entries(direction).map(([key, part]) => [key, tidy((part * total) / 4)]);
      return total && levels.length ? [{ nodes: at(levels), ...Object.fromEntries(parts) }] : [];
    };
    return [...load([0], panel / 2), ...load(range(panels).slice(1), panel), ...load([panels], onTop + panel / 2)];
  };
  const blowing = (direction, factor = 1) =>
    (thrust || wind) && { kind: "wind", reversible: true, nodal: shared(thrust, wind * factor, direction) };
  return {
    dead: { kind: "dead", self_weight: true, nodal: shared(weight, ladder, { fz: -1 }) },
    "wind x": blowing({ fx: 1 }),
    "wind y": blowing({ fy: 1 }),
    "wind a to c": blowing({ fx: Math.SQRT1_2, fy: Math.SQRT1_2 }, ON_THE_CORNER),
    "wind b to d": blowing({ fx: -Math.SQRT1_2, fy: Math.SQRT1_2 }, ON_THE_CORNER),
  };
}

function make(practice, given) {
  const built = structure(practice, given);
  const legs = Object.keys(built.members).filter((name) => name.startsWith("leg"));
  const slender = (members, most) => ({ members, compression: most, tension: most });
  const max = tidy(given.height / swayRatio(practice, given.sway));
  return problem(practice, {
    name: `Angle tower, ${given.height} ${practice.units.length} high`,
    description:
      "A leg is joined by both its sides, and held only where the bracing meets it. Wind acts on each face and each corner in turn, and is taken as " +
      `${ON_THE_CORNER} times as strong on a corner. It does not change with the sections, so check it against those ` +
      "that are chosen. There is no ice, no torsion from what is carried, and no climber on the bracing.",
    ...built,
    solver: { time_limit: TIME_LIMIT },
    cases: loadCases(given),
    limits: {
      displacement: [{ nodes: [`a${given.panels}`], directions: ["x", "y"], max, under: ["wind"] }],
      slenderness: [slender(legs, SLENDERNESS.legs), slender("all", SLENDERNESS.bracing)],
    },
  });
}

export const tower = { title: "Angle tower", fields, make };
