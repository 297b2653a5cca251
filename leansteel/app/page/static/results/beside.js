// Today's design beside the new one: both drawn, and what each group saves.

import { post } from "../api.js";
import { button, fill, h, notice, panel, table } from "../dom.js";
import { Stage } from "../drawing/stage.js";
import { drawSupports } from "../drawing/symbols.js";
import { weightChange } from "../quantities.js";
import { meter } from "./parts.js";
import { drawUtilization } from "./utilization.js";

const CHECKED_AT_ONCE = 300; // members, past which today's design waits to be asked for

/** It has an `update`. The job keeps only the totals of today's design, so that is checked again here. */
export function besidePanel(sizing) {
  const { units, signal } = sizing;
  const [body, rows] = [h("div"), h("div")];
  const sides = ["today's", "the new"].map((which) => ({
    title: h("h3"),
    stage: new Stage(null, `Plane of ${which} design`),
  }));
  const element = panel("Today beside the new design", body);
  let today = null;

  async function load() {
    fill(body, h("p.quiet", "Checking today's design…"));
    try {
      today = await post("/checks", `{"problem":${sizing.problem}}`, signal);
    } catch (error) {
      return fill(body, notice("failure", error.message));
    }
    const drawings = sides.map(({ title, stage }) => h("div.side", title, stage.element));
    fill(body, h("div.pair", drawings), rows);
    return element.update();
  }

  function draw({ title, stage }, name, design, outline) {
    fill(
      title,
      `${name}: ${units.text(design.weight, "mass", 5)}, `,
      design.passes ? "passes" : h("span.bad", "FAILS"),
    );
    stage.show(outline, (pen) => {
      drawSupports(pen);
      return drawUtilization(pen, sizing, design);
    });
  }

  element.update = () => {
    if (!today) return;
    const now = sizing.real;
    draw(sides[0], "Today", today, sizing.drawn);
    draw(sides[1], "New", now, sizing.outlineOf(now));
    const mass = (amount) => units.number(amount, "mass", 5);
    const saved = (before, after) => [mass(before - after), weightChange(1 - after / before)];
    const half = (design, name) => {
      const { weight, utilization } = design.groups[name];
      return [sizing.label(name, design), mass(weight), meter(sizing.rate(utilization, name, design))];
    };
    const row = (name) => [
      name,
      ...half(today, name),
      ...half(now, name),
      ...saved(today.groups[name].weight, now.groups[name].weight),
    ];
    const total = ["Total", "", mass(today.weight), "", "", mass(now.weight), "", ...saved(today.weight, now.weight)];
    const [weight, saving] = ["Weight", "Saved"].map((word) => `>${word} (${units.unit("mass")})`);
    const headings = ["Group", "Today", weight, "Utilization", "New", weight, "Utilization", saving, ">Change"];
    fill(rows, table(headings, [...Object.keys(now.groups).map(row), total]));
    rows.querySelector("tbody").lastChild.classList.add("total");
  };

  if (Object.keys(sizing.drawn.members).length <= CHECKED_AT_ONCE) load();
  else fill(body, button("Check today's design, and compare", load));
  return element;
}
