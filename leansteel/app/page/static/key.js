// The API key. It is kept for the tab, or for the device if the user asks, and never appears in an address.

// Services under different paths of one host share the browser's storage, but not their keys.
const STORED = `leansteel.key${new URL("..", import.meta.url).pathname.slice(0, -1)}`;
const dialog = document.getElementById("key-dialog");
const form = dialog.querySelector("form");
const change = document.getElementById("change-key");
let asking = null;

export const needsKey = document.body.hasAttribute("data-needs-key");

export const currentKey = () => (needsKey ? (sessionStorage.getItem(STORED) ?? localStorage.getItem(STORED)) : null);

/** Resolves to whether a key was given. Requests that are refused together share one question. */
export function askForKey(message = "") {
  asking ??= new Promise((resolve) => {
    document.getElementById("key-message").textContent = message;
    form.reset();
    dialog.returnValue = "";
    dialog.onclose = () => {
      asking = null;
      resolve(dialog.returnValue === "given");
    };
    dialog.showModal();
  });
  return asking;
}

export async function ensureKey() {
  if (needsKey && !currentKey() && !(await askForKey())) throw new Error("This service needs an API key.");
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  for (const storage of [sessionStorage, localStorage]) storage.removeItem(STORED);
  (form.elements.remember.checked ? localStorage : sessionStorage).setItem(STORED, form.elements.key.value.trim());
  dialog.close("given");
});

change.hidden = !needsKey;
change.addEventListener("click", async () => {
  if (await askForKey()) dispatchEvent(new Event("keychange"));
});
