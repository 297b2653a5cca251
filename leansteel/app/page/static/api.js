// Calls to the service.

import { askForKey, currentKey, needsKey } from "./key.js";

const RETRY_MILLISECONDS = 2000;

export class Refused extends Error {
  /** `status` is 0 when the service could not be reached. */
  constructor(status, message, faults = []) {
    super(message);
    Object.assign(this, { status, faults });
  }
}

export const unfinished = (state) => state.status === "queued" || state.status === "running";

export async function request(path, { headers = {}, ...options } = {}) {
  const key = currentKey();
  let response;
  try {
    response = await fetch(path, {
      ...options,
      headers: key ? { ...headers, Authorization: `Bearer ${key}` } : headers,
    });
  } catch (error) {
    throw options.signal?.aborted ? error : new Refused(0, "The service cannot be reached.");
  }
  if (response.ok) return response;
  const problem = await response.json().catch(() => ({})); // a proxy's error page is not JSON
  if (response.status === 401 && needsKey && (key !== currentKey() || (await askForKey(problem.detail)))) {
    return request(path, { headers, ...options });
  }
  throw new Refused(response.status, problem.detail ?? `The service answered ${response.status}.`, problem.errors);
}

export const get = async (path, signal) => (await request(path, { signal })).json();

/** `body` is JSON text, sent as it is so that the service reports faults in what the user wrote. */
export const post = async (path, body, signal) => (await request(path, { method: "POST", body, signal })).json();

const pause = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

/**
 * Passes each state of a job or study to `show` until it has finished, and returns the last.
 * It rides out a restart of the service, with `trouble` told the reason, and then null.
 */
export async function follow(path, signal, show, trouble) {
  for (let headers = {}; ; headers = { Prefer: "wait=0.4" }) {
    try {
      const state = await (await request(path, { signal, headers })).json();
      await show(state);
      trouble(null);
      if (!unfinished(state)) return state;
      await pause(100); // in case a proxy drops the header
    } catch (error) {
      if (!(error instanceof Refused && (error.status === 0 || error.status >= 502))) throw error;
      trouble(`${error.message} Trying again.`);
      await pause(RETRY_MILLISECONDS);
    }
  }
}
