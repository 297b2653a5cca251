// A table of text boxes, a page of rows at a time, with an empty row at its end.

import { button, fill, h } from "../dom.js";
import { figure } from "../quantities.js";
import { cellsOf } from "./clipboard.js";

const PAGE = 100; // rows
const WIDTHS = [5, 24]; // of a column, in characters

export const headingOf = ({ title, unit }) => (unit ? `${title} (${unit})` : title);

export class Grid {
  #head = h("tr");
  #body = h("tbody");
  #lists = h("div", { hidden: true });
  #pager = h("p.quiet.pager");
  #first = 0;
  #table;
  #on;
  element = h("div.cells", h("div.scrolls", h("table", h("thead", this.#head), this.#body)), this.#pager, this.#lists);

  /** `on` has `put(place, lines)`, which returns whether it was taken, `remove(row)` and `visit(row)`. */
  constructor(on) {
    this.#on = on;
    const listen = (type, listener) =>
      this.#body.addEventListener(type, (event) => event.target.place && listener(event, event.target));
    listen("change", (_, box) => this.#commit(box));
    listen("focusin", (_, box) => on.visit(box.place[0]));
    listen("keydown", (event, box) => this.#press(event, box));
    listen("paste", (event, box) => {
      const text = event.clipboardData.getData("text/plain");
      if (!/[\t\n]/.test(text) || !text.trim()) return; // part of one cell
      event.preventDefault();
      box.classList.remove("refused");
      on.put(box.place, cellsOf(text));
    });
  }

  /** A box whose text was refused, and is not in the problem. */
  get refused() {
    return this.#body.querySelector(".refused");
  }

  /** Boxes are kept while the columns are the same, so that the keyboard's focus is. */
  show(table) {
    const shape = (each) => JSON.stringify([each?.sheet.title, each?.columns.map(headingOf)]);
    if (shape(table) !== shape(this.#table)) this.reset();
    if (table.sheet !== this.#table?.sheet) this.#first = 0;
    this.#table = table;
    const heading = (each) => h("th", { scope: "col" }, each.title, each.unit && h("small", ` (${each.unit})`));
    fill(this.#head, h("td"), table.columns.map(heading), h("th", { scope: "col" }, "Also, in the JSON"));
    const options = (each) => table.options(each).map((value) => h("option", { value }));
    fill(
      this.#lists,
      table.columns.map((each, i) => h("datalist", { id: `options-${i}` }, options(each))),
    );
    this.#draw();
  }

  /** Forgets what was typed and not taken. */
  reset() {
    for (const box of this.#body.querySelectorAll("input")) box.place = null; // losing the focus is then no edit
    fill(this.#body);
  }

  focus([row, column]) {
    this.#turnTo(row - (row % PAGE));
    const box = this.#body.rows[row - this.#first]?.cells[column + 1].firstChild;
    box?.focus();
    box?.select();
  }

  #turnTo(first) {
    if (first === this.#first || first < 0 || first > this.#table.rows.length) return;
    this.#first = first;
    this.reset();
    this.#draw();
  }

  #draw() {
    const { rows, columns } = this.#table;
    this.#first = Math.min(this.#first, rows.length - (rows.length % PAGE));
    const count = Math.min(PAGE, rows.length + 1 - this.#first);
    while (this.#body.rows.length > count) this.#body.lastChild.remove();
    while (this.#body.rows.length < count) this.#body.append(this.#newLine());
    const widths = columns.map(() => WIDTHS[0]);
    for (const [i, line] of [...this.#body.rows].entries()) this.#fillLine(line, this.#first + i, widths);
    for (const [i, width] of widths.entries()) this.#head.cells[i + 1].style.minWidth = `${width + 3}ch`;
    this.#head.lastChild.hidden = !this.#body.querySelector(".also:not(:empty)");
    const turn = (label, by, disabled) =>
      button(label, () => this.#turnTo(this.#first + by), { class: "link", disabled });
    const last = this.#first + PAGE > rows.length;
    const range = `Rows ${figure(this.#first + 1)} to ${figure(this.#first + count - last)} of ${figure(rows.length)}. `;
    fill(
      this.#pager,
      rows.length >= PAGE && [range, turn("Earlier", -PAGE, !this.#first), " ", turn("Later", PAGE, last)],
    );
  }

  #newLine() {
    const box = ({ cell }, i) =>
      h(cell.numeric ? "input.number" : "input", {
        list: `options-${i}`,
        size: 1,
        spellcheck: "false",
        autocomplete: "off",
      });
    const remove = button("×", () => this.#on.remove(line.cells[1].firstChild.place[0]), { tabindex: -1 });
    const cells = this.#table.columns.map((each, i) => h("td", box(each, i)));
    const line = h("tr", h("th", { scope: "row" }, h("span"), remove), cells, h("td.also.quiet"));
    return line;
  }

  #fillLine(line, at, widths) {
    const table = this.#table;
    const row = table.rows[at];
    const [number, remove] = line.cells[0].children;
    Object.assign(remove, { hidden: !row, ariaLabel: `Delete row ${at + 1}`, title: "Delete this row (Ctrl+Delete)" });
    number.textContent = row ? at + 1 : "new";
    line.lastChild.textContent = row ? table.others(row).join(", ") : "";
    for (const [i, { title }] of table.columns.entries()) {
      const [box, fault] = [line.cells[i + 1].firstChild, table.faults.get(`${at} ${i}`)];
      const text = row ? table.text(row, i) : "";
      // What is being typed, or was refused, stays until the row's own text changes.
      if (box.shown !== text || box.place?.[0] !== at) {
        box.value = box.shown = text;
        box.classList.remove("refused");
      }
      Object.assign(box, { place: [at, i], title: fault ?? "", ariaLabel: `${title}, row ${at + 1}` });
      box.ariaInvalid = String(Boolean(fault));
      widths[i] = Math.min(WIDTHS[1], Math.max(widths[i], text.length));
    }
  }

  #commit(box) {
    const text = box.value.trim();
    const taken = text === box.shown || this.#on.put(box.place, [[text]]);
    box.classList.toggle("refused", !taken);
    if (taken) box.value = box.shown;
    return taken;
  }

  #press(event, box) {
    const [row, column] = box.place;
    const listed = box.list?.options.length > 0; // where the arrows belong to its menu
    const step = { Enter: event.shiftKey ? -1 : 1, ...(!listed && { ArrowDown: 1, ArrowUp: -1 }) }[event.key];
    if (event.key === "Escape") {
      box.value = box.shown;
      box.classList.remove("refused");
    } else if (event.key === "Delete" && event.ctrlKey) this.#on.remove(row);
    else if (step && !event.isComposing) {
      if (this.#commit(box)) this.focus([row + step, column]);
    } else return;
    event.preventDefault();
  }
}
