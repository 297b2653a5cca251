// A finished job: its verdict, drawing, checks and tables, kept in step with the design on show.

import { get } from "../api.js";
import { convergence } from "../charts/convergence.js";
import { designSpace, hasDesignSpace } from "../charts/space.js";
import { button, fill, h, notice, panel, tabs } from "../dom.js";
import { SOLUTIONS, capitalized, counted } from "../quantities.js";
import { isOutdated } from "../releases.js";
import { besidePanel } from "./beside.js";
import { groupTable } from "./groups.js";
import { Inspector } from "./inspector.js";
import { movementsPanel } from "./movements.js";
import { basisPanel, effort, limitsPanel, objectiveTitle, spendingPanel } from "./panels.js";
import { stabilityPanel } from "./stability.js";
import { tubeJointsPanel } from "./tubes.js";
import { verdict } from "./verdict.js";
import { Viewer } from "./viewer.js";

const KINDS = Object.entries(SOLUTIONS).map(([kind, words]) => [kind, capitalized(words)]);

function mostUtilized(design) {
  const higher = (most, name) =>
    design.members[name].utilization > design.members[most].utilization + 1e-9 ? name : most;
  const names = Object.keys(design.members);
  return names.reduce(higher, design.governing?.member ?? names[0]);
}

export function designView(sizing, trace, equations) {
  let member = mostUtilized(sizing.design);
  const pick = (name) => {
    member = viewer.stage.selected = name;
    inspector.show(name);
    viewer.stage.redraw();
  };
  const goTo = (name) => {
    pick(name);
    inspector.element.scrollIntoView({ block: "nearest" });
  };
  const viewer = new Viewer(sizing, pick);
  const inspector = new Inspector(sizing, equations, pick);
  const groups = groupTable(sizing, goTo);
  const basis = basisPanel(sizing);
  const beside = sizing.baseline && sizing.available && besidePanel(sizing);
  const draw = (view) => {
    viewer.open(view);
    viewer.element.scrollIntoView({ block: "nearest" });
  };
  const [joints, movements, stability] = [h("div"), h("div"), h("div")];
  const [head, limits, changes] = [h("div", { "aria-live": "polite" }), h("div"), h("div.changes", { role: "status" })];
  const solutions = tabs("Solution", KINDS, sizing.kind, (kind) => sizing.show(kind));
  const review = h(
    "p.review",
    h("strong", "Results need an engineer's review. "),
    button("See the assumptions, and what is not checked.", () => basis.focus(), { class: "link" }),
  );
  const { objective } = sizing.design;
  const element = h(
    "div.design",
    h(
      "section.panel",
      { "aria-label": "Result" },
      head,
      h("div.toolbar", review, h("span.spacer"), sizing.available && sizing.continuous && solutions),
    ),
    h("div.workbench", viewer.element, inspector.element),
    beside,
    groups.element,
    joints,
    limits,
    movements,
    stability,
    sizing.job &&
      h(
        "div.pair",
        spendingPanel(sizing),
        panel("Convergence", convergence(trace, objectiveTitle(objective.name, sizing.units)), effort(sizing)),
      ),
    sizing.job && hasDesignSpace(sizing.drawn) ? h("div.pair", spacePanel(sizing, trace), basis) : basis,
    changes,
  );

  function update() {
    element.classList.toggle("checking", sizing.checking);
    fill(changes, changeNotice(sizing));
    groups.update();
    solutions.press(sizing.kind);
    if (sizing.checking) return;
    fill(head, verdict(sizing, goTo));
    fill(limits, limitsPanel(sizing));
    fill(joints, tubeJointsPanel(sizing));
    fill(movements, movementsPanel(sizing, goTo));
    fill(stability, stabilityPanel(sizing, goTo, draw));
    basis.update();
    beside?.update();
    pick(member);
    viewer.update();
  }

  sizing.addEventListener("change", update);
  update();
  return element;
}

/** It stays in sight, since the menus can be far below the verdict. */
function changeNotice(sizing) {
  if (sizing.checking) return notice("info", "Checking the new sections…");
  if (sizing.failure) return notice("failure", sizing.failure);
  if (!sizing.changed) return null;
  const { passes, weight } = sizing.checked;
  const changed = sizing.asToday ? "today's sections" : `${counted(sizing.edits.size, "section")} changed`;
  return notice(
    passes ? "info" : "failure",
    h("strong", `With ${changed}, the design ${passes ? "passes" : "FAILS"}`),
    ` and weighs ${sizing.units.text(weight, "mass", 5)}. The report and schedules follow your changes. `,
    button(sizing.job ? "Back to the solver's design" : "Back to today's sections", () => sizing.restore()),
  );
}

function spacePanel(sizing, trace) {
  const { job, signal, continuous, available, units } = sizing;
  const body = h("div", h("p.quiet", "Working it out…"));
  const moved = continuous.nodes && h("p.quiet", "The region is that of the dimensions as drawn, not those found.");
  const newer = isOutdated(continuous) && h("p.quiet", "The region is by today's checks, and the path by the old.");
  get(`/jobs/${job.id}/design-space`, signal).then(
    (space) => fill(body, designSpace(space, trace, { continuous, available }, units), moved, newer),
    (error) => fill(body, h("p.quiet", error.message)),
  );
  return panel("Design space", body);
}
