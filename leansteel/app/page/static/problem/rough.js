// What can be drawn of a problem that has faults, so that they can be shown on the structure.

import { entry, pointerParts } from "./json.js";

const entries = (object) => Object.entries(object !== null && typeof object === "object" ? object : {});

const FREEDOMS = ["x", "y", "z", "rx", "ry", "rz"];
const word = (given) => (typeof given === "string" ? given.trim().toLowerCase() : given);
const words = (given) => (Array.isArray(given) ? given.map(word) : []);

/** The freedoms that it holds, and its details. A spring's stiffness is not read. */
function support(given, up) {
  const details = { springs: {}, angle: 0, lift_off: false };
  if (Array.isArray(given)) return [words(given), details];
  if (!entries(given).length) return [FREEDOMS.slice(0, word(given) === "fixed" ? 6 : 3), details];
  const hold = (freedom) => word(entry(given, freedom));
  details.lift_off = entry(given, "lift_off") === true;
  details.angle = Number.isFinite(entry(given, "angle")) ? entry(given, "angle") : 0;
  const held = FREEDOMS.filter((way) => (hold(way) && hold(way) !== "free") || (details.lift_off && way === up));
  for (const way of held) if (hold(way) && ![true, "fixed"].includes(hold(way))) details.springs[way] = NaN;
  return [held, details];
}

/** How a member is joined: as it says, or else as its group does. Offsets are left out, since they may have units. */
function joined(member, group) {
  const own = (field) => entry(member, field) ?? entry(group, field);
  const byEnd = (field, read) => ({ start: read(entry(own(field), "start")), end: read(entry(own(field), "end")) });
  return {
    type: ["truss", "tension-only"].includes(word(own("type"))) ? "truss" : "frame",
    releases: byEnd("releases", words),
    end_springs: byEnd("end_springs", (springs) => Object.fromEntries(entries(springs))),
    offsets: {},
    group: entry(member, "group"),
  };
}

/** An outline with only members, supports, and the nodes whose coordinates are plain numbers. Null if there is none. */
export function roughOutline(problem) {
  const sound = ([, point]) => Array.isArray(point) && [2, 3].includes(point.length) && point.every(Number.isFinite);
  const places = entries(entry(problem, "nodes")).filter(sound);
  if (!places.length) return null;
  const size = places[0][1].length;
  const nodes = Object.fromEntries(places.filter(([, point]) => point.length === size));
  const known = (node) => typeof node !== "object" && Object.hasOwn(nodes, node);
  const groups = new Map(entries(entry(problem, "groups")));
  const members = entries(entry(problem, "members"))
    .map(([name, member]) => [name, entry(member, "nodes"), joined(member, groups.get(entry(member, "group")))])
    .filter(([, own]) => Array.isArray(own) && own.length >= 2 && [own[0], own.at(-1)].every(known))
    .map(([name, own, how]) => [
      name,
      { nodes: [own[0], own.at(-1)].map(String), through: own.slice(1, -1).filter(known).map(String), ...how },
    ]);
  const supports = entries(entry(problem, "supports")).map(([name, given]) => [name, support(given, "xyz"[size - 1])]);
  const part = (i) => Object.fromEntries(supports.map(([name, read]) => [name, read[i]]));
  const parts = { members: Object.fromEntries(members), supports: part(0), support_details: part(1) };
  return {
    rough: true,
    space: size === 3,
    nodes,
    ...parts,
    diaphragms: {},
    groups: {},
    load_cases: {},
    display_units: {},
  };
}

/** The members and nodes that faults point at. */
export function blamed(faults) {
  const places = faults.map((fault) => pointerParts(fault.pointer.replace(/^\/problem(?=\/)/, "")));
  const under = (...parts) => new Set(places.filter(([part]) => parts.includes(part)).map(([, name]) => name));
  return { members: under("members"), nodes: under("nodes", "supports") };
}
