// A column has a `title`, a kind of `cell`, and the `path` of its field in an entry, which it can `get` and `set`.
// It may have a `unit`, and `from`, the part of the problem whose names it takes.

import { layOut } from "../problem/json.js";
import { BRACES, NAMES, TEXT } from "./cells.js";
import { getIn, listOf, setIn } from "./document.js";

export function column(title, field, cell = TEXT, rest = {}) {
  const path = field.split("/");
  const [get, set] = [(entry) => getIn(entry, ...path), (entry, value) => setIn(entry, path, value)];
  return { title, path, cell, get, set, ...rest };
}

/** What a load acts on, which the document calls `node` or `member` if there is one, and by the plural otherwise. */
export const subjects = (title, one) =>
  column(title, `${one}s`, NAMES, {
    alias: one,
    from: `${one}s`,
    get: (entry) => getIn(entry, one) ?? getIn(entry, `${one}s`),
    set(entry, names) {
      setIn(entry, [one], names?.length === 1 ? names[0] : undefined);
      setIn(entry, [`${one}s`], names?.length > 1 ? names : undefined);
    },
  });

/** A member's first node, its last, and those between. */
export function memberNodes() {
  const split = (entry) => {
    const [start, ...rest] = listOf(getIn(entry, "nodes"));
    return [start, rest.at(-1), rest.slice(0, -1)];
  };
  const part = (title, i, cell) =>
    column(title, "nodes", cell, {
      from: "nodes",
      get: (entry) => split(entry)[i],
      set(entry, value) {
        const [start = "", end = "", through = []] = split(entry).with(i, value);
        setIn(entry, ["nodes"], [start, ...through, end]);
      },
    });
  return { start: part("Start", 0, TEXT), end: part("End", 1, TEXT), through: part("Through", 2, NAMES) };
}

/** What holds each flange. Braces that hold both show in both columns. */
export function flanges() {
  const SIDES = ["top", "bottom"];
  const split = (entry) => {
    const braces = getIn(entry, "check", "braces");
    const each = SIDES.map((side) => getIn(braces, side));
    return each.some((given) => given !== undefined) ? each : [braces, braces];
  };
  const side = (title, i) =>
    column(title, "check/braces", BRACES, {
      get: (entry) => split(entry)[i],
      set(entry, value) {
        const [top, bottom] = split(entry).with(i, value);
        const apart = new Map(Object.entries({ top, bottom }).filter(([, given]) => given !== undefined));
        setIn(entry, ["check", "braces"], layOut(top) === layOut(bottom) ? top : apart);
      },
    });
  return [side("Top flange held", 0), side("Bottom flange held", 1)];
}

export function textOf({ cell, get }, entry) {
  const value = get(entry);
  return value == null ? "" : cell.show(value);
}

export const enter = ({ cell, set }, entry, text, unit) => set(entry, text ? cell.read(text, unit) : undefined);

/** The fields of an entry that no column shows, which stay as they are. */
export function otherFields(columns, entry, within = []) {
  const paths = columns.flatMap(({ path, alias }) => [path, ...(alias ? [[alias]] : [])]);
  return [...entry].flatMap(([key, value]) => {
    const here = [...within, key];
    const below = paths.filter((path) => here.every((step, i) => path[i]?.toLowerCase() === step.toLowerCase()));
    if (below.some((path) => path.length === here.length)) return [];
    return below.length && value instanceof Map ? otherFields(columns, value, here) : [here.join(".")];
  });
}
