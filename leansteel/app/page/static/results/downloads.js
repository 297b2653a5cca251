// The report and the schedules, for the sections on show.

import { address, request } from "../api.js";
import { save } from "../dom.js";
import { needsKey } from "../key.js";
import { action } from "./actions.js";

const SCHEDULES = { "schedule.xlsx": "Workbook", "schedule.csv": "Members CSV", "takeoff.csv": "Take-off CSV" };

/**
 * The content and name of a job's file, or of one for the `body` of a check.
 * Fetched rather than linked, since a link can carry neither a key nor changed sections.
 */
async function fetchFile(kind, body, job) {
  const response = await (body
    ? request(`/checks/${kind}`, { method: "POST", body })
    : request(`/jobs/${job.id}/${kind}`));
  return [await response.blob(), response.headers.get("Content-Disposition").match(/filename="(.*)"/)[1]];
}

async function openReport(fetchIt) {
  const tab = open(); // at once, or the browser would take it for a pop-up
  try {
    const [blob, name] = await fetchIt();
    return tab ? tab.location.replace(URL.createObjectURL(blob)) : save(blob, name);
  } catch (error) {
    tab?.close();
    throw error;
  }
}

export function downloads(sizing, messages) {
  const stored = () => sizing.job && !sizing.changed;
  const file = (kind) => fetchFile(kind, !stored() && sizing.checkBody(), sizing.job);
  const report = () =>
    needsKey || !stored() ? openReport(() => file("report")) : open(address(`/jobs/${sizing.job.id}/report`));
  const schedule = ([kind, label]) => action(label, messages, async () => save(...(await file(kind))));
  return [action("Report", messages, report, { class: "primary" }), Object.entries(SCHEDULES).map(schedule)];
}
