// The head of a result: whether it passes, what it weighs, and everything that a reader must not miss.

import { button, h, notice, stat, warnings } from "../dom.js";
import { capitalized, checkName, counted, factorText, figure, isUnstable, place } from "../quantities.js";
import { isOutdated, outdatedNotice } from "../releases.js";
import { breach } from "./limits.js";
import { hertz } from "./movements.js";
import { changesFromToday, savingStats } from "./today.js";
import { failingJoints } from "./tubes.js";

const BEST = { weight: "lightest", cost: "cheapest", carbon: "lowest carbon" };
const MOST_NAMED = 12;
const UNSTABLE =
  "The structure is unstable. A combination under which it does not stand has no forces, so the utilizations leave it " +
  "out, and no member or limit is known to pass. ";

function optimality(sizing) {
  const { design } = sizing;
  const best = BEST[design.objective.name];
  if (sizing.asToday) return stat("Optimality", "Today's sections", "checked, not optimized");
  if (design === sizing.checked) return stat("Optimality", "Your sections", "checked, not optimized");
  if (design === sizing.continuous) return stat("Solution", "Ideal sizes", "not held to real sections");
  if (design.optimality === "proven") return stat("Optimality", `Proven ${best}`, "among the candidate sections");
  const share = Math.floor(100 * (design.proven_share ?? 0));
  const doubt = share ? `${share} % of its weight is proven ${best}` : `not proven ${best}`;
  return stat("Optimality", design.cut_short ? "Cut short" : "Best found", doubt);
}

function difference(value, base, name) {
  const percent = 100 * (value / base - 1);
  return base > 0 ? `${Math.abs(percent).toFixed(1)} % ${percent < 0 ? "under" : "over"} ${name}` : null;
}

function failures(sizing, pick) {
  const { design } = sizing;
  const members = Object.keys(design.members).filter((name) => sizing.rateMember(name).verdict === "fails");
  members.sort((a, b) => design.members[b].utilization - design.members[a].utilization);
  const links = members
    .slice(0, MOST_NAMED)
    .map((name, i) => [i ? ", " : "", button(name, () => pick(name), { class: "link" })]);
  const more = members.length > MOST_NAMED ? ` and ${members.length - MOST_NAMED} more. ` : ". ";
  const limits = design.limits.filter((limit) => sizing.rateLimit(limit).verdict === "fails");
  return notice(
    "failure",
    h("strong", `${sizing.asToday ? "Today's" : "This"} design does not pass. `),
    isUnstable(design) && UNSTABLE,
    members.length > 0 && [`${counted(members.length, "member")} over the limit: `, links, more],
    failingJoints(sizing),
    limits.slice(0, MOST_NAMED).map(breach),
  );
}

/** `pick` shows a member's checks. */
export function verdict(sizing, pick) {
  const { design, units, continuous, available, checked } = sizing;
  const { governing, objective } = design;
  const limits = design.limits.filter((limit) => limit.other == null);
  const ratings = [
    ...Object.entries(design.groups).map(([name, group]) => sizing.rate(group.utilization, name)),
    ...limits.map((limit) => sizing.rateLimit(limit)),
    sizing.rate(design.utilization),
  ];
  const highest = ratings.reduce((most, rating) => (rating.shown > most.shown ? rating : most));
  const tolerated = design.passes && ratings.some((rating) => rating.verdict === "tolerated");
  const [base, baseName] =
    design === checked
      ? [available, sizing.job ? "the solver's design" : "today's design"]
      : [continuous, "the ideal sizes"];
  const compared = (value) => base && design !== continuous && difference(value(design), value(base), baseName);
  const where = governing && `${checkName(governing)}, ${place(governing)}`;
  const outdated = isOutdated(design) && `as checked by ${design.version}`;
  const within = tolerated && `within a tolerance of ${figure(100 * sizing.drawn.tolerance)} %`;
  const result = design.passes ? h(outdated ? "span.quiet" : "span.good", "Passes") : h("span.bad", "FAILS");
  const unchecked = Object.keys(design.groups).filter((name) => design.groups[name].checked === false);
  const without = unchecked.length > 0 && `with ${counted(unchecked.length, "group")} not checked`;
  const againstToday = sizing.baseline && !sizing.asToday && (design !== continuous || !available);
  return [
    outdatedNotice(design),
    h(
      "dl.stats",
      stat("Result", result, outdated || [within, without].filter(Boolean).join(", ") || null),
      stat(
        "Weight",
        units.text(design.weight, "mass", 5),
        compared((each) => each.weight),
      ),
      objective.name !== "weight" &&
        stat(
          capitalized(objective.name),
          figure(objective.value, 5),
          compared((each) => each.objective.value),
        ),
      stat("Highest utilization", highest.text, isUnstable(design) ? "the structure is unstable" : where),
      againstToday && savingStats(sizing),
      design.frequency != null && stat("Lowest frequency", hertz(design.frequency)),
      design.critical_load_factor != null &&
        stat("Critical load factor", factorText(design.critical_load_factor), design.buckling_mode?.combination),
      design.mechanism &&
        stat(
          "Collapse factor",
          factorText(design.collapse_factor),
          `${design.mechanism.combination}, which needs ${figure(design.mechanism.load_factor)}`,
        ),
      optimality(sizing),
      Object.entries(design.dimensions).map(([name, value]) =>
        stat(name, units.text(value, "span"), "variable dimension"),
      ),
    ),
    !design.passes && failures(sizing, pick),
    againstToday && changesFromToday(sizing),
    warnings(design.warnings),
  ];
}
