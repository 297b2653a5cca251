// The lengths that governed each member, as dimension lines between the points that hold it.
// A design gives each length and where its check is highest, but not its ends, so those are found here.

import { add, between, dot, minus, nodesOf, norm, scaled, unit } from "./vectors.js";

export const LENGTHS = {
  Lb: "Lb, for lateral-torsional buckling",
  Lx: "Lx, for buckling about the strong axis",
  Ly: "Ly, for buckling about the weak axis",
  Lt: "Lt, for torsional buckling",
  deflection: "The span for deflection",
};
// Of the codes' checks that each length enters, the first that a member has.
const STRUT = ["buckling", "compression"];
const CHECKS = { Lb: ["lateral-torsional buckling", "flexure"], Lx: STRUT, Ly: STRUT, Lt: STRUT, deflection: [] };
const STRAIGHT = Math.cos((2 * Math.PI) / 180); // as for the solver's lines
const SAME = 1e-3; // of a length
const OFF = 11; // pixels from a member to its dimension line

/** The members that continue one in a straight line, with itself. */
function lineThrough(outline, meeting, name) {
  const way = (member) => unit(minus(...outline.members[member].nodes.map((node) => outline.nodes[node])));
  const line = new Set([name]);
  for (const member of line) {
    for (const next of outline.members[member].nodes.flatMap((node) => meeting.get(node))) {
      if (Math.abs(dot(way(next), way(name))) > STRAIGHT) line.add(next);
    }
  }
  return [...line];
}

/** The sets of points that could end a span of this kind, likeliest first. */
function endings(outline, held, line, kind) {
  const nodes = line.flatMap((member) => nodesOf(outline.members[member]));
  const supported = nodes.filter((node) => Object.hasOwn(outline.supports, node));
  const places = (names) => names.map((node) => outline.nodes[node]);
  if (kind === "Lx" || kind === "deflection") return [places(nodes)];
  const pointOf = ({ node, member, at }) => {
    if (member == null) return outline.nodes[node];
    const { nodes: ends, length } = outline.members[member];
    return between(...places(ends), at / length);
  };
  const own = [
    ...nodes.flatMap((node) => held.nodes.get(node) ?? []),
    ...line.flatMap((m) => held.members.get(m) ?? []),
  ];
  const points = (...holds) => [...places(supported), ...own.filter((each) => holds.includes(each.holds)).map(pointOf)];
  const sideways = points("both flanges", "top flange", "bottom flange", "sideways");
  return [points("both flanges"), sideways, [...sideways, ...places(nodes)]];
}

/** For each member that has this `kind` of length: that `length`, and its `ends` if just one pair of points fits it. */
export function findSpans(outline, design, kind) {
  const meeting = new Map(Object.keys(outline.nodes).map((node) => [node, []]));
  for (const [name, { nodes }] of Object.entries(outline.members))
    for (const node of nodes) meeting.get(node).push(name);
  const points = design.restraints.filter(({ to }) => to == null);
  const held = { nodes: Map.groupBy(points, ({ node }) => node), members: Map.groupBy(points, ({ member }) => member) };
  const found = new Map();
  for (const [name, { lengths, checks, length: own }] of Object.entries(design.members)) {
    const length = lengths?.[kind];
    if (!length) continue;
    const [start, end] = outline.members[name].nodes.map((node) => outline.nodes[node]);
    const along = unit(minus(end, start));
    const check = CHECKS[kind].map((title) => checks.find((each) => each.check === title)).find(Boolean);
    const [from, to] = check?.between ?? [0, own];
    const fitting = (candidates) => {
      const xs = candidates.map((point) => dot(minus(point, start), along));
      const reaches = (x) => xs.some((other) => Math.abs(other - x - length) < SAME * length);
      return xs.filter((x) => x + length > from + SAME * length && x < to - SAME * length && reaches(x));
    };
    const starts = endings(outline, held, lineThrough(outline, meeting, name), kind)
      .map(fitting)
      .find((xs) => xs.length);
    const sure = starts?.every((x) => Math.abs(x - starts[0]) < SAME * length);
    found.set(name, { length, ends: sure && [starts[0], starts[0] + length].map((x) => add(start, along, x)) });
  }
  return found;
}

/** Returns a caption. */
export function drawSpans(pen, spans, kind) {
  const [drawn, loose] = [new Set(), []];
  const having = pen.members.filter((name) => spans.has(name));
  // A bar that spans its own length tells nothing, and a truss has a great many.
  const plain = (name) => {
    const { type, length } = pen.outline.members[name];
    return type !== "frame" && Math.abs(spans.get(name).length - length) < SAME * length;
  };
  const telling = having.every(plain) ? having : having.filter((name) => !plain(name));
  const longestFirst = telling.toSorted((a, b) => spans.get(b).length - spans.get(a).length);
  const middle = [pen.width / 2, pen.height / 2];
  for (const name of longestFirst) {
    const { length, ends } = spans.get(name);
    const text = pen.units.number(length, "span", 3);
    if (!ends) {
      loose.push([name, `(${text})`]);
      continue;
    }
    const [start, end] = ends.map(pen.point).sort((a, b) => Math.round(a[0] - b[0]) || a[1] - b[1]);
    const [dx, dy] = unit(minus(end, start));
    if (drawn.size === drawn.add([...start, ...end].map(Math.round).join()).size) continue;
    const outwards = dot([dy, -dx], minus(between(start, end, 0.5), middle)) < -1 ? -1 : 1;
    const side = scaled([dy, -dx], outwards * (pen.oblique ? OFF / 2 : OFF));
    const inset = Math.min(2, norm(minus(end, start)) / 4); // so that two in a row are seen to be two
    const tips = [add(add(start, side), [dx, dy], inset), add(add(end, side), [dx, dy], -inset)];
    pen.path("dimension", tips);
    for (const tip of tips) pen.path("dimension", [add(tip, side, 0.3), add(tip, side, -0.7)]);
    pen.labelBeside(between(...tips, 0.5), side, text, "span-value");
  }
  for (const [name, text] of loose) pen.labelMember(name, text, true);
  if (!longestFirst.length) return "These members have no such length.";
  const bars = telling.length < having.length ? " A bar with none drawn has its own length." : "";
  const brackets =
    " One in brackets is an effective length, or was given outright, or does not run between two points in line.";
  return `${LENGTHS[kind]} (${pen.units.unit("span")}), where each member's check is highest.${bars}${loose.length ? brackets : ""}`;
}
