// The fields of the problem as a whole: its title block, units and code.

import { field, h } from "../dom.js";
import { textOf } from "./columns.js";
import { PROJECT } from "./sheets.js";

/** `change(column, text)` returns whether it was taken. */
export function projectFields(problem, change) {
  let count = 0;
  const control = (column) => {
    const id = `project-${count++}`;
    const box = h("input", { value: textOf(column, problem), list: id, autocomplete: "off" });
    box.onchange = () => box.classList.toggle("refused", !change(column, box.value.trim()));
    box.onkeydown = (event) => void (event.key === "Enter" && box.onchange());
    const options = (column.cell.options ?? []).map((value) => h("option", { value }));
    return [field(column.title, box), h("datalist", { id }, options)];
  };
  const part = ([title, columns]) => h("fieldset", h("legend", title), h("div.fields", columns.map(control)));
  return h("div.structure", Object.entries(PROJECT).map(part));
}
