// Haunches and tapers, to scale.

import { add, endsOf, localAxes, minus, norm, unit } from "./vectors.js";

const SPAN_TO_DEPTH = 30; // of a member whose section is not yet known

/** `depthOf` gives the depth of a group's section, if there is one. A haunch stands on the axis, by the depth it adds. */
export function drawHaunches(pen, depthOf = () => undefined) {
  for (const name of pen.members) {
    const { haunches = {}, taper = {}, group } = pen.outline.members[name];
    if (!(haunches.start || haunches.end || taper.start)) continue;
    const [start, end] = endsOf(pen.outline, name);
    const [along, length, { y }] = [unit(minus(end, start)), norm(minus(end, start)), localAxes(pen.outline, name)];
    const shape = (...corners) => {
      const points = corners.map(([x, up]) => pen.point(add(add(start, along, x), y, up)));
      pen.path("haunch", points, true);
    };
    for (const [side, { length: reach, depth = depthOf(group) ?? length / SPAN_TO_DEPTH }] of Object.entries(
      haunches,
    )) {
      const [root, tip] = side === "start" ? [0, reach] : [length, length - reach];
      shape([root, 0], [root, -depth], [tip, 0]);
    }
    if (taper.start)
      shape([0, taper.start / 2], [length, taper.end / 2], [length, -taper.end / 2], [0, -taper.start / 2]);
    pen.key.add(taper.start ? "A grey outline is a taper." : "A grey wedge is a haunch.");
  }
}
