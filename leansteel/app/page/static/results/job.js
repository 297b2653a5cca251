// A job's own view: its progress while it runs, and then its design or the reason that it has none.

import { follow, get, post, request, unfinished } from "../api.js";
import { bestStep, convergence } from "../charts/convergence.js";
import { bullets, button, fill, h, notes, notice, panel, setTitle, stat, warnings } from "../dom.js";
import { badge, titleOf } from "../jobs.js";
import { entry, parse } from "../problem/json.js";
import { originOf } from "../problem/origin.js";
import { Preview } from "../problem/preview.js";
import { edit } from "../problem/view.js";
import { SOLUTIONS, capitalized, figure, quantities } from "../quantities.js";
import { cancelButton, deleteButton, troubleIn } from "./actions.js";
import { designView } from "./design.js";
import { downloads } from "./downloads.js";
import { objectiveTitle } from "./panels.js";
import { resizedDownload } from "./resized.js";
import { Sizing } from "./sizing.js";

const ADVICE = "Try larger candidate sections, more bracing, easier limits or another layout.";

export async function showJob(root, signal, id) {
  const path = `/jobs/${id}`;
  const first = await get(path, signal);
  const problem = await (await request(`${path}/problem`, { signal })).text();
  const { outline } = await post("/validations", problem, signal); // null for a study's variant that is a mechanism
  const [status, actions, messages, outage, body] = ["span", "div.toolbar", "div", "div", "div"].map((tag) => h(tag));
  const study = first.study && [
    " · ",
    h("a", { href: `#/studies/${first.study}` }, `variant “${first.variant}” of a study`),
  ];
  setTitle(titleOf(first));
  fill(
    root,
    h("header.heading", h("div", h("h1", titleOf(first)), h("p.quiet", status, " ", outline?.code, study)), actions),
    messages,
    outage,
    body,
  );

  const progress = new Progress(
    path,
    outline,
    String(entry(parse(problem), "objective") ?? "weight")
      .trim()
      .toLowerCase(),
  );
  if (unfinished(first)) fill(actions, cancelButton(path, messages));
  if (first.status !== "succeeded") fill(body, progress.element);
  const job = await follow(
    path,
    signal,
    async (state) => {
      fill(status, state.status !== "succeeded" && badge(state)); // a result speaks for itself, and may be changed to fail
      await progress.update(state, signal);
    },
    troubleIn(outage),
  );

  const origin = originOf(id);
  const always = [
    button("Edit the problem", () => edit(problem, origin)),
    !job.study && deleteButton(path, "Delete this job and its results?", messages),
  ];
  fill(actions, always);
  if (job.status !== "succeeded") return body.prepend(ending(job));
  const [continuous, available, equations] = await Promise.all([
    get(`${path}/continuous`, signal),
    job.result.solution === "available" ? get(`${path}/available`, signal) : null,
    get("/static/equations.json", signal),
  ]);
  const drawn = outline ?? (await post("/outlines", problem, signal)); // which then says why it is no longer valid
  const sizing = new Sizing({ job, problem, outline: drawn, continuous, available, signal });
  const resized = origin && available && resizedDownload(sizing, origin, messages);
  fill(actions, resized, downloads(sizing, messages), always);
  return fill(body, designView(sizing, progress.trace, equations));
}

function ending({ error }) {
  if (!error) return notice("warning", h("strong", "This job was cancelled. "), "It has no design.");
  const faults = error.errors.map((fault) => [h("code", fault.pointer), ` ${fault.detail}`]);
  const advice = error.cut_short ? "A longer solver.time_limit might find one." : ADVICE;
  return notice(
    "failure",
    h("strong", "There is no design. "),
    faults.length ? bullets(faults) : error.message,
    error.code === "infeasible" && h("p", advice),
  );
}

class Progress {
  trace = [];
  #attempt = 0;
  #figures = h("div");
  #chart = h("div");
  #preview = new Preview();
  #path;
  #outline;
  #objective;

  constructor(path, outline, objective) {
    [this.#path, this.#outline, this.#objective] = [path, outline, objective];
    this.element = outline
      ? h("div.pair", panel("Progress", this.#figures, this.#chart), this.#preview.element)
      : h("div");
    if (outline) this.#preview.show(outline);
  }

  async update(job, signal) {
    if (job.attempts !== this.#attempt) [this.trace, this.#attempt] = [[], job.attempts]; // each attempt starts its own
    while (this.trace.length < job.progress.steps) {
      const { items } = await get(`${this.#path}/trace?cursor=${this.trace.length}`, signal);
      if (!items.length) break;
      this.trace.push(...items);
    }
    if (!this.#outline || job.status === "succeeded") return;
    const [units, best] = [quantities(this.#outline), bestStep(this.trace)];
    const stage =
      job.status === "queued" ? "Waiting for a worker" : capitalized(SOLUTIONS[job.progress.phase] ?? "starting");
    fill(
      this.#figures,
      h(
        "dl.stats",
        stat("Best so far", best ? units.text(best.weight, "mass", 5) : "None passes", best && SOLUTIONS[best.phase]),
        unfinished(job) && stat("Stage", stage),
        job.progress.steps > 0 &&
          stat("Analyses", figure(job.progress.analyses), `in ${figure(job.progress.seconds, 2)} s`),
      ),
      warnings(job.warnings),
      notes(this.#outline.notes),
    );
    fill(this.#chart, convergence(this.trace, objectiveTitle(this.#objective, units)));
  }
}
