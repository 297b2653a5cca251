// Members and their labels.

import { drawEnds, drawOffsets } from "./symbols.js";
import { isOffset, norm } from "./vectors.js";

const TANGLED = 80; // members, past which an oblique view is only labelled once it is zoomed in on

/** `styleOf` gives a member's class. */
export function drawMembers(pen, styleOf, members = pen.members) {
  for (const name of members) if (isOffset(pen.outline.members[name])) drawOffsets(pen, name);
  for (const name of members) pen.path(styleOf(name), pen.joints(name));
  for (const name of pen.oblique && members.length > TANGLED ? [] : members) drawEnds(pen, name);
}

/** With no symbols at their ends, which would be taken for those that are drawn over them. */
export function drawLines(pen, style) {
  for (const name of pen.members) pen.path(style, pen.joints(name));
}

export function ringNodes(pen, names) {
  for (const name of names) if (pen.nodes.has(name)) pen.arc("ring", pen.nodes.get(name), 10);
}

export function drawNames(pen) {
  for (const [name, at] of pen.nodes) pen.labelNear(at, name, "node");
  for (const name of pen.members) pen.labelMember(name, name);
}

/** Labels `members` in order with their group's text. Every group gets its turn before any gets a second. */
export function labelGroups(pen, members, textOf) {
  const tangled = pen.oblique && members.length > TANGLED;
  const labelled = new Set();
  const label = (name) => {
    const { group } = pen.outline.members[name];
    const text = textOf(group);
    return (
      !(tangled && norm(pen.run(name)) < 9 * text.length) &&
      pen.labelMember(name, text, !labelled.has(group)) &&
      labelled.add(group)
    );
  };
  const waiting = members.filter((name) => labelled.has(pen.outline.members[name].group) || !label(name));
  if (!pen.oblique || members.length <= TANGLED / 2) waiting.forEach(label);
}
