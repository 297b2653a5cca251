// Routes the address to a view. A view fills the element that it is given, and stops when its signal aborts.

import { h, notice } from "./dom.js";
import { showJobs } from "./jobs.js";
import { ensureKey } from "./key.js";
import { drop, showProblem } from "./problem/view.js";
import { showCheck } from "./results/check.js";
import { showJob } from "./results/job.js";
import { showStudy } from "./results/study.js";

const ROUTES = [
  [/^#\/jobs\/([\w-]+)$/, showJob],
  [/^#\/studies\/([\w-]+)$/, showStudy],
  [/^#\/jobs$/, showJobs],
  [/^#\/check$/, showCheck],
  [/^/, showProblem],
];

const main = document.querySelector("main");
let current = new AbortController();

async function navigate() {
  current.abort();
  current = new AbortController();
  const { signal } = current;
  const [pattern, view] = ROUTES.find(([candidate]) => candidate.test(location.hash));
  const root = h("div.view");
  main.replaceChildren(root);
  main.focus({ preventScroll: true });
  scrollTo(0, 0);
  const drafting = view === showProblem || view === showCheck;
  document.getElementById("to-problem").ariaCurrent = drafting ? "page" : null;
  document.getElementById("to-jobs").ariaCurrent = drafting ? null : "page";
  try {
    await ensureKey();
    await view(root, signal, location.hash.match(pattern)[1]);
  } catch (error) {
    if (!signal.aborted) root.prepend(notice("failure", error.message));
  }
}

addEventListener("hashchange", navigate);
addEventListener("keychange", navigate);
addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  drop(event.dataTransfer.files[0]);
});
navigate();
