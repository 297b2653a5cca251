// What holds the steel: a cross on each flange that is held sideways, and a square round a node that is.

import { key } from "../charts/axes.js";
import { add, localAxes, norm, scaled, unit } from "./vectors.js";

const OFF = 7; // pixels from a member's axis to the mark of a flange
const SIDES = { "top flange": [1], "bottom flange": [-1], "both flanges": [1, -1] };
const IN_THE_WEB = "in the plane of the web";
const MOST_WRITTEN = 6; // assumed restraints, past which the word is left to the key
const SOURCES = { given: "given", modelled: "by the model", assumed: "ASSUMED" };
const CORNERS = [
  [1, 1],
  [-1, 1],
  [-1, -1],
  [1, -1],
];

function cross(pen, style, at, half = 3) {
  for (const way of CORNERS.slice(0, 2)) pen.path(style, [add(at, way, half), add(at, way, -half)]);
}

function square(pen, style, at, half = 5.5) {
  const corners = CORNERS.map((way) => add(at, way, half));
  pen.path(style, corners, true);
}

/** The nodes that the problem says are held out of its plane. */
export function drawHeld(pen) {
  for (const node of pen.outline.held?.filter((each) => pen.nodes.has(each)) ?? []) {
    square(pen, "restraint given", pen.nodes.get(node));
    pen.key.add("A square is a node that is held out of the plane.");
  }
}

function atNode(pen, style, { node, holds, source }) {
  const at = pen.nodes.get(node);
  if (pen.oblique && source === "modelled") return pen.path(`${style} spot`, [at, at]);
  if (holds === IN_THE_WEB) pen.arc(style, at, 3);
  else square(pen, style, at, pen.oblique ? 4 : 5.5);
  if (holds === "both flanges") cross(pen, style, at, pen.oblique ? 4 : 5.5);
  return at;
}

function onMember(pen, style, { member, at, to, holds }) {
  const place = (x) => pen.along(member, x / pen.outline.members[member].length);
  const seen = pen.direction(localAxes(pen.outline, member).y);
  const [dx, dy] = unit(pen.run(member));
  // Seen along its web, as a beam is in a plan, the top flange is put on the upper or left side.
  const up = scaled(
    norm(seen) > 0.3 ? unit(seen) : scaled([dy, -dx], Math.sign(dx) || -Math.sign(dy)),
    pen.oblique ? 4 : OFF,
  );
  for (const side of SIDES[holds] ?? [0]) {
    if (to == null) cross(pen, style, add(place(at), up, side));
    else pen.path(`${style} along`, [add(place(at), up, side), add(place(to), up, side)]);
  }
  return place(at);
}

/** Returns a caption. Assumed ones are drawn last, and so on top. */
export function drawRestraints(pen, restraints) {
  const members = new Set(pen.members);
  const inSight = restraints.filter(({ node, member }) => (member == null ? pen.nodes.has(node) : members.has(member)));
  const assumed = inSight.filter(({ source }) => source === "assumed");
  for (const each of [...inSight.filter(({ source }) => source !== "assumed"), ...assumed]) {
    const at = (each.member == null ? atNode : onMember)(pen, `restraint ${each.source}`, each);
    if (each.source !== "assumed") continue;
    pen.arc("doubt", at, pen.oblique ? 8 : 12);
    if (assumed.length <= MOST_WRITTEN) pen.labelBeside(add(at, [0, -9]), [0, -1], "assumed", "assumed-name");
  }
  if (!inSight.length) return "No restraint is listed here. The assumptions say what is taken as held.";
  const has = (test) => inSight.some(test);
  const marked = ({ node, source }) => node != null && !(pen.oblique && source === "modelled");
  const words = [
    has((each) => each.node != null && !marked(each)) &&
      "A dot is a node that other members hold: a plan or an elevation shows how.",
    has(({ member, to }) => member != null && to == null) && "A cross is a flange that is held sideways.",
    has(({ to }) => to != null) && "A broken line is a flange that is held all along.",
    has((each) => marked(each) && each.holds !== IN_THE_WEB) &&
      "A square is a node that is held sideways, and with a cross, against twist too.",
    has((each) => marked(each) && each.holds === IN_THE_WEB) &&
      "A small circle is a node that is held in the plane of the web.",
  ];
  const sources = Object.entries(SOURCES).filter(([source]) => has((each) => each.source === source));
  return [sources.map(([source, text]) => key(`restraint ${source}`, text)), words.filter(Boolean).join(" ")];
}
