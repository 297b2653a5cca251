// The lists of earlier jobs and studies.

import { get, unfinished } from "./api.js";
import { button, fill, h, notice, panel, setTitle, table } from "./dom.js";
import { figure, rate, weightChange } from "./quantities.js";
import { isOutdated } from "./releases.js";

const REFRESH_MILLISECONDS = 2000;

export const titleOf = (state) => state.name || "Untitled structure";

/** A job's, a variant's or a study's state in a word. */
export function badge(state) {
  const word = state.error?.code.replaceAll("_", " ") ?? state.status;
  return h(`span.badge.${state.status}`, word);
}

export const weightOf = (result) => result && `${figure(result.weight, 5)}\u00a0${result.mass_unit}`;

export function proofOf(result) {
  if (!result) return "";
  if (isOutdated(result)) return h("strong.bad", `run again: checked by ${result.version}`);
  const proof = result.solution === "continuous" ? "ideal sizes only" : result.optimality;
  const over = rate(result.utilization).verdict !== "passes";
  const words = [proof, result.cut_short && "cut short", over && "within its tolerance"].filter(Boolean).join(", ");
  if (!result.baseline) return words;
  const { passes, saving } = result.baseline;
  return `${words}; against today's design${passes ? "" : ", which FAILS"}: ${weightChange(saving)}`;
}

const when = (state) => new Date(state.created_at).toLocaleString([], { dateStyle: "medium", timeStyle: "short" });

const JOBS = {
  path: "/jobs",
  headings: ["Structure", "Status", ">Weight", ">Utilization", "Outcome", "Submitted"],
  row: (job) => [
    [h("a", { href: `#/jobs/${job.id}` }, titleOf(job)), job.variant && h("span.quiet", ` ${job.variant}`)],
    badge(job),
    weightOf(job.result),
    job.result && rate(job.result.utilization).text,
    proofOf(job.result),
    when(job),
  ],
};

const STUDIES = {
  path: "/studies",
  headings: ["Structure", "Status", ">Variants", "Best", "Submitted"],
  row: (study) => [
    h("a", { href: `#/studies/${study.id}` }, titleOf(study)),
    badge(study),
    Object.keys(study.variants).length,
    study.best,
    when(study),
  ],
};

export async function showJobs(root, signal) {
  setTitle("Jobs");
  const [jobs, studies] = await Promise.all([JOBS, STUDIES].map((kind) => listing(kind, signal)));
  const none = h("p.quiet", "There are no jobs yet. ", h("a", { href: "#/" }, "Start with a problem."));
  fill(root, h("h1", "Jobs"), studies && panel("Studies", studies), panel("Newest first", jobs ?? none));
}

/** Null if there is nothing to list. It keeps itself up to date while anything in it is unfinished. */
async function listing({ path, headings, row }, signal) {
  const element = h("div");
  let { items, next } = await get(path, signal);
  const attempt = (action) => () => action().catch((error) => element.append(notice("failure", error.message)));
  const more = attempt(async () => {
    const page = await get(next, signal);
    [items, next] = [[...items, ...page.items], page.next];
    draw();
  });
  const draw = () => fill(element, table(headings, items.map(row)), next && button("Show more", more));
  const refresh = attempt(async () => {
    const fresh = new Map((await get(path, signal)).items.map((item) => [item.id, item]));
    // Only on a change, since redrawing takes the keyboard's focus away.
    if (items.some((item) => fresh.has(item.id) && fresh.get(item.id).status !== item.status)) {
      items = items.map((item) => fresh.get(item.id) ?? item);
      draw();
    }
    schedule();
  });
  const schedule = () => items.some(unfinished) && setTimeout(refresh, REFRESH_MILLISECONDS);
  schedule();
  return items.length ? draw() : null;
}
