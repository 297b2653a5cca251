// A building on a rectangular grid. Its deck spans in x onto simple beams, which run in y onto girders.

import { BASES, OR_ZERO, length, lengths, lineLoad, menu, number, pressure, question } from "./fields.js";
import {
  IMPOSED,
  PINNED,
  SLOTTED,
  TIME_LIMIT,
  gridLine,
  group,
  problem,
  range,
  runningTotals,
  swayRatio,
  tidy,
} from "./practices.js";

const MOST_BAYS = 12;
const MOST_STOREYS = 20;
const MOST_BEAMS_A_BAY = 10;
const STOREYS_A_TIER = 2; // columns are spliced every so many storeys
const SIMPLE = { start: ["major"], end: ["major"] };
const UPLIFT_FACTORS = { "en-1990": [1, 1.5], "asce7-22": [0.9, 1] }; // on dead load and on wind: Eq. 6.10; 2.3.1
const LIVE_MASS = 0.1; // the share of the live load that is taken to vibrate with the floor

const heldBy = (what) => [
  [0, "No"],
  ["continuous", `Yes, all along, by the ${what} fixed to it`],
];

const fields = {
  Grid: {
    xs: lengths("Bays in x", "3x6", "3x25", MOST_BAYS),
    ys: lengths("Bays in y", "2x7.5", "2x25", MOST_BAYS),
    heights: lengths("Storey heights", "4, 3.6", "14, 12", MOST_STOREYS),
    spacing: length("Floor beams at most this far apart", 3, 10),
    system: menu("Against wind", [
      ["braced", "A braced bay in each outer wall"],
      ["moment", "Moment frames in x, braced in y"],
    ]),
    base: BASES,
  },
  "Loads, unfactored": {
    dead: pressure("Floor dead load", 3.5, 70),
    live: pressure("Floor live load", 3, 65),
    roofDead: pressure("Roof dead load", 1, 25),
    roofLive: pressure("Roof live load", 0.4, 20),
    snow: pressure("Snow", 0.6, 25),
    cladding: lineLoad("Cladding, on each floor's edge", 3, 0.2),
    windward: pressure("Wind pressure, windward wall", 0.7, 18),
    leeward: pressure("Wind suction, leeward wall", 0.4, 11),
    uplift: pressure("Wind uplift on the roof", 0.7, 20),
  },
  Limits: {
    deflection: number("Deflection under live load: span over", 360),
    total: number("Under all loads: span over", 250, 240),
    sway: number("Drift: storey height over", 300, 400),
    frequency: number("Least floor frequency (Hz), or 0", 3, 3, OR_ZERO),
  },
  "What holds the steel": {
    rigid: question("What holds the nodes of each level in plan?", [
      [false, "Steel bracing in each bay, to be designed"],
      [true, "The floors and the roof, as rigid diaphragms"],
    ]),
    floor: question("Is the top flange of the floors' beams and girders held?", heldBy("slab"), {
      when: ({ heights }) => heights?.length !== 1,
    }),
    roof: question("Is the top flange of the roof's beams and girders held?", heldBy("deck")),
  },
};

/** The lines that beams run along, in order of x. Those of the columns are capitals, and those between take primes. */
function beamLines({ xs, spacing }) {
  const starts = runningTotals(xs);
  const within = (bay, i) => {
    const parts = Math.min(MOST_BEAMS_A_BAY, Math.ceil(tidy(bay / spacing)));
    const line = (k) => ({ name: gridLine(i) + "'".repeat(k), x: tidy(starts[i] + (k * bay) / parts), bay: i, k });
    return range(parts).map(line);
  };
  return [...xs.flatMap(within), { name: gridLine(xs.length), x: starts.at(-1), bay: xs.length, k: 0 }];
}

class Skeleton {
  nodes = {};
  members = {};
  groups = {};
  /** The beams and girders round each floor. */
  edges = [];

  constructor(practice, given) {
    Object.assign(this, { practice, given, lines: beamLines(given) });
    [this.ys, this.zs] = [given.ys, given.heights].map(runningTotals);
    this.grid = this.lines.filter(({ k }) => !k);
    this.top = given.heights.length;
    for (const level of range(this.top).map((storey) => storey + 1)) {
      this.#columns(level);
      this.#floor(level);
      this.#walls(level);
      if (!given.rigid) this.#planBracing(level);
    }
  }

  /** Such as B2-1: line B, row 2, level 1. */
  node(line, row, level) {
    const name = `${line.name}${row + 1}-${level}`;
    this.nodes[name] ??= [line.x, this.ys[row], this.zs[level]];
    return name;
  }

  #add(name, nodes, kind, stock, rest) {
    this.groups[kind] ??= group(this.practice, stock, rest);
    this.members[name] = { nodes, group: kind };
  }

  #columns(level) {
    const tier = Math.ceil(level / STOREYS_A_TIER);
    for (const [i, line] of this.grid.entries()) {
      for (const row of range(this.ys.length)) {
        const outer = [0, this.grid.length - 1].includes(i) + [0, this.ys.length - 1].includes(row);
        const kind = `${["inner", "edge", "corner"][outer]} columns`;
        const tiered = (n) => (this.top > STOREYS_A_TIER ? `${kind}, tier ${n}` : kind);
        const nodes = [this.node(line, row, level - 1), this.node(line, row, level)];
        const splice = tier > 1 && { no_deeper_than: [tiered(tier - 1)] };
        this.#add(`column ${nodes[1]}`, nodes, tiered(tier), "columns", splice || {});
      }
    }
  }

  #floor(level) {
    const { xs, ys, system, floor, roof } = this.given;
    const [use, top] = level === this.top ? ["roof", roof] : ["floor", floor];
    const check = { braces: { top, bottom: 0 }, load_height: "top" };
    const add = (role, nodes, edge, spans, span, simple) => {
      const size = new Set(spans).size > 1 ? `, ${span} ${this.practice.units.length}` : "";
      const [name, kind] = [`${role} ${nodes[0]}`, `${use} ${edge ? "edge " : ""}${role}s${size}`];
      this.#add(name, nodes, kind, "beams", { ...(simple && { releases: SIMPLE }), check });
      if (edge && use === "floor") this.edges.push(name);
    };
    for (const row of range(this.ys.length)) {
      for (const [bay, span] of xs.entries()) {
        const through = [...this.lines.filter((line) => line.bay === bay), this.grid[bay + 1]];
        const nodes = through.map((line) => this.node(line, row, level));
        add("girder", nodes, row === 0 || row === ys.length, xs, span, system === "braced");
      }
    }
    for (const [i, line] of this.lines.entries()) {
      for (const [row, span] of ys.entries()) {
        const nodes = [row, row + 1].map((end) => this.node(line, end, level));
        add("beam", nodes, i === 0 || i === this.lines.length - 1, ys, span, true);
      }
    }
  }

  #brace(start, end, kind) {
    this.#add(`brace ${start} ${end}`, [start, end], kind, "tubes", { type: "truss", check: { net_area: SLOTTED } });
  }

  /** One diagonal a storey, in the middle bay of each wall. */
  #walls(level) {
    const [bay, row] = [this.given.xs, this.given.ys].map((spans) => (spans.length - 1) >> 1);
    const tier = this.top > STOREYS_A_TIER ? `, tier ${Math.ceil(level / STOREYS_A_TIER)}` : "";
    for (const line of [this.grid[0], this.grid.at(-1)]) {
      this.#brace(this.node(line, row, level - 1), this.node(line, row + 1, level), `braces in y${tier}`);
    }
    for (const wall of this.given.system === "braced" ? [0, this.ys.length - 1] : []) {
      const [foot, head] = [this.node(this.grid[bay], wall, level - 1), this.node(this.grid[bay + 1], wall, level)];
      this.#brace(foot, head, `braces in x${tier}`);
    }
  }

  /** A diagonal between each pair of beams, so that the girders too are held where the beams meet them. */
  #planBracing(level) {
    for (const i of range(this.lines.length - 1)) {
      for (const row of range(this.ys.length - 1)) {
        const [near, far] = i % 2 ? [row + 1, row] : [row, row + 1];
        this.#brace(this.node(this.lines[i], near, level), this.node(this.lines[i + 1], far, level), "plan bracing");
      }
    }
  }
}

function loadCases(practice, given, frame) {
  const { top, edges } = frame;
  const [west, east, north] = [frame.grid[0], frame.grid.at(-1), frame.ys.length - 1];
  const amount = (load) => `${load} ${practice.pressure.unit}`;
  const corners = [
    [west, 0],
    [east, 0],
    [east, north],
    [west, north],
  ];
  const deck = (level, up) => {
    const nodes = corners.map((corner) => frame.node(...corner, level));
    return up ? [{ nodes, pz: amount(up), span: "x" }] : [];
  };
  const floors = (load) => range(top - 1).flatMap((i) => deck(i + 1, -load));
  // The cladding spans from column to column.
  const wall = (side, axis, load) => {
    const [a, b] = [corners[side], corners[(side + 1) % 4]];
    const nodes = [frame.node(...a, 0), frame.node(...b, 0), frame.node(...b, top), frame.node(...a, top)];
    return load ? [{ nodes, [`p${axis}`]: amount(load), span: axis === "x" ? "y" : "x" }] : [];
  };
  const areas = (kind, area) => area.length > 0 && { kind, area };
  const cladding = given.cladding && edges.length && { uniform: [{ members: edges, wz: -given.cladding }] };
  const dead = [...floors(given.dead), ...deck(top, -given.roofDead)];
  const cases = {
    dead: { kind: "dead", self_weight: true, ...areas("dead", dead), ...cladding },
    live: areas("live", floors(given.live)),
    "roof live": areas("roof_live", deck(top, -given.roofLive)),
    snow: areas("snow", deck(top, -given.snow)),
  };
  for (const [side, [axis, sign]] of [
    ["y", 1],
    ["x", -1],
    ["y", -1],
    ["x", 1],
  ].entries()) {
    const name = `wind ${sign > 0 ? "+" : "-"}${axis}`;
    const walls = [...wall(side, axis, sign * given.windward), ...wall((side + 2) % 4, axis, sign * given.leeward)];
    cases[name] = areas("wind", walls);
  }
  return { ...cases, uplift: given.uplift && { area: deck(top, given.uplift) } };
}

/** Uplift relieves every other load, so it is left out of the generated combinations, and taken with the least of them. */
function upliftCombinations({ standard }, cases) {
  const [dead, wind] = UPLIFT_FACTORS[standard];
  const winds = Object.keys(cases).filter((name) => cases[name]?.kind === "wind");
  const lifted = (side) => {
    const factors = { dead, uplift: wind, ...(side && { [side]: wind }) };
    return [side ? `uplift with ${side}` : "uplift with no other wind", { factors, use: "strength" }];
  };
  return Object.fromEntries((winds.length ? winds : [null]).map(lifted));
}

function make(practice, given) {
  const frame = new Skeleton(practice, given);
  const { nodes, members, groups, zs, top } = frame;
  const cases = loadCases(practice, given, frame);
  const named = (...roles) => Object.keys(members).filter((name) => roles.includes(name.split(" ")[0]));
  const floor = (z, i) => [
    i + 1 === top ? "roof" : `level ${i + 1}`,
    { level: z, holds_beams: false, collectors: true },
  ];
  const base = given.base === "pinned" ? PINNED : given.base;
  const mass = { dead: 1, ...(cases.live && { live: LIVE_MASS }) };
  return problem(practice, {
    name: `${top}-storey building, ${given.xs.length} by ${given.ys.length} bays`,
    description:
      "The deck spans in x onto simple beams, which are bare steel. No bottom flange is held. The cladding spans between " +
      "the columns. Wind acts square on each wall in turn, without torsion, and its uplift with the least dead load. " +
      "Connections, their eccentricities and the deck are not designed.",
    nodes,
    supports: Object.fromEntries(Object.keys(nodes).flatMap((name) => (nodes[name][2] ? [] : [[name, base]]))),
    ...(given.rigid && { diaphragms: Object.fromEntries(zs.slice(1).map(floor)) }),
    groups,
    members,
    ...(cases.uplift && { combinations: upliftCombinations(practice, cases) }),
    solver: { time_limit: TIME_LIMIT },
    cases,
    patterned: given.system === "moment",
    limits: {
      deflection: [
        { members: named("beam", "girder"), ratio: given.deflection, under: IMPOSED },
        { members: named("beam", "girder"), ratio: given.total },
      ],
      drift: [{ ratio: swayRatio(practice, given.sway), under: ["wind"] }],
      slenderness: [{ members: named("column", "brace") }],
      frequency: given.frequency && top > 1 && { min: given.frequency, mass, direction: "vertical" },
    },
  });
}

export const building = { title: "Building on a grid", fields, make };
