// The mechanism in which a plastic design collapses.

import { factorText, figure } from "../quantities.js";
import { add, between, localAxes, minus, nodesOf, norm, scaled } from "./vectors.js";

const PIXELS = 30; // of the largest movement

/** The corners of a member, which stays straight between its nodes and hinges: each one's place `at` and movement `by`. */
function cornersOf(outline, { hinges, displacements }, name) {
  const nodes = nodesOf(outline.members[name]);
  const places = nodes.map((node) => outline.nodes[node]);
  const moves = nodes.map((node) => [displacements[node].x, displacements[node].y]);
  const xs = places.map((place) => norm(minus(place, places[0])));
  const own = hinges.filter(({ member }) => member === name);
  const { y } = localAxes(outline, name);
  const corner = (x) => {
    const i = Math.max(0, xs.findIndex((end) => end >= x - 1e-9 * xs.at(-1)) - 1);
    const [start, end] = [xs[i], xs[i + 1]];
    // A sagging hinge within the piece drops it below its chord, in a triangle.
    const drop = ({ at, rotation }) => (rotation * (Math.min(x, at) - start) * (end - Math.max(x, at))) / (end - start);
    const sag = own.filter(({ at }) => at > start && at < end).reduce((sum, hinge) => sum + drop(hinge), 0);
    const share = (x - start) / (end - start);
    return {
      at: between(places[i], places[i + 1], share),
      by: add(between(moves[i], moves[i + 1], share), scaled(y, -sag)),
    };
  };
  const stations = own.map(({ at }) => at);
  return { line: [...xs, ...stations].sort((a, b) => a - b).map(corner), hinges: stations.map(corner) };
}

/** Returns a caption. */
export function drawCollapse(pen, { mechanism }) {
  if (!mechanism) return "No mechanism was found for these sections.";
  const members = pen.members.map((name) => cornersOf(pen.outline, mechanism, name));
  const largest = members.flatMap(({ line }) => line).reduce((most, { by }) => Math.max(most, norm(by)), 0);
  const drawn = ({ at, by }) => pen.point(add(at, by, largest && PIXELS / pen.scale / largest));
  for (const { line } of members) pen.path("deflected", line.map(drawn));
  for (const at of members.flatMap(({ hinges }) => hinges.map(drawn))) pen.path("plastic", [at, at]);
  const { collapse_factor: factor, combination, load_factor: needed } = mechanism;
  return `It collapses at ${factorText(factor)} times ${combination}, and needs ${figure(needed)}. A dot is a plastic hinge.`;
}
