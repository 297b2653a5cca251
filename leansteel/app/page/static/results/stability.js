// What a design relies on: its critical load factor, and the schedule of its restraints.

import { button, fill, h, panel, table } from "../dom.js";
import { counted, factorText, figure } from "../quantities.js";
import { isOutdated } from "../releases.js";

const TITLE = "Stability and restraints";
const SOURCES = ["assumed", "given", "modelled"];
const HEADINGS = ["Place", "Source", "Holds", ">Force", ">Stiffness", "Combination"];
const ROWS_AT_A_TIME = 200;

/** `pick` shows a member's checks, and `draw` a view of the drawing. */
export function stabilityPanel({ design, units }, pick, draw) {
  if (isOutdated(design)) {
    const missing = "the critical load factor, the restraints that a design relies on, or the lengths between them";
    return panel(TITLE, h("p", `leansteel ${design.version} did not work out ${missing}. Run the problem again.`));
  }
  const link = (label, view) => button(label, () => draw(view), { class: "link" });
  const none = h("p.quiet", "No restraint is listed. The assumptions say what is taken as held.");
  return panel(
    TITLE,
    h(
      "p",
      h("strong", "Critical load factor: "),
      criticalFactor(design, pick),
      ". ",
      design.buckling_mode && link("Draw the mode", "buckling"),
    ),
    design.restraints.length > 0 && h("p", link("Draw the restraints", "restraints")),
    design.restraints.length ? schedule(design.restraints, units) : none,
  );
}

function criticalFactor({ critical_load_factor: factor, buckling_mode: mode, groups }, pick) {
  if (factor === null) {
    const checked = Object.values(groups).some((group) => group.governing);
    return `none (${checked ? "nothing in compression gives a buckling mode" : "no strength combination"})`;
  }
  const link = (name, i) => [i ? ", " : ", driven by ", button(name, () => pick(name), { class: "link" })];
  return [factorText(factor), mode && [` under ${mode.combination}`, mode.members.map(link)]];
}

function where({ node, member, at, to }, { number, text }) {
  if (member == null) return `node ${node}`;
  return to == null
    ? `${member} at ${text(at, "span")}`
    : `${member} from ${number(at, "span")} to ${text(to, "span")}`;
}

function schedule(restraints, units) {
  const ordered = restraints.toSorted((a, b) => SOURCES.indexOf(a.source) - SOURCES.indexOf(b.source));
  const row = (each) => {
    const spread = each.to == null ? "" : " per length";
    const needs = ["force", "stiffness"].map((need) => h("td.number", units.text(each[need], need + spread, 3)));
    const assumed = each.source === "assumed";
    const words = [where(each, units), assumed ? h("strong", "ASSUMED") : each.source, each.holds];
    const cells = words.map((part) => h("td", part));
    return h(assumed ? "tr.assumed" : "tr", cells, needs, h("td", each.combination));
  };
  const [rows, rest] = [table(HEADINGS, []), h("p.quiet")];
  const body = rows.querySelector("tbody");
  const more = button("Show more", extend);
  function extend() {
    body.append(...ordered.slice(body.rows.length, body.rows.length + ROWS_AT_A_TIME).map(row));
    rest.hidden = body.rows.length === ordered.length;
    fill(rest.firstChild, `${figure(body.rows.length)} of ${figure(ordered.length)}. The workbook lists them all. `);
  }
  fill(rest, h("span"), more);
  extend();
  const clauses = [...new Set(restraints.map((each) => each.clause))].join("; ");
  const lead =
    `The design relies on ${counted(restraints.length, "restraint")}, each with at least this strength and stiffness ` +
    `(${clauses}). Nothing in the problem vouches for an assumed one. A continuous one's needs are per unit length.`;
  return [h("p.quiet", lead), rows, rest];
}
