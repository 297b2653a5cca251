// The structure before it is run: its supports, its loads, and any faults at their places.

import { fill, h, select } from "../dom.js";
import { drawHaunches } from "../drawing/haunches.js";
import { drawLoads } from "../drawing/loads.js";
import { drawHeld } from "../drawing/restraints.js";
import { Stage } from "../drawing/stage.js";
import { drawMembers, drawNames, ringNodes } from "../drawing/structure.js";
import { drawDiaphragms, drawSupports, labelSupports } from "../drawing/symbols.js";
import { counted } from "../quantities.js";
import { SHEETS } from "../tables/sheets.js";
import { blamed } from "./rough.js";

const LOAD_TABLES = SHEETS.filter(({ under }) => under === "Loads").map(({ title }) => title);

export class Preview {
  #stage;
  #pointed = {};
  #controls = h("div.toolbar");
  #facts = h("p.quiet", "The structure is drawn here once the problem has been read.");
  #loadCase = null;
  #names = null; // until the user chooses, they are shown where they are few enough to read

  /** `onpick` gets the name of a member that is clicked. */
  constructor(onpick) {
    this.#stage = new Stage(onpick);
    const parts = [this.#controls, this.#stage.element, this.#facts];
    this.element = h("section.panel.preview", { "aria-label": "Preview" }, parts);
  }

  /** Picks out what a row of one of the tables stands for; with no arguments, nothing. */
  point(table, name) {
    this.#pointed = { [table]: name };
    const menu = this.#controls.querySelector("select");
    if (LOAD_TABLES.includes(table) && menu?.value !== name && [...(menu ?? [])].some(({ value }) => value === name))
      menu.value = this.#loadCase = name;
    this.#stage.redraw();
  }

  /** Dims the drawing, for as long as the text cannot be drawn. */
  fade() {
    this.element.classList.add("stale");
  }

  /** Takes the drawing away, where it would pass for that of another structure. */
  blank() {
    this.element.classList.add("blank");
  }

  show(outline, faults = []) {
    this.element.classList.remove("stale", "blank");
    const cases = Object.keys(outline.load_cases);
    if (!cases.includes(this.#loadCase))
      this.#loadCase = cases.find((name) => outline.load_cases[name].some((load) => load.value.length)) ?? cases[0];
    const { members, nodes } = blamed(faults);
    const named = () => this.#names ?? Object.keys(outline.members).length <= 30;
    const paint = (pen) => {
      const { Nodes: node, Members: member, Groups: group } = this.#pointed;
      const chosen = (name) => name === member || (group !== undefined && outline.members[name].group === group);
      for (const name of pen.members.filter(chosen)) pen.path("selected", pen.ends(name));
      if (pen.nodes.has(node)) pen.arc("selected", pen.nodes.get(node), 4);
      drawDiaphragms(pen);
      drawHaunches(pen);
      drawMembers(pen, (name) => (members.has(name) ? "rated fails" : "member"));
      drawSupports(pen);
      labelSupports(pen);
      drawHeld(pen);
      ringNodes(pen, nodes);
      for (const at of outline.rough ? pen.nodes.values() : []) pen.path("dot", [at, at]);
      const caption = cases.length
        ? drawLoads(pen, this.#loadCase)
        : "Drawn as far as it can be read. Faults are marked.";
      if (named()) drawNames(pen);
      return caption;
    };
    const change = (apply) => (value) => {
      apply(value);
      this.#stage.redraw();
    };
    const tick = change((event) => (this.#names = event.target.checked));
    fill(
      this.#controls,
      h("h2", outline.name || "Structure"),
      cases.length > 0 &&
        h(
          "label",
          "Load case ",
          select(
            "Load case",
            cases,
            this.#loadCase,
            change((name) => (this.#loadCase = name)),
          ),
        ),
      h("label", h("input", { type: "checkbox", checked: named(), onchange: tick }), " Names"),
    );
    const parts = {
      node: outline.nodes,
      member: outline.members,
      group: outline.groups,
      combination: outline.combinations,
    };
    const counts = outline.code
      ? Object.entries(parts).map(([noun, part]) => counted(Object.keys(part).length, noun))
      : [];
    this.#facts.textContent = [outline.code, ...counts].filter(Boolean).join(" · ");
    this.#stage.show(outline, paint);
  }
}
