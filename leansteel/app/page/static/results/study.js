// A study's variants, ranked.

import { follow, get, unfinished } from "../api.js";
import { fill, h, notice, panel, setTitle, table, warnings } from "../dom.js";
import { badge, proofOf, titleOf, weightOf } from "../jobs.js";
import { capitalized, figure, rate } from "../quantities.js";
import { isOutdated, outdatedNotice } from "../releases.js";
import { action, cancelButton, deleteButton, troubleIn } from "./actions.js";

const VARIANTS_AT_A_TIME = 8;

export async function showStudy(root, signal, id) {
  const path = `/studies/${id}`;
  const [title, actions, messages, outage, body] = ["div", "div.toolbar", "div", "div", "div"].map((tag) => h(tag));
  const [cancel, remove] = [
    cancelButton(path, messages),
    deleteButton(path, "Delete this study and its jobs?", messages),
  ];
  const sections = h("div");
  fill(root, h("header.heading", title, actions), messages, outage, h("div.design", body, sections));
  let shown = "";
  const study = await follow(
    path,
    signal,
    (study) => {
      // Only on a change, since redrawing takes the keyboard's focus away.
      if (shown === (shown = JSON.stringify(study))) return;
      setTitle(titleOf(study));
      fill(
        title,
        h("h1", titleOf(study)),
        h("p.quiet", badge(study), " A study. Open a variant for its design, report and schedules."),
      );
      fill(actions, unfinished(study) ? cancel : remove);
      fill(body, comparison(study));
    },
    troubleIn(outage),
  );
  const solved = byRank(study).filter(([, { result }]) => result?.solution === "available");
  if (solved.length) await showSections(sections, solved, signal);
}

const byRank = (study) => Object.entries(study.variants).sort(([, a], [, b]) => (a.rank ?? 1e9) - (b.rank ?? 1e9));

/** A column for each variant. Each is a whole design to fetch, so they come a few at a time. */
async function showSections(element, variants, signal) {
  const columns = [];
  const more = action("Show more variants", element.appendChild(h("div")), extend);
  async function extend() {
    for (const [name, { job, result }] of variants.slice(columns.length, columns.length + VARIANTS_AT_A_TIME)) {
      const { groups } = await get(`/jobs/${job}/available`, signal);
      columns.push({ name, result, groups: new Map(Object.entries(groups)) });
    }
    const cell = (group) => (column) => {
      const own = column.groups.get(group);
      if (!own) return h("span.quiet", "no such group");
      const differs = own.section !== columns[0].groups.get(group)?.section;
      const rating = own.checked === false ? "not checked" : rate(own.utilization).text;
      return [h(differs ? "strong" : "span", own.section), " ", h("small.quiet", rating)];
    };
    const groups = [...new Set(columns.flatMap((column) => [...column.groups.keys()]))];
    const rows = groups.map((group) => [group, ...columns.map(cell(group))]);
    const weights = ["Weight", ...columns.map(({ result }) => weightOf(result))];
    // The space keeps a name that starts with > from being taken for that of a column of numbers.
    const headings = ["Group", ...columns.map(({ name }) => ` ${name}`)];
    const note = h(
      "p.quiet",
      "Each group's section and utilization. One that differs from the first column's is bold.",
    );
    fill(shown, panel("Sections", note, table(headings, [...rows, weights]), columns.length < variants.length && more));
  }
  const shown = element.appendChild(h("div"));
  await extend();
}

function comparison(study) {
  const variants = byRank(study);
  const objectives = [...new Set(variants.map(([, variant]) => variant.objective?.name).filter(Boolean))];
  const priced = objectives.some((name) => name !== "weight");
  const measure = ({ result }) => (priced ? result.objective.value : result.kilograms);
  const ranked = variants.map(([, variant]) => variant).filter((variant) => variant.rank);
  const against = (variant) => {
    const bar = h("span.bar-of.band-2");
    bar.style.setProperty("--share", measure(variant) / measure(ranked.at(-1)) || 0);
    const percent = 100 * (measure(variant) / measure(ranked[0]) - 1) || 0;
    return h("span.meter.long", bar, variant.rank === 1 ? "" : `+${percent.toFixed(1)} %`);
  };
  const objective = ({ objective: own }) =>
    own && figure(own.value, 5) + (objectives.length > 1 ? ` (${own.name})` : "");
  const lead = (name, variant) => [
    variant.rank,
    h(name === study.best ? "strong" : "span", h("a", { href: `#/jobs/${variant.job}` }, name)),
    badge(variant),
  ];
  const figures = (variant) => [
    weightOf(variant.result),
    ...(priced ? [objective(variant)] : []),
    variant.rank && against(variant),
    variant.result && rate(variant.result.utilization).text,
    proofOf(variant.result),
  ];
  const row = ([name, variant]) => {
    if (!variant.error) return [...lead(name, variant), ...figures(variant)];
    const cells = lead(name, variant).map((part) => h("td", part));
    return h("tr", cells, h("td", { colspan: headings.length - cells.length }, variant.error.message));
  };
  const objectiveHeading = priced ? [`>${objectives.length > 1 ? "Objective" : capitalized(objectives[0])}`] : [];
  const headings = [
    ">Rank",
    "Variant",
    "Status",
    ">Weight",
    ...objectiveHeading,
    "Against the best",
    ">Utilization",
    "Outcome",
  ];
  const warningsOf = (variant) => [...(variant.result?.warnings ?? []), ...variant.warnings];
  const sharing = (warning) => variants.filter(([, each]) => warningsOf(each).includes(warning)).map(([name]) => name);
  const distinct = new Set(variants.flatMap(([, variant]) => warningsOf(variant)));
  const own = [...distinct].map((warning) => `${sharing(warning).join(", ")}: ${warning}`);
  return panel(
    "Comparison",
    outdatedNotice(variants.map(([, variant]) => variant.result).find(isOutdated)),
    study.best !== null &&
      notice("info", h("strong", `Best: ${study.best}`), `, at ${weightOf(study.variants[study.best].result)}.`),
    study.status === "failed" && notice("failure", "No variant has a passing design."),
    table(headings, variants.map(row)),
    warnings([...study.warnings, ...own]),
    h("p.review", h("strong", "Results need an engineer's review.")),
  );
}
