// What typing or pasting does to the rows of a table. Nothing here touches the page or the document.
// A table has a `sheet`, its `rows`, and its `columns`, the first of which is that of the key.

import { enter } from "./columns.js";

const KEY_HEADINGS = ["name", "id", "label", "no.", "case"];

/** Such as "x (mm)" or "Fx [kN]": the column that it names, and its unit if that is not the column's own. */
function headed(columns, heading) {
  const find = (words) =>
    [(title) => title === words, (title) => title.toLowerCase() === words.toLowerCase()]
      .map((same) => columns.findIndex(({ title, alias }) => same(title) || (alias && same(alias))))
      .find((index) => index >= 0) ?? (KEY_HEADINGS.includes(words.toLowerCase()) ? 0 : undefined);
  if (find(heading) !== undefined) return { index: find(heading) };
  const [, words = heading, unit] = heading.match(/^(.*?)\s*[([](.*)[)\]]$/) ?? [];
  const index = find(words);
  return { index, unit: unit === columns[index]?.unit || /^-?$/.test(unit) ? undefined : unit };
}

/** The column that each pasted one goes to, by a line of headings or else by place, and the lines of values. */
function targetsOf({ columns }, lines, first) {
  const width = lines.reduce((most, cells) => Math.max(most, cells.findLastIndex(Boolean) + 1), 1);
  const headings = Array.from({ length: width }, (_, i) => lines[0][i] ?? "");
  const named = headings.map((heading) => headed(columns, heading));
  const known = named.filter(({ index }) => index !== undefined);
  const numbers = headings.some((cell) => cell && Number.isFinite(Number(cell)));
  // By itself, a "y" is a heading only over that column: elsewhere it is a support, or a yes.
  const hasHeadings = width === 1 ? named[0].index === first : !numbers && 2 * known.length > width;
  if (lines.length > 1 && hasHeadings) {
    const stray = named.findIndex(({ index }) => index === undefined);
    const titles = columns.map(({ title }) => title).join(", ");
    if (stray >= 0) throw new Error(`This table has no column “${headings[stray]}”. It has ${titles}.`);
    const twice = named.find(({ index }, i) => named.findIndex((other) => other.index === index) < i);
    if (twice) throw new Error(`Two columns are headed ${columns[twice.index].title}.`);
    return [named, lines.slice(1)];
  }
  const wide = Math.max(width, Math.min(lines[0].length, columns.length - first));
  if (first + wide > columns.length) {
    throw new Error(`That is ${wide} columns, and from ${columns[first].title} there are ${columns.length - first}.`);
  }
  return [Array.from({ length: wide }, (_, i) => ({ index: first + i })), lines];
}

/** The next number that no row has as its name. */
function namer(taken) {
  let count = taken.size;
  return () => {
    do count += 1;
    while (taken.has(String(count)));
    return String(count);
  };
}

/**
 * Puts `lines` of cells into a table, from the place `[row, column]`. Returns its new `rows`, and the `renames`.
 * Names by themselves rename their rows. Names with other cells bring whole rows: each takes what no column shows from the
 * row of its own name, and never from the one that it lands on, whose bracing or support may not be its own.
 */
export function put(table, [top, left], pasted) {
  const { sheet, columns, rows: before } = table;
  const { unique } = sheet.layout;
  const [targets, all] = targetsOf(table, pasted, left);
  const keyAt = targets.findIndex(({ index }) => index === 0);
  const whole = keyAt >= 0 && targets.length > 1;
  const lines = all.filter((cells, i) => cells.some(Boolean) || (!whole && top + i < before.length));
  const byName = new Map(before.map((row) => [row.key, row]));
  const nextName = namer(new Set([...byName.keys(), ...lines.map((cells) => cells[keyAt])]));
  const [rows, renames, moved] = [[...before], new Map(), new Set()];
  for (const [i, cells] of lines.entries()) {
    const [at, given] = [top + i, cells[keyAt]];
    const old = whole ? unique && byName.get(given) : before[at];
    const key = given || (!whole && old?.key) || (unique ? nextName() : rows[at - 1]?.key);
    const place = lines.length > 1 ? `Row ${at + 1}, ` : "";
    if (!key) throw new Error(`${place}${sheet.key}: fill this in first.`);
    if (sheet.options && !sheet.options.includes(key.toLowerCase()))
      throw new Error(`${place}${sheet.key}: write one of ${sheet.options.join(", ")}.`);
    if (unique && old && old.key !== key) renames.set(old.key, key);
    if (whole && old) moved.add(old);
    rows[at] = { key: sheet.options ? key.toLowerCase() : key, entry: old ? structuredClone(old.entry) : new Map() };
    for (const [j, { index, unit }] of targets.entries()) {
      try {
        if (index > 0 && !(old && table.text(old, index) === (cells[j] ?? "") && !unit))
          enter(columns[index], rows[at].entry, cells[j] ?? "", unit);
      } catch (error) {
        throw new Error(`${place}${columns[index].title}: ${error.message}`);
      }
    }
  }
  const kept = rows.filter((row) => !moved.has(row));
  const seen = new Set();
  const twice = unique && kept.find(({ key }) => seen.size === seen.add(key).size);
  if (twice) throw new Error(`Two rows would be named “${twice.key}”.`);
  return { rows: kept, renames, count: lines.length };
}
