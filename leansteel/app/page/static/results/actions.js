// What can be done to a job or a study.

import { request } from "../api.js";
import { button, fill, notice } from "../dom.js";

/** A button that is held down while `action` runs, and writes any failure in `messages`. */
export function action(label, messages, run, attributes) {
  const element = button(
    label,
    async () => {
      element.ariaBusy = "true";
      element.disabled = true;
      try {
        fill(messages);
        await run();
      } catch (error) {
        fill(messages, notice("failure", error.message));
      } finally {
        element.ariaBusy = null;
        element.disabled = false;
      }
    },
    attributes,
  );
  return element;
}

export const cancelButton = (path, messages) =>
  action("Cancel", messages, () => request(`${path}/cancel`, { method: "POST" }));

export const deleteButton = (path, question, messages) =>
  action("Delete", messages, async () => {
    if (!confirm(question)) return;
    await request(path, { method: "DELETE" });
    location.hash = "#/jobs";
  });

/** For `follow`, to say that the service is out of reach. */
export const troubleIn = (element) => (reason) => fill(element, reason && notice("warning", reason));
