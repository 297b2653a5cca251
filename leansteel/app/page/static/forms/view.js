// The forms, which make a problem from a few numbers and from answers about what holds the steel.

import { field, fill, h, select } from "../dom.js";
import { building } from "./building.js";
import { frame } from "./frame.js";
import { portal } from "./portal.js";
import { PRACTICES } from "./practices.js";
import { tower } from "./tower.js";
import { truss } from "./truss.js";

const SHAPES = { portal, truss, building, tower, frame };
const UNANSWERED = "";
const STORED = "leansteel.form";

const titles = (choices) => Object.entries(choices).map(([key, { title }]) => [key, title]);

export class Form {
  /** The `shape`, the `practice`, and what was `typed` for each shape in each system of units. It outlasts a run. */
  #state = JSON.parse(sessionStorage.getItem(STORED)) ?? { shape: "portal", practice: "metric", typed: {} };
  #parts = h("div.parts");
  #note = h("p.quiet");
  #controls = new Map();
  #onmake;

  /** `onmake` gets the problem at each change, or null while a field is wrong. */
  constructor(onmake) {
    this.#onmake = onmake;
    const chooser = (label, choices, key) =>
      field(
        label,
        select(label, titles(choices), this.#state[key], (value) => {
          this.#state[key] = value;
          this.#lay();
          this.make();
        }),
      );
    this.element = h(
      "form.structure",
      { onsubmit: (event) => event.preventDefault() },
      h("div.fields", chooser("Structure", SHAPES, "shape"), chooser("Code and sections", PRACTICES, "practice")),
      this.#parts,
      this.#note,
    );
    this.#lay();
  }

  /** The menus of the questions that are on show and not yet answered. */
  get unanswered() {
    return [...this.element.querySelectorAll(".asks:not([hidden]) select")].filter(({ value }) => value === UNANSWERED);
  }

  make() {
    const [given, typed] = [{}, this.#typed];
    let complete = true;
    for (const [name, { spec, control, element }] of this.#controls) {
      let complaint = "";
      element.hidden = spec.when ? !spec.when(given) : false;
      typed[name] = control.value;
      try {
        if (!element.hidden) given[name] = spec.read(spec.asks ? control.value || "0" : control.value);
      } catch (error) {
        [complaint, complete] = [error.message, false];
      }
      control.nextElementSibling.textContent = complaint;
      control.ariaInvalid = String(Boolean(complaint));
      control.classList.toggle("open", control.value === UNANSWERED);
    }
    sessionStorage.setItem(STORED, JSON.stringify(this.#state));
    const problem = complete ? SHAPES[this.#state.shape].make(this.#practice, given) : null;
    if (problem) this.#note.textContent = problem.description;
    this.#onmake(problem);
  }

  get #practice() {
    return PRACTICES[this.#state.practice];
  }

  get #typed() {
    return (this.#state.typed[`${this.#state.shape} ${this.#practice.system}`] ??= {});
  }

  #lay() {
    this.#controls.clear();
    const part = ([title, specs]) =>
      h(
        "fieldset",
        h("legend", title),
        h(
          "div.fields",
          Object.entries(specs).map(([name, spec]) => this.#field(name, spec)),
        ),
      );
    fill(this.#parts, Object.entries(SHAPES[this.#state.shape].fields).map(part));
  }

  #field(name, spec) {
    const [kept, unit] = [this.#typed[name], spec.unit?.(this.#practice)];
    const options = spec.options?.map(([, text], i) => [String(i), text]);
    const control = options
      ? select(spec.label, [...(spec.asks ? [[UNANSWERED, "Choose…"]] : []), ...options], kept, () => this.make())
      : h("input", { value: kept ?? spec[this.#practice.system], autocomplete: "off", oninput: () => this.make() });
    const complaint = h("small.complaint", { "aria-live": "polite" });
    const element = field(unit ? `${spec.label} (${unit})` : spec.label, [control, complaint]);
    element.classList.toggle("asks", Boolean(spec.asks));
    this.#controls.set(name, { spec, control, element });
    return element;
  }
}
