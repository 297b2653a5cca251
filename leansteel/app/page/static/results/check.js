// The draft problem as it stands today, checked with no job and no optimizing.

import { get, post } from "../api.js";
import { button, fill, h, setTitle } from "../dom.js";
import { titleOf } from "../jobs.js";
import { draft } from "../problem/draft.js";
import { designView } from "./design.js";
import { downloads } from "./downloads.js";
import { Sizing } from "./sizing.js";

export async function showCheck(root, signal) {
  const problem = draft.get();
  if (problem === null) return location.replace("#/");
  const back = button("Edit the problem", () => (location.hash = "#/"));
  const [title, actions, messages, body] = [h("div"), h("div.toolbar", back), h("div"), h("div")];
  setTitle("Check");
  fill(root, h("header.heading", title, actions), messages, body);
  const outline = await post("/outlines", problem, signal);
  const state = h("span", "Checking…");
  fill(title, h("h1", titleOf(outline)), h("p.quiet", outline.code, " · ", state));
  const [available, equations] = await Promise.all([
    post("/checks", `{"problem":${problem}}`, signal),
    get("/static/equations.json", signal),
  ]).finally(() => fill(state, "A check, which is not kept under Jobs"));
  const sizing = new Sizing({ job: null, problem, outline, continuous: null, available, signal });
  fill(actions, downloads(sizing, messages), back);
  return fill(body, designView(sizing, [], equations));
}
