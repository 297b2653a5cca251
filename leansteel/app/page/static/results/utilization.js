// A design drawn in the colours of its utilizations, with its sections.

import { key } from "../charts/axes.js";
import { drawHaunches } from "../drawing/haunches.js";
import { drawMembers, labelGroups, ringNodes } from "../drawing/structure.js";
import { BANDS, isUnstable } from "../quantities.js";

export const depthsOf = (design) => (group) => design.groups[group].properties.d;

/** Returns a caption. */
export function drawUtilization(pen, sizing, design = sizing.design) {
  const ratings = new Map(pen.members.map((name) => [name, sizing.rateMember(name, design)]));
  const rising = pen.members.toSorted((a, b) => ratings.get(a).utilization - ratings.get(b).utilization);
  drawHaunches(pen, depthsOf(design));
  drawMembers(pen, (name) => `rated ${ratings.get(name).band}`, rising);
  const broken = design.limits.filter((limit) => sizing.rateLimit(limit, design).verdict === "fails");
  const ringed = broken.map((limit) => limit.node ?? pen.outline.members[limit.member]?.nodes[1]);
  ringNodes(pen, ringed);
  labelGroups(pen, rising.toReversed(), (group) => sizing.label(group, design));
  const passing = [
    BANDS.map((edge, i) => key(`rated band-${i}`, `up to ${edge.toFixed(2)}`)),
    key(`rated band-${BANDS.length}`, "up to the limit"),
    sizing.drawn.tolerance > 0 && key("rated tolerated", "within tolerance"),
  ];
  return [
    isUnstable(design) ? key("rated unknown", "not known") : passing,
    key("rated fails", "fails"),
    [...ratings.values()].some(({ verdict }) => verdict === "unchecked") && key("rated unchecked", "not checked"),
    ringed.some(Boolean) && "A ring marks where a limit is exceeded.",
  ];
}
