// Regular frames and trusses as problem documents, from the few numbers that the form asks for.

/** `strength` and `service` are combinations, as factors on the dead, live and wind loads. */
export const PRACTICES = {
  metric: {
    title: "EN 1993-1-1, S355",
    units: { length: "m", force: "kN", mass: "kg" },
    code: { name: "en-1993" },
    open: {
      grade: "S355",
      catalog: "en",
      columns: { families: ["HEA", "HEB"], max_depth: "700 mm" },
      beams: { families: ["IPE"] },
    },
    tubes: { grade: "S355", catalog: "en", families: ["SHS"], min_depth: "40 mm" },
    strength: [
      [1.35, 1.5, 0],
      [1.35, 1.5, 0.9],
      [1.35, 1.05, 1.5],
      [1, 0, 1.5],
    ], // EN 1990, Eq. 6.10
    service: [
      [0, 1, 0],
      [1, 0.7, 1],
    ],
    drift: 300,
  },
  us: {
    title: "AISC 360 LRFD, A992 and A500",
    units: { length: "ft", force: "kip", mass: "lb" },
    code: { name: "aisc-360", method: "lrfd" },
    open: { grade: "A992", catalog: "aisc", columns: { families: ["W10", "W12", "W14"] }, beams: { families: ["W"] } },
    tubes: { grade: "A500-C", catalog: "aisc", families: ["HSS"] },
    strength: [
      [1.4, 0, 0],
      [1.2, 1.6, 0],
      [1.2, 1, 1],
      [0.9, 0, 1],
    ], // ASCE 7, 2.3
    service: [
      [0, 1, 0],
      [1, 0.5, 0.6],
    ],
    drift: 400,
  },
};

const DEFLECTION = 360; // span over the deflection under live load
const STOREYS_A_TIER = 2; // columns are spliced every so many storeys
const MOST_BRACES = 100;

const range = (count) => Array.from({ length: count }, (_, i) => i);
const tidy = (value) => Number(value.toPrecision(10));
const runningTotals = (steps) => steps.reduce((totals, step) => [...totals, tidy(totals.at(-1) + step)], [0]);
const gridLine = (i) => String.fromCharCode(65 + i);
const braces = (length, spacing) => Math.min(MOST_BRACES, Math.max(0, Math.ceil(tidy(length / spacing)) - 1));

/** Wind acts from each side in turn. A combination that has lost a load to a zero in the form is left out. */
function combinations(practice, cases) {
  const found = {};
  const winds = Object.keys(cases).filter((name) => name.startsWith("wind"));
  for (const use of ["strength", "service"]) {
    for (const [dead, live, wind] of practice[use]) {
      for (const side of wind ? winds : [null]) {
        const terms = [
          ["dead", dead],
          ["live", live],
          [side, wind],
        ].filter(([name, factor]) => factor && cases[name]);
        const words = terms.map(([name, factor]) => (factor === 1 ? name : `${factor} ${name}`)).join(" + ");
        const combination = { factors: Object.fromEntries(terms), use, ...(side && { wind: true }) };
        if (terms.length) found[use === "service" ? `service: ${words}` : words] = combination;
      }
    }
  }
  return found;
}

/** `limits` are `{live, wind}`, each `[kind, limit]`, and apply to the service combinations with that load. */
function problem(name, practice, grade, structure, cases, limits) {
  const load_cases = Object.fromEntries(Object.entries(cases).filter(([, loads]) => loads));
  const combined = combinations(practice, load_cases);
  const service = Object.keys(combined).filter((key) => combined[key].use === "service");
  const applied = Object.entries(limits)
    .map(([load, [kind, limit]]) => {
      const under = service.filter((key) => Boolean(combined[key].wind) === (load === "wind"));
      return [kind, [{ ...limit, combinations: under }]];
    })
    .filter(([, [limit]]) => limit.combinations.length);
  return {
    name,
    description: "Made by the form. Check its load factors, bracing and limits against your own project.",
    units: practice.units,
    materials: { steel: { grade } },
    ...structure,
    load_cases,
    combinations: combined,
    code: practice.code,
    limits: Object.fromEntries(applied),
  };
}

function frameCases({ dead, live, wind }, beams, left, right, liveAxes = {}) {
  const along = (members, load) => ({ uniform: members.map((member) => ({ member, ...load })) });
  return {
    dead: { self_weight: true, ...(dead && along(beams, { wy: -dead })) },
    live: live && along(beams, { wy: -live, ...liveAxes }),
    "wind left": wind && along(left, { wx: wind }),
    "wind right": wind && along(right, { wx: -wind }),
  };
}

const openGroup = ({ open }, role, check) => ({
  material: "steel",
  sections: { catalog: open.catalog, ...open[role] },
  ...(check && { check }),
});

export function frame(practice, given) {
  const { spans, heights, base, bracing } = given;
  const [xs, ys] = [runningTotals(spans), runningTotals(heights)];
  const [nodes, members, groups, beams, columns] = [{}, {}, {}, [], xs.map(() => [])];
  ys.forEach((y, level) => xs.forEach((x, i) => (nodes[gridLine(i) + level] = [x, y])));
  for (const level of range(heights.length).map((storey) => storey + 1)) {
    const tier = Math.ceil(level / STOREYS_A_TIER);
    for (const i of range(xs.length)) {
      const side = i === 0 || i === spans.length ? "outer" : "inner";
      const group = `${side} columns${heights.length > STOREYS_A_TIER ? `, tier ${tier}` : ""}`;
      const name = `column ${gridLine(i)}${level}`;
      const splice = tier > 1 && { no_deeper_than: [`${side} columns, tier ${tier - 1}`] };
      groups[group] ??= { ...openGroup(practice, "columns"), ...splice };
      members[name] = { nodes: [gridLine(i) + (level - 1), gridLine(i) + level], group };
      columns[i].push(name);
    }
    for (const [i, span] of spans.entries()) {
      const group = `level ${level} beams${new Set(spans).size > 1 ? `, ${span} ${practice.units.length}` : ""}`;
      const name = `beam ${gridLine(i)}${gridLine(i + 1)}${level}`;
      groups[group] ??= openGroup(practice, "beams", { braces: braces(span, bracing) });
      members[name] = { nodes: [gridLine(i) + level, gridLine(i + 1) + level], group };
      beams.push(name);
    }
  }
  const supports = Object.fromEntries(xs.map((_, i) => [`${gridLine(i)}0`, base]));
  const name = `${spans.length}-bay, ${heights.length}-storey frame`;
  return problem(
    name,
    practice,
    practice.open.grade,
    { nodes, supports, groups, members },
    frameCases(given, beams, columns[0], columns.at(-1)),
    {
      live: ["deflection", { members: beams, ratio: DEFLECTION }],
      wind: ["drift", { members: [...columns[0], ...columns.at(-1)], ratio: practice.drift }],
    },
  );
}

export function portal(practice, given) {
  const { span, eaves, rise, base, bracing } = given;
  const slope = Math.hypot(span / 2, rise);
  const structure = {
    nodes: { A: [0, 0], B: [0, eaves], ridge: [span / 2, tidy(eaves + rise)], C: [span, eaves], D: [span, 0] },
    supports: { A: base, D: base },
    groups: {
      columns: openGroup(practice, "beams", { braces: braces(eaves, bracing) }),
      // Nothing holds the ridge in the frame's plane, so a rafter buckles over the length of both.
      rafters: openGroup(practice, "beams", { braces: braces(slope, bracing), Kx: 2 }),
    },
    members: {
      "left column": { nodes: ["A", "B"], group: "columns" },
      "left rafter": { nodes: ["B", "ridge"], group: "rafters" },
      "right rafter": { nodes: ["ridge", "C"], group: "rafters" },
      "right column": { nodes: ["D", "C"], group: "columns" },
    },
  };
  const cases = frameCases(given, ["left rafter", "right rafter"], ["left column"], ["right column"], {
    axes: "projected",
  });
  return problem(
    `Pitched portal, ${span} ${practice.units.length} span`,
    practice,
    practice.open.grade,
    structure,
    cases,
    {
      live: ["displacement", { nodes: ["ridge"], directions: ["y"], max: tidy(span / DEFLECTION) }],
      wind: ["drift", { members: ["left column", "right column"], ratio: practice.drift / 2 }],
    },
  );
}

export function truss(practice, { pattern, span, depth, panels, dead, live }) {
  const [nodes, members, groups] = [{}, {}, {}];
  const { grade, ...sections } = practice.tubes;
  const bar = (group, start, end) => {
    groups[group] ??= { material: "steel", sections };
    members[`${start}-${end}`] = { nodes: [start, end], group, type: "truss" };
  };
  const [panel, warren] = [span / panels, pattern === "Warren"];
  const tops = range(warren ? panels : panels + 1);
  const places = tops.map((i) => (i + warren / 2) * panel);
  for (const i of range(panels + 1)) nodes[`B${i}`] = [tidy(i * panel), 0];
  for (const i of tops) nodes[`T${i}`] = [tidy(places[i]), depth];
  for (const i of tops.slice(1)) bar("top chord", `T${i - 1}`, `T${i}`);
  for (const i of range(panels)) {
    bar("bottom chord", `B${i}`, `B${i + 1}`);
    const group = Math.min(i, panels - 1 - i) < panels / 4 ? "outer diagonals" : "inner diagonals";
    const falls = i < panels / 2 === (pattern === "Pratt");
    if (warren) bar(group, `B${i}`, `T${i}`);
    if (warren || falls) bar(group, `T${i}`, `B${i + 1}`);
    else bar(group, `B${i}`, `T${i + 1}`);
  }
  for (const i of warren ? [] : tops) bar("verticals", `B${i}`, `T${i}`);
  const share = (i) => (!warren && (i === 0 || i === panels) ? panel / 2 : panel);
  const onTop = (load) => ({ nodal: tops.map((i) => ({ node: `T${i}`, fy: -tidy(load * share(i)) })) });
  const structure = { nodes, supports: { B0: "pinned", [`B${panels}`]: ["y"] }, groups, members };
  const cases = { dead: { self_weight: true, ...(dead && onTop(dead)) }, live: live && onTop(live) };
  return problem(`${pattern} truss, ${span} ${practice.units.length} span`, practice, grade, structure, cases, {
    live: ["displacement", { nodes: "all", directions: ["y"], max: tidy(span / DEFLECTION) }],
  });
}
