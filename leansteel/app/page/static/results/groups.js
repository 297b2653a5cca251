// The table of groups: real sections beside ideal sizes, with a menu to try another section.

import { button, fill, h, panel, table } from "../dom.js";
import { checkName, place, rate } from "../quantities.js";
import { meter, sectionMenu } from "./parts.js";

const FILLED_MENUS = 20;

/** The lighter section that comes nearest to passing, and what stops it. It is of the solver's design alone. */
function nextLighter(sizing, name) {
  const { next_lighter: next, proven } = sizing.available.groups[name];
  if (sizing.changed) return null;
  const proof = proven && h("span.badge", { title: "No passing design gives this group a lighter section" }, "proven");
  // A run that is cut short may not get as far as this.
  const lightest = sizing.drawn.groups[name].candidates[0] === sizing.sectionOf(name);
  if (!next) return h("span.quiet", lightest || !sizing.available.cut_short ? "none is lighter" : "not worked out");
  const { section, utilization, governing, estimated } = next;
  const attempt = button(sizing.sectionText(name, section), () => sizing.choose(name, section), {
    class: "link",
    title: "Try it",
  });
  const reason =
    governing.check === "unstable"
      ? "the structure is unstable"
      : `${estimated ? "estimated " : ""}${rate(utilization).text}, ${checkName(governing)} of ${place(governing)}`;
  const under = governing.combination && `Under ${governing.combination}`;
  return [attempt, " ", proof, h("div.quiet", { title: under }, reason)];
}

/** Its rows are made once and then updated, so that a menu keeps the keyboard's focus through a re-check. */
export function groupTable(sizing, pick) {
  const { units, continuous, available, baseline } = sizing;
  const [mass, both] = [`>Weight (${units.unit("mass")})`, Boolean(available && continuous)];
  // Designs that earlier releases stored have none at all.
  const lighter = both && Object.values(available.groups).some((group) => group.next_lighter);
  const rows = Object.keys(sizing.drawn.groups).map((name, i) => {
    const menu = available && sectionMenu(sizing, name, `Section of ${name}`, i >= FILLED_MENUS);
    const [section, weight, utilization, governing, next] = ["td", "td.number", "td", "td", "td.apart"].map((cell) =>
      h(cell),
    );
    const [was, size] = [h("span.quiet"), h("td.number")];
    const ideal = continuous?.groups[name];
    const element = h(
      "tr",
      h("th", { scope: "row" }, name),
      baseline && h("td", sizing.sectionText(name, baseline.sections[name])),
      available && fill(section, menu, was),
      size,
      weight,
      utilization,
      governing,
      lighter && next,
      both && [
        h("td.number.apart", units.size(name, ideal.size)),
        h("td.number", units.number(ideal.weight, "mass", 5)),
      ],
    );
    const update = () => {
      const design = sizing.real ?? continuous;
      const group = design.groups[name];
      const check = group.governing;
      menu?.refresh();
      fill(was, sizing.edits.has(name) && ` was ${sizing.sectionText(name, available.groups[name].section)}`);
      fill(size, units.size(name, group.size));
      fill(weight, units.number(group.weight, "mass", 5));
      const analysed = group.checked === false;
      fill(utilization, (check || analysed) && meter(sizing.rate(group.utilization, name, design)));
      const open = () => {
        sizing.show(available ? "available" : "continuous");
        pick(check.member);
      };
      const none = analysed ? "only analysed" : "not checked";
      fill(governing, check ? [`${check.check} in `, button(check.member, open, { class: "link" })] : none);
      fill(next, lighter && nextLighter(sizing, name));
    };
    return { element, update };
  });
  const headings = [
    "Group",
    baseline && "Today",
    available && "Section",
    ">Size",
    mass,
    "Utilization",
    "Governed by",
    lighter && "Next lighter, and what stops it",
    both && ">Ideal size",
    both && `>Ideal weight (${units.unit("mass")})`,
  ].filter(Boolean);
  const total = h("td.number");
  const totals = h(
    "tr.total",
    h("th", { scope: "row", colspan: headings.indexOf(mass) }, "Total"),
    total,
    h("td", { colspan: 2 + lighter }),
    both && [h("td.apart"), h("td.number", units.number(continuous.weight, "mass", 5))],
  );
  const note = available
    ? "Choose another section, lightest first in each menu, and the whole structure is analysed and checked again."
    : "This problem has an area range, so it has only ideal sizes.";
  return {
    element: panel("Groups", h("p.quiet", note), table(headings, [...rows.map((row) => row.element), totals])),
    update() {
      for (const row of rows) row.update();
      fill(total, units.number((sizing.real ?? continuous).weight, "mass", 5));
    },
  };
}
