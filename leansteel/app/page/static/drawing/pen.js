// One frame of a drawing: paths gathered by style, and labels that keep clear of each other. Places are in pixels.

import { svg } from "../dom.js";
import { quantities } from "../quantities.js";
import { add, between, endsOf, isOffset, minus, nodesOf, norm, scaled } from "./vectors.js";

const CHARACTER = 6.7;
const LINE = 12;
const UPRIGHT = 1.4; // radians from level
const CHORD = 3; // inner nodes, past which a frame member is labelled as a truss's chord is
const CELL = 4; // of the grid that records where labels are
const CORNERS = [
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];

const cellAt = (x, y) => Math.floor(x / CELL) * 4096 + Math.floor(y / CELL);

export class Pen {
  #paths = new Map();
  #labels = [];
  #taken = new Set();
  #ends = new Map();
  /** What the less usual symbols mean, for the caption. */
  key = new Set();

  /** `camera` has `point` and `direction`, which project from the model. A `hurried` frame has no labels. */
  constructor(outline, members, nodes, camera, [width, height], hurried) {
    Object.assign(this, { outline, members, width, height, hurried }, camera);
    this.units = quantities(outline);
    this.nodes = new Map(nodes.map((node) => [node, this.point(outline.nodes[node])]));
    for (const name of members) this.#ends.set(name, endsOf(outline, name).map(this.point));
    const piece = (name) => norm(this.run(name)) / (1 + outline.members[name].through.length);
    const lengths = members.map(piece).sort((a, b) => a - b);
    // How far diagrams and loads may stand off a member before they meet the next.
    this.reach = Math.min(46, Math.max(9, 0.35 * (lengths[lengths.length >> 1] ?? 0)));
  }

  ends(member) {
    return this.#ends.get(member);
  }

  /** Where each of its nodes is, or its two ends if it is offset. In a problem with faults they may be out of line. */
  joints(member) {
    if (isOffset(this.outline.members[member])) return this.ends(member);
    return nodesOf(this.outline.members[member]).map((node) => this.nodes.get(node));
  }

  run(member) {
    const [start, end] = this.ends(member);
    return minus(end, start);
  }

  along(member, share) {
    return between(...this.ends(member), share);
  }

  path(style, points, closed = false) {
    const steps = points.map(([x, y]) => `${x.toFixed(1)} ${y.toFixed(1)}`).join("L");
    this.#paths.set(style, `${this.#paths.get(style) ?? ""}M${steps}${closed ? "Z" : ""}`);
  }

  /** Angles are in radians, anticlockwise. Returns the points. */
  arc(style, centre, radius, from = 0, to = 2 * Math.PI) {
    const points = Array.from({ length: 17 }, (_, i) => {
      const angle = from + ((to - from) * i) / 16;
      return add(centre, [Math.cos(angle), -Math.sin(angle)], radius);
    });
    this.path(style, points);
    return points;
  }

  arrow(style, tip, shaft) {
    const length = norm(shaft);
    if (length < 2) return;
    const back = scaled(shaft, -Math.min(6, length / 2) / length);
    const side = [-0.45 * back[1], 0.45 * back[0]];
    this.path(style, [minus(tip, shaft), tip]);
    this.path(style, [add(add(tip, back), side), tip, minus(add(tip, back), side)]);
  }

  /** Along the member, or level beside a short column. Only a `needed` one may overhang. Returns whether it was placed. */
  labelMember(member, text, needed = false) {
    const [middle, run] = [this.along(member, 0.5), this.run(member)];
    const angle = Math.abs(run[0]) < 0.01 ? -Math.PI / 2 : Math.atan(run[1] / run[0]);
    const above = [Math.sin(angle), -Math.cos(angle)];
    const { type, through } = this.outline.members[member];
    const bar = type !== "frame" || through.length > CHORD; // a truss has diagonals where a frame has room
    const fits = norm(run) > CHARACTER * text.length * (bar && !needed ? 1.4 : 1) + 2;
    if (!fits && Math.abs(angle) > UPRIGHT && (needed || !bar)) {
      // A leader says which member it belongs to, among the labels of the beams.
      const outwards = Math.sign(above[0] * (middle[0] - this.width / 2)) || 1;
      const tip = scaled(above, 7 * outwards);
      const placed = this.labelBeside(add(middle, tip, 0.6), tip, text);
      if (placed) this.path("leader", [middle, add(middle, tip)]);
      return placed;
    }
    const first = bar && middle[1] > this.height / 2 + 1 && Math.abs(angle) < 0.3 ? -1 : 1; // under a bottom chord
    const tryAt = (shift, side) => this.#place(text, add(add(middle, run, shift), above, 9 * side), angle, "");
    return (fits || needed) && [0, -0.22, 0.22].some((shift) => tryAt(shift, first) || tryAt(shift, -first));
  }

  labelBeside(point, towards, text, style = "") {
    const [x, y] = scaled(towards, 1 / (Math.max(...towards.map(Math.abs)) || 1));
    return this.#place(text, add(point, [x * ((CHARACTER * text.length) / 2 + 5), y * (LINE / 2 + 4)]), 0, style);
  }

  /** At whichever corner has room. */
  labelNear(point, text, style = "") {
    return CORNERS.some((corner) => this.labelBeside(point, corner, text, style));
  }

  /** Keeps later labels off a line. */
  reserve(start, end) {
    const steps = Math.min(500, Math.ceil(norm(minus(end, start)) / CELL));
    for (let i = 0; i < steps; i++) this.#taken.add(cellAt(...between(start, end, i / steps)));
  }

  elements() {
    return [[...this.#paths].map(([style, d]) => svg("path", { class: style, d })), this.#labels];
  }

  #place(text, [x, y], angle, style) {
    const [half, cos, sin] = [(CHARACTER * text.length) / 2 + 1, Math.cos(angle), Math.sin(angle)];
    const inside =
      Math.min(x, this.width - x) > half * cos && Math.min(y, this.height - y) > half * Math.abs(sin) + LINE / 2;
    if (this.hurried || !inside) return false;
    const cells = [];
    for (let u = -half; u <= half; u += CELL - 1) {
      for (let v = 1 - LINE / 2; v < LINE / 2; v += CELL - 1) {
        const cell = cellAt(x + u * cos - v * sin, y + u * sin + v * cos);
        if (this.#taken.has(cell)) return false;
        cells.push(cell);
      }
    }
    for (const cell of cells) this.#taken.add(cell);
    const transform = `translate(${x.toFixed(1)} ${y.toFixed(1)}) rotate(${((angle * 180) / Math.PI).toFixed(1)})`;
    this.#labels.push(svg("text", { class: `label ${style}`, transform }, text));
    return true;
  }
}
