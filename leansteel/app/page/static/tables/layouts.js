// How the rows of a table lie in the document. A row has a `key`, which is its first cell, and an `entry`.
// A layout can `read` the rows, `write` them in place of those there were `before`, and give each one's `pointers`.

import { getIn, isMap, listOf, mapOf, setIn } from "./document.js";

/** An object with an entry for each name. */
export const named = (part) => ({
  part,
  unique: true,
  read: (problem) => [...mapOf(getIn(problem, part))].map(([key, entry]) => ({ key, entry: mapOf(entry) })),
  write: (problem, rows) => setIn(problem, [part], new Map(rows.map(({ key, entry }) => [key, entry]))),
  pointers: (rows) => rows.map(({ key }) => [[part, key]]),
});

/** A node's row gathers its coordinates, as "0" to "2", its `support`, and whether it is `held`. */
export const NODES = {
  ...named("nodes"),
  read(problem) {
    const [supports, held] = [mapOf(getIn(problem, "supports")), new Set(listOf(getIn(problem, "held")).map(String))];
    return [...mapOf(getIn(problem, "nodes"))].map(([key, point]) => {
      const entry = new Map(listOf(point).map((value, i) => [String(i), value]));
      setIn(entry, ["support"], supports.get(key));
      return { key, entry: setIn(entry, ["held"], held.has(key) || undefined) };
    });
  },
  write(problem, rows, before) {
    const point = (entry) => {
      const given = ["0", "1", "2"].map((axis) => entry.get(axis) ?? null);
      return given.slice(0, given.findLastIndex((value) => value !== null) + 1);
    };
    const ours = new Set([...before, ...rows].map(({ key }) => key));
    const strays = [...mapOf(getIn(problem, "supports"))].filter(([key]) => !ours.has(key));
    const supports = rows.filter(({ entry }) => entry.has("support"));
    const held = [
      ...rows.filter(({ entry }) => entry.get("held")).map(({ key }) => key),
      ...listOf(getIn(problem, "held")).filter((key) => !ours.has(String(key))),
    ];
    setIn(problem, ["nodes"], new Map(rows.map(({ key, entry }) => [key, point(entry)])));
    setIn(
      problem,
      ["supports"],
      new Map([...supports.map(({ key, entry }) => [key, entry.get("support")]), ...strays]),
    );
    // An empty list says that no node is held, where no list would leave the solver to assume that some are.
    const spoken = getIn(problem, "held") != null || rows.some(({ entry }) => entry.has("held"));
    const space = rows.length > 0 && rows.every(({ entry }) => entry.has("2"));
    setIn(problem, ["held"], held.length || (spoken && !space) ? held : undefined);
  },
  pointers: (rows) =>
    rows.map(({ key }) => [
      ["nodes", key],
      ["supports", key],
    ]),
  /** The path in a row's entry of what a pointer ends with. */
  within: ([part, , ...rest]) => (part === "supports" ? ["support"] : rest),
};

/** Lists under several keys of a `part`, each at `path` within its key's value. */
function listed(part, path, keysOf) {
  const listsOf = (rows) => Map.groupBy(rows, ({ key }) => key);
  return {
    part,
    read(problem) {
      const all = mapOf(getIn(problem, part));
      const rows = (key) => listOf(getIn(all.get(key), ...path)).map((entry) => ({ key, entry: mapOf(entry) }));
      return keysOf(all).flatMap(rows);
    },
    write(problem, rows, before) {
      const [all, lists] = [mapOf(getIn(problem, part)), listsOf(rows)];
      for (const key of new Set([...listsOf(before).keys(), ...lists.keys()])) {
        const list = lists.get(key)?.map(({ entry }) => entry);
        const lone = !path.length && isMap(all.get(key)) && list?.length === 1; // as slenderness may be given
        const value = path.length ? setIn(mapOf(all.get(key)), path, list) : lone ? list[0] : list;
        if (lone || (value && (!isMap(value) || value.size))) all.set(key, value);
        else all.delete(key); // such as a load case that a slip of the keys made
      }
      setIn(problem, [part], all);
    },
    pointers(rows) {
      const counts = new Map();
      return rows.map(({ key }) => [[part, key, ...path, counts.set(key, (counts.get(key) ?? -1) + 1).get(key)]]);
    },
  };
}

/** The loads of one kind, from every load case. */
export const loads = (kind) => ({ ...listed("load_cases", [kind], (cases) => [...cases.keys()]), lists: [kind] });

export const limits = (kinds) =>
  listed("limits", [], (given) => [...given.keys()].filter((kind) => kinds.includes(kind.toLowerCase())));
