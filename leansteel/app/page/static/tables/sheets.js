// The tables: for each, its `title`, the heading of its `key` column, its `layout`, and its other `columns`.

import { FLAG, NAMES, NAMES_OR_ALL, NUMBER, SUPPORT, TEXT, choice, words } from "./cells.js";
import { column, flanges, memberNodes, subjects } from "./columns.js";
import { getIn, listOf, mapOf, setIn } from "./document.js";
import { NODES, limits, loads, named } from "./layouts.js";

const TYPES = choice("frame", "truss", "tension-only");
const RELEASES = words("major", "major minor", "major minor torsion");
const KINDS = choice("dead", "live", "roof_live", "snow", "rain", "wind", "seismic");
const LIMITS = ["deflection", "drift", "displacement", "slenderness"];
const IN_A_PLANE = ["fx", "fy", "mz", "wx", "wy"];

const number = (title, field, unit) => column(title, field, NUMBER, { unit });
const releases = () =>
  ["Start", "End"].map((end) => column(`${end} release`, `releases/${end.toLowerCase()}`, RELEASES));
const onMembers = () => [subjects("Members", "member"), column("Or groups", "group", NAMES, { from: "groups" })];
const axes = (...more) => column("Axes", "axes", choice("global", "local", ...more));
const stretch = ({ length }) => [number("From", "from", length), number("To", "to", length), axes("projected")];

/** What the columns depend on: the names of the problem's units, and whether it is in space. */
export function settingOf(problem) {
  const [length, force, mass] = ["length", "force", "mass"].map((kind) => getIn(problem, "units", kind) ?? kind);
  const space = listOf(mapOf(getIn(problem, "nodes")).values().next().value).length > 2;
  const [moment, line, pressure] = [`${force}*${length}`, `${force}/${length}`, `${force}/${length}2`];
  return { problem, space, length, force, moment, line, pressure, density: `${mass}/${length}3` };
}

const components = ({ space }, names, unit, end = "") =>
  names
    .filter((name) => space || IN_A_PLANE.includes(name))
    .map((name) => number(end ? `${name} at ${end}` : name, end ? `${end}/${name}` : name, unit));

const forces = (setting) => [
  ...components(setting, ["fx", "fy", "fz"], setting.force),
  ...components(setting, ["mx", "my", "mz"], setting.moment),
];

const intensities = (setting, end) => components(setting, ["wx", "wy", "wz"], setting.line, end);

/** Load cases are told apart by letter case, which fields are not. */
function factors({ problem }) {
  const used = [...mapOf(getIn(problem, "combinations")).values()].map((each) => mapOf(getIn(each, "factors")));
  const cases = [mapOf(getIn(problem, "load_cases")), ...used].flatMap((part) => [...part.keys()]);
  return [...new Set(cases)].map((name) => ({
    title: name,
    path: ["factors", name],
    cell: NUMBER,
    get: (entry) => mapOf(getIn(entry, "factors")).get(name),
    set(entry, factor) {
      const all = mapOf(getIn(entry, "factors"));
      if (factor === undefined) all.delete(name);
      else all.set(name, factor);
      setIn(entry, ["factors"], all);
    },
  }));
}

const loadSheet = (title, kind, note, columns) => ({
  title,
  under: "Loads",
  key: "Load case",
  from: "load_cases",
  layout: loads(kind),
  note,
  columns,
});

const SIGNS = "Unfactored. Gravity is negative: along y in a plane model, and along z in space.";

export const SHEETS = [
  {
    title: "Nodes",
    key: "Node",
    layout: NODES,
    note:
      "Leave z empty for a plane model, where y is up. A support is fixed, pinned, or the freedoms that it holds. " +
      "Held is out of the plane and against twist: once one node says yes or no, only those that say yes are held.",
    columns: ({ length, space }) => [
      ...["x", "y", "z"].map((axis, i) => number(axis, String(i), length)),
      column("Support", "support", SUPPORT),
      ...(space ? [] : [column("Held", "held", FLAG)]),
    ],
  },
  {
    title: "Members",
    key: "Member",
    layout: named("members"),
    note: "Through lists the nodes between its ends, in order. What is empty here is as its group says.",
    columns() {
      const { start, end, through } = memberNodes();
      const group = column("Group", "group", TEXT, { from: "groups" });
      const roll = number("Roll", "roll", "deg");
      return [start, end, group, through, column("Type", "type", TYPES), ...releases(), roll, ...flanges()];
    },
  },
  {
    title: "Groups",
    key: "Group",
    layout: named("groups"),
    note:
      "A group's members get one section. Today's section is what Check only checks, and what a saving is against. " +
      "A flange is held as in “every 1.8”, “at 2.4; 9”, “3 braces” or “continuous”. The top is on the local +y side.",
    columns: ({ length }) => [
      column("Material", "material", TEXT, { from: "materials" }),
      column("Catalogue", "sections/catalog", choice("en", "aisc")),
      column("Families", "sections/families", NAMES),
      column("Today's section", "current"),
      ...flanges(),
      column("Load height", "check/load_height", choice("top", "centre", "bottom")),
      column("Type", "type", TYPES),
      ...releases(),
      column("Only these sections", "sections/names", NAMES),
      number("Min depth", "sections/min_depth", length),
      number("Max depth", "sections/max_depth", length),
      number("Net area", "check/net_area"),
      number("Start haunch", "haunches/start/length", length),
      number("End haunch", "haunches/end/length", length),
    ],
  },
  {
    title: "Load cases",
    under: "Loads",
    key: "Load case",
    layout: named("load_cases"),
    note: "Generated combinations go by each case's kind. Deleting a case deletes its loads.",
    columns: () => [
      column("Kind", "kind", KINDS),
      column("Self-weight", "self_weight", FLAG),
      column("Reversible", "reversible", FLAG),
      column("Alternative", "alternative"),
      column("Category", "category"),
    ],
  },
  loadSheet("On nodes", "nodal", SIGNS, (setting) => [subjects("Nodes", "node"), ...forces(setting)]),
  loadSheet("Uniform", "uniform", `${SIGNS} Projected is on plan, like snow.`, (setting) => [
    ...onMembers(),
    ...intensities(setting),
    ...stretch(setting),
  ]),
  loadSheet("Varying", "linear", SIGNS, (setting) => [
    ...onMembers(),
    ...intensities(setting, "start"),
    ...intensities(setting, "end"),
    ...stretch(setting),
  ]),
  loadSheet("Point", "point", `${SIGNS} At is from the member's start.`, (setting) => [
    ...onMembers(),
    number("At", "at", setting.length),
    ...forces(setting),
    axes(),
  ]),
  loadSheet("Area", "area", `${SIGNS} For space models. List a flat panel's corners in order.`, ({ pressure }) => [
    column("Corners", "nodes", NAMES),
    ...["px", "py", "pz"].map((name) => number(name, name, pressure)),
    column("Deck spans", "span", choice("two-way", "x", "y", "z")),
    axes("projected"),
  ]),
  loadSheet("Temperature", "temperature", "In the problem's degrees, or with a unit, as in 30 degC.", () => [
    ...onMembers(),
    number("Change", "change"),
  ]),
  loadSheet("Settlement", "settlement", "In directions in which the node is supported.", ({ length }) => [
    subjects("Nodes", "node"),
    ...["x", "y", "z"].map((axis) => number(axis, axis, length)),
  ]),
  {
    title: "Combinations",
    key: "Combination",
    layout: named("combinations"),
    note: "A factor under each load case. Those that are generated, as set under Project, are added to these.",
    columns: (setting) => [column("Use", "use", choice("strength", "service", "both")), ...factors(setting)],
  },
  {
    title: "Limits",
    key: "Limit",
    options: LIMITS,
    layout: limits(LIMITS),
    note:
      "Deflection and drift take a ratio, such as 360; displacement takes nodes and a max; slenderness takes " +
      "compression and tension. With no combinations, a limit on movement holds under all those for service.",
    columns: ({ length }) => [
      column("Members", "members", NAMES_OR_ALL),
      column("Nodes", "nodes", NAMES_OR_ALL),
      number("Ratio", "ratio"),
      number("Max", "max", length),
      column("Directions", "directions", words("x", "y", "z")),
      column("Combinations", "combinations", NAMES),
      number("Compression", "compression"),
      number("Tension", "tension"),
    ],
  },
  {
    title: "Floors",
    key: "Floor",
    layout: named("diaphragms"),
    note: "Each is rigid in plan. Unless Holds beams says no, it holds the top flange of each beam in it.",
    columns: ({ length }) => [
      number("Level", "level", length),
      column("Or nodes", "nodes", NAMES),
      column("Holds beams", "holds_beams", FLAG),
      column("Collectors", "collectors", FLAG),
    ],
  },
  {
    title: "Materials",
    key: "Material",
    layout: named("materials"),
    note: "A grade is enough. Write a property with its unit, as in 210 GPa.",
    columns: ({ pressure, density }) => [
      column("Grade", "grade", choice("S235", "S275", "S355", "A992", "A36", "A572-50", "A500-C")),
      ...["E", "Fy", "Fu"].map((name) => number(name, name, pressure)),
      number("Density", "density", density),
    ],
  },
];

/** The fields of the problem as a whole, under their headings. */
export const PROJECT = {
  "Title block": [
    column("Structure's name", "name"),
    ...["Project", "Number", "Author", "Revision"].map((title) => column(title, `title_block/${title.toLowerCase()}`)),
  ],
  "Units of bare numbers, which a change here does not convert": [
    column("Length", "units/length", choice("m", "mm", "ft", "in")),
    column("Force", "units/force", choice("kN", "N", "kip", "lb")),
    column("Mass", "units/mass", choice("kg", "t", "lb")),
  ],
  Design: [
    column("Code", "code/name", choice("en-1993", "aisc-360", "aisc-asd-1963", "allowable-stress")),
    column("National annex, for en-1993", "code/annex", choice("recommended", "uk")),
    column("Method, for aisc-360", "code/method", choice("lrfd", "asd")),
    column("Generate combinations to", "generate_combinations/standard", choice("en-1990", "asce7-22")),
    number("Highest utilization", "max_utilization"),
    number("Least critical load factor", "limits/critical_load_factor/min"),
    number("Time limit (s)", "solver/time_limit"),
  ],
};
