// The problem as tables. They hold nothing of their own: each edit is written to the JSON at once.

import { button, fill, h, notice, tabs } from "../dom.js";
import { layOut, parseInOrder } from "../problem/json.js";
import { counted } from "../quantities.js";
import { copy, textOfCells } from "./clipboard.js";
import { enter } from "./columns.js";
import { getIn, isMap, mapOf, rename } from "./document.js";
import { put } from "./edits.js";
import { Grid, headingOf } from "./grid.js";
import { projectFields } from "./project.js";
import { SHEETS } from "./sheets.js";
import { Table } from "./table.js";

const PROJECT = "Project";
const MOST_UNDONE = 30;
const UNREADABLE = "The tables need JSON that can be read, with no key given twice. Mend it under JSON first.";
const TOPICS = [...new Set(SHEETS.map(({ title, under }) => under ?? title)), PROJECT];

export class Tables {
  #grid = new Grid({
    put: (place, lines) => this.#put(place, lines),
    remove: (row) => this.#write(this.#table.rows.toSpliced(row, 1)),
    visit: (row) => this.#on.visit(this.#table.sheet.title, this.#table.rows[row]),
  });
  #topics = tabs(
    "Table",
    TOPICS.map((topic) => [topic, topic]),
    TOPICS[0],
    (topic) => this.open(topic),
  );
  #undo = button("Undo", () => this.#stepBack(), { class: "link", disabled: true });
  #kinds = h("div");
  #content = h("div.sheet-of-cells");
  #status = h("div", { role: "status" });
  #title = TOPICS[0];
  #history = [];
  #faults = [];
  #text = null;
  #body;
  #table;
  #on;
  element = h("div.tables", this.#topics, this.#kinds, this.#content, this.#status);

  /** `on` has `change(text)`, and `visit(title, row)` for the row that has the focus. */
  constructor(on) {
    this.#on = on;
  }

  /** A box whose text was refused, and is not in the problem. */
  get refused() {
    return this.element.querySelector(".refused");
  }

  get #problem() {
    return getIn(this.#body, "variants") === undefined ? this.#body : getIn(this.#body, "problem");
  }

  /** Takes the JSON as it stands. */
  read(text) {
    if (text === this.#text) return;
    this.#history = [];
    this.#load(text);
  }

  /** Shows a table, or the first under a topic. `find` may pick the `[row, column]` of it that gets the focus. */
  open(title, find) {
    const sheet = SHEETS.find((each) => each.title === title || each.under === title);
    this.#title = sheet?.title ?? PROJECT;
    this.#topics.press(sheet?.under ?? this.#title);
    this.#undo.disabled = !this.#history.length;
    this.#grid.reset();
    this.#on.visit(this.#title);
    for (const part of [this.#status, this.#kinds]) fill(part);
    this.#table = null;
    if (!isMap(this.#problem)) return fill(this.#content, notice("warning", UNREADABLE));
    if (!sheet) return fill(this.#content, projectFields(this.#problem, this.#setField), h("p.actions", this.#undo));
    const link = (label, action) => button(label, action, { class: "link" });
    const actions = [this.#undo, link("Copy the table", () => this.#copy()), link("Empty it", () => this.#write([]))];
    const hint = h("span.quiet", "Paste from a spreadsheet into any cell, with or without its headings.");
    fill(this.#content, h("p.quiet", sheet.note), this.#grid.element, h("p.actions", actions, hint));
    this.#show(new Table(sheet, this.#problem));
    return find && this.#grid.focus(find(this.#table));
  }

  /** Goes to the row of that name, and the column of that title. */
  openAt(title, name, column) {
    this.open(title, ({ rows, columns }) => [
      rows.findIndex(({ key }) => key === name),
      Math.max(
        0,
        columns.findIndex((each) => each.title === column),
      ),
    ]);
  }

  /** Marks the cells that have faults. Returns, for each fault that has a cell, its `label` and a way to `go` there. */
  mark(faults) {
    this.#faults = faults.map((fault) => ({ ...fault, pointer: fault.pointer.replace(/^\/problem(?=\/)/, "") }));
    if (!isMap(this.#problem)) return [];
    if (this.#table) this.#show(this.#table);
    const tableOf = (sheet) => (sheet === this.#table?.sheet ? this.#table : new Table(sheet, this.#problem));
    const tables = faults.length ? SHEETS.map(tableOf) : [];
    return this.#faults.map(({ pointer }) => {
      const found = tables.map((table) => ({ table, ...table.find(pointer) })).filter(({ place }) => place);
      if (!found.length) return null;
      const { table, place } = found.reduce((best, each) => (each.depth > best.depth ? each : best));
      const { title } = table.sheet;
      const go = () => this.open(title, (opened) => opened.find(pointer)?.place ?? place);
      return { label: `${title}, row ${place[0] + 1}`, go };
    });
  }

  #load(text) {
    [this.#text, this.#body, this.#faults] = [text, text.trim() ? parseInOrder(text) : new Map(), []];
    this.open(this.#title);
  }

  #show(table) {
    this.#table = table;
    const placed = this.#faults.map(({ pointer, detail }) => [table.find(pointer)?.place.join(" "), detail]);
    table.faults = new Map(placed);
    this.#grid.show(table);
    const { under, title } = table.sheet;
    const counts = (sheet) => [sheet.title, `${sheet.title} ${sheet.layout.read(this.#problem).length || ""}`.trim()];
    const kinds = under && SHEETS.filter((sheet) => sheet.under === under).map(counts);
    // Left alone where it can be, since a click on it may be what ended the edit.
    const row = this.#kinds.firstChild;
    if (row) kinds.forEach(([, text], i) => (row.children[i].firstChild.data = text));
    else if (kinds)
      fill(
        this.#kinds,
        tabs("Kind of load", kinds, title, (kind) => this.open(kind)),
      );
  }

  #attempt(action) {
    try {
      fill(this.#status);
      action();
      return true;
    } catch (error) {
      fill(this.#status, notice("failure", h("strong", "Not taken. "), error.message));
      return false;
    }
  }

  #put(place, lines) {
    return this.#attempt(() => {
      const { rows, renames, count } = put(this.#table, place, lines);
      this.#write(rows, renames);
      if (count > 1) fill(this.#status, h("p.quiet", `Pasted ${counted(count, "row")}. The table has ${rows.length}.`));
    });
  }

  #setField = (column, text) =>
    this.#attempt(() => {
      enter(column, this.#problem, text);
      this.#save();
    });

  #write(rows, renames = new Map()) {
    const { sheet, rows: before } = this.#table;
    if (renames.size) {
      const patches = mapOf(getIn(this.#body, "variants")).values();
      for (const part of [this.#problem, ...patches]) rename(part, sheet.layout.part, renames);
      const renamed = sheet.layout.read(this.#problem);
      sheet.layout.write(this.#problem, [...renamed, ...rows.slice(renamed.length)], renamed);
    } else sheet.layout.write(this.#problem, rows, before);
    this.#faults = [];
    this.#show(new Table(sheet, this.#problem, sheet.layout.unique ? undefined : rows));
    this.#save();
  }

  #save() {
    const text = layOut(this.#body);
    if (text === this.#text) return;
    this.#history = [...this.#history, this.#text].slice(-MOST_UNDONE);
    this.#undo.disabled = false;
    this.#on.change((this.#text = text));
  }

  #stepBack() {
    this.#load(this.#history.pop());
    this.#on.change(this.#text);
  }

  #copy() {
    const table = this.#table;
    const lines = table.rows.map((row) => table.columns.map((_, i) => table.text(row, i)));
    const done = copy(textOfCells([table.columns.map(headingOf), ...lines]));
    fill(this.#status, h("p.quiet", done ? `Copied ${counted(lines.length, "row")}.` : "The browser refused to copy."));
  }
}
