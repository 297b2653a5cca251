// The buckling mode, which a design gives by the movements of its nodes.

import { factorText } from "../quantities.js";
import { add, between, cross, dot, localAxes, minus, nodesOf, norm, scaled, unit } from "./vectors.js";

const PIXELS = 30; // of the largest movement
const SHARES = Array.from({ length: 13 }, (_, i) => i / 12);

const inSpace = (vector) => [...vector, 0].slice(0, 3);

/** A member's pieces from node to node, each a cubic that follows the turn of the nodes that it is fixed to. */
function curvesOf(outline, displacements, name) {
  const member = outline.members[name];
  const nodes = nodesOf(member);
  const { y, z } = localAxes(outline, name);
  const of = (node, freedoms) => freedoms.map((freedom) => displacements[node]?.[freedom] ?? 0);
  return nodes.slice(1).map((last, i) => {
    const ends = [nodes[i], last];
    const [places, moves] = [(node) => inSpace(outline.nodes[node]), (node) => of(node, [..."xyz"])].map((f) =>
      ends.map(f),
    );
    const released = [i === 0 ? member.releases.start : [], i === nodes.length - 2 ? member.releases.end : []];
    const bend = (axis, release) => {
      const chord = dot(minus(moves[1], moves[0]), axis);
      const turn = (node) => dot(cross(of(node, ["rx", "ry", "rz"]), minus(places[1], places[0])), axis) - chord;
      const [a, b] = ends.map((node, k) =>
        member.type !== "frame" || released[k].includes(release) ? null : turn(node),
      );
      // With no moment at an end, it turns back by half of what the other does.
      const [first, second] = [a ?? -(b ?? 0) / 2, b ?? -(a ?? 0) / 2];
      return (t) => scaled(axis, first * t * (1 - t) ** 2 - second * t ** 2 * (1 - t));
    };
    const [major, minor] = [bend(inSpace(y), "major"), bend(inSpace(z), "minor")];
    return SHARES.map((t) => ({ at: between(...places, t), by: add(add(between(...moves, t), major(t)), minor(t)) }));
  });
}

/** Half a sine wave across the screen, for a member that buckles between nodes that stay still. */
function bow(pen, name) {
  const [dx, dy] = unit(pen.run(name));
  const joints = pen.joints(name);
  for (const [i, end] of joints.slice(1).entries()) {
    const rise = Math.min(PIXELS / 2, norm(minus(end, joints[i])) / 6) * (i % 2 ? -1 : 1);
    const points = SHARES.map((t) => add(between(joints[i], end, t), [dy, -dx], rise * Math.sin(Math.PI * t)));
    pen.path("deflected driving", points);
  }
}

/** Returns a caption. */
export function drawBucklingMode(pen, { buckling_mode: mode, critical_load_factor: factor }) {
  if (!mode) return "Nothing in compression gives a buckling mode.";
  const { outline } = pen;
  const curves = new Map(
    Object.keys(outline.members).map((name) => [name, curvesOf(outline, mode.displacements, name)]),
  );
  const largest = [...curves.values()].flat(2).reduce((most, { by }) => Math.max(most, norm(by)), 0);
  const driving = pen.members.filter((name) => mode.members.includes(name));
  const drawn = ({ at, by }) => pen.point(add(at, by, PIXELS / pen.scale / largest).slice(0, 2 + outline.space));
  for (const name of largest ? pen.members : []) {
    for (const curve of curves.get(name))
      pen.path(driving.includes(name) ? "deflected driving" : "deflected", curve.map(drawn));
  }
  for (const name of largest ? [] : driving) bow(pen, name);
  const shape = largest
    ? "The members whose compression drives it are heavier. Between nodes the shape is approximate."
    : "No node moves: the bowed members buckle between their ends, in a direction that is not drawn.";
  const plane = outline.space ? "" : " Buckling out of the plane is in the members' checks.";
  return `Buckling mode, at ${factorText(factor)} times ${mode.combination}. ${shape}${plane}`;
}
