// The report and the schedules, for the sections on show.

import { request } from "../api.js";
import { save } from "../dom.js";
import { needsKey } from "../key.js";
import { action } from "./actions.js";

const SCHEDULES = { "schedule.xlsx": "Workbook", "schedule.csv": "Members CSV", "takeoff.csv": "Take-off CSV" };

export function downloads(sizing, messages) {
  // Fetched rather than linked, since a link can carry neither a key nor changed sections.
  async function fetchFile(kind) {
    const response = await (sizing.changed
      ? request(`/checks/${kind}`, { method: "POST", body: sizing.checkBody() })
      : request(`/jobs/${sizing.job.id}/${kind}`));
    return [await response.blob(), response.headers.get("Content-Disposition").match(/filename="(.*)"/)[1]];
  }

  async function openReport() {
    if (!needsKey && !sizing.changed) return open(`/jobs/${sizing.job.id}/report`);
    const tab = open(); // at once, or the browser would take it for a pop-up
    try {
      const [blob, name] = await fetchFile("report");
      return tab ? tab.location.replace(URL.createObjectURL(blob)) : save(blob, name);
    } catch (error) {
      tab?.close();
      throw error;
    }
  }

  const schedule = ([kind, label]) => action(label, messages, async () => save(...(await fetchFile(kind))));
  return [action("Report", messages, openReport, { class: "primary" }), Object.entries(SCHEDULES).map(schedule)];
}
