// One sheet of one problem: its rows and columns as they stand, and the cell that a fault belongs to.

import { pointerParts } from "../problem/json.js";
import { TEXT } from "./cells.js";
import { otherFields, textOf } from "./columns.js";
import { getIn, mapOf } from "./document.js";
import { SHEETS, settingOf } from "./sheets.js";

const MOST_OPTIONS = 200; // in a cell's menu
const LOAD_LISTS = SHEETS.flatMap(({ layout }) => layout.lists ?? []);

export class Table {
  /** Their details, by "row column". */
  faults = new Map();
  #problem;
  #rowAt = null;

  /** `rows` may be given, to keep the order in which they were typed. */
  constructor(sheet, problem, rows = sheet.layout.read(problem)) {
    const key = { title: sheet.key, cell: { ...TEXT, options: sheet.options }, from: sheet.from, path: [] };
    Object.assign(this, { sheet, rows, columns: [key, ...sheet.columns(settingOf(problem))] });
    this.#problem = problem;
  }

  text(row, column) {
    return column ? textOf(this.columns[column], row.entry) : row.key;
  }

  others(row) {
    return otherFields(this.columns, row.entry).filter((field) => !LOAD_LISTS.includes(field.toLowerCase()));
  }

  /** What a column's cells offer. */
  options({ cell, from }) {
    const names = from ? [...mapOf(getIn(this.#problem, from)).keys()] : (cell.options ?? []);
    return names.length > MOST_OPTIONS ? [] : names;
  }

  /** The `place` that a JSON pointer leads to, and the `depth` to which its row matched. Undefined if it is not here. */
  find(pointer) {
    const { layout } = this.sheet;
    const each = (pointers, row) => pointers.map((parts) => [JSON.stringify(parts.map(String)), row]);
    this.#rowAt ??= new Map(layout.pointers(this.rows).flatMap(each));
    const parts = pointerParts(pointer);
    const rowAt = (depth) => this.#rowAt.get(JSON.stringify(parts.slice(0, depth)));
    const depth = parts.findLastIndex((_, i) => rowAt(i + 1) !== undefined) + 1;
    if (!depth) return undefined;
    const rest = (layout.within?.(parts) ?? parts.slice(depth)).map((part) => part.toLowerCase());
    const leads = (path) => path.length && path.every((step, i) => i >= rest.length || step.toLowerCase() === rest[i]);
    const matches = this.columns.flatMap(({ path, alias }, i) => (leads(path) || alias === rest[0] ? [i] : []));
    // A member's start and end share a field.
    const column = rest.length ? (matches[Math.min(Number(rest[1]) || 0, 1)] ?? matches[0] ?? 0) : 0;
    return { place: [rowAt(depth), column], depth };
  }
}
