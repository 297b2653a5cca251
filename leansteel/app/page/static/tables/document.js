// Reading and changing a problem that `parseInOrder` has read. Fields are found in any letter case, as by the service.

export const isMap = (value) => value instanceof Map;

const keyOf = (map, field) =>
  map.has(field) ? field : ([...map.keys()].find((key) => key.toLowerCase() === field.toLowerCase()) ?? field);

export const getIn = (value, ...path) =>
  path.reduce((part, field) => (isMap(part) ? part.get(keyOf(part, field)) : undefined), value);

/** Undefined removes the field, and any object on the way that it leaves empty. */
export function setIn(map, [field, ...rest], value) {
  const key = keyOf(map, field);
  const inner = rest.length ? setIn(isMap(map.get(key)) ? map.get(key) : new Map(), rest, value) : value;
  if (inner === undefined || (rest.length && !inner.size)) map.delete(key);
  else map.set(key, inner);
  return map;
}

export const mapOf = (value) => (isMap(value) ? value : new Map());

export const listOf = (value) => (Array.isArray(value) ? value : value == null ? [] : [value]);

// Where each part's names are used. A * is every entry, and a last # means the keys rather than the values.
const LOADS = "load_cases/*/*/*";
const MOVES = "dimensions/*/moves/*";
const RULES = ["no_deeper_than", "no_wider_than", "no_heavier_than", "same_shape_as"];
const USES = {
  nodes: [
    "supports/#",
    "held",
    "members/*/nodes",
    "diaphragms/*/nodes",
    "diaphragms/*/without",
    `${LOADS}/node`,
    `${LOADS}/nodes`,
    "limits/*/*/nodes",
    `${MOVES}/nodes`,
    "tube_joints/without",
  ],
  members: [`${LOADS}/member`, `${LOADS}/members`, "limits/*/*/members", "limits/*/members", `${MOVES}/members`],
  groups: [
    "members/*/group",
    `${LOADS}/group`,
    `${MOVES}/group`,
    "tube_joints/chords",
    "solver/start/#",
    ...RULES.map((rule) => `groups/*/${rule}`),
  ],
  materials: ["groups/*/material"],
  load_cases: ["combinations/*/factors/#", "limits/*/*/combinations", "limits/frequency/mass/#"],
  combinations: ["limits/*/*/combinations"],
};

function renamed(value, [step, ...rest], names) {
  const name = (old) => names.get(String(old)) ?? old;
  if (step === undefined) return Array.isArray(value) ? value.map(name) : value === "all" ? value : name(value);
  if (Array.isArray(value)) return step === "*" ? value.map((item) => renamed(item, rest, names)) : value;
  if (!isMap(value)) return value;
  if (step === "#") return new Map([...value].map(([key, item]) => [name(key), item]));
  for (const key of step === "*" ? value.keys() : [keyOf(value, step)]) {
    if (value.has(key)) value.set(key, renamed(value.get(key), rest, names));
  }
  return value;
}

/** Gives entries of a `part` new `names`, a map from the old, wherever the problem or a study's patch speaks of them. */
export function rename(problem, part, names) {
  for (const use of [`${part}/#`, ...(USES[part] ?? [])]) renamed(problem, use.split("/"), names);
}
